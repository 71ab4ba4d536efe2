package io.chainstitch.analytics.parent;

import java.util.Arrays;

/** Picks what a model keeps of all that it has counted. */
final class Heaviest {
  /** What has faded below this is forgotten. */
  private static final double LEAST_WEIGHT = 0.1;

  private Heaviest() {}

  /** The positions of at most so many of the greatest weights, in their order. */
  static int[] of(double[] weights, int most) {
    double floor = LEAST_WEIGHT;
    if (weights.length > most) {
      double[] sorted = weights.clone();
      Arrays.sort(sorted);
      floor = Math.max(floor, sorted[weights.length - most - 1]);
    }
    int[] kept = new int[Math.min(most, weights.length)];
    int size = 0;
    for (int at = 0; at < weights.length; at++) {
      if (weights[at] > floor) {
        kept[size++] = at;
      }
    }
    return Arrays.copyOf(kept, size);
  }
}
