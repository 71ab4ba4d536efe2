package io.chainstitch.detector;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.chainstitch.call.Call;
import io.chainstitch.kafka.Output;
import io.chainstitch.link.Rule;
import io.chainstitch.options.Topic;
import io.chainstitch.progress.FrontierPolicy;
import io.chainstitch.proto.Wire;
import java.util.function.Consumer;
import org.apache.flink.api.common.functions.RuntimeContext;
import org.apache.flink.api.common.state.ListState;
import org.apache.flink.runtime.state.KeyGroupRange;
import org.apache.flink.runtime.state.KeyGroupRangeAssignment;

/**
 * Writes a subtask's markers and tallies, which carry event time and trouble through Kafka.
 *
 * <p>Two operators write sides, so markers count each key group twice: the lower half stands for
 * the {@link LinkOperator}, and the upper half for the {@link HotLinkOperator}.
 */
final class ProgressWriter {
  /** A standing marker is repeated, for a reader or a partition that is newer than it. */
  private static final long REPEAT_AFTER_MS = 60_000;

  private static final byte[] MARKER_KEY = "marker".getBytes(UTF_8);
  private static final byte[] TALLY_KEY = "tally".getBytes(UTF_8);

  private final Rule rule;
  private final Consumer<Output> out;
  private final Wire.Marker.Builder marker;
  private final Wire.Tally.Builder tally = Wire.Tally.newBuilder();
  private long lastEndMs = Long.MIN_VALUE;
  private long markedAtMs;

  private ProgressWriter(Rule rule, RuntimeContext task, int firstKeyGroup, Consumer<Output> out) {
    this.rule = rule;
    this.out = out;
    int keyGroups = task.getMaxNumberOfParallelSubtasks();
    KeyGroupRange own =
        KeyGroupRangeAssignment.computeKeyGroupRangeForOperatorIndex(
            keyGroups, task.getNumberOfParallelSubtasks(), task.getIndexOfThisSubtask());
    marker =
        Wire.Marker.newBuilder()
            .setFirstKeyGroup(firstKeyGroup + own.getStartKeyGroup())
            .setLastKeyGroup(firstKeyGroup + own.getEndKeyGroup())
            .setKeyGroups(2 * keyGroups)
            .setSealedBeforeMs(Long.MIN_VALUE)
            .setMaxLatencyMs(rule.maxLatencyMs())
            .setClockSkewMs(rule.clockSkewMs());
  }

  static ProgressWriter ofShards(Rule rule, RuntimeContext task, Consumer<Output> out) {
    return new ProgressWriter(rule, task, 0, out);
  }

  static ProgressWriter ofHotHosts(Rule rule, RuntimeContext task, Consumer<Output> out) {
    return new ProgressWriter(rule, task, task.getMaxNumberOfParallelSubtasks(), out);
  }

  void restore(ListState<byte[]> unwrittenTallies) throws Exception {
    for (byte[] saved : unwrittenTallies.get()) {
      add(Wire.Tally.parseFrom(saved));
    }
  }

  void countLate(long lateByMs) {
    add(
        Wire.Tally.newBuilder()
            .setLateCalls(1)
            .setTotalLateByMs(lateByMs)
            .setMaxLateByMs(lateByMs));
  }

  void countReject() {
    add(Wire.Tally.newBuilder().setRejects(1));
  }

  void wrote(Call call) {
    lastEndMs = Math.max(lastEndMs, call.endMs());
  }

  void advanceTo(long frontierMs, long nowMs) {
    writeTally();
    if (frontierMs == Long.MAX_VALUE) {
      // The end of time in a marker would blind the readers to the next detector.
      long sealedBeforeMs = lastEndMs == Long.MIN_VALUE ? lastEndMs : lastEndMs + 1;
      marker
          .setSealedBeforeMs(Math.max(marker.getSealedBeforeMs(), sealedBeforeMs))
          .setDrained(true);
    } else {
      marker
          .setSealedBeforeMs(rule.sealedBeforeMs(frontierMs))
          .setFlushed(FrontierPolicy.isFlush(frontierMs));
    }
    writeTally();
    writeMarker(nowMs);
  }

  /** Whether sealing has come to a border that the last marker is short of. */
  boolean isBehind(long borderMs) {
    return hasTime() && rule.sealedBeforeMs(borderMs) > marker.getSealedBeforeMs();
  }

  /** The last chance to get something into the transaction that a checkpoint commits. */
  void beforeCommit(long nowMs) {
    writeTally();
    if (hasTime() && nowMs - markedAtMs >= REPEAT_AFTER_MS) {
      writeMarker(nowMs);
    }
  }

  void snapshot(ListState<byte[]> unwrittenTallies) throws Exception {
    unwrittenTallies.clear();
    if (hasCounts()) {
      unwrittenTallies.add(tally.build().toByteArray());
    }
  }

  /** A tally waits until there is an event time to give it, one that no marker has passed. */
  private void writeTally() {
    if (hasCounts() && hasTime()) {
      tally.setAtMs(marker.getSealedBeforeMs());
      out.accept(
          new Output(
              Topic.EDGES,
              TALLY_KEY,
              Wire.EdgeRecord.newBuilder().setTally(tally).build().toByteArray()));
      tally.clear();
    }
  }

  private void writeMarker(long nowMs) {
    markedAtMs = nowMs;
    out.accept(
        Output.toEveryPartition(
            Topic.EDGES,
            MARKER_KEY,
            Wire.EdgeRecord.newBuilder().setMarker(marker).build().toByteArray()));
  }

  private void add(Wire.TallyOrBuilder more) {
    tally
        .setLateCalls(tally.getLateCalls() + more.getLateCalls())
        .setTotalLateByMs(tally.getTotalLateByMs() + more.getTotalLateByMs())
        .setMaxLateByMs(Math.max(tally.getMaxLateByMs(), more.getMaxLateByMs()))
        .setRejects(tally.getRejects() + more.getRejects());
  }

  private boolean hasCounts() {
    return tally.getLateCalls() + tally.getRejects() > 0;
  }

  private boolean hasTime() {
    return marker.getSealedBeforeMs() != Long.MIN_VALUE;
  }
}
