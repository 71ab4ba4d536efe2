package io.chainstitch.analytics.alerts;

import io.chainstitch.bytes.ByteReader;
import io.chainstitch.bytes.ByteWriter;
import java.util.Arrays;

/** What is normal for one figure of one subject: the median of the latest windows learned. */
final class Baseline {
  static final int MIN_WINDOWS = 5;
  static final int MAX_WINDOWS = 60;

  /** Values are kept in thousandths, which takes three bytes where a double takes eight. */
  private static final double SCALE = 1_000;

  private long[] oldestFirst = new long[0];

  static Baseline read(ByteReader in) {
    Baseline baseline = new Baseline();
    baseline.oldestFirst = new long[in.readLength()];
    for (int i = 0; i < baseline.oldestFirst.length; i++) {
      baseline.oldestFirst[i] = in.readVarLong();
    }
    return baseline;
  }

  void writeTo(ByteWriter out) {
    out.writeVarLong(oldestFirst.length);
    for (long value : oldestFirst) {
      out.writeVarLong(value);
    }
  }

  void learn(double value) {
    learn(value, MAX_WINDOWS);
  }

  /** Keeps the latest values, up to so many. */
  void learn(double value, int kept) {
    int dropped = oldestFirst.length < kept ? 0 : 1;
    oldestFirst = Arrays.copyOfRange(oldestFirst, dropped, oldestFirst.length + 1);
    oldestFirst[oldestFirst.length - 1] = Math.round(value * SCALE);
  }

  /** Not a number until enough windows have been learned. */
  double value() {
    return oldestFirst.length < MIN_WINDOWS ? Double.NaN : median(false);
  }

  /** Of an even number of values, the upper or the lower of the middle two. */
  double median(boolean upper) {
    return ranked((upper ? size() : size() - 1) / 2);
  }

  /** The value that a quarter of them reach, counting from the top or from the bottom. */
  double quartile(boolean upper) {
    int fromEnd = (size() - 1) / 4;
    return ranked(upper ? size() - 1 - fromEnd : fromEnd);
  }

  private double ranked(int index) {
    long[] sorted = oldestFirst.clone();
    Arrays.sort(sorted);
    return sorted[index] / SCALE;
  }

  int size() {
    return oldestFirst.length;
  }

  boolean isEmpty() {
    return oldestFirst.length == 0;
  }

  void forget() {
    oldestFirst = new long[0];
  }
}
