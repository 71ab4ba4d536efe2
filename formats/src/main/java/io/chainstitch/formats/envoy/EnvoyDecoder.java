package io.chainstitch.formats.envoy;

import static java.util.concurrent.TimeUnit.MICROSECONDS;
import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.NANOSECONDS;
import static java.util.concurrent.TimeUnit.SECONDS;

import com.google.common.collect.ImmutableSet;
import io.chainstitch.call.Details;
import io.chainstitch.call.InvalidCallException;
import io.chainstitch.formats.CallBuilder;
import io.chainstitch.formats.Exact;
import io.chainstitch.formats.Outcomes;
import io.chainstitch.formats.Times;
import io.chainstitch.formats.json.JsonRecord;
import io.chainstitch.formats.log.Entry;
import io.chainstitch.formats.log.LogDecoder;
import io.chainstitch.text.SafeText;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.TimeUnit;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * A gateway's line is a call to Envoy, and one from it. A sidecar is part of the host that it
 * stands beside, so its line is one call, as is a line that does not say where Envoy is.
 */
final class EnvoyDecoder extends LogDecoder {
  private static final String[] START = {"start_time", "timestamp", "@timestamp"};
  private static final String[] CLIENT = {
    "downstream_direct_remote_address",
    "downstream_direct_remote_address_without_port",
    "downstream_remote_address",
    "downstream_remote_address_without_port"
  };
  private static final String[] PROXY = {
    "downstream_local_address", "downstream_local_address_without_port"
  };
  private static final String[] UPSTREAM = {"upstream_remote_address", "upstream_host"};
  private static final ImmutableSet<String> OWN_KEYS =
      ImmutableSet.of("start_time", "upstream_host", "downstream_remote_address", "response_code");

  /** How Envoy and Istio's agent start their own messages, which share the container's output. */
  private static final Pattern OWN_MESSAGE =
      Pattern.compile(
          "\\[[-\\d]{10} [\\d:.]+]\\[\\d+]\\[|[-\\d]{10}T[\\d:.]+Z\\s+(debug|info|warn|warning|error|critical)\\s");

  /** Istio's name of a cluster: the direction, port, subset and service. */
  private static final Pattern ISTIO_SERVICE =
      Pattern.compile("outbound\\|\\d+\\|[^|]*\\|([^|;]+?)(\\.svc\\.cluster\\.local)?;?");

  private final CallBuilder call;

  EnvoyDecoder(CallBuilder call, Outcomes outcomes) {
    super(key -> OWN_KEYS.contains(Entry.plainKey(key)), outcomes);
    this.call = call;
  }

  @Override
  protected boolean readText(long line, String text) throws InvalidCallException {
    if (OWN_MESSAGE.matcher(text).lookingAt()) {
      return false;
    }
    Entry entry = DefaultLine.parse(text);
    if (entry == null) {
      throw lacking(
          ("the line " + SafeText.quote(text) + " is neither JSON nor the default line of Envoy or")
              + " Istio; log JSON, or describe the line in a mapping FILE.yaml");
    }
    emit(line, entry);
    return true;
  }

  @Override
  protected boolean readJson(JsonRecord record) throws InvalidCallException {
    Entry entry = Entry.of(record);
    if (entry.has("level") && entry.has("msg") && !entry.has("duration")) {
      return false;
    }
    List<String> missing = new ArrayList<>();
    need(entry.has(START), "start_time", missing);
    need(entry.has("duration"), "duration", missing);
    need(entry.has(CLIENT) || entry.has("x_forwarded_for"), "downstream_remote_address", missing);
    need(entry.has(UPSTREAM) || entry.has(PROXY), "upstream_host", missing);
    if (!missing.isEmpty()) {
      throw lacking(
          "the log lacks a field; add " + String.join(", ", missing) + " to Envoy's json_format");
    }
    emit(record.line(), entry);
    return true;
  }

  private void emit(long line, Entry entry) throws InvalidCallException {
    String forwarded = entry.get("x_forwarded_for");
    String client = host(entry.get(CLIENT));
    client = client.isEmpty() ? forwarded.substring(forwarded.lastIndexOf(',') + 1).trim() : client;
    String upstream = host(entry.get(UPSTREAM));
    String outlet = host(entry.get("upstream_local_address"));
    String proxy = host(entry.get(PROXY));
    String cluster = entry.get("upstream_cluster", "upstream_cluster_raw");
    boolean isOutbound =
        outlet.equals(client)
            || cluster.startsWith("outbound|")
            || cluster.startsWith("Passthrough");
    if (isOutbound && !outlet.isEmpty() && !outlet.equals(proxy)) {
      // Here the local address is the one that the application asked for: a service's.
      emit(line, entry, outlet, upstream.isEmpty() ? proxy : upstream, Details.CALLER);
    } else if (proxy.isEmpty() && outlet.isEmpty()) {
      emit(line, entry, client, upstream, "");
    } else {
      proxy = proxy.isEmpty() ? outlet : proxy;
      emit(line, entry, client, proxy, Details.CALLEE);
      if (!upstream.isEmpty() && !upstream.equals(proxy) && !cluster.startsWith("inbound|")) {
        emit(line, entry, proxy, upstream, Details.CALLER);
      }
    }
  }

  /**
   * Both legs get the request's times. Envoy streams, so the upstream is at work for nearly all of
   * it, and the upstream's own figure ends at the reply's headers and has no start.
   */
  private void emit(long line, Entry entry, String src, String dst, String seenAt)
      throws InvalidCallException {
    String startText = entry.get(START);
    Exact start = Times.FROM_PROGRAM.time("start_time", startText, unitOf(startText));
    Exact duration = Times.FROM_PROGRAM.duration("duration", entry.get("duration"), MILLISECONDS);
    if (start == null || duration == null) {
      throw new InvalidCallException((start == null ? "start_time" : "duration") + " is empty");
    }
    call.begin(line).distinguishBy(seenAt, entry.content(START)).start(start).latency(duration);
    call.src(src.isEmpty() ? "-" : src).dst(dst.isEmpty() ? "-" : dst);
    call.details().seenAt(seenAt).traceId(entry.get("request_id", "x_request_id"));
    String request = (entry.get("method") + " " + entry.get("path", "x_envoy_origin_path")).trim();
    String status = entry.get("response_code");
    if (!status.equals("0")) {
      call.operation(request).httpStatus(status);
    } else if (request.isEmpty() && entry.has("method")) {
      call.details().operation("TCP").error(!entry.get("response_flags").isEmpty());
    } else {
      call.operation(request).details().status(status).error(true);
    }
    Matcher service = ISTIO_SERVICE.matcher(entry.get("upstream_cluster", "upstream_cluster_raw"));
    if (!seenAt.equals(Details.CALLEE) && service.matches()) {
      call.details().dstService(service.group(1));
    }
    call.emit();
  }

  /** Old versions write an upstream as a URL. */
  private String host(String address) {
    return call.address(
        address.startsWith("tcp://") ? address.substring("tcp://".length()) : address);
  }

  /** START_TIME takes a format, and %s with or without a fraction is a common one. */
  private static TimeUnit unitOf(String time) {
    int digits = time.contains(".") ? time.indexOf('.') : time.length();
    return digits <= 10
        ? SECONDS
        : digits <= 13 ? MILLISECONDS : digits <= 16 ? MICROSECONDS : NANOSECONDS;
  }

  private static void need(boolean isThere, String key, List<String> missing) {
    if (!isThere) {
      missing.add(key + ": \"%" + key.toUpperCase(Locale.ROOT) + "%\"");
    }
  }
}
