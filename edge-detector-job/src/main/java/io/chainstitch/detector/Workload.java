package io.chainstitch.detector;

import io.chainstitch.call.Call;
import io.chainstitch.link.Rule;

/**
 * Tells which of a subtask's hosts are hot, and deals their slices out. Work is sides plus edges.
 *
 * <p>A host is hot in a slice in which it has a tenth of the work that the whole subtask had in the
 * slice before. So it needs no time to warm up or cool down, and there is nothing to save. No
 * result depends on what is decided here.
 */
final class Workload {
  private static final int HOT_SHARE_ONE_IN = 10;

  /** Less than this is done sooner than it is handed over. */
  private static final long LEAST_HOT_WORK = 200;

  private static final int SAMPLES = 8;

  private final Rule rule;
  private final int ownSubtask;
  private final long[] dealt;
  private long sliceMs = Long.MIN_VALUE;
  private long workInSlice;
  private long hotFrom = LEAST_HOT_WORK;

  Workload(Rule rule, int ownSubtask, int subtasks) {
    this.rule = rule;
    this.ownSubtask = ownSubtask;
    dealt = new long[subtasks];
  }

  /** Called for each shard that is sealed, in order of time. */
  void enter(long nextSliceMs) {
    if (nextSliceMs != sliceMs) {
      sliceMs = nextSliceMs;
      hotFrom = Math.max(LEAST_HOT_WORK, workInSlice / HOT_SHARE_ONE_IN);
      workInSlice = 0;
    }
  }

  /** An estimate of the host's work if it is hot, or else 0. */
  long hotWork(HostSlice host) {
    long mostWork = host.sides() + (long) host.sent.size() * host.received.size();
    if (dealt.length == 1 || mostWork < hotFrom) {
      return 0;
    }
    long work = host.sides() + estimateEdges(host);
    return work < hotFrom ? 0 : work;
  }

  void keep(long work) {
    workInSlice += work;
  }

  /** Returns the subtask that has been dealt least. Taking turns could fall in with a rhythm. */
  int deal(long work) {
    int least = ownSubtask;
    for (int step = 1; step < dealt.length; step++) {
      int other = (ownSubtask + step) % dealt.length;
      least = dealt[other] < dealt[least] ? other : least;
    }
    dealt[least] += work;
    workInSlice += work;
    return least;
  }

  /** Counts the parents of a few of the sent calls. */
  private long estimateEdges(HostSlice host) {
    long sent = host.sent.size();
    long samples = Math.min(SAMPLES, sent);
    long parents = 0;
    for (int sample = 0; sample < samples; sample++) {
      Call child = host.sent.get((int) ((2 * sample + 1) * sent / (2 * samples)));
      for (Call call : host.received) {
        if (call.startMs() - rule.clockSkewMs() > child.startMs()) {
          break;
        }
        parents += rule.contains(call, child) ? 1 : 0;
      }
    }
    return samples == 0 ? 0 : parents * sent / samples;
  }
}
