package io.chainstitch.cli.sort;

import io.chainstitch.bytes.ByteReader;
import io.chainstitch.bytes.ByteWriter;
import io.chainstitch.time.TimeSort;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.function.BiConsumer;
import java.util.function.Function;
import java.util.function.ToLongFunction;

/**
 * Values waiting to be sorted. They lie in one array and their times in another, so the collector
 * has nothing to trace, and only ties are decoded.
 */
final class Batch<T> {
  private static final int MOST_VALUES = 1 << 20;
  private static final int BLOCK_BYTES = 16 << 10;

  private final ToLongFunction<T> time;
  private final Comparator<T> ties;
  private final BiConsumer<T, ByteWriter> write;
  private final Function<ByteReader, T> read;
  private final ByteWriter bytes = new ByteWriter();
  private long[] times = new long[64];
  private int[] starts = new int[times.length + 1];
  private int count;

  Batch(
      ToLongFunction<T> time,
      Comparator<T> ties,
      BiConsumer<T, ByteWriter> write,
      Function<ByteReader, T> read) {
    this.time = time;
    this.ties = ties;
    this.write = write;
    this.read = read;
  }

  void add(T value) {
    if (count == times.length) {
      times = Arrays.copyOf(times, 2 * count);
      starts = Arrays.copyOf(starts, 2 * count + 1);
    }
    times[count++] = time.applyAsLong(value);
    write.accept(value, bytes);
    starts[count] = bytes.size();
  }

  boolean isFull(int limitBytes) {
    return bytes.size() >= limitBytes || count == MOST_VALUES;
  }

  /** Empties the batch into blocks of whole values, in order. */
  List<byte[]> drainSorted() {
    int[] sorted = TimeSort.order(times, count);
    List<byte[]> blocks = new ArrayList<>();
    ByteWriter block = new ByteWriter(2 * BLOCK_BYTES);
    int tiedUntil = 0;
    for (int at = 0; at < count; at++) {
      if (at == tiedUntil) {
        tiedUntil = sortTies(sorted, at);
      }
      int index = sorted[at];
      block.writeRaw(bytes.array(), starts[index], starts[index + 1] - starts[index]);
      if (block.size() >= BLOCK_BYTES || at == count - 1) {
        blocks.add(block.toByteArray());
        block.clear();
      }
    }
    count = 0;
    bytes.clear();
    return blocks;
  }

  /** Sorts the values that have the time of this one, and returns where they end. */
  private int sortTies(int[] sorted, int from) {
    int to = from + 1;
    while (to < count && times[sorted[to]] == times[sorted[from]]) {
      to++;
    }
    if (to - from > 1) {
      List<Tie<T>> tied = new ArrayList<>(to - from);
      for (int at = from; at < to; at++) {
        int index = sorted[at];
        ByteReader in = new ByteReader(bytes.array(), starts[index], starts[index + 1]);
        tied.add(new Tie<>(read.apply(in), index));
      }
      tied.sort((a, b) -> ties.compare(a.value(), b.value()));
      for (int at = from; at < to; at++) {
        sorted[at] = tied.get(at - from).index();
      }
    }
    return to;
  }

  private record Tie<T>(T value, int index) {}
}
