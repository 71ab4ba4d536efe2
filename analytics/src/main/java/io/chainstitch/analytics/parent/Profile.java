package io.chainstitch.analytics.parent;

/** A score for each move of a clock, in steps from {@code -STEPS} to {@code STEPS}. */
final class Profile {
  static final long STEP_US = 250;
  static final int STEPS = (int) (Micros.ofMs(Clocks.REACH_MS) / STEP_US);

  /** Scores this near to the best, for each call, are as good. */
  private static final double AS_GOOD = 0.005;

  private static final double AS_GOOD_AT_LEAST = 0.25;

  /** Where many moves are as good, a clock is moved this far past the first, and no further. */
  private static final int MARGIN_STEPS = 12;

  /** Until it is first read, the differences between neighbours. */
  private final double[] scores = new double[2 * STEPS + 1];

  private boolean summed;

  /** Adds to the moves between these two, or with a sign of -1 to their opposites. */
  void add(long fromUs, long toUs, int sign, double score) {
    long first = Math.max(-STEPS, Math.floorDiv(sign > 0 ? fromUs : -toUs, STEP_US) + 1);
    long last = Math.min(STEPS, Math.floorDiv(sign > 0 ? toUs : -fromUs, STEP_US));
    if (fromUs < toUs && first <= last) {
      scores[STEPS + (int) first] += score;
      if (last < STEPS) {
        scores[STEPS + (int) last + 1] -= score;
      }
    }
  }

  double[] scores() {
    for (int at = 1; !summed && at < scores.length; at++) {
      scores[at] += scores[at - 1];
    }
    summed = true;
    return scores;
  }

  double at(int move) {
    return scores()[STEPS + Math.max(-STEPS, Math.min(STEPS, move))];
  }

  /**
   * The move to make: home, to the recorded times, if that is as good as any; else none, if that
   * is; else the nearest that is safely among the best. No move ends beyond reach of home.
   */
  static int best(double[] scores, int home, int calls) {
    int least = Math.max(0, home);
    int most = 2 * STEPS + Math.min(0, home);
    int best = STEPS;
    for (int at = least; at <= most; at++) {
      boolean isNearer = Math.abs(at - STEPS) < Math.abs(best - STEPS);
      best = scores[at] > scores[best] + (isNearer ? -1e-6 : 1e-6) ? at : best;
    }
    double good = scores[best] - Math.max(AS_GOOD_AT_LEAST, AS_GOOD * calls);
    if (scores[STEPS + home] >= good) {
      return home;
    } else if (scores[STEPS] >= good) {
      return 0;
    }
    int first = best;
    int last = best;
    while (first > least && scores[first - 1] >= good) {
      first--;
    }
    while (last < most && scores[last + 1] >= good) {
      last++;
    }
    int margin = Math.min(MARGIN_STEPS, (last - first) / 2);
    return Math.max(first + margin, Math.min(last - margin, STEPS)) - STEPS;
  }
}
