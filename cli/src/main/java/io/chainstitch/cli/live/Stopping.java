package io.chainstitch.cli.live;

import io.chainstitch.process.Cleanup;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;

/** When the process is told to end, gives a command some seconds to finish what it holds. */
final class Stopping implements AutoCloseable {
  private static final long PATIENCE_SECONDS = 15;

  private final CountDownLatch finished = new CountDownLatch(1);
  private final Cleanup cleanup;
  private volatile boolean isAsked;

  /** The first ends the input. The second is run in any case, last. */
  Stopping(Runnable endInput, Runnable report) {
    cleanup =
        Cleanup.of(
            () -> {
              isAsked = true;
              endInput.run();
              finished.await(PATIENCE_SECONDS, TimeUnit.SECONDS);
              report.run();
            });
  }

  boolean isAsked() {
    return isAsked;
  }

  @Override
  public void close() {
    finished.countDown();
    cleanup.close();
  }
}
