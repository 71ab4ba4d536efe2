package io.chainstitch.progress;

import io.chainstitch.bytes.ByteReader;

/**
 * What a reader must know of its topics to keep its place in them.
 *
 * @param <C> what it knows of a partition's time
 */
public interface Contents<C extends PartitionTime> {
  /** The time of a partition, from what {@link PartitionTime#writeTo} wrote or from no bytes. */
  C newTime(ByteReader saved);

  /**
   * Whether a record that is read twice gives no second result. It settles the one case in which a
   * cut log cannot be told from a new one: see {@link Cursor}.
   */
  default boolean mayReadTwice() {
    return false;
  }

  /** Whether the other topics are read while this one does not exist. */
  default boolean mayBeMissing(String topic) {
    return false;
  }
}
