package io.chainstitch.analytics.parent;

/**
 * A moment in microseconds that knows how exact it is. One that is known only to the millisecond is
 * a whole thousand, and a finer one is made odd.
 */
final class Micros {
  static final long PER_MS = 1_000;

  private Micros() {}

  static long ofMs(long ms) {
    return ms * PER_MS;
  }

  /** Many tracers write microseconds, but take a span's start from a clock in milliseconds. */
  static long of(long us) {
    return us % PER_MS == 0 ? us : us | 1;
  }

  static long inexact(long us) {
    return us & ~1L;
  }

  static boolean isFine(long us) {
    return (us & 1) != 0;
  }

  static long toMs(long us) {
    return Math.floorDiv(us, PER_MS);
  }
}
