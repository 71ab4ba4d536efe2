package io.chainstitch.analytics.figures;

/**
 * Gathers records in memory, where they are, into partials. It may hand them over at any moment
 * without changing a figure, so it needs no state of its own.
 */
interface Combiner<T> {
  void add(T record);

  /** Hands over all that belongs to a window that this watermark closes. */
  void flushThrough(long watermarkMs);

  default void flush() {
    flushThrough(Long.MAX_VALUE);
  }
}
