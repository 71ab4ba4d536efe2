package io.chainstitch.detector;

import static com.google.common.base.Preconditions.checkState;

import io.chainstitch.flink.Metrics;
import io.chainstitch.flink.Parcel;
import io.chainstitch.kafka.Output;
import io.chainstitch.link.Rule;
import io.chainstitch.time.TimeRange;
import org.apache.flink.streaming.api.operators.AbstractStreamOperator;
import org.apache.flink.streaming.api.operators.OneInputStreamOperator;
import org.apache.flink.streaming.api.watermark.Watermark;
import org.apache.flink.streaming.runtime.streamrecord.StreamRecord;

/**
 * Writes the sides of the slices that the {@link LinkOperator} hands over, so that all subtasks
 * share the edges of a hot host.
 *
 * <p>Results are the same whichever slices are handed over, and to whom:
 *
 * <ol>
 *   <li>All calls of a host still wait in one shard, so the sources have nothing to agree on. That
 *       shard seals each {@link HostSlice} once, and either writes it or hands it to one subtask.
 *   <li>The slice goes whole, with copies of the calls in progress and of the earlier children. The
 *       same {@link SideWriter} makes the same sides of it here.
 *   <li>A slice is sent within one timer, so no barrier comes between its parcels, and it is
 *       written as the last one arrives. Checkpoints are aligned, so at each a slice is either
 *       still in its shard's state, or in this checkpoint's transactions. Nothing is kept here for
 *       a restore or a rescale to lose.
 *   <li>A slice is sent before the watermark that passes it. So the markers that are written here
 *       follow the sides that they cover. They stand for key groups of their own, so a reader waits
 *       for them as for any other subtask's.
 * </ol>
 *
 * <p>It has its own sink. To share one, the sides of all other hosts would have to leave their
 * task, and be copied.
 */
final class HotLinkOperator extends AbstractStreamOperator<Output>
    implements OneInputStreamOperator<Parcel, Output> {
  private static final long serialVersionUID = 1L;

  private final Rule rule;
  private final TimeRange range;

  private transient Handover.Receiver slices;
  private transient ProgressWriter progress;
  private transient SideWriter sides;

  HotLinkOperator(Rule rule, TimeRange range) {
    this.rule = rule;
    this.range = range;
  }

  @Override
  public void open() {
    slices = new Handover.Receiver();
    progress = ProgressWriter.ofHotHosts(rule, getRuntimeContext(), this::emit);
    sides = new SideWriter(rule, range, progress, new Metrics(getMetricGroup()), this::emit);
  }

  @Override
  public void processElement(StreamRecord<Parcel> element) {
    HostSlice host = slices.receive(element.getValue());
    if (host != null) {
      host.sortOut(rule, element.getValue().timeMs());
      sides.write(host);
    }
  }

  @Override
  public void processWatermark(Watermark mark) {
    long atMs = mark.getTimestamp();
    progress.advanceTo(atMs == Long.MAX_VALUE ? atMs : atMs + 1, nowMs());
    output.emitWatermark(mark);
  }

  @Override
  public void prepareSnapshotPreBarrier(long checkpointId) {
    checkState(slices.isEmpty(), "a checkpoint came in the middle of a slice");
    progress.beforeCommit(nowMs());
  }

  private long nowMs() {
    return getProcessingTimeService().getCurrentProcessingTime();
  }

  private void emit(Output written) {
    output.collect(new StreamRecord<>(written));
  }
}
