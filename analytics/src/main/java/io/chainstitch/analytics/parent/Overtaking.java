package io.chainstitch.analytics.parent;

import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * Calls that wait for one callee mostly wait in a queue, so they are seldom overtaken. That is
 * evidence between parents, which a model of each parent by itself cannot hold.
 */
final class Overtaking {
  /** The weight of a call that overtakes another is the square of this. */
  private static final double HALF_PENALTY = 0.3;

  /** Shorter waits keep their order less often, and milliseconds cannot show it. */
  private static final long LONG_WAIT_US = 20_000;

  private static final double HALF_PENALTY_IF_SHORT = 0.5;

  private static final int NEIGHBOURS = 4;

  private Overtaking() {}

  /** Links each child to the one before and the one after it that go to the same callee. */
  static void lineUp(List<Child> children) {
    Map<Integer, Child> last = new HashMap<>();
    for (Child child : children) {
      if (child.stray) {
        continue;
      }
      Child ahead = last.put(child.server, child);
      child.ahead = ahead;
      if (ahead != null) {
        ahead.behind = child;
      }
    }
  }

  /** Notes since when each child that the parent has taken was waiting to start. */
  static void noteWaits(Parent parent) {
    ParentProgress progress = parent.progress();
    for (Child child : parent.taken) {
      child.readyUs = readyUs(progress, child);
      progress = progress.after(child);
    }
  }

  /**
   * The weight of the child following that progress, while the others keep their waits. When two
   * parents try to exchange children, each meets its own wait on the other child. Counting that as
   * half gives the exchange the right weight.
   */
  static double weight(ParentProgress progress, Child child) {
    long readyUs = readyUs(progress, child);
    double weight = 1;
    Child ahead = child.ahead;
    Child behind = child.behind;
    for (int left = NEIGHBOURS; left > 0; left--) {
      if (ahead != null) {
        weight *= between(ahead, ahead.readyUs, child, readyUs);
        ahead = ahead.ahead;
      }
      if (behind != null) {
        weight *= between(child, readyUs, behind, behind.readyUs);
        behind = behind.behind;
      }
    }
    return weight;
  }

  /** The calls of a fan-out leave in any order, so their waits do not count as exact. */
  private static long readyUs(ParentProgress progress, Child child) {
    long readyUs = progress.readyUs(child);
    return progress.isInTurn(child) ? readyUs : Micros.inexact(readyUs);
  }

  private static double between(Child first, long firstReadyUs, Child second, long secondReadyUs) {
    if (secondReadyUs > firstReadyUs || first.startUs == second.startUs) {
      return 1;
    }
    double half = HALF_PENALTY;
    if (second.startUs - secondReadyUs < LONG_WAIT_US) {
      boolean exact = Micros.isFine(first.startUs & second.startUs & firstReadyUs & secondReadyUs);
      half = exact ? HALF_PENALTY_IF_SHORT : 1;
    }
    return secondReadyUs == firstReadyUs ? half : half * half;
  }
}
