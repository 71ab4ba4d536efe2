package io.chainstitch.analytics.parent;

import java.util.List;

/**
 * The sign of a wrong clock on a host that is never idle, where every call has some parent. A real
 * child lies in one more received call than it would at another time. With a wrong clock it does
 * not, until it is moved.
 */
final class Crowding {
  private static final int FEWEST_CALLS = 50;
  private static final double MOSTLY_BUSY = 0.8;

  /** Bursts put a child in more calls than at other times, and in still more a little later. */
  private static final double MOST_EXCESS = 0.8;

  /** Calls that avoid a host's few idle moments so much better than chance have the right clock. */
  private static final double FAR_MORE_OFTEN = 10;

  private static final double LEAST_GAIN = 0.2;
  private static final double STANDARD_ERRORS = 6;
  private static final long[] OTHER_TIMES_MS = {-600, 400};

  /** Each call tries times of its own: fixed ones would all meet one phase of a periodic load. */
  private static final int SPREAD_MS = 199;

  private static final int STRIDE_MS = 76;

  private final List<Child> calls;
  private final int[] before;
  private final boolean suspect;

  /** Takes the calls to one callee, in order, before a move. */
  Crowding(ParentIndex index, List<Child> calls) {
    this.calls = calls;
    before = new int[calls.size()];
    long firstMs = calls.get(0).fromMs;
    long lastMs = calls.get(calls.size() - 1).fromMs;
    double excess = 0;
    int tried = 0;
    int busy = 0;
    int outside = 0;
    for (int at = 0; at < before.length && before.length >= FEWEST_CALLS; at++) {
      Child child = calls.get(at);
      before[at] = index.countAround(child, 0);
      outside += before[at] == 0 ? 1 : 0;
      for (long otherMs : OTHER_TIMES_MS) {
        long awayMs = otherMs + at * STRIDE_MS % SPREAD_MS;
        if (child.fromMs + awayMs >= firstMs && child.fromMs + awayMs <= lastMs) {
          int elsewhen = index.countAround(child, awayMs);
          tried++;
          busy += Math.min(1, elsewhen);
          excess += before[at] - elsewhen;
        }
      }
    }
    double outsideByChance = calls.size() * (1 - (double) busy / Math.max(1, tried));
    suspect =
        tried >= FEWEST_CALLS
            && outsideByChance < FAR_MORE_OFTEN * (outside + 1)
            && busy > MOSTLY_BUSY * tried
            && excess < MOST_EXCESS * tried;
  }

  boolean isSuspect() {
    return suspect;
  }

  boolean isMendedBy(ParentIndex moved) {
    double sum = 0;
    double squares = 0;
    for (int at = 0; suspect && at < before.length; at++) {
      double gain = moved.countAround(calls.get(at), 0) - before[at];
      sum += gain;
      squares += gain * gain;
    }
    return sum > LEAST_GAIN * before.length && sum > STANDARD_ERRORS * Math.sqrt(squares);
  }
}
