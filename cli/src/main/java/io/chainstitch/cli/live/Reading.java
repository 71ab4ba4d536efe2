package io.chainstitch.cli.live;

import io.chainstitch.live.capture.Tcpdump;
import io.chainstitch.process.CommandFailure;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;
import org.jspecify.annotations.Nullable;

/** The reading of an endless input, on a thread of its own. */
final class Reading {
  private final FutureTask<Boolean> task;

  /** Starts to read. If tcpdump is the source, then its own end is a failure. */
  Reading(Runnable readAll, @Nullable Tcpdump tcpdump) {
    task =
        new FutureTask<>(
            () -> {
              readAll.run();
              if (tcpdump != null) {
                tcpdump.checkEnd();
              }
              return true;
            });
    Thread thread = new Thread(task, "reader");
    thread.setDaemon(true);
    thread.start();
  }

  boolean hasEnded() {
    return task.isDone();
  }

  /** Waits for the end, and fails if the reading did. */
  void check() throws InterruptedException {
    try {
      task.get();
    } catch (ExecutionException e) {
      throw e.getCause() instanceof CommandFailure failure ? failure : new IllegalStateException(e);
    }
  }
}
