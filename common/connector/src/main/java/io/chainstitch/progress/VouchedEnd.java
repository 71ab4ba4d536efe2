package io.chainstitch.progress;

/**
 * A partition's greatest end, leaving out the calls of a jump that a later call has taken back. A
 * stream that keeps within its disorder never takes one back.
 */
final class VouchedEnd {
  private final long gapMs;

  private long greatestStartMs = Long.MIN_VALUE;
  private long greatestEndMs = Long.MIN_VALUE;
  private long jumpedToMs = Long.MIN_VALUE;
  private long startBeforeJumpMs;
  private long endBeforeJumpMs;

  /** The gap is the least that counts as a jump, and more than the disorder. */
  VouchedEnd(long gapMs) {
    this.gapMs = gapMs;
  }

  void observe(long startMs, long endMs) {
    if (endMs + gapMs < jumpedToMs) {
      greatestStartMs = startBeforeJumpMs;
      greatestEndMs = endBeforeJumpMs;
      jumpedToMs = Long.MIN_VALUE;
    }
    if (startMs > greatestStartMs + gapMs) {
      startBeforeJumpMs = greatestStartMs;
      endBeforeJumpMs = greatestEndMs;
      jumpedToMs = startMs;
    }
    greatestStartMs = Math.max(greatestStartMs, startMs);
    greatestEndMs = Math.max(greatestEndMs, endMs);
  }

  long endMs() {
    return greatestEndMs;
  }
}
