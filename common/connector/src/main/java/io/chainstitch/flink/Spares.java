package io.chainstitch.flink;

import java.util.ArrayDeque;
import java.util.Deque;

/**
 * The arrays that one store uses again. Wide entries fill its share of the heap many times a
 * second, and new pages would live just long enough for the collector to copy each of them.
 */
final class Spares {
  static final int PAGE_BYTES = 32 << 10;

  private static final int MOST_KEPT_SCRATCH_BYTES = 4 << 20;

  private final Deque<byte[]> pages = new ArrayDeque<>();
  private byte[] scratch = {};

  byte[] page() {
    return pages.isEmpty() ? new byte[PAGE_BYTES] : pages.pop();
  }

  /** Takes a page that nothing reads any more, if it is of the right size. */
  void keep(byte[] page) {
    if (page.length == PAGE_BYTES) {
      pages.push(page);
    }
  }

  /** At least so many bytes, until the next call. */
  byte[] scratch(int bytes) {
    if (bytes > MOST_KEPT_SCRATCH_BYTES) {
      return new byte[bytes];
    }
    if (bytes > scratch.length) {
      scratch = new byte[Math.min(2 * bytes, MOST_KEPT_SCRATCH_BYTES)];
    }
    return scratch;
  }
}
