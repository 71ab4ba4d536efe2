package io.chainstitch.flink;

import io.chainstitch.bytes.ByteReader;
import io.chainstitch.bytes.ByteWriter;
import io.chainstitch.bytes.Codec;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.apache.flink.api.common.state.ListState;
import org.apache.flink.api.common.state.ListStateDescriptor;
import org.apache.flink.api.common.state.ValueState;
import org.apache.flink.api.common.state.ValueStateDescriptor;
import org.apache.flink.api.common.typeutils.base.LongSerializer;
import org.apache.flink.api.common.typeutils.base.array.LongPrimitiveArraySerializer;
import org.apache.flink.runtime.state.AbstractKeyedStateBackend;
import org.apache.flink.runtime.state.VoidNamespace;
import org.apache.flink.runtime.state.VoidNamespaceSerializer;

/**
 * Entries filed by shard and slice, as bytes that follow one another. Every method works on the
 * shard of the current key.
 *
 * <p>Entries gather on the heap, and go to the state backend a chunk at a time: at a checkpoint, or
 * when the heap's share is used up. For RocksDB that is one blind merge for many calls, and nothing
 * at all for entries that are sealed before then.
 *
 * <p>A checkpoint leaves the entries on the heap, so it costs no reading. Only those that were
 * <em>spilled</em> for lack of room, or restored, are read from the backend.
 */
public final class SliceStore {
  private static final long MAX_CACHED_BYTES = 16L << 20;
  private static final int CACHE_ENTRY_BYTES = 100;

  private final AbstractKeyedStateBackend<Integer> backend;
  private final Shards shards;
  private final ListStateDescriptor<Chunk> chunks;
  private final ValueStateDescriptor<long[]> totals;
  private final Spares spares = new Spares();
  private final Shard[] ownShards;
  private final int firstKeyGroup;
  private final long maxBufferedBytes;
  private long bufferedBytes;
  private long cachedBytes;
  private long entries;
  private long bytes;

  SliceStore(String name, AbstractKeyedStateBackend<Integer> backend, long maxBufferedBytes)
      throws Exception {
    this.backend = backend;
    this.maxBufferedBytes = maxBufferedBytes;
    shards = new Shards(backend.getNumberOfKeyGroups());
    chunks = new ListStateDescriptor<>(name, CodecType.of(new ChunkFormat()).serializer());
    totals = new ValueStateDescriptor<>(name + "-totals", LongPrimitiveArraySerializer.INSTANCE);
    firstKeyGroup = backend.getKeyGroupRange().getStartKeyGroup();
    ownShards = new Shard[backend.getKeyGroupRange().getNumberOfKeyGroups()];
    for (int i = 0; i < ownShards.length; i++) {
      backend.setCurrentKey(shards.keyOfGroup(firstKeyGroup + i));
      long[] saved = totals().value();
      Inbox inbox = new Inbox(ownShards.length);
      ownShards[i] = saved == null ? new Shard(inbox, 0, 0) : new Shard(inbox, saved[0], saved[1]);
      entries += ownShards[i].spilledEntries;
      bytes += ownShards[i].spilledBytes;
    }
  }

  /** Adds an entry to the slice that starts then. True if the slice may have been empty. */
  public boolean add(long sliceMs, Consumer<ByteWriter> entry) throws Exception {
    Shard shard = shard();
    Inbox inbox = shard.inbox;
    boolean first = inbox.note(sliceMs);
    int size = inbox.add(sliceMs, entry);
    bytes += size;
    entries++;
    // A wide entry is best copied on while it is still in the processor's cache.
    if (inbox.isFull() || size >= Chunk.WIDE_ENTRY_BYTES) {
      sortInbox(shard);
    }
    if (bufferedBytes > maxBufferedBytes) {
      spill();
    }
    return first;
  }

  /**
   * The slice's entries, in runs, in the order that they were added. A slice that is read and not
   * taken will be read again, so its chunks, or that it has none, are remembered while there is
   * room.
   */
  public List<ByteReader> read(long sliceMs) throws Exception {
    List<Chunk> spilled = spilled(sliceMs);
    cache(shard(), sliceMs, spilled);
    return runs(spilled, sliceMs);
  }

  /** Reads the slice and removes it. */
  public List<ByteReader> take(long sliceMs) throws Exception {
    Shard shard = shard();
    List<Chunk> spilled = spilled(sliceMs);
    List<ByteReader> runs = runs(spilled, sliceMs);
    for (Chunk chunk : spilled) {
      shard.spilledEntries -= chunk.entries;
      shard.spilledBytes -= chunk.size;
      entries -= chunk.entries;
      bytes -= chunk.size;
    }
    uncache(shard, sliceMs);
    shard.inbox.forget(sliceMs);
    SliceBuffer buffer = shard.buffers.remove(sliceMs);
    if (!spilled.isEmpty() || (buffer != null && buffer.chunksGiven() > 0)) {
      chunks(sliceMs).clear();
      shard.totalsChanged = true;
    }
    if (buffer != null) {
      bufferedBytes -= buffer.heapBytes();
      entries -= buffer.entries();
      bytes -= buffer.size();
    }
    return runs;
  }

  /** The entries in all of this subtask's shards. */
  public long entries() {
    return entries;
  }

  /** The size of those entries. */
  public long bytes() {
    return bytes;
  }

  /** Writes to the backend what it lacks. */
  void save() throws Exception {
    Integer currentKey = backend.getCurrentKey();
    for (int i = 0; i < ownShards.length; i++) {
      backend.setCurrentKey(shards.keyOfGroup(firstKeyGroup + i));
      save(ownShards[i]);
    }
    backend.setCurrentKey(currentKey);
  }

  private void save(Shard shard) throws Exception {
    sortInbox(shard);
    long allEntries = shard.spilledEntries;
    long allBytes = shard.spilledBytes;
    for (Map.Entry<Long, SliceBuffer> slice : shard.buffers.entrySet()) {
      SliceBuffer buffer = slice.getValue();
      allEntries += buffer.entries();
      allBytes += buffer.size();
      if (buffer.hasNewEntries()) {
        chunks(slice.getKey()).add(buffer.nextChunk());
        shard.totalsChanged = true;
      }
    }
    if (shard.totalsChanged && allEntries == 0) {
      totals().clear();
    } else if (shard.totalsChanged) {
      totals().update(new long[] {allEntries, allBytes});
    }
    shard.totalsChanged = false;
  }

  private void spill() throws Exception {
    save();
    for (Shard shard : ownShards) {
      shard.buffers.forEach(
          (sliceMs, buffer) -> {
            shard.spilledEntries += buffer.entries();
            shard.spilledBytes += buffer.size();
            uncache(shard, sliceMs);
            buffer.release();
          });
      shard.buffers.clear();
    }
    bufferedBytes = 0;
  }

  private void sortInbox(Shard shard) {
    shard.inbox.drain(
        (sliceMs, source, from, length) -> {
          SliceBuffer buffer =
              shard.buffers.computeIfAbsent(sliceMs, unused -> new SliceBuffer(spares));
          bufferedBytes -= buffer.heapBytes();
          buffer.add(source, from, length);
          bufferedBytes += buffer.heapBytes();
        });
  }

  private List<ByteReader> runs(List<Chunk> spilled, long sliceMs) {
    sortInbox(shard());
    List<ByteReader> runs = new ArrayList<>();
    for (Chunk chunk : spilled) {
      runs.add(chunk.contents());
    }
    SliceBuffer buffer = shard().buffers.get(sliceMs);
    if (buffer != null) {
      buffer.addRunsTo(runs);
    }
    return runs;
  }

  /** The slice's chunks in the backend, but for the last ones, which its buffer still holds. */
  private List<Chunk> spilled(long sliceMs) throws Exception {
    Shard shard = shard();
    List<Chunk> cached = shard.cached.get(sliceMs);
    if (cached != null) {
      return cached;
    }
    List<Chunk> spilled = new ArrayList<>();
    Iterable<Chunk> found = shard.spilledEntries == 0 ? null : chunks(sliceMs).get();
    if (found != null) {
      found.forEach(spilled::add);
      SliceBuffer buffer = shard.buffers.get(sliceMs);
      int buffered = buffer == null ? 0 : buffer.chunksGiven();
      spilled.subList(spilled.size() - buffered, spilled.size()).clear();
    }
    return spilled;
  }

  private void cache(Shard shard, long sliceMs, List<Chunk> spilled) {
    if (cachedBytes < MAX_CACHED_BYTES && shard.cached.put(sliceMs, spilled) == null) {
      cachedBytes += heapBytesOf(spilled);
    }
  }

  private void uncache(Shard shard, long sliceMs) {
    List<Chunk> cached = shard.cached.remove(sliceMs);
    cachedBytes -= cached == null ? 0 : heapBytesOf(cached);
  }

  private static long heapBytesOf(List<Chunk> chunks) {
    return CACHE_ENTRY_BYTES + chunks.stream().mapToLong(Chunk::heapBytes).sum();
  }

  private Shard shard() {
    return ownShards[backend.getCurrentKeyGroupIndex() - firstKeyGroup];
  }

  private ListState<Chunk> chunks(long sliceMs) throws Exception {
    return backend.getPartitionedState(sliceMs, LongSerializer.INSTANCE, chunks);
  }

  private ValueState<long[]> totals() throws Exception {
    return backend.getPartitionedState(
        VoidNamespace.INSTANCE, VoidNamespaceSerializer.INSTANCE, totals);
  }

  private static final class Shard {
    final Map<Long, SliceBuffer> buffers = new HashMap<>();
    final Map<Long, List<Chunk>> cached = new HashMap<>();
    final Inbox inbox;
    long spilledEntries;
    long spilledBytes;
    boolean totalsChanged;

    Shard(Inbox inbox, long spilledEntries, long spilledBytes) {
      this.inbox = inbox;
      this.spilledBytes = spilledBytes;
      this.spilledEntries = spilledEntries;
    }
  }

  /**
   * A chunk in state. An operator that changes the form of its entries uses a store of a new name.
   */
  public static final class ChunkFormat implements Codec<Chunk> {
    private static final long serialVersionUID = 1L;

    @Override
    public int version() {
      return 2;
    }

    @Override
    public void write(Chunk chunk, ByteWriter out) {
      chunk.writeTo(out);
    }

    @Override
    public Chunk read(ByteReader in, int version) {
      return Chunk.read(in, version);
    }
  }
}
