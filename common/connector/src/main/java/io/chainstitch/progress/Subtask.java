package io.chainstitch.progress;

import java.io.IOException;

/** What a reader needs of the engine that runs it. */
public interface Subtask<T> extends Emitter<T> {
  int index();

  int parallelism();

  /** Epoch milliseconds. */
  long wallClockMs();

  /** Milliseconds since some moment, which a change of the wall clock does not move. */
  long elapsedMs();

  /** Held while a checkpoint is taken. Whatever emits, or changes what is saved, must hold it. */
  Object checkpointLock();

  /** False once it is cancelled. A stop holds the lock from its savepoint until then. */
  boolean isRunning();

  void emitWatermark(long watermarkMs);

  /** Posts this subtask's progress on the {@link ProgressBoard}, and returns that of all. */
  Progress exchange(Progress own) throws IOException;
}
