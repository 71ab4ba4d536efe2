package io.chainstitch.cli;

import com.google.common.base.Throwables;
import com.google.common.util.concurrent.Uninterruptibles;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.function.Consumer;
import java.util.function.ToIntFunction;

/** Hands values, in order, to a consumer on another thread. What that throws is thrown here. */
public final class Relay<T> implements Consumer<T>, AutoCloseable {
  private static final int BATCH_WEIGHT = 1 << 14;
  private static final int BATCHES_AHEAD = 8;

  private final Consumer<T> consumer;
  private final ToIntFunction<T> weigher;
  private final ExecutorService thread = Executors.newSingleThreadExecutor();
  private final Deque<CompletableFuture<Void>> ahead = new ArrayDeque<>();
  private CompletableFuture<Void> last = CompletableFuture.completedFuture(null);
  private List<T> batch = new ArrayList<>();
  private int weight;

  /** A value's weight is roughly the number of ids in it, which bounds what waits here. */
  public Relay(Consumer<T> consumer, ToIntFunction<T> weigher) {
    this.consumer = consumer;
    this.weigher = weigher;
  }

  @Override
  public void accept(T value) {
    batch.add(value);
    weight += weigher.applyAsInt(value);
    if (weight >= BATCH_WEIGHT) {
      handOver();
    }
  }

  /** Returns when the consumer has had every value. */
  public void finish() {
    handOver();
    await(last);
  }

  @Override
  public void close() {
    thread.shutdownNow();
    Uninterruptibles.awaitTerminationUninterruptibly(thread);
  }

  private void handOver() {
    List<T> full = batch;
    batch = new ArrayList<>();
    weight = 0;
    last = last.thenRunAsync(() -> full.forEach(consumer), thread);
    ahead.add(last);
    if (ahead.size() > BATCHES_AHEAD) {
      await(ahead.remove());
    }
  }

  /** Waits for the work, and throws what it threw. */
  public static <V> V await(CompletableFuture<V> work) {
    try {
      return work.join();
    } catch (CompletionException e) {
      Throwable cause = e.getCause() != null ? e.getCause() : e;
      Throwables.throwIfUnchecked(cause);
      throw new IllegalStateException(cause);
    }
  }
}
