package io.chainstitch.flink;

import io.chainstitch.bytes.ByteWriter;
import io.chainstitch.time.Slices;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import org.apache.flink.runtime.state.AbstractKeyedStateBackend;
import org.apache.flink.runtime.state.StateSnapshotContext;
import org.apache.flink.runtime.state.VoidNamespace;
import org.apache.flink.runtime.state.VoidNamespaceSerializer;
import org.apache.flink.streaming.api.operators.AbstractStreamOperator;
import org.apache.flink.streaming.api.operators.ChainingStrategy;
import org.apache.flink.streaming.api.operators.InternalTimer;
import org.apache.flink.streaming.api.operators.InternalTimerService;
import org.apache.flink.streaming.api.operators.OneInputStreamOperator;
import org.apache.flink.streaming.api.operators.Triggerable;
import org.apache.flink.streaming.runtime.streamrecord.StreamRecord;

/**
 * An operator that files parcels in slices, and seals a shard's slice with one timer.
 *
 * <p>The <em>frontier</em> is the first time that the watermark has not reached. It mostly moves
 * from one slice border to another. When it stops inside a slice, as after a flush, that slice is
 * sealed up to there, and again when the frontier moves on. So its timer is at a slice's start.
 */
public abstract class SliceOperator<T> extends AbstractStreamOperator<T>
    implements OneInputStreamOperator<Parcel, T>, Triggerable<Integer, VoidNamespace> {
  private static final long serialVersionUID = 1L;
  private static final long USUAL_HEAP_BYTES = 32L << 20;

  private final long sliceLengthMs;

  private transient List<SliceStore> stores;
  private transient InternalTimerService<VoidNamespace> timers;
  private transient StreamRecord<T> reused;
  private transient long sealingBeforeMs;

  protected SliceOperator() {
    this(Slices.LENGTH_MS);
  }

  /** The length of a slice is part of the stored state's layout. */
  protected SliceOperator(long sliceLengthMs) {
    this.sliceLengthMs = sliceLengthMs;
    chainingStrategy = ChainingStrategy.ALWAYS;
  }

  /**
   * Seals the current shard's slice that starts at {@code sliceMs}, as far as {@code limitMs},
   * which is its end or the frontier. Entries for that time or later must be filed again.
   */
  protected abstract void seal(long sliceMs, long limitMs) throws Exception;

  @Override
  public void open() throws Exception {
    stores = new ArrayList<>();
    timers = getInternalTimerService("seals", VoidNamespaceSerializer.INSTANCE, this);
    reused = new StreamRecord<>(null);
    sealingBeforeMs = Long.MIN_VALUE;
  }

  /** Opens a store. The name is part of the stored state. */
  protected final SliceStore openStore(String name) throws Exception {
    return openStore(name, USUAL_HEAP_BYTES);
  }

  /** Opens a store that keeps up to so many bytes on the heap. */
  protected final SliceStore openStore(String name, long heapBytes) throws Exception {
    SliceStore store =
        new SliceStore(
            name,
            (AbstractKeyedStateBackend<Integer>) this.<Integer>getKeyedStateBackend(),
            heapBytes);
    stores.add(store);
    return store;
  }

  /** Adds an entry to the slice that holds this time, and sees to it that the slice is sealed. */
  protected final void file(SliceStore store, long timeMs, Consumer<ByteWriter> entry)
      throws Exception {
    long sliceMs = sliceOf(timeMs);
    if (store.add(sliceMs, entry)) {
      // A timer inside the part that is being sealed would fire again at once, for ever.
      timers.registerEventTimeTimer(VoidNamespace.INSTANCE, Math.max(sliceMs, sealingBeforeMs));
    }
  }

  /**
   * {@link Long#MIN_VALUE} before the first watermark; {@link Long#MAX_VALUE} at the end of time.
   */
  protected final long frontierMs() {
    long watermarkMs = timers.currentWatermark();
    return watermarkMs == Long.MIN_VALUE || watermarkMs == Long.MAX_VALUE
        ? watermarkMs
        : watermarkMs + 1;
  }

  /** The size of the entries in all stores, on the heap or in the state backend. */
  protected final long bytesHeld() {
    return stores.stream().mapToLong(SliceStore::bytes).sum();
  }

  protected final long sliceOf(long timeMs) {
    return timeMs - Math.floorMod(timeMs, sliceLengthMs);
  }

  protected final void emit(T value) {
    output.collect(reused.replace(value));
  }

  @Override
  public final void onEventTime(InternalTimer<Integer, VoidNamespace> timer) throws Exception {
    long sliceMs = sliceOf(timer.getTimestamp());
    sealingBeforeMs = Math.min(sliceMs + sliceLengthMs, frontierMs());
    seal(sliceMs, sealingBeforeMs);
    sealingBeforeMs = Long.MIN_VALUE;
  }

  @Override
  public final void onProcessingTime(InternalTimer<Integer, VoidNamespace> timer) {
    throw new IllegalStateException("slices are sealed in event time only");
  }

  @Override
  public void snapshotState(StateSnapshotContext context) throws Exception {
    for (SliceStore store : stores) {
      store.save();
    }
    super.snapshotState(context);
  }
}
