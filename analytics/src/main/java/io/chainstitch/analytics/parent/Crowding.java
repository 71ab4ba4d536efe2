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

  private static final double LEAST_GAIN = 0.2;
  private static final double STANDARD_ERRORS = 6;
  private static final long[] OTHER_TIMES_MS = {-470, 530};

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
    for (int at = 0; at < before.length && before.length >= FEWEST_CALLS; at++) {
      Child child = calls.get(at);
      before[at] = index.countAround(child, 0);
      for (long awayMs : OTHER_TIMES_MS) {
        if (child.fromMs + awayMs >= firstMs && child.fromMs + awayMs <= lastMs) {
          int elsewhen = index.countAround(child, awayMs);
          tried++;
          busy += Math.min(1, elsewhen);
          excess += before[at] - elsewhen;
        }
      }
    }
    suspect = tried >= FEWEST_CALLS && busy > MOSTLY_BUSY * tried && excess < MOST_EXCESS * tried;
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
