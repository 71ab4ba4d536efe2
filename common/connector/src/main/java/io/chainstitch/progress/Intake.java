package io.chainstitch.progress;

/**
 * What one job makes of its input's records, and of their times.
 *
 * @param <T> what it emits
 * @param <C> what it knows of a partition's time
 */
public interface Intake<T, C extends PartitionTime> extends Contents<C> {
  /**
   * Emits any number of elements for a record. It must not fail on a bad one.
   *
   * @param frontierMs the watermark plus one. What reaches back before it is late
   * @return whether the record could move the partition's time. Only such records keep a partition
   *     from falling silent, and count towards pausing it
   */
  boolean read(InputRecord record, C time, long frontierMs, long nowMs, Emitter<T> out);

  /** How far the frontier may go, when the subtasks together are so far. */
  long allowedFrontierMs(Progress all, long nowMs);

  /** Whether a partition that a bounded run has read to its end still holds the frontier back. */
  default boolean holdsWhenDone(C time) {
    return false;
  }

  default void beforeWatermark(Emitter<T> out) {}

  /** Called several times a second, once the frontier is up to date. */
  default void afterTick(Progress all, long frontierMs, Emitter<T> out) {}
}
