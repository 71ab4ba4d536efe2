package io.chainstitch.time;

/** Event time in steps of one second. State is filed, and sealed, a slice at a time. */
public final class Slices {
  /** Part of the stored state's layout: it cannot change without a migration. */
  public static final long LENGTH_MS = 1_000;

  private Slices() {}

  public static long startOf(long timeMs) {
    return timeMs - Math.floorMod(timeMs, LENGTH_MS);
  }
}
