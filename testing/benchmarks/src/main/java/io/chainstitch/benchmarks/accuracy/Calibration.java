package io.chainstitch.benchmarks.accuracy;

import java.util.ArrayList;
import java.util.List;

/** Counts how often choices are right, by the confidence that they were made with. */
final class Calibration {
  static final double SURE = 0.9;

  private static final double[] FLOORS = {0, 0.5, 0.7, SURE, 0.99};

  private final long[] choices = new long[FLOORS.length];
  private final long[] right = new long[FLOORS.length];
  private final double[] confidence = new double[FLOORS.length];

  /** The choices from this confidence up to the next band's. */
  record Band(double from, long choices, double meanConfidence, double right) {}

  void add(double stated, boolean isRight) {
    int band = FLOORS.length - 1;
    while (stated < FLOORS[band]) {
      band--;
    }
    choices[band]++;
    right[band] += isRight ? 1 : 0;
    confidence[band] += stated;
  }

  /** The bands that hold a choice. */
  List<Band> bands() {
    List<Band> bands = new ArrayList<>();
    for (int band = 0; band < FLOORS.length; band++) {
      double count = (double) choices[band];
      if (count > 0) {
        bands.add(
            new Band(FLOORS[band], choices[band], confidence[band] / count, right[band] / count));
      }
    }
    return bands;
  }

  /** The share of all choices that were made with a confidence of {@link #SURE} or more. */
  double sureShare() {
    return (double) sum(choices, SURE) / sum(choices, 0);
  }

  /** The share of those that were right. */
  double sureRight() {
    return (double) sum(right, SURE) / sum(choices, SURE);
  }

  private static long sum(long[] counts, double from) {
    long sum = 0;
    for (int band = 0; band < FLOORS.length; band++) {
      sum += FLOORS[band] >= from ? counts[band] : 0;
    }
    return sum;
  }
}
