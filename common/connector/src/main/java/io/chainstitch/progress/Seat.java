package io.chainstitch.progress;

/** One reader's place among those that share a {@link ReadPlan}. */
public interface Seat {
  int index();

  int parallelism();

  /** Milliseconds since some moment, which a change of the wall clock does not move. */
  default long elapsedMs() {
    return System.nanoTime() / 1_000_000;
  }

  /** Held while a checkpoint is taken. Whatever emits, or changes what is saved, must hold it. */
  Object checkpointLock();
}
