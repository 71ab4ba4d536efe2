package io.chainstitch.progress;

import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;

/** What a reader needs of Kafka. Nothing behind this decides where to read. */
public interface Brokers {
  /** Zero if there is no such topic. */
  int partitionCount(String topic) throws NoAnswerException;

  /** Forgets all that the clients have learned, which a topic that is created anew makes wrong. */
  void reconnect();

  long beginning(PartitionId id) throws NoAnswerException;

  /** The offsets after the last records written, committed or not. */
  Map<PartitionId, Long> ends(Collection<PartitionId> ids) throws NoAnswerException;

  /** Where the first open transaction begins, or else the end. */
  long committedEnd(PartitionId id) throws NoAnswerException;

  /** The first offset that Kafka stamped at this time or later. */
  OptionalLong offsetAt(PartitionId id, long timestampMs) throws NoAnswerException;

  /** The first record from this offset on, committed or not; null if there is none before end. */
  @Nullable InputRecord firstRecord(PartitionId id, long offset, long end) throws NoAnswerException;

  /** From now on reads just these partitions, from these offsets, with none paused. */
  void readFrom(Map<PartitionId, Long> offsets);

  void pauseOnly(Collection<PartitionId> ids);

  /** The next committed records. It waits a moment if there are none. */
  Map<PartitionId, List<InputRecord>> poll() throws NoAnswerException;

  /** The offset that will be read next, past any transaction markers, if that is known. */
  OptionalLong position(PartitionId id) throws NoAnswerException;

  /** The brokers cannot be reached, or do not have what was asked for. Ask them again later. */
  final class NoAnswerException extends Exception {
    private static final long serialVersionUID = 1L;

    public NoAnswerException(String why) {
      super(why);
    }
  }
}
