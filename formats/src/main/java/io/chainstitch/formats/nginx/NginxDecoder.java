package io.chainstitch.formats.nginx;

import static java.util.concurrent.TimeUnit.SECONDS;

import com.google.common.base.Splitter;
import com.google.common.collect.ImmutableList;
import com.google.common.collect.ImmutableSet;
import io.chainstitch.call.Details;
import io.chainstitch.call.InvalidCallException;
import io.chainstitch.formats.CallBuilder;
import io.chainstitch.formats.Exact;
import io.chainstitch.formats.Format;
import io.chainstitch.formats.Outcomes;
import io.chainstitch.formats.Times;
import io.chainstitch.formats.json.JsonRecord;
import io.chainstitch.formats.log.Endpoint;
import io.chainstitch.formats.log.Entries;
import io.chainstitch.formats.log.Entry;
import io.chainstitch.formats.log.LogDecoder;
import io.chainstitch.formats.log.LogFormat;
import io.chainstitch.formats.log.StockLogs;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;

/** A line is a call to nginx, and one from nginx to each upstream server that it tried. */
public final class NginxDecoder extends LogDecoder {
  public static final Format FORMAT =
      new LogFormat(
          "nginx", "\"(remote_addr|upstream_addr|request_time)\"\\s*:", NginxDecoder::new);

  /**
   * The error logs of nginx and Apache, ingress-nginx's controller and banner, the image's scripts.
   */
  private static final Pattern OWN_MESSAGE =
      Pattern.compile(
          "\\d{4}/\\d\\d/\\d\\d [\\d:]{8} \\[|\\[\\w{3} \\w{3} [ \\d]\\d [\\d:.]+ \\d{4}] |AH\\d{5}: "
              + "|[IWEF]\\d{4} [\\d:.]{8}|-{20}|NGINX Ingress|(Release|Build|Repository): "
              + "|nginx( version)?: |\\S+\\.(env)?sh: ");

  private static final ImmutableList<String> NEEDED =
      ImmutableList.of("msec", "request_time", "remote_addr", "server_addr");
  private static final Exact ZERO = Exact.of(0, SECONDS);
  private static final Splitter LIST = Splitter.on(',').trimResults();
  private static final ImmutableSet<String> WITH_BODY = ImmutableSet.of("POST", "PUT", "PATCH");

  /** nginx's own statuses for a connection that it, or the client, closed without a reply. */
  private static final ImmutableSet<String> NO_REPLY = ImmutableSet.of("444", "499");

  private final Entries entries = new Entries("msec", "request_time");

  private NginxDecoder(CallBuilder call, Outcomes outcomes) {
    super(
        Entries.anyOf(NEEDED),
        OWN_MESSAGE,
        "JSON; write a log_format with escape=json, or describe the line in a mapping FILE.yaml",
        call,
        outcomes);
  }

  @Override
  protected boolean readJson(JsonRecord record) throws InvalidCallException {
    Entry entry = entries.of(record);
    List<String> missing = new ArrayList<>(NEEDED);
    missing.removeIf(
        key -> entry.has(key) || (key.equals("server_addr") && !ownHost("").isEmpty()));
    if (!missing.isEmpty()) {
      throw lacking(
          "the log has no "
              + String.join(", ", missing)
              + "; add "
              + StockLogs.nginxFields(missing.toArray(new String[0]))
              + " to nginx's log_format");
    }
    Exact end = Times.FROM_PROGRAM.time("msec", entry.get("msec"), SECONDS);
    Exact took = Times.FROM_PROGRAM.duration("request_time", entry.get("request_time"), SECONDS);
    if (end == null || took == null) {
      throw new InvalidCallException((end == null ? "msec" : "request_time") + " is empty");
    }
    List<String> servers = list(entry.get("upstream_addr"));
    List<Exact> times = upstreamTimes(entry, servers.size(), took);
    Exact start = end.minus(took);

    String status = entry.get("status");
    call.begin(record.line()).distinguishBy("0", entry.content()).operation(request(entry));
    entry.identify(call, "http_x_request_id", "request_id", "req_id");
    call.src(entry.get("realip_remote_addr", "remote_addr")).dst(ownAddress(entry));
    call.start(start).end(end).httpStatus(status).details().seenAt(Details.CALLEE);
    call.dstPort(Endpoint.port(entry.get("server_port")));
    if (NO_REPLY.contains(status)) {
      call.details().error(true);
    }
    call.emit();
    emitUpstream(entry, servers, times, start, end);
    return true;
  }

  /**
   * nginx logs how long each try took, but not when it began. Time that the tries do not explain
   * went into reading the request's body if it has one, and otherwise into sending the reply.
   */
  private void emitUpstream(
      Entry entry, List<String> servers, List<Exact> times, Exact start, Exact end)
      throws InvalidCallException {
    String request = request(entry);
    String method = request.contains(" ") ? request.substring(0, request.indexOf(' ')) : request;
    Exact from =
        WITH_BODY.contains(method)
            ? start.max(end.minus(times.stream().reduce(ZERO, Exact::plus)))
            : start;
    List<String> statuses = list(entry.get("upstream_status"));
    for (int i = 0; i < servers.size(); i++) {
      // The two kinds of time are rounded apart, so a try can seem to outlast its request.
      Exact to = end.min(from.plus(times.get(i)));
      // Where no server of a group was alive, nginx writes the group's name, and has called nobody.
      if (servers.get(i).contains(":") || servers.get(i).matches("[\\d.]+")) {
        call.beginNextLeg().distinguishBy(String.valueOf(1 + i), entry.content());
        call.src(ownAddress(entry)).dst(servers.get(i));
        call.start(from).end(to).details().seenAt(Details.CALLER);
        boolean isLast = i == servers.size() - 1;
        String status = i < statuses.size() ? statuses.get(i) : isLast ? entry.get("status") : "-";
        if (status.equals("-") || NO_REPLY.contains(status)) {
          call.details().error(true);
        } else {
          call.httpStatus(status);
        }
        call.emit();
      }
      from = to;
    }
  }

  /** A last try that has no time was still open when the request ended. */
  private static List<Exact> upstreamTimes(Entry entry, int servers, Exact took)
      throws InvalidCallException {
    List<String> written = list(entry.get("upstream_response_time"));
    List<Exact> times = new ArrayList<>();
    for (int i = 0; i < servers; i++) {
      String text = i < written.size() ? written.get(i) : "";
      Exact time = Times.FROM_PROGRAM.duration("upstream_response_time", text, SECONDS);
      times.add(time != null ? time : i == servers - 1 ? took : ZERO);
    }
    return times;
  }

  private String ownAddress(Entry entry) {
    return entry.has("server_addr") ? entry.get("server_addr") : ownHost("");
  }

  private static String request(Entry entry) {
    String request = entry.get("request");
    return request.isEmpty()
        ? (entry.get("request_method") + " " + entry.get("request_uri", "uri")).trim()
        : request;
  }

  /** Retries are parted by commas, and redirects inside nginx by colons. */
  private static List<String> list(String text) {
    if (text.indexOf(',') < 0 && text.indexOf(' ') < 0) {
      return text.isEmpty() ? ImmutableList.of() : ImmutableList.of(text);
    }
    return LIST.splitToList(text.replace(" : ", ","));
  }
}
