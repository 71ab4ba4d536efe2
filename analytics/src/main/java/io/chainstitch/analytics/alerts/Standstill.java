package io.chainstitch.analytics.alerts;

/** Decides from looks at the watermark whether the input has stopped, and for how long. */
final class Standstill {
  /**
   * With no word from the detector, it may only be waiting for a silent partition. This is well
   * over the time that it does so by default.
   */
  static final long UNEXPLAINED_MS = 300_000;

  private long watermarkMs = Long.MIN_VALUE;
  private long movedAtMs;
  private long flushedBeforeMs = Long.MIN_VALUE;

  /** The detector's input fell silent, and it sealed all the calls that it had. */
  void flushed(long sealedBeforeMs) {
    flushedBeforeMs = Math.max(flushedBeforeMs, sealedBeforeMs);
  }

  /** For how long the input is known to have stood still; 0 if it is not. */
  long look(long currentWatermarkMs, long nowMs) {
    if (currentWatermarkMs != watermarkMs || currentWatermarkMs == Long.MIN_VALUE) {
      watermarkMs = currentWatermarkMs;
      movedAtMs = nowMs;
    }
    long stoodMs = nowMs - movedAtMs;
    return watermarkMs <= flushedBeforeMs || stoodMs >= UNEXPLAINED_MS ? stoodMs : 0;
  }
}
