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
import io.chainstitch.formats.Format;
import io.chainstitch.formats.Outcomes;
import io.chainstitch.formats.Times;
import io.chainstitch.formats.json.JsonRecord;
import io.chainstitch.formats.log.Entries;
import io.chainstitch.formats.log.Entry;
import io.chainstitch.formats.log.LogDecoder;
import io.chainstitch.formats.log.LogFormat;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.TimeUnit;
import java.util.regex.Pattern;

/** Reads a line of Envoy's log. Its {@link Route} says which calls it stands for. */
public final class EnvoyDecoder extends LogDecoder {
  public static final Format FORMAT =
      new LogFormat(
          "envoy",
          "\"(upstream_host|downstream_remote_address)\"\\s*:|\\[\\d{4}-[-\\d]{5}T[\\d:.]{8,18}Z] \"",
          EnvoyDecoder::new);

  private static final String[] START = {"start_time", "timestamp", "@timestamp"};
  private static final ImmutableSet<String> OWN_KEYS =
      ImmutableSet.of("start_time", "upstream_host", "downstream_remote_address", "response_code");

  /** How Envoy and Istio's agent start their own messages, and the lines of the agent's YAML. */
  private static final Pattern OWN_MESSAGE =
      Pattern.compile(
          "\\[[-\\d]{10} [\\d:.]+]\\[\\d+]\\[|[-\\d]{10}T[\\d:.]+Z\\s+(trace|debug|info|warn|warning|error|critical)\\s"
              + "|(- )?[a-zA-Z_][\\w.]*:( |$)(?!.*(HTTP/|start_time))");

  private final Entries entries = new Entries(START);

  private EnvoyDecoder(CallBuilder call, Outcomes outcomes) {
    super(
        Entries.anyOf(OWN_KEYS),
        OWN_MESSAGE,
        "JSON or the default line of Envoy or Istio; log JSON, or describe the line in a mapping"
            + " FILE.yaml",
        call,
        outcomes);
  }

  @Override
  protected boolean readText(long line, String text) throws InvalidCallException {
    Entry entry = DefaultLine.parse(text);
    if (entry != null) {
      emit(line, entry);
    }
    return entry != null;
  }

  @Override
  protected boolean readJson(JsonRecord record) throws InvalidCallException {
    Entry entry = entries.of(record);
    List<String> missing = new ArrayList<>();
    need(entry.has(START), "start_time", missing);
    need(entry.has("duration"), "duration", missing);
    need(
        entry.has(Route.CLIENT) || entry.has("x_forwarded_for"),
        "downstream_remote_address",
        missing);
    need(entry.has(Route.UPSTREAM) || entry.has(Route.PROXY), "upstream_host", missing);
    if (!missing.isEmpty()) {
      throw lacking(
          "the log lacks a field; add " + String.join(", ", missing) + " to Envoy's json_format");
    }
    emit(record.line(), entry);
    return true;
  }

  private void emit(long line, Entry entry) throws InvalidCallException {
    String startText = entry.get(START);
    Exact start = Times.FROM_PROGRAM.time("start_time", startText, unitOf(startText));
    Exact duration = Times.FROM_PROGRAM.duration("duration", entry.get("duration"), MILLISECONDS);
    if (start == null || duration == null) {
      throw new InvalidCallException((start == null ? "start_time" : "duration") + " is empty");
    }
    // Both legs get the request's times. Envoy streams, so the upstream is at work for nearly all
    // of it, and the upstream's own figure ends at the reply's headers and has no start.
    Route route = new Route(entry);
    Outcome.begin(call.begin(line), entry);
    entry.identify(call, "request_id", "x_request_id");
    for (Route.Leg leg : route.legs()) {
      call.distinguishBy(leg.seenAt, entry.content()).start(start).latency(duration);
      call.src(leg.src.hostOrDash()).dst(leg.dst.hostOrDash()).dstPort(leg.dst.port);
      call.details().seenAt(leg.seenAt);
      if (!leg.seenAt.equals(Details.CALLEE)) {
        call.details().dstService(route.service());
      }
      Outcome.set(call, entry);
      call.emit();
      call.beginNextLeg();
    }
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
