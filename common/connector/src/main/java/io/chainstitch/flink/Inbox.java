package io.chainstitch.flink;

import io.chainstitch.bytes.ByteWriter;
import io.chainstitch.time.Slices;
import java.util.Arrays;
import java.util.function.Consumer;

/**
 * A shard's newest entries, in order of arrival.
 *
 * <p>Disorder spreads entries over thousands of slice buffers, and each visit to one misses the
 * processor's cache several times. Sorting a few hundred entries at once shares those misses.
 */
final class Inbox {
  private static final int ENTRIES_FOR_ALL_SHARDS = 16_384;
  private static final int MOST_ENTRIES = 256;
  private static final int BYTES_FOR_AN_ENTRY = 64;
  private static final int NOTED_SLICES = 64;

  /** No slice starts at an odd time. */
  private static final long NO_SLICE = 1;

  private final long[] slicesMs;
  private final int[] ends;
  private final int fullBytes;
  private final long[] notedMs = new long[NOTED_SLICES];
  private ByteWriter bytes = new ByteWriter();
  private int size;

  /** Takes the entries out. */
  interface Sorter {
    void accept(long sliceMs, byte[] source, int from, int length);
  }

  /** One of so many shards' inboxes, which together stay within a few megabytes. */
  Inbox(int shards) {
    int entries = Math.min(MOST_ENTRIES, ENTRIES_FOR_ALL_SHARDS / shards + 1);
    slicesMs = new long[entries];
    ends = new int[entries];
    fullBytes = entries * BYTES_FOR_AN_ENTRY;
    Arrays.fill(notedMs, NO_SLICE);
  }

  /** Returns the entry's size. */
  int add(long sliceMs, Consumer<ByteWriter> entry) {
    int from = bytes.size();
    entry.accept(bytes);
    slicesMs[size] = sliceMs;
    ends[size++] = bytes.size();
    return bytes.size() - from;
  }

  boolean isFull() {
    return size == ends.length || bytes.size() >= fullBytes;
  }

  void drain(Sorter sorter) {
    for (int i = 0, from = 0; i < size; from = ends[i++]) {
      sorter.accept(slicesMs[i], bytes.array(), from, ends[i] - from);
    }
    size = 0;
    if (bytes.array().length > 4 * fullBytes) {
      bytes = new ByteWriter();
    } else {
      bytes.clear();
    }
  }

  /** Notes that the slice has an entry. False only if that was noted before, and not forgotten. */
  boolean note(long sliceMs) {
    boolean isNew = notedMs[slot(sliceMs)] != sliceMs;
    notedMs[slot(sliceMs)] = sliceMs;
    return isNew;
  }

  void forget(long sliceMs) {
    notedMs[slot(sliceMs)] = NO_SLICE;
  }

  private static int slot(long sliceMs) {
    return (int) (sliceMs / Slices.LENGTH_MS) & (NOTED_SLICES - 1);
  }
}
