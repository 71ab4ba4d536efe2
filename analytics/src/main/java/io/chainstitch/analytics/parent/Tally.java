package io.chainstitch.analytics.parent;

import java.util.Arrays;

/** Sums under {@linkplain KeyIndex#key keys} that last for one step. */
final class Tally {
  private final KeyIndex index = new KeyIndex();
  private double[] sums = new double[8];

  double get(long key) {
    int number = index.find(key);
    return number == KeyIndex.ABSENT ? 0 : sums[number];
  }

  void add(long key, double amount) {
    int number = index.find(key);
    if (number == KeyIndex.ABSENT) {
      number = index.add(key);
      sums = number < sums.length ? sums : Arrays.copyOf(sums, 2 * number);
    }
    sums[number] += amount;
  }
}
