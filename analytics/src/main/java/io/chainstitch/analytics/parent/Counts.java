package io.chainstitch.analytics.parent;

import io.chainstitch.bytes.ByteReader;
import io.chainstitch.bytes.ByteWriter;
import java.util.Arrays;

/** A bounded table of fading counts, each with a past and a trial as in {@link Histogram}. */
final class Counts {
  private static final int MOST_STORED = 2_048;
  private static final int MOST_HELD = 4 * MOST_STORED;
  private static final double UNIT = 1.0 / 64;

  private final KeyIndex index = new KeyIndex();
  private double[] past = new double[16];
  private double[] trial = new double[16];
  private double[] counts = new double[16];

  double get(long key) {
    int number = index.find(key);
    return number == KeyIndex.ABSENT ? 0 : counts[number];
  }

  double withTrial(long key) {
    int number = index.find(key);
    return number == KeyIndex.ABSENT ? 0 : past[number] + trial[number];
  }

  /** Returns false, and counts nothing, if the key is new and the table is full. */
  boolean observe(long key, double weight) {
    int number = index.find(key);
    if (number == KeyIndex.ABSENT) {
      if (index.size() == MOST_HELD) {
        return false;
      }
      number = add(key);
    }
    trial[number] += weight;
    return true;
  }

  void forgetPast() {
    Arrays.fill(past, 0);
    Arrays.fill(counts, 0);
  }

  void reestimate() {
    for (int number = 0; number < index.size(); number++) {
      counts[number] = past[number] + trial[number];
      trial[number] = 0;
    }
  }

  void read(ByteReader in) {
    for (int left = in.readVarInt(); left > 0; left--) {
      int number = add(in.readSignedVarLong());
      past[number] = in.readVarLong() * UNIT;
      counts[number] = past[number];
    }
  }

  void write(ByteWriter out, double keep) {
    double[] weights = new double[index.size()];
    for (int number = 0; number < weights.length; number++) {
      weights[number] = past[number] * keep + trial[number];
    }
    int[] kept = Heaviest.of(weights, MOST_STORED);
    out.writeVarLong(kept.length);
    for (int number : kept) {
      out.writeSignedVarLong(index.keyAt(number)).writeVarLong((long) (weights[number] / UNIT));
    }
  }

  private int add(long key) {
    if (index.size() == past.length) {
      past = Arrays.copyOf(past, 2 * past.length);
      trial = Arrays.copyOf(trial, past.length);
      counts = Arrays.copyOf(counts, past.length);
    }
    return index.add(key);
  }
}
