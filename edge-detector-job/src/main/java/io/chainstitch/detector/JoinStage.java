package io.chainstitch.detector;

import io.chainstitch.bytes.ByteReader;
import io.chainstitch.call.Call;
import io.chainstitch.flink.Metrics;
import io.chainstitch.flink.Parcel;
import io.chainstitch.flink.SliceOperator;
import io.chainstitch.flink.SliceStore;
import io.chainstitch.join.Join;
import io.chainstitch.progress.FrontierPolicy;
import io.chainstitch.time.Slices;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import org.apache.flink.metrics.Counter;
import org.apache.flink.streaming.api.watermark.Watermark;
import org.apache.flink.streaming.runtime.streamrecord.StreamRecord;

/**
 * Runs a {@link Join} on the parcels of one kind, and lets the others through.
 *
 * <p>Each seal of a slice is a step of the join, and what the step leaves open is carried into the
 * next slice. The frontier that goes on is never past a record that is carried. So only the source
 * judges lateness: no call that is made here can be late.
 */
final class JoinStage<T> extends SliceOperator<Parcel> {
  /** Where the calls go next. */
  interface Onward extends Serializable {
    void send(Call call, Consumer<Parcel> out);
  }

  private static final long serialVersionUID = 1L;

  /** The name of a store is the version of its entries, here of {@link Join#write}. */
  private static final String STORE = "unjoined-1";

  private final Join<T> join;
  private final int kind;
  private final long sliceLengthMs;
  private final String metric;
  private final Onward onward;

  private transient SliceStore records;
  private transient Join.Output sender;
  private transient long carriedFromMs;
  private transient long passedOnMs;
  private transient boolean restoredAny;

  /**
   * @param sliceLengthMs whole seconds, and part of the stored state's layout
   * @param metric what the records are called in metrics
   */
  JoinStage(Join<T> join, int kind, long sliceLengthMs, String metric, Onward onward) {
    super(sliceLengthMs);
    this.join = join;
    this.kind = kind;
    this.sliceLengthMs = sliceLengthMs;
    this.metric = metric;
    this.onward = onward;
  }

  @Override
  public void open() throws Exception {
    super.open();
    records = openStore(STORE);
    passedOnMs = Long.MIN_VALUE;
    restoredAny = records.entries() > 0;
    Metrics metrics = new Metrics(getMetricGroup());
    sender =
        new Sender(
            metrics.counter("callsFrom" + metric), metrics.counter("tagsDroppedFrom" + metric));
    metrics.gauge("held" + metric, records::entries);
    metrics.gauge("bytesHeldFor" + metric, this::bytesHeld);
  }

  @Override
  public void processElement(StreamRecord<Parcel> element) throws Exception {
    Parcel parcel = element.getValue();
    if (parcel.kind() == kind) {
      file(records, parcel.timeMs(), parcel::writeContentsTo);
    } else {
      emit(parcel);
    }
  }

  @Override
  protected void seal(long sliceMs, long limitMs) throws Exception {
    boolean isLast = limitMs == frontierMs();
    // Nothing before a flush may wait. It can fall between two halves, so the step looks past it.
    boolean flushes = isLast && FrontierPolicy.isFlush(limitMs);
    long stepMs = flushes ? limitMs + join.longestWaitMs() : limitMs;
    List<T> due = new ArrayList<>();
    for (long atMs = sliceMs; atMs < stepMs; atMs += sliceLengthMs) {
      for (ByteReader run : records.take(atMs)) {
        while (run.hasMore()) {
          T record = join.read(run);
          if (join.timeMs(record) < stepMs) {
            due.add(record);
          } else {
            file(records, join.timeMs(record), out -> join.write(record, out));
          }
        }
      }
    }
    for (T record : join.settle(due, stepMs, sender)) {
      file(records, limitMs, out -> join.write(record, out));
      carriedFromMs = isLast ? Math.min(carriedFromMs, join.timeMs(record)) : carriedFromMs;
    }
  }

  @Override
  public void processWatermark(Watermark mark) throws Exception {
    boolean isEnd = mark.getTimestamp() == Long.MAX_VALUE;
    long arrivedMs = isEnd ? Long.MAX_VALUE : mark.getTimestamp() + 1;
    boolean settlesAll = isEnd || FrontierPolicy.isFlush(arrivedMs);
    // Whole slices only, since each step copies what it carries.
    long toMs = settlesAll ? arrivedMs : sliceOf(arrivedMs);
    long fromMs = frontierMs();
    if (toMs <= fromMs) {
      return;
    }
    carriedFromMs = toMs;
    sealBefore(toMs);
    // The first frontier after a restore seals nothing, and so says nothing of what is carried.
    if (settlesAll || fromMs != Long.MIN_VALUE || !restoredAny) {
      passOn(settlesAll ? toMs : Slices.startOf(carriedFromMs));
    }
  }

  private void sealBefore(long frontierMs) throws Exception {
    getTimeServiceManager()
        .orElseThrow(IllegalStateException::new)
        .advanceWatermark(watermarkOf(frontierMs));
  }

  private void passOn(long frontierMs) {
    if (frontierMs > passedOnMs) {
      passedOnMs = frontierMs;
      output.emitWatermark(watermarkOf(frontierMs));
    }
  }

  private static Watermark watermarkOf(long frontierMs) {
    return new Watermark(frontierMs == Long.MAX_VALUE ? frontierMs : frontierMs - 1);
  }

  private final class Sender implements Join.Output {
    private final Counter calls;
    private final Counter droppedTags;

    Sender(Counter calls, Counter droppedTags) {
      this.calls = calls;
      this.droppedTags = droppedTags;
    }

    @Override
    public void accept(Call call) {
      calls.inc();
      onward.send(call, JoinStage.this::emit);
    }

    @Override
    public void dropped(int tags) {
      droppedTags.inc(tags);
    }
  }
}
