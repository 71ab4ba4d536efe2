package io.chainstitch.detector;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.chainstitch.bytes.ByteReader;
import io.chainstitch.call.Call;
import io.chainstitch.flink.Metrics;
import io.chainstitch.flink.Parcel;
import io.chainstitch.flink.SliceOperator;
import io.chainstitch.flink.SliceStore;
import io.chainstitch.kafka.Output;
import io.chainstitch.link.Rule;
import io.chainstitch.link.Side;
import io.chainstitch.link.Sweep;
import io.chainstitch.options.Topic;
import io.chainstitch.proto.Wire;
import io.chainstitch.time.TimeRange;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.flink.metrics.Counter;
import org.apache.flink.runtime.state.AbstractKeyedStateBackend;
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
 */
final class LinkOperator extends SliceOperator<Output> {
  private static final long serialVersionUID = 1L;

  private final Rule rule;
  private final TimeRange range;

  private transient SliceStore sent;
  private transient SliceStore received;
  private transient SentHistory history;
  private transient ProgressWriter progress;
  private transient Counter sealed;
  private transient Counter edges;
  private transient Counter repeats;
  private transient Counter overlong;
  private transient Counter truncated;

  /** Writes the sides of the calls that end in the range. */
  LinkOperator(Rule rule, TimeRange range) {
    this.rule = rule;
    this.range = range;
  }

  @Override
  public void initializeState(StateInitializationContext context) throws Exception {
    AbstractKeyedStateBackend<?> backend = (AbstractKeyedStateBackend<?>) getKeyedStateBackend();
    progress =
        new ProgressWriter(
            rule,
            backend.getKeyGroupRange(),
            backend.getNumberOfKeyGroups(),
            context.getOperatorStateStore(),
            this::emit);
  }

  @Override
  public void open() throws Exception {
    super.open();
    sent = openStore("sent");
    received = openStore("received");
    history = new SentHistory(openStore("history"));
    Metrics metrics = new Metrics(getMetricGroup());
    sealed = metrics.counter("callsSealed");
    edges = metrics.counter("edges");
    repeats = metrics.counter("callsRepeated");
    overlong = metrics.counter("callsOverlong");
    truncated = metrics.counter("listsTruncated");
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
    if (frontierMs() != Long.MAX_VALUE) {
      // Timers fire in order, so every shard's earlier slices are sealed.
      progress.pass(sliceMs, getProcessingTimeService().getCurrentProcessingTime());
    }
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
      if (!host.sent.isEmpty()) {
        write(host, host.sent, Sweep.forParents(rule, host.received));
      }
      if (!host.due.isEmpty()) {
        write(host, host.due, Sweep.forChildren(rule, host.allSent()));
      }
      for (Call call : host.inProgress) {
        file(received, limitMs, call::writeTo);
      }
    }
    history.update(hosts.values(), sliceMs);
  }

  private void write(HostSlice host, List<Call> calls, Sweep sweep) {
    for (Call call : calls) {
      if (range.contains(call.endMs())) {
        Side side = sweep.sideOf(call);
        if (side.role() == Side.Role.SENT) {
          sealed.inc();
          edges.inc(side.total());
          overlong.inc(side.isOverlong() ? 1 : 0);
        }
        truncated.inc(side.isTruncated() ? 1 : 0);
        progress.wrote(call);
        emit(new Output(Topic.EDGES, host.key, side.toBytes()));
      }
    }
  }

  @Override
  public void processWatermark(Watermark mark) throws Exception {
    super.processWatermark(mark);
    progress.advanceTo(frontierMs(), getProcessingTimeService().getCurrentProcessingTime());
  }

  @Override
  public void prepareSnapshotPreBarrier(long checkpointId) {
    progress.beforeCommit(getProcessingTimeService().getCurrentProcessingTime());
  }

  @Override
  public void snapshotState(StateSnapshotContext context) throws Exception {
    super.snapshotState(context);
    progress.snapshot();
  }
}
