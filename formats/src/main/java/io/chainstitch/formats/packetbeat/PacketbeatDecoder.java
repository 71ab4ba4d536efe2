package io.chainstitch.formats.packetbeat;

import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.NANOSECONDS;

import com.google.common.base.Ascii;
import com.google.common.collect.ImmutableMap;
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
import io.chainstitch.formats.log.Entry;
import io.chainstitch.formats.log.LogDecoder;
import io.chainstitch.formats.log.LogFormat;
import java.util.regex.Pattern;

/** A transaction is a call. The last name given for a field is that of version 6 and before. */
public final class PacketbeatDecoder extends LogDecoder {
  public static final Format FORMAT =
      new LogFormat(
          "packetbeat",
          "\"packetbeat\"|\"responsetime\"\\s*:|\"(client|source)(\\.ip\"|\"\\s*:\\s*\\{[^{}]*\"ip\")",
          PacketbeatDecoder::new);

  private static final Pattern OWN_MESSAGE = Pattern.compile("\\S+\\t(DEBUG|INFO|WARN|ERROR)\\t");
  private static final ImmutableSet<String> OWN_KEYS =
      ImmutableSet.of("client", "client.ip", "destination", "destination.ip", "client_ip", "flow");
  private static final ImmutableSet<String> NO_REQUESTS =
      ImmutableSet.of("flow", "icmp", "tls", "dhcpv4");

  /** As the decoders of HTTP, DNS and memcached put it. */
  private static final Pattern NO_REQUEST_SEEN =
      Pattern.compile("Unmatched response|without an associated Query|Request missing");

  private static final ImmutableMap<String, String> SEEN_AT =
      ImmutableMap.<String, String>builder()
          .put("ingress", Details.CALLEE)
          .put("inbound", Details.CALLEE)
          .put("in", Details.CALLEE)
          .put("egress", Details.CALLER)
          .put("outbound", Details.CALLER)
          .put("out", Details.CALLER)
          .build();

  private PacketbeatDecoder(CallBuilder call, Outcomes outcomes) {
    super(OWN_KEYS::contains, OWN_MESSAGE, "JSON; use Packetbeat's codec.json", call, outcomes);
  }

  @Override
  protected boolean readJson(JsonRecord event) throws InvalidCallException {
    if (NO_REQUESTS.contains(event.text("type", "event.dataset")) || isReplyAlone(event)) {
      return false;
    }
    call.begin(event.line());
    event.forEachLeaf(call::distinguishBy);
    call.src(needed(event, "client.ip", "source.ip", "client_ip"));
    call.dst(needed(event, "server.ip", "destination.ip", "ip"));
    String start = needed(event, "event.start", "@timestamp");
    call.start(Times.FROM_PROGRAM.time("event.start", start, MILLISECONDS));
    String verdict = event.text("status");
    boolean failed = !verdict.isEmpty() && !verdict.equals("OK");
    boolean wasAnswered = setEnd(event);
    if (!wasAnswered && !failed) {
      throw lacking(dropped("event.end or event.duration"));
    }
    String method = event.text("http.request.method", "method");
    String code = event.text("http.response.status_code", "http.response.code", "http.code");
    if (event.text("type").equals("http") || event.has("url.path") || !code.isEmpty()) {
      call.operation((Ascii.toUpperCase(method) + " " + event.text("url.path", "path")).trim());
    } else {
      call.details().operation(method);
    }
    // Packetbeat calls a 404 an error too.
    if (!code.isEmpty()) {
      call.httpStatus(code);
    } else if (!verdict.isEmpty()) {
      call.details().status(wasAnswered ? verdict : "no reply").error(failed);
    }
    call.details().seenAt(SEEN_AT.get(event.text("network.direction", "direction")));
    call.dstPort(Endpoint.port(event.text("server.port", "destination.port", "port")));
    call.requestId(event.text("http.request.headers.x-request-id"));
    call.traceId(Entry.traceIdOf(event.text("http.request.headers.traceparent")));
    call.emit();
    return true;
  }

  /** An event may have one note or a list of them. */
  private static boolean isReplyAlone(JsonRecord event) {
    String notes = event.at("error.message").toString() + event.at("notes");
    return (!notes.isEmpty() && NO_REQUEST_SEEN.matcher(notes).find())
        || event.text("cassandra.no_request", "no_request").equals("true");
  }

  /**
   * Both ends are cut to milliseconds, and the duration is not. Added to the start, it could put a
   * call's end before that of its last child, so the end is taken where there is one.
   */
  private boolean setEnd(JsonRecord event) throws InvalidCallException {
    Times times = Times.FROM_PROGRAM;
    Exact end = times.time("event.end", event.text("event.end"), MILLISECONDS);
    Exact took = times.duration("event.duration", event.text("event.duration"), NANOSECONDS);
    took =
        took != null
            ? took
            : times.duration("responsetime", event.text("responsetime"), MILLISECONDS);
    if (end != null) {
      call.end(end);
    } else {
      call.latency(took != null ? took : Exact.of(0, MILLISECONDS));
    }
    return end != null || took != null;
  }

  private String needed(JsonRecord event, String... paths) throws InvalidCallException {
    String value = event.text(paths);
    if (value.isEmpty()) {
      throw lacking(dropped(paths[0]));
    }
    return value;
  }

  private static String dropped(String field) {
    return "the event has no "
        + field
        + "; add it to include_fields, or take it out of drop_fields";
  }
}
