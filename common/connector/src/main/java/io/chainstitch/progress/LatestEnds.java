package io.chainstitch.progress;

import java.util.Arrays;

/** The few greatest end times seen, which tell how far a flush has to go. */
public final class LatestEnds {
  private static final int KEPT = 8;

  /** Distinct, greatest first. */
  private final long[] endsMs = new long[KEPT];

  private int size;

  public void add(long endMs) {
    int at = size;
    while (at > 0 && endsMs[at - 1] < endMs) {
      at--;
    }
    if (at < KEPT && (at == 0 || endsMs[at - 1] != endMs)) {
      size = Math.min(KEPT, size + 1);
      System.arraycopy(endsMs, at, endsMs, at + 1, size - at - 1);
      endsMs[at] = endMs;
    }
  }

  public void addAll(long[] others) {
    for (long endMs : others) {
      add(endMs);
    }
  }

  public boolean isEmpty() {
    return size == 0;
  }

  public long greatestMs() {
    return endsMs[0];
  }

  /**
   * The greatest end that has another within this gap: one far ahead of all may be a wrong clock.
   */
  public long greatestConfirmedMs(long gapMs) {
    int at = 0;
    while (at + 1 < size && endsMs[at] - endsMs[at + 1] > gapMs) {
      at++;
    }
    return endsMs[at];
  }

  public long[] toArray() {
    return Arrays.copyOf(endsMs, size);
  }
}
