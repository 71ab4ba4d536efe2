package io.chainstitch.analytics.diagnosis;

import com.google.common.math.LongMath;
import io.chainstitch.time.TimeRange;
import java.util.BitSet;
import java.util.HashMap;
import java.util.Map;

/**
 * Tells whether a host's requests queued for a pool of connections or of workers.
 *
 * <p>Such a request is idle, and then sends its next call at the very moment at which another
 * request frees what it waited for: as that one's call comes back, or as it ends. A host that is
 * slow by itself goes on at any moment, and is also slow after its last call has come back.
 */
final class Queueing {
  /** A shorter idle time is taken for work. */
  private static final int LEAST_WAIT_MS = 20;

  /** How soon after a release a waiter goes on: at once, or after some work of its own. */
  private static final int[] HANDOVERS_MS = {2, 10};

  /** Each wait is also tried at so many earlier moments, to learn what chance gives. */
  private static final int CONTROLS = 8;

  private static final int CONTROL_STEP_MS = 13;

  /** Of the waits, beyond chance. It is low, since alerts have only a sample of the chains. */
  private static final double LEAST_SHARE = 0.15;

  /** Of a longer period than this, evenly spaced slices are kept. */
  private static final int KEPT_MS = 1 << 18;

  private static final int SLICE_MS = 1 << 12;

  private final TimeRange period;
  private final long stride;
  private final BitSet waitEnds = new BitSet();
  private final BitSet ends = new BitSet();
  private final Map<String, BitSet> endsByCaller = new HashMap<>();
  private long waitedDuring;
  private long waitedBefore;
  private long lingeredDuring;
  private long lingeredBefore;

  Queueing(TimeRange period) {
    this.period = period;
    stride = LongMath.saturatedSubtract(period.toMs(), period.fromMs()) / KEPT_MS + 1;
  }

  /** Adds a call that the host received. */
  void add(Visit visit, boolean inPeriod) {
    int waited = visit.longestWaitMs >= LEAST_WAIT_MS ? 1 : 0;
    // A request that fails after a wait may have given up on the pool.
    int lingered = !visit.failed && visit.afterLastChildMs() >= LEAST_WAIT_MS ? 1 : 0;
    if (!inPeriod) {
      waitedBefore += waited;
      lingeredBefore += lingered;
      return;
    }
    waitedDuring += waited;
    lingeredDuring += lingered;
    if (waited > 0) {
      mark(waitEnds, visit.waitEndMs);
    }
    mark(ends, visit.endMs());
    if (endsByCaller.size() < HostCalls.MAX_PARTS || endsByCaller.containsKey(visit.caller)) {
      mark(endsByCaller.computeIfAbsent(visit.caller, unused -> new BitSet()), visit.endMs());
    }
  }

  void renameCaller(String from, String to) {
    BitSet moved = endsByCaller.remove(from);
    if (moved != null) {
      endsByCaller.computeIfAbsent(to, unused -> new BitSet()).or(moved);
    }
  }

  /** Whether the host's requests waited for its calls to the callee, or for one another. */
  static boolean isAt(HostCalls host, HostCalls callee, double standardErrors) {
    Queueing own = host.queueing;
    double scale = (double) host.all.during.calls / Math.max(1, host.all.before.calls);
    double moreWaited = own.waitedDuring - scale * own.waitedBefore;
    double moreLingered = own.lingeredDuring - scale * own.lingeredBefore;
    BitSet returns = callee.queueing.endsByCaller.getOrDefault(host.name, new BitSet());
    double share =
        Math.max(
            own.shareHandedOver(returns, standardErrors),
            own.shareHandedOver(own.ends, standardErrors));
    // A host that is starved of processor time also goes on in bursts, but is slow everywhere.
    return share >= LEAST_SHARE && share * moreWaited > 2 * Math.max(0, moreLingered);
  }

  /** The share of the waits that ended at a release, beyond chance; 0 if chance explains it. */
  private double shareHandedOver(BitSet releases, double standardErrors) {
    long waits = waitEnds.cardinality();
    double share = 0;
    for (int withinMs : HANDOVERS_MS) {
      long hits = waitsAfter(releases, 0, withinMs);
      long byChance = 0;
      for (int control = 1; control <= CONTROLS; control++) {
        byChance += waitsAfter(releases, control * CONTROL_STEP_MS, withinMs);
      }
      if (Contrast.separation(byChance, CONTROLS * waits, hits, waits) >= standardErrors) {
        share =
            Math.max(share, (CONTROLS * hits - byChance) / (double) (CONTROLS * waits - byChance));
      }
    }
    return share;
  }

  /** How many waits would end just after a release, if each had ended so much earlier. */
  private long waitsAfter(BitSet releases, int earlierMs, int withinMs) {
    return waitEnds.stream()
        .map(at -> at - earlierMs)
        .filter(at -> at >= withinMs && !releases.get(at - withinMs, at + 1).isEmpty())
        .count();
  }

  private void mark(BitSet moments, long timeMs) {
    long sinceMs = LongMath.saturatedSubtract(timeMs, period.fromMs());
    long slice = sinceMs / SLICE_MS;
    if (period.contains(timeMs) && slice % stride == 0) {
      moments.set((int) (slice / stride * SLICE_MS + sinceMs % SLICE_MS));
    }
  }
}
