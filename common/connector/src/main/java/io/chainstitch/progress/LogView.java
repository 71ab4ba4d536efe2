package io.chainstitch.progress;

import io.chainstitch.progress.Brokers.NoAnswerException;
import org.jspecify.annotations.Nullable;

/** One partition's log, as the brokers have it now. */
final class LogView {
  final long beginning;
  final long end;

  /** Null if it has no record. */
  final @Nullable InputRecord first;

  private final Brokers brokers;
  private final PartitionId id;

  LogView(Brokers brokers, PartitionId id, long end) throws NoAnswerException {
    this.brokers = brokers;
    this.id = id;
    this.beginning = brokers.beginning(id);
    this.end = Math.max(beginning, end);
    this.first = firstFrom(beginning);
  }

  @Nullable InputRecord firstFrom(long offset) throws NoAnswerException {
    return offset < end ? brokers.firstRecord(id, offset, end) : null;
  }
}
