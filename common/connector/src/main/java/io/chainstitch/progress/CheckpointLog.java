package io.chainstitch.progress;

import java.util.NavigableMap;
import java.util.Optional;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** A source's checkpoints, handed from the task's thread to the one that reads. */
public final class CheckpointLog {
  private static final int MAX_PENDING = 100;

  private final NavigableMap<Long, ReaderState> pending = new TreeMap<>();
  private @Nullable ReaderState lastCompleted;
  private boolean newlyCompleted;
  private long lastCompletedId = Long.MIN_VALUE;
  private long completedBeforeId = Long.MIN_VALUE;
  private boolean outputEnded;
  private long firstIdAfterOutput = Long.MAX_VALUE;

  CheckpointLog() {}

  synchronized void taken(long id, ReaderState state) {
    pending.put(id, state);
    if (pending.size() > MAX_PENDING) {
      pending.pollFirstEntry();
    }
    if (outputEnded) {
      firstIdAfterOutput = Math.min(firstIdAfterOutput, id);
    }
  }

  public synchronized void completed(long id) {
    ReaderState state = pending.get(id);
    if (state != null) {
      pending.headMap(id, true).clear();
      lastCompleted = state;
      newlyCompleted = true;
      completedBeforeId = lastCompletedId;
      lastCompletedId = id;
    }
  }

  public synchronized Optional<ReaderState> takeNewlyCompleted() {
    Optional<ReaderState> taken = newlyCompleted ? lastCompleted() : Optional.empty();
    newlyCompleted = false;
    return taken;
  }

  public synchronized Optional<ReaderState> lastCompleted() {
    return Optional.ofNullable(lastCompleted);
  }

  /** Notes that the source emits nothing more. True the first time. */
  synchronized boolean endOutput() {
    boolean first = !outputEnded;
    outputEnded = true;
    return first;
  }

  /** A sink commits when it hears that a checkpoint is complete, so before it takes the next. */
  synchronized void report(Progress progress) {
    progress.lastOutputCheckpoint = firstIdAfterOutput;
    progress.committedCheckpoint = completedBeforeId;
  }
}
