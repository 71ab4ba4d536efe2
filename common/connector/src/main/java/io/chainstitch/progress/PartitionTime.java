package io.chainstitch.progress;

import io.chainstitch.bytes.ByteWriter;

/** What the records read so far say about a partition's event time. */
public interface PartitionTime {
  /** Nothing more is expected from before this time; {@link Long#MIN_VALUE} if that is unknown. */
  long frontierMs();

  /** Adds what a flush must know of this partition. */
  void report(Progress progress);

  /** The reader has kept up with the partition's end for so much longer. */
  default void keptUp(long forMs) {}

  /** Why the partition is no further, for a log. */
  String describe();

  /** Writes what a checkpoint needs to bring this back. */
  void writeTo(ByteWriter out);
}
