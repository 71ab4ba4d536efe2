package io.chainstitch.progress;

import java.io.IOException;

/** What a reader needs of the engine that runs it. */
public interface Subtask<T> extends Seat, Emitter<T> {
  /** Epoch milliseconds. */
  long wallClockMs();

  /** False once it is cancelled. A stop holds the lock from its savepoint until then. */
  boolean isRunning();

  void emitWatermark(long watermarkMs);

  /** Posts this subtask's progress on the {@link ProgressBoard}, and returns that of all. */
  Progress exchange(Progress own) throws IOException;
}
