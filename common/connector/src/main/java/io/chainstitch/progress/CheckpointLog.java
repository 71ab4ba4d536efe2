package io.chainstitch.progress;

/** A source's checkpoints, by which a bounded run learns that its output has been committed. */
public final class CheckpointLog {
  private long lastCompletedId = Long.MIN_VALUE;
  private long completedBeforeId = Long.MIN_VALUE;
  private boolean outputEnded;
  private long firstIdAfterOutput = Long.MAX_VALUE;

  CheckpointLog() {}

  synchronized void taken(long id) {
    if (outputEnded) {
      firstIdAfterOutput = Math.min(firstIdAfterOutput, id);
    }
  }

  public synchronized void completed(long id) {
    if (id > lastCompletedId) {
      completedBeforeId = lastCompletedId;
      lastCompletedId = id;
    }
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
