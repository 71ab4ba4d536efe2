package io.chainstitch.wire;

import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.NANOSECONDS;

import com.google.common.base.Throwables;
import java.io.FilterInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.InterruptedIOException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.LongConsumer;
import org.jspecify.annotations.Nullable;

/**
 * Reads a stream on a thread of its own, while the caller's thread takes what comes of it.
 *
 * <p>The work holds a lock, except while it waits for the stream. So the caller's thread can step
 * in and let time pass when nothing comes.
 */
final class Worker {
  private static final int BATCHES_AHEAD = 16;
  private static final long TICK_MS = 250;

  interface Work {
    void read(InputStream in) throws IOException;
  }

  private final BlockingQueue<List<Runnable>> batches = new ArrayBlockingQueue<>(BATCHES_AHEAD);
  private final Lock lock = new ReentrantLock();
  private List<Runnable> batch = new ArrayList<>();
  private long waitsSinceNs = System.nanoTime();
  private @Nullable Throwable failure;
  private boolean isDone;

  /** For the work and for {@code idle}: has the caller's thread run this, in order. */
  void post(Runnable event) {
    batch.add(event);
  }

  /** Returns when the work has. {@code idle} is told for how many milliseconds nothing has come. */
  void run(InputStream source, Work work, LongConsumer idle) throws IOException {
    Thread thread = new Thread(() -> work(source, work), "capture");
    thread.setDaemon(true);
    thread.start();
    try {
      while (!isDone) {
        List<Runnable> next = batches.poll(TICK_MS, MILLISECONDS);
        (next != null ? next : tick(idle)).forEach(Runnable::run);
      }
    } catch (InterruptedException e) {
      throw interrupted();
    } finally {
      thread.interrupt();
    }
    if (failure != null) {
      Throwables.throwIfInstanceOf(failure, IOException.class);
      Throwables.throwIfUnchecked(failure);
    }
  }

  private List<Runnable> tick(LongConsumer idle) {
    if (!lock.tryLock()) {
      return new ArrayList<>();
    }
    try {
      if (batches.isEmpty()) {
        idle.accept(NANOSECONDS.toMillis(System.nanoTime() - waitsSinceNs));
      }
      return takeBatch();
    } finally {
      lock.unlock();
    }
  }

  private void work(InputStream source, Work work) {
    lock.lock();
    try {
      try {
        work.read(new Yielding(source));
      } catch (IOException | RuntimeException | Error e) {
        failure = e;
      }
      post(() -> isDone = true);
      batches.put(takeBatch());
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    } finally {
      lock.unlock();
    }
  }

  private List<Runnable> takeBatch() {
    List<Runnable> taken = batch;
    batch = new ArrayList<>();
    return taken;
  }

  private static IOException interrupted() {
    Thread.currentThread().interrupt();
    return new InterruptedIOException("interrupted while reading packets");
  }

  /** Before each read, which may wait, it hands over what was posted and gives up the lock. */
  private final class Yielding extends FilterInputStream {
    Yielding(InputStream source) {
      super(source);
    }

    @Override
    public int read(byte[] to, int offset, int length) throws IOException {
      try {
        if (!batch.isEmpty()) {
          batches.put(takeBatch());
        }
      } catch (InterruptedException e) {
        throw interrupted();
      }
      waitsSinceNs = System.nanoTime();
      lock.unlock();
      try {
        return in.read(to, offset, length);
      } finally {
        lock.lock();
      }
    }
  }
}
