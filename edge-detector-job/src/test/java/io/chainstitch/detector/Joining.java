package io.chainstitch.detector;

import static org.assertj.core.api.Assertions.assertThat;

import io.chainstitch.call.Call;
import io.chainstitch.flink.Parcel;
import io.chainstitch.flink.Subtasks;
import io.chainstitch.link.Rule;
import io.chainstitch.oracle.Row;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Supplier;
import org.apache.flink.runtime.checkpoint.OperatorSubtaskState;
import org.apache.flink.runtime.state.StateBackend;
import org.apache.flink.streaming.api.watermark.Watermark;
import org.apache.flink.streaming.runtime.streamrecord.StreamRecord;

/** A join stage's subtasks, driven by hand. It fails if a call comes out behind their frontier. */
final class Joining implements AutoCloseable {
  static final int KEY_GROUPS = 6;

  private final Rule rule;
  private final Subtasks<Parcel> subtasks;
  private final List<Parcel> parcels = new ArrayList<>();
  private long[] passedOnMs = new long[0];
  private long sealedMs = Long.MIN_VALUE;
  private long frontierMs = Long.MIN_VALUE;

  Joining(Supplier<JoinStage<?>> stage, Rule rule, StateBackend backend) {
    this.rule = rule;
    subtasks = new Subtasks<>(stage.get(), Parcel.TYPE, backend, KEY_GROUPS);
  }

  Joining start(int parallelism, OperatorSubtaskState state, int before) throws Exception {
    passedOnMs = new long[parallelism];
    Arrays.fill(passedOnMs, Long.MIN_VALUE);
    subtasks.start(parallelism, state, before);
    return this;
  }

  void send(Parcel parcel) throws Exception {
    subtasks.send(parcel);
  }

  void frontier(long toMs) throws Exception {
    frontierMs = toMs;
    subtasks.frontier(toMs);
    collect();
  }

  /** As the next stage has it: that of the slowest subtask, and it never goes back. */
  long passedOnMs() {
    return sealedMs;
  }

  OperatorSubtaskState checkpoint() throws Exception {
    return subtasks.checkpoint();
  }

  /** The source repeats its frontier after a restore. */
  void restart(int parallelism) throws Exception {
    OperatorSubtaskState state = checkpoint();
    int before = subtasks.all.size();
    close();
    start(parallelism, state, before);
    if (frontierMs != Long.MIN_VALUE) {
      frontier(frontierMs);
    }
  }

  List<Parcel> parcels() {
    collect();
    return parcels;
  }

  List<Call> calls() {
    return parcels().stream()
        .filter(parcel -> parcel.kind() == ParcelKind.SENT)
        .map(parcel -> Call.read(parcel.contents()))
        .toList();
  }

  List<Row> rows() {
    return calls().stream()
        .map(c -> new Row(c.id(), c.srcIp(), c.dstIp(), c.startMs(), c.latencyMs(), c.endMs()))
        .toList();
  }

  /** State entries and timers, after a checkpoint has moved buffers into state. Heap only. */
  int leftOver() throws Exception {
    checkpoint();
    return subtasks.entriesAndTimers();
  }

  @Override
  public void close() throws Exception {
    collect();
    subtasks.close();
  }

  private void collect() {
    long slowestMs = Long.MAX_VALUE;
    for (int index = 0; index < subtasks.all.size(); index++) {
      for (Object element : subtasks.all.get(index).getOutput()) {
        if (element instanceof Watermark mark) {
          long atMs = mark.getTimestamp();
          passedOnMs[index] = atMs == Long.MAX_VALUE ? atMs : atMs + 1;
        } else if (((StreamRecord<?>) element).getValue() instanceof Parcel parcel) {
          if (parcel.kind() == ParcelKind.SENT) {
            long behindMs = Math.max(sealedMs, passedOnMs[index]);
            assertThat(rule.lateByMs(Call.read(parcel.contents()), behindMs))
                .as("late by")
                .isZero();
          }
          parcels.add(parcel);
        }
      }
      subtasks.all.get(index).getOutput().clear();
      slowestMs = Math.min(slowestMs, passedOnMs[index]);
    }
    sealedMs = subtasks.all.isEmpty() ? sealedMs : Math.max(sealedMs, slowestMs);
  }
}
