package io.chainstitch.flink;

import io.chainstitch.bytes.ByteReader;
import java.util.ArrayList;
import java.util.List;

/**
 * The entries of one slice that are still on the heap.
 *
 * <p>They lie in pages, because they live long enough for the collector to copy them: an array that
 * doubles would leave it three times the bytes. No entry spans two pages.
 */
final class SliceBuffer {
  private static final int FIRST_PAGE_BYTES = 256;
  private static final int PAGE_BYTES = 2048;
  private static final byte[] NO_PAGE = {};

  private final Spares spares;
  private final List<FullPage> fullPages = new ArrayList<>();
  private byte[] page = NO_PAGE;
  private int pageSize;
  private int entries;
  private int size;
  private int heapBytes;
  private boolean wasRead;

  /** What has been given out in chunks. */
  private int chunksGiven;

  private int entriesGiven;
  private int sizeGiven;

  SliceBuffer(Spares spares) {
    this.spares = spares;
  }

  void add(byte[] source, int from, int length) {
    if (length > page.length - pageSize) {
      turnPage(length);
    }
    System.arraycopy(source, from, page, pageSize, length);
    pageSize += length;
    size += length;
    entries++;
  }

  int entries() {
    return entries;
  }

  /** The size of the entries. */
  int size() {
    return size;
  }

  /** The size of the pages. */
  int heapBytes() {
    return heapBytes;
  }

  /** Adds a reader for each page, in order. */
  void addRunsTo(List<ByteReader> runs) {
    wasRead = true;
    for (FullPage full : fullPages) {
      runs.add(new ByteReader(full.bytes, 0, full.size));
    }
    runs.add(new ByteReader(page, 0, pageSize));
  }

  boolean hasNewEntries() {
    return entries > entriesGiven;
  }

  /** A copy of the entries that no earlier chunk has. */
  Chunk nextChunk() {
    Chunk chunk = Chunk.of(entries - entriesGiven, size - sizeGiven, this::copyNewEntries, spares);
    chunksGiven++;
    entriesGiven = entries;
    sizeGiven = size;
    return chunk;
  }

  int chunksGiven() {
    return chunksGiven;
  }

  /** Ends its use. The pages of one that was read stay with their readers. */
  void release() {
    if (!wasRead) {
      fullPages.forEach(full -> spares.keep(full.bytes));
      spares.keep(page);
    }
  }

  private void copyNewEntries(byte[] target) {
    int left = copyEnd(page, pageSize, target, size - sizeGiven);
    for (int at = fullPages.size() - 1; left > 0; at--) {
      left = copyEnd(fullPages.get(at).bytes, fullPages.get(at).size, target, left);
    }
  }

  /** Copies as much of the page's end as fits before a position, and returns where that begins. */
  private static int copyEnd(byte[] page, int pageSize, byte[] target, int to) {
    int length = Math.min(pageSize, to);
    System.arraycopy(page, pageSize - length, target, to - length, length);
    return to - length;
  }

  private void turnPage(int entryBytes) {
    if (pageSize > 0) {
      fullPages.add(new FullPage(page, pageSize));
    }
    int usualBytes = Math.min(PAGE_BYTES, Math.max(FIRST_PAGE_BYTES, size));
    boolean isWide = entryBytes >= Chunk.WIDE_ENTRY_BYTES && entryBytes <= Spares.PAGE_BYTES / 2;
    // A slice with few entries would leave most of such a page empty.
    boolean takesSpare = isWide && size >= Spares.PAGE_BYTES / 4;
    page = takesSpare ? spares.page() : new byte[Math.max(usualBytes, entryBytes)];
    pageSize = 0;
    heapBytes += page.length;
  }

  private static final class FullPage {
    final byte[] bytes;
    final int size;

    FullPage(byte[] bytes, int size) {
      this.bytes = bytes;
      this.size = size;
    }
  }
}
