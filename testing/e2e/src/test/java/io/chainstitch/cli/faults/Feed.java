package io.chainstitch.cli.faults;

import com.google.common.util.concurrent.RateLimiter;
import io.chainstitch.oracle.Row;
import java.util.Collections;
import java.util.Iterator;
import java.util.concurrent.CompletableFuture;

/** Sends a pipeline's calls without a pause, round-robin, until it is closed. */
final class Feed implements AutoCloseable {
  private static final int CALLS_PER_SECOND = 500;
  private static final int STRETCH = 20_000;

  /** These go at once: the first result needs more than a minute of event time. */
  private static final int HEAD_START = 5_000;

  private final CompletableFuture<Void> sending;
  private volatile int partitions;
  private volatile boolean closed;

  Feed(Pipeline pipeline, int partitions) {
    this.partitions = partitions;
    sending = CompletableFuture.runAsync(() -> send(pipeline), task -> new Thread(task).start());
  }

  void spreadOver(int morePartitions) {
    partitions = morePartitions;
  }

  @Override
  public void close() {
    closed = true;
    sending.join();
  }

  private void send(Pipeline pipeline) {
    RateLimiter pace = RateLimiter.create(CALLS_PER_SECOND / 10.0);
    Iterator<Row> rows = Collections.emptyIterator();
    for (int i = 0; !closed; i++) {
      if (!rows.hasNext()) {
        rows = pipeline.calls().next(STRETCH).iterator();
      }
      if (i > HEAD_START && i % 10 == 0) {
        pace.acquire();
      }
      pipeline.send(i % partitions, rows.next());
    }
    pipeline.sender().flush();
  }
}
