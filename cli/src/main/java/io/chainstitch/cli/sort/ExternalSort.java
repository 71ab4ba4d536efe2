package io.chainstitch.cli.sort;

import com.google.common.collect.Iterators;
import io.chainstitch.bytes.ByteReader;
import io.chainstitch.bytes.ByteWriter;
import io.chainstitch.cli.Relay;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.Iterator;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.BiConsumer;
import java.util.function.Function;
import java.util.function.ToLongFunction;
import java.util.function.UnaryOperator;

/**
 * Sorts more values than the heap holds. Add them all, then iterate, as often as needed.
 *
 * <p>Values are kept as bytes. Another thread sorts each full batch and writes it to disk as a run,
 * and the runs are merged. Input that fits one batch never touches the disk.
 */
public final class ExternalSort<T> implements Iterable<T>, AutoCloseable {
  private static final int BATCH_BYTES = 8 << 20;

  private final Comparator<T> order;
  private final int batchBytes;
  private final Function<ByteReader, T> read;
  private Batch<T> batch;

  /** The batch before this one, which is empty again once it is on disk. */
  private CompletableFuture<Batch<T>> spare;

  private final SpillFile spill = new SpillFile();
  private final List<Iterable<byte[]>> runs = new ArrayList<>();
  private long size;
  private UnaryOperator<Iterator<T>> lastStep = UnaryOperator.identity();

  /**
   * @param time what to sort by
   * @param ties the order of values with the same time
   * @param write writes a value so that it delimits itself
   * @param read reads one; the value may keep the reader's array, of about 16 kB
   */
  public ExternalSort(
      ToLongFunction<T> time,
      Comparator<T> ties,
      BiConsumer<T, ByteWriter> write,
      Function<ByteReader, T> read) {
    this(time, ties, write, read, BATCH_BYTES);
  }

  ExternalSort(
      ToLongFunction<T> time,
      Comparator<T> ties,
      BiConsumer<T, ByteWriter> write,
      Function<ByteReader, T> read,
      int batchBytes) {
    order =
        (a, b) -> {
          int byTime = Long.compare(time.applyAsLong(a), time.applyAsLong(b));
          return byTime != 0 ? byTime : ties.compare(a, b);
        };
    this.read = read;
    this.batchBytes = batchBytes;
    batch = new Batch<>(time, ties, write, read);
    spare = CompletableFuture.completedFuture(new Batch<>(time, ties, write, read));
  }

  public void add(T value) {
    size++;
    batch.add(value);
    if (batch.isFull(batchBytes)) {
      Batch<T> full = batch;
      batch = Relay.await(spare);
      spare = CompletableFuture.supplyAsync(() -> store(full), work -> new Thread(work).start());
    }
  }

  /** Has each pass over the sorted values go through a step that keeps their order. */
  public void thenApply(UnaryOperator<Iterator<T>> step) {
    lastStep = step;
  }

  /** How many values were added. */
  public long size() {
    return size;
  }

  @Override
  public Iterator<T> iterator() {
    List<byte[]> last = batch.drainSorted();
    Relay.await(spare);
    if (!last.isEmpty()) {
      runs.add(last);
    }
    List<Iterator<T>> heads = new ArrayList<>();
    for (Iterable<byte[]> run : runs) {
      heads.add(Iterators.concat(Iterators.transform(run.iterator(), this::valuesOf)));
    }
    return lastStep.apply(Iterators.mergeSorted(heads, order));
  }

  @Override
  public void close() {
    // The file stays open for as long as it is written to, whatever comes of that.
    spare.exceptionally(failure -> batch).join();
    runs.clear();
    spill.close();
  }

  private Batch<T> store(Batch<T> full) {
    runs.add(spill.store(full.drainSorted()));
    return full;
  }

  private Iterator<T> valuesOf(byte[] block) {
    ByteReader in = new ByteReader(block);
    return new Iterator<>() {
      @Override
      public boolean hasNext() {
        return in.hasMore();
      }

      @Override
      public T next() {
        return read.apply(in);
      }
    };
  }
}
