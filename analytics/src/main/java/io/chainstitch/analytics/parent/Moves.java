package io.chainstitch.analytics.parent;

import static io.chainstitch.analytics.parent.KeyIndex.key;

/**
 * Which callee a host calls next, or that it finishes. A move is counted in several contexts, and
 * each narrower one leans on the one before it.
 */
final class Moves {
  /** The move that stands beside the callees. */
  static final long FINISH = 3;

  private static final int CONTEXTS = 6;

  /** The first context that knows all the callees so far. */
  private static final int CALLEES = 3;

  private static final double UNSEEN = 0.1;

  /** A broader context's answer counts as this many observations in the next narrower one. */
  private static final double BROADER = 4;

  private static final double BROADER_FOR_CALLER = 10;
  private static final int MOST_CHILDREN_COUNTED = 24;

  final Counts counts = new Counts();

  /** The chances of the moves from one progress. */
  final class Odds {
    private final long[] contexts = new long[CONTEXTS];
    private final double[] totals = new double[CONTEXTS];

    Odds(ParentProgress at) {
      for (int level = 0; level < contexts(at); level++) {
        contexts[level] = context(level, at);
        totals[level] = counts.get(contexts[level]);
        if (level >= CALLEES && totals[level] == 0) {
          break;
        }
      }
    }

    double of(long move) {
      double chance = UNSEEN;
      for (int level = 0; level < CONTEXTS; level++) {
        if (totals[level] > 0) {
          double weight = level == CONTEXTS - 1 ? BROADER_FOR_CALLER : BROADER;
          double count = counts.get(key(contexts[level], move));
          chance = (count + weight * chance) / (totals[level] + weight);
        }
      }
      return Math.min(chance, 1);
    }
  }

  /** Whether a parent has had these callees before, in any order. */
  boolean knows(ParentProgress at) {
    return at.children == 0 || counts.get(context(CALLEES, at)) > 0;
  }

  void observe(ParentProgress at, long move, double weight) {
    for (int level = 0; level < contexts(at); level++) {
      long context = context(level, at);
      if (counts.observe(context, weight)) {
        counts.observe(key(context, move), weight);
      }
    }
  }

  /** Before the first child there is only the caller to go by. */
  private static int contexts(ParentProgress at) {
    return at.children == 0 ? 2 : CONTEXTS;
  }

  /** What the next move depends on, from the broadest context to the narrowest. */
  private static long context(int level, ParentProgress at) {
    switch (level) {
      case 0:
        return at.stage();
      case 1:
        return at.lastPeer;
      case 2:
        return key(at.lastPeer, Math.min(at.children, MOST_CHILDREN_COUNTED));
      case CALLEES:
        return key(4, at.callees);
      case 4:
        return key(7, at.path);
      default:
        return key(at.caller, at.path);
    }
  }
}
