package io.chainstitch.detector;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.chainstitch.bytes.ByteReader;
import io.chainstitch.bytes.BytesCodec;
import io.chainstitch.call.Call;
import io.chainstitch.flink.CodecType;
import io.chainstitch.flink.Metrics;
import io.chainstitch.flink.Parcel;
import io.chainstitch.flink.SliceOperator;
import io.chainstitch.flink.SliceStore;
import io.chainstitch.kafka.Output;
import io.chainstitch.link.Rule;
import io.chainstitch.options.Topic;
import io.chainstitch.proto.Wire;
import io.chainstitch.time.TimeRange;
import java.util.HashMap;
import java.util.Map;
import org.apache.flink.api.common.functions.RuntimeContext;
import org.apache.flink.api.common.state.ListState;
import org.apache.flink.api.common.state.ListStateDescriptor;
import org.apache.flink.metrics.Counter;
import org.apache.flink.runtime.state.StateInitializationContext;
import org.apache.flink.runtime.state.StateSnapshotContext;
import org.apache.flink.streaming.api.watermark.Watermark;
import org.apache.flink.streaming.runtime.streamrecord.StreamRecord;

/**
 * Holds the calls of a shard's hosts until their sides are complete, and writes those.
 *
 * <p>A sent call waits in the slice of its end. A received call waits in the slice of its reach,
 * and is then carried from slice to slice while it is in progress. So when a slice is sealed, every
 * parent of the calls sent in it is at hand. When a received call is due, its children are in this
 * slice or in the {@link SentHistory}. No list of edges is ever stored.
 *
 * <p>A host's edges grow with the square of its rate. So the slices of a {@linkplain Workload hot}
 * one are handed to the subtasks of the {@link HotLinkOperator}, which has the proof.
 */
final class LinkOperator extends SliceOperator<Output> {
  private static final long serialVersionUID = 1L;

  private final Rule rule;
  private final TimeRange range;

  private transient SliceStore sent;
  private transient SliceStore received;
  private transient SentHistory history;
  private transient ProgressWriter progress;
  private transient ListState<byte[]> unwrittenTallies;
  private transient SideWriter sides;
  private transient Workload workload;
  private transient Counter repeats;
  private transient Counter handedOver;

  /** Writes the sides of the calls that end in the range. */
  LinkOperator(Rule rule, TimeRange range) {
    this.rule = rule;
    this.range = range;
  }

  @Override
  public void initializeState(StateInitializationContext context) throws Exception {
    unwrittenTallies =
        context
            .getOperatorStateStore()
            .getListState(new ListStateDescriptor<>("tallies", CodecType.of(new BytesCodec())));
  }

  @Override
  public void open() throws Exception {
    super.open();
    sent = openStore("sent");
    received = openStore("received");
    history = new SentHistory(openStore("history"));
    RuntimeContext task = getRuntimeContext();
    progress = ProgressWriter.ofShards(rule, task, this::emit);
    progress.restore(unwrittenTallies);
    workload = new Workload(rule, task.getIndexOfThisSubtask(), task.getNumberOfParallelSubtasks());
    Metrics metrics = new Metrics(getMetricGroup());
    sides = new SideWriter(rule, range, progress, metrics, this::emit);
    repeats = metrics.counter("callsRepeated");
    handedOver = metrics.counter("slicesHandedOver");
    metrics.gauge("callsHeld", sent::entries);
    metrics.gauge("bytesHeld", this::bytesHeld);
  }

  @Override
  public void processElement(StreamRecord<Parcel> element) throws Exception {
    Parcel parcel = element.getValue();
    switch (parcel.kind()) {
      case ParcelKind.SENT:
        file(sent, parcel.timeMs(), parcel::writeContentsTo);
        break;
      case ParcelKind.RECEIVED:
        file(received, parcel.timeMs(), parcel::writeContentsTo);
        break;
      case ParcelKind.LATE:
        Wire.LateCall late = Wire.LateCall.parseFrom(parcel.copyContents());
        progress.countLate(late.getLateByMs());
        emit(new Output(Topic.LATE, late.getCall().getId().getBytes(UTF_8), late.toByteArray()));
        break;
      default:
        Wire.Reject reject = Wire.Reject.parseFrom(parcel.copyContents());
        progress.countReject();
        String place = reject.getPartition() + "@" + reject.getOffset();
        emit(new Output(Topic.REJECTS, place.getBytes(UTF_8), reject.toByteArray()));
    }
  }

  @Override
  protected void seal(long sliceMs, long limitMs) throws Exception {
    if (frontierMs() != Long.MAX_VALUE && progress.isBehind(sliceMs)) {
      // Timers fire in order, so every shard's earlier slices are sealed. A marker within a long
      // advance spares the readers from holding all that it seals.
      passOn(sliceMs, new Watermark(sliceMs - 1));
    }
    workload.enter(sliceMs);
    Map<String, HostSlice> hosts = new HashMap<>();
    for (ByteReader run : received.take(sliceMs)) {
      while (run.hasMore()) {
        Call call = Call.read(run);
        hosts.computeIfAbsent(call.dstHost(), HostSlice::new).received.add(call);
      }
    }
    for (ByteReader run : sent.take(sliceMs)) {
      while (run.hasMore()) {
        Call call = Call.read(run);
        if (call.endMs() < limitMs) {
          hosts.computeIfAbsent(call.srcHost(), HostSlice::new).sent.add(call);
        } else {
          file(sent, call.endMs(), call::writeTo);
        }
      }
    }
    for (HostSlice host : hosts.values()) {
      repeats.inc(host.sortOut(rule, limitMs));
    }
    history.recall(hosts, sliceMs);
    for (HostSlice host : hosts.values()) {
      writeOrHandOver(host, limitMs);
      for (Call call : host.inProgress) {
        file(received, limitMs, call::writeTo);
      }
    }
    history.update(hosts.values(), sliceMs);
  }

  private void writeOrHandOver(HostSlice host, long limitMs) {
    long hotWork = workload.hotWork(host);
    if (hotWork == 0) {
      workload.keep(host.sides() + sides.write(host));
      return;
    }
    handedOver.inc();
    Handover.send(
        host,
        getRuntimeContext().getIndexOfThisSubtask(),
        workload.deal(hotWork),
        limitMs,
        parcel -> output.collect(Handover.HOT, new StreamRecord<>(parcel)));
  }

  @Override
  public void processWatermark(Watermark mark) throws Exception {
    getTimeServiceManager().orElseThrow(IllegalStateException::new).advanceWatermark(mark);
    passOn(frontierMs(), mark);
  }

  /**
   * The marker goes first, here and for hot hosts. A sink dates a transaction from its first
   * record, so both sinks then name the same times if transactions are lost.
   */
  private void passOn(long frontierMs, Watermark mark) {
    progress.advanceTo(frontierMs, getProcessingTimeService().getCurrentProcessingTime());
    output.emitWatermark(mark);
  }

  @Override
  public void prepareSnapshotPreBarrier(long checkpointId) {
    progress.beforeCommit(getProcessingTimeService().getCurrentProcessingTime());
  }

  @Override
  public void snapshotState(StateSnapshotContext context) throws Exception {
    super.snapshotState(context);
    progress.snapshot(unwrittenTallies);
  }
}
