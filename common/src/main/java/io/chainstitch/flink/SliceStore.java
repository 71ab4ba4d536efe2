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
import org.jspecify.annotations.Nullable;

/**
 * Entries filed by shard and slice, as bytes that follow one another. Every method works on the
 * shard of the current key.
 *
 * <p>Entries gather on the heap, and go to the state backend a chunk at a time: at a checkpoint, or
 * when the heap's share is used up. For RocksDB that is one blind merge for many calls, and nothing
 * at all for entries that are sealed before then.
 */
public final class SliceStore {
  private static final long MAX_BUFFERED_BYTES = 32L << 20;
  private static final long MAX_CACHED_BYTES = 16L << 20;
  private static final int CACHE_ENTRY_BYTES = 100;

  private final AbstractKeyedStateBackend<Integer> backend;
  private final Shards shards;
  private final ListStateDescriptor<Chunk> chunks;
  private final ValueStateDescriptor<long[]> totals;
  private final Shard[] ownShards;
  private final int firstKeyGroup;
  private long bufferedBytes;
  private long cachedBytes;
  private long entries;
  private long bytes;

  SliceStore(String name, AbstractKeyedStateBackend<Integer> backend) throws Exception {
    this.backend = backend;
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
      entries += ownShards[i].storedEntries;
      bytes += ownShards[i].storedBytes;
    }
  }

  /** Adds an entry to the slice that starts then. True if the slice may have been empty. */
  public boolean add(long sliceMs, Consumer<ByteWriter> entry) throws Exception {
    Shard shard = shard();
    Inbox inbox = shard.inbox;
    boolean first = inbox.note(sliceMs);
    bytes += inbox.add(sliceMs, entry);
    entries++;
    if (inbox.isFull()) {
      sortInbox(shard);
    }
    if (bufferedBytes > MAX_BUFFERED_BYTES) {
      flush();
    }
    return first;
  }

  /**
   * The slice's entries, in runs, in the order that they were added. A slice that is read and not
   * taken will be read again, so its chunks, or that it has none, are remembered while there is
   * room.
   */
  public List<ByteReader> read(long sliceMs) throws Exception {
    List<Chunk> stored = stored(sliceMs);
    cache(shard(), sliceMs, stored);
    return runs(stored, sliceMs);
  }

  /** Reads the slice and removes it. */
  public List<ByteReader> take(long sliceMs) throws Exception {
    Shard shard = shard();
    List<Chunk> stored = stored(sliceMs);
    List<ByteReader> runs = runs(stored, sliceMs);
    for (Chunk chunk : stored) {
      shard.storedEntries -= chunk.entries;
      shard.storedBytes -= chunk.size;
      entries -= chunk.entries;
      bytes -= chunk.size;
    }
    uncache(shard, sliceMs);
    if (!stored.isEmpty()) {
      chunks(sliceMs).clear();
      shard.totalsChanged = true;
    }
    shard.inbox.forget(sliceMs);
    SliceBuffer buffer = shard.buffers.remove(sliceMs);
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

  void flush() throws Exception {
    Integer currentKey = backend.getCurrentKey();
    for (int i = 0; i < ownShards.length; i++) {
      Shard shard = ownShards[i];
      sortInbox(shard);
      if (shard.totalsChanged || !shard.buffers.isEmpty()) {
        backend.setCurrentKey(shards.keyOfGroup(firstKeyGroup + i));
        for (Map.Entry<Long, SliceBuffer> slice : shard.buffers.entrySet()) {
          store(shard, slice.getKey(), slice.getValue());
        }
        shard.buffers.clear();
        saveTotals(shard);
      }
    }
    bufferedBytes = 0;
    backend.setCurrentKey(currentKey);
  }

  private void store(Shard shard, long sliceMs, SliceBuffer buffer) throws Exception {
    Chunk chunk = new Chunk(buffer.entries(), buffer.toBytes());
    chunks(sliceMs).add(chunk);
    shard.storedEntries += buffer.entries();
    shard.storedBytes += buffer.size();
    List<Chunk> cached = uncache(shard, sliceMs);
    if (cached != null) {
      cached.add(chunk);
      cache(shard, sliceMs, cached);
    }
  }

  private void sortInbox(Shard shard) {
    shard.inbox.drain(
        (sliceMs, source, from, length) -> {
          SliceBuffer buffer = shard.buffers.computeIfAbsent(sliceMs, unused -> new SliceBuffer());
          bufferedBytes -= buffer.heapBytes();
          buffer.add(source, from, length);
          bufferedBytes += buffer.heapBytes();
        });
  }

  private List<ByteReader> runs(List<Chunk> stored, long sliceMs) {
    sortInbox(shard());
    List<ByteReader> runs = new ArrayList<>();
    for (Chunk chunk : stored) {
      runs.add(chunk.contents());
    }
    SliceBuffer buffer = shard().buffers.get(sliceMs);
    if (buffer != null) {
      buffer.addRunsTo(runs);
    }
    return runs;
  }

  private List<Chunk> stored(long sliceMs) throws Exception {
    List<Chunk> cached = shard().cached.get(sliceMs);
    if (cached != null) {
      return cached;
    }
    List<Chunk> stored = new ArrayList<>();
    Iterable<Chunk> found = shard().storedEntries == 0 ? null : chunks(sliceMs).get();
    if (found != null) {
      found.forEach(stored::add);
    }
    return stored;
  }

  private void cache(Shard shard, long sliceMs, List<Chunk> stored) {
    if (cachedBytes < MAX_CACHED_BYTES && shard.cached.put(sliceMs, stored) == null) {
      cachedBytes += heapBytesOf(stored);
    }
  }

  private @Nullable List<Chunk> uncache(Shard shard, long sliceMs) {
    List<Chunk> cached = shard.cached.remove(sliceMs);
    cachedBytes -= cached == null ? 0 : heapBytesOf(cached);
    return cached;
  }

  private static long heapBytesOf(List<Chunk> chunks) {
    return CACHE_ENTRY_BYTES + chunks.stream().mapToLong(Chunk::heapBytes).sum();
  }

  private void saveTotals(Shard shard) throws Exception {
    shard.totalsChanged = false;
    if (shard.storedEntries == 0) {
      totals().clear();
    } else {
      totals().update(new long[] {shard.storedEntries, shard.storedBytes});
    }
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
    long storedEntries;
    long storedBytes;
    boolean totalsChanged;

    Shard(Inbox inbox, long storedEntries, long storedBytes) {
      this.inbox = inbox;
      this.storedBytes = storedBytes;
      this.storedEntries = storedEntries;
    }
  }

  /**
   * A chunk in state. An operator that changes the form of its entries uses a store of a new name.
   */
  public static final class ChunkFormat implements Codec<Chunk> {
    private static final long serialVersionUID = 1L;

    @Override
    public Class<Chunk> type() {
      return Chunk.class;
    }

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
