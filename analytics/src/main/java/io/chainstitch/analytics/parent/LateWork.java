package io.chainstitch.analytics.parent;

import com.google.common.primitives.Doubles;
import java.util.List;

/**
 * Tells work that outlives its request from a child whose clock is ahead. Both stick out at the
 * end, but a request ends in step with the child's end, and with the other's start.
 */
final class LateWork {
  private static final long IN_STEP_US = 1_500;
  private static final int MOST_NEIGHBOURS = 128;
  private static final double CLEARLY = 1.5;
  private static final double BEYOND_CHANCE = 2.5;

  private LateWork() {}

  /** Takes the calls to one callee. */
  static boolean isAllOf(List<Child> calls, ParentIndex index) {
    Profile starts = new Profile();
    Profile ends = new Profile();
    for (Child child : calls) {
      for (Parent parent :
          index.around(
              child.fromMs + Clocks.REACH_MS, child.fromMs - Clocks.REACH_MS, MOST_NEIGHBOURS)) {
        count(starts, parent.endUs - child.startUs);
        count(ends, parent.endUs - child.endUs);
      }
    }
    return Doubles.max(starts.scores()) > CLEARLY * Doubles.max(ends.scores()) + BEYOND_CHANCE;
  }

  private static void count(Profile gaps, long gapUs) {
    gaps.add(gapUs - IN_STEP_US, gapUs + IN_STEP_US, 1, 1);
  }
}
