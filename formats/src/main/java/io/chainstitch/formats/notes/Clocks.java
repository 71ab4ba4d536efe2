package io.chainstitch.formats.notes;

import io.chainstitch.link.Rule;
import java.util.List;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Finds latencies in the wrong unit, and times that were cut to seconds. */
final class Clocks {
  private static final double NEARLY_ALL = 0.9;
  private static final double FEW = 0.3;

  /** A latency in seconds that was read as milliseconds is seldom more than this. */
  private static final long TINY_MS = 5;

  private Clocks() {}

  static @Nullable Finding coarseTimes(CallSample sample) {
    boolean starts = share(sample.calls, call -> call.startMs % 1_000 == 0) >= NEARLY_ALL;
    if (!starts && share(sample.calls, call -> call.endMs % 1_000 == 0) < NEARLY_ALL) {
      return null;
    }
    return new Finding(
        Code.COARSE_TIMES,
        sample.calls.size(),
        ("the calls, such as those "
                + sample.calls.get(0).link()
                + ", "
                + (starts ? "start" : "end"))
            + " on whole seconds, which is too coarse to tell which lies within which. Record"
            + " milliseconds: in nginx, $msec in place of $time_iso8601");
  }

  /** Quick calls are no sign by themselves, since caches answer within a millisecond. */
  static @Nullable Finding latenciesInSeconds(CallSample sample, Rule rule, boolean hadFractions) {
    boolean areZero =
        share(sample.calls, call -> call.latencyMs() == 0 && !call.hasMicros) >= NEARLY_ALL;
    boolean areTooShortForChildren =
        sample.inner.size() >= CallSample.LEAST_CALLS / 2
            && share(sample.outer, call -> call.latencyMs() <= (hadFractions ? 2 : 1) * TINY_MS)
                >= NEARLY_ALL
            && sample.linkedShare(ms -> ms, rule.clockSkewMs()) < FEW
            && sample.linkedShare(ms -> 1_000 * ms + 500, 500) >= NEARLY_ALL;
    return areZero || areTooShortForChildren
        ? units(
            sample,
            "seconds",
            "s",
            areZero ? "nearly all are 0 ms" : "they are too short to hold the calls that follow")
        : null;
  }

  static @Nullable Finding latenciesTooLong(CallSample sample, Rule rule) {
    long[] latencies = sample.calls.stream().mapToLong(Sighting::latencyMs).sorted().toArray();
    long medianMs = latencies[latencies.length / 2];
    String seen = "half are " + medianMs / 1_000 + " s or more";
    if (medianMs > rule.maxLatencyMs()) {
      String why = seen + " (if that is true, raise --max-latency)";
      return medianMs >= 1_000_000
          ? units(sample, "nanoseconds", "ns", why)
          : medianMs >= 1_000 ? units(sample, "microseconds", "us", why) : null;
    }
    // Slow calls may be true. But then a child would not fit into the first thousandth of one.
    boolean fitIfShrunk =
        share(sample.calls, call -> call.latencyMs() >= 1_000) >= NEARLY_ALL
            && share(sample.calls, call -> call.latencyMs() >= 4_000) >= FEW
            && sample.linkedShare(ms -> ms / 1_000, 1) >= NEARLY_ALL
            && sample.linkedShare(ms -> 0, 1) < FEW;
    return fitIfShrunk ? units(sample, "microseconds", "us", seen) : null;
  }

  private static Finding units(CallSample sample, String name, String unit, String seen) {
    return new Finding(
        Code.UNITS,
        sample.calls.size(),
        ("the latencies, such as those " + sample.calls.get(0).link() + ", look like " + name)
            + (": " + seen + ". Write milliseconds, or give the unit in a mapping:")
            + (" latency: {from: FIELD, unit: " + unit + "}"));
  }

  private static double share(List<Sighting> calls, Predicate<Sighting> test) {
    int count = 0;
    for (Sighting call : calls) {
      count += test.test(call) ? 1 : 0;
    }
    return (double) count / Math.max(1, calls.size());
  }
}
