package io.chainstitch.analytics.diagnosis;

import io.chainstitch.call.Details;
import io.chainstitch.proto.ChainWire.Hop;
import io.chainstitch.time.TimeRange;
import java.util.LongSummaryStatistics;
import java.util.Map;
import java.util.NavigableMap;
import java.util.SortedSet;
import java.util.TreeMap;
import java.util.TreeSet;

/** The calls that one host received: all, by operation and by caller. */
final class HostCalls {
  /** Of each kind. The calls of further operations or callers count only in the whole. */
  static final int MAX_PARTS = 1_000;

  /** An operation with fewer calls before is expected to be like the rest of its host. */
  private static final int LEAST_CALLS_TO_EXPECT_BY = 5;

  private static final int ERROR_STEPS = 500;

  /** With its port, until that proves to be the machine's only one. */
  String name;

  /** The name with its port, which an alert may use. */
  final String fullName;

  final String machine;
  final Queueing queueing;
  final Contrast all = new Contrast();
  final Map<String, Contrast> byOperation = new TreeMap<>();
  final Map<String, Contrast> byCaller = new TreeMap<>();
  final SortedSet<String> services = new TreeSet<>();

  /** Whether a call was timed here, and so holds none of its caller's delays. */
  boolean timedByItself;

  /** Its own errors in each step of the period. */
  private final NavigableMap<Long, LongSummaryStatistics> errorTimesMs = new TreeMap<>();

  HostCalls(Visit first, TimeRange period) {
    name = first.host;
    fullName = first.host;
    machine = first.machine;
    queueing = new Queueing(period);
  }

  boolean isNamed(String subject) {
    return subject.equals(fullName) || subject.equals(machine) || services.contains(subject);
  }

  void renameCaller(String from, String to) {
    Contrast moved = byCaller.remove(from);
    if (moved != null) {
      byCaller.merge(to, moved, Contrast::with);
    }
    queueing.renameCaller(from, to);
  }

  void add(Visit visit, TimeRange period) {
    boolean inPeriod = visit.isIn(period);
    Hop hop = visit.hop;
    all.add(visit, inPeriod);
    queueing.add(visit, inPeriod);
    addToPart(byCaller, visit.caller, visit, inPeriod);
    addToPart(byOperation, hop.getOperation(), visit, inPeriod);
    if (!hop.getDstService().isEmpty() && services.size() < MAX_PARTS) {
      services.add(hop.getDstService());
    }
    timedByItself |= hop.getSeenAt().equals(Details.CALLEE);
    if (inPeriod && visit.failedByItself()) {
      long stepMs = (period.toMs() - period.fromMs()) / ERROR_STEPS + 1;
      errorTimesMs
          .computeIfAbsent(
              Math.floorDiv(visit.endMs(), stepMs), unused -> new LongSummaryStatistics())
          .accept(visit.endMs());
    }
  }

  /** The mean self time that the period's mix of operations would have had before. */
  double expectedSelfMs() {
    double usualMs = all.before.meanSelfMs();
    double expectedMs = usualMs;
    for (Contrast operation : byOperation.values()) {
      if (operation.before.calls >= LEAST_CALLS_TO_EXPECT_BY) {
        expectedMs +=
            (operation.before.meanSelfMs() - usualMs) * operation.during.calls / all.during.calls;
      }
    }
    return expectedMs;
  }

  /**
   * The error from which on there were most in excess of a rate between the usual one and the
   * period's. So a stray error early in the period is not taken for the beginning.
   */
  long errorsBeganMs() {
    long lastMs = errorTimesMs.lastEntry().getValue().getMax();
    long firstMs = errorTimesMs.firstEntry().getValue().getMin();
    double between = (all.before.ownErrorRate() * all.during.calls + all.during.ownErrors) / 2;
    double betweenPerMs = all.before.ownErrors == 0 ? 0 : between / (lastMs - firstMs + 1);
    long beganMs = firstMs;
    long errors = 0;
    double mostExcess = Double.NEGATIVE_INFINITY;
    for (LongSummaryStatistics step : errorTimesMs.descendingMap().values()) {
      errors += step.getCount();
      double excess = errors - betweenPerMs * (lastMs - step.getMin());
      if (excess > mostExcess) {
        mostExcess = excess;
        beganMs = step.getMin();
      }
    }
    return beganMs;
  }

  private static void addToPart(
      Map<String, Contrast> parts, String name, Visit visit, boolean inPeriod) {
    Contrast part = parts.get(name);
    if (part == null && !name.isEmpty() && parts.size() < MAX_PARTS) {
      part = new Contrast();
      parts.put(name, part);
    }
    if (part != null) {
      part.add(visit, inPeriod);
    }
  }
}
