package io.chainstitch.wire;

import static java.util.concurrent.TimeUnit.MILLISECONDS;

import java.io.IOException;
import java.io.InputStream;
import java.io.InterruptedIOException;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.BlockingQueue;
import java.util.function.LongConsumer;
import org.jspecify.annotations.Nullable;

/** Reads a stream on a thread of its own, so that its reader can act while nothing comes. */
final class Pump extends InputStream {
  private static final int BLOCKS = 8;
  private static final int BLOCK_BYTES = 1 << 16;
  private static final long TICK_MS = 250;

  private static final class Block {
    final byte[] bytes = new byte[BLOCK_BYTES];
    int at;

    /** Negative at the end. */
    int length;

    @Nullable Throwable failure;
  }

  private final BlockingQueue<Block> empty = new ArrayBlockingQueue<>(BLOCKS + 1);
  private final BlockingQueue<Block> full = new ArrayBlockingQueue<>(BLOCKS + 1);
  private final LongConsumer idle;
  private final Thread thread;
  private Block current = new Block();

  /** While it waits, the reader's thread tells {@code idle} how many milliseconds it has. */
  Pump(InputStream source, LongConsumer idle) {
    this.idle = idle;
    for (int i = 0; i < BLOCKS; i++) {
      empty.add(new Block());
    }
    thread = new Thread(() -> pump(source), "capture");
    thread.setDaemon(true);
    thread.start();
  }

  @Override
  public int read() throws IOException {
    byte[] one = new byte[1];
    return read(one, 0, 1) < 0 ? -1 : one[0] & 0xFF;
  }

  @Override
  public int read(byte[] to, int offset, int length) throws IOException {
    while (current.at == current.length) {
      empty.add(current);
      current = take();
    }
    Throwable failure = current.failure;
    if (failure instanceof IOException) {
      throw (IOException) failure;
    } else if (failure != null) {
      throw new IllegalStateException(failure);
    } else if (current.length < 0) {
      return -1;
    }
    int count = Math.min(length, current.length - current.at);
    System.arraycopy(current.bytes, current.at, to, offset, count);
    current.at += count;
    return count;
  }

  /** The source stays open. */
  @Override
  public void close() {
    thread.interrupt();
  }

  private Block take() throws InterruptedIOException {
    try {
      for (long waitedMs = TICK_MS; ; waitedMs += TICK_MS) {
        Block next = full.poll(TICK_MS, MILLISECONDS);
        if (next != null) {
          return next;
        }
        idle.accept(waitedMs);
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new InterruptedIOException("interrupted while waiting for packets");
    }
  }

  private void pump(InputStream source) {
    try {
      for (boolean hasMore = true; hasMore; ) {
        Block block = empty.take();
        block.at = 0;
        try {
          block.length = source.read(block.bytes);
        } catch (IOException | RuntimeException | Error e) {
          block.length = -1;
          block.failure = e;
        }
        hasMore = block.length >= 0;
        full.add(block);
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }
}
