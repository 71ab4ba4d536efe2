package io.chainstitch.analytics.chain;

import io.chainstitch.bytes.ByteReader;
import io.chainstitch.bytes.ByteWriter;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Entries filed in slices on the heap, where the job has them in Flink's state. */
final class HeapShelf implements Stitcher.Shelf {
  /** One array that doubles would leave the collector three times the bytes to copy. */
  private static final int PART_BYTES = 8_192;

  private static final int FULL_AT_BYTES = PART_BYTES - 512;

  private final long sliceLengthMs;

  /** A slice is added to in its last part. */
  private final NavigableMap<Long, List<ByteWriter>> slices = new TreeMap<>();

  /** Most entries go where the one before went. */
  private @Nullable ByteWriter open;

  private long openMs;

  HeapShelf(long sliceLengthMs) {
    this.sliceLengthMs = sliceLengthMs;
  }

  @Override
  public void file(long timeMs, Consumer<ByteWriter> entries) {
    if (open == null || timeMs < openMs || timeMs >= openMs + sliceLengthMs) {
      openMs = timeMs - Math.floorMod(timeMs, sliceLengthMs);
      List<ByteWriter> parts = partsOf(openMs);
      if (parts.isEmpty()) {
        parts.add(new ByteWriter());
      }
      open = parts.get(parts.size() - 1);
    }
    if (open.size() >= FULL_AT_BYTES) {
      open = new ByteWriter(PART_BYTES);
      partsOf(openMs).add(open);
    }
    entries.accept(open);
  }

  /** The start of the first slice, or {@link Long#MAX_VALUE} if there is none. */
  long firstMs() {
    return slices.isEmpty() ? Long.MAX_VALUE : slices.firstKey();
  }

  List<ByteReader> take(long sliceMs) {
    open = null;
    List<ByteReader> entries = new ArrayList<>();
    for (ByteWriter part : partsOf(sliceMs)) {
      entries.add(new ByteReader(part.array(), 0, part.size()));
    }
    slices.remove(sliceMs);
    return entries;
  }

  /** Hands over the slices that start before this time, without copying them. */
  void moveTo(HeapShelf other, long beforeMs) {
    if (firstMs() >= beforeMs) {
      return;
    }
    open = null;
    Map<Long, List<ByteWriter>> moved = slices.headMap(beforeMs);
    moved.forEach((sliceMs, parts) -> other.partsOf(sliceMs).addAll(parts));
    moved.clear();
  }

  private List<ByteWriter> partsOf(long sliceMs) {
    return slices.computeIfAbsent(sliceMs, unused -> new ArrayList<>());
  }
}
