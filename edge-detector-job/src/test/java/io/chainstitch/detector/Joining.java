package io.chainstitch.detector;

import static org.assertj.core.api.Assertions.assertThat;

import io.chainstitch.call.Call;
import io.chainstitch.flink.Parcel;
import io.chainstitch.link.Rule;
import io.chainstitch.oracle.Row;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;
import org.apache.flink.api.common.typeinfo.Types;
import org.apache.flink.runtime.checkpoint.OperatorSubtaskState;
import org.apache.flink.runtime.state.KeyGroupRangeAssignment;
import org.apache.flink.runtime.state.StateBackend;
import org.apache.flink.streaming.api.watermark.Watermark;
import org.apache.flink.streaming.runtime.streamrecord.StreamRecord;
import org.apache.flink.streaming.util.AbstractStreamOperatorTestHarness;
import org.apache.flink.streaming.util.KeyedOneInputStreamOperatorTestHarness;
import org.apache.flink.util.InstantiationUtil;
import org.jspecify.annotations.Nullable;

/** A join stage's subtasks, driven by hand. It fails if a call comes out behind their frontier. */
final class Joining implements AutoCloseable {
  static final int KEY_GROUPS = 6;

  private final Supplier<JoinStage<?>> stage;
  private final Rule rule;
  private final StateBackend backend;
  private final List<KeyedOneInputStreamOperatorTestHarness<Integer, Parcel, Parcel>> subtasks =
      new ArrayList<>();
  private final List<Parcel> parcels = new ArrayList<>();
  private long[] passedOnMs = new long[0];
  private long sealedMs = Long.MIN_VALUE;
  private long frontierMs = Long.MIN_VALUE;
  private long checkpoints;

  Joining(Supplier<JoinStage<?>> stage, Rule rule, StateBackend backend) {
    this.stage = stage;
    this.rule = rule;
    this.backend = backend;
  }

  Joining start(int parallelism, @Nullable OperatorSubtaskState state, int before)
      throws Exception {
    passedOnMs = new long[parallelism];
    for (int index = 0; index < parallelism; index++) {
      passedOnMs[index] = Long.MIN_VALUE;
      var subtask =
          new KeyedOneInputStreamOperatorTestHarness<Integer, Parcel, Parcel>(
              stage.get(), Parcel::key, Types.INT, KEY_GROUPS, parallelism, index);
      // A shared backend keeps all databases in the directory that the first subtask deletes.
      subtask.setStateBackend(InstantiationUtil.clone(backend));
      subtask.setup(Parcel.TYPE.serializer());
      if (state != null) {
        subtask.initializeState(
            AbstractStreamOperatorTestHarness.repartitionOperatorState(
                state, KEY_GROUPS, before, parallelism, index));
      }
      subtask.open();
      subtasks.add(subtask);
    }
    return this;
  }

  void send(Parcel parcel) throws Exception {
    int subtask =
        KeyGroupRangeAssignment.assignKeyToParallelOperator(
            parcel.key(), KEY_GROUPS, subtasks.size());
    subtasks.get(subtask).processElement(parcel, 0);
  }

  void frontier(long toMs) throws Exception {
    frontierMs = toMs;
    for (var subtask : subtasks) {
      subtask.processWatermark(toMs == Long.MAX_VALUE ? toMs : toMs - 1);
    }
    collect();
  }

  /** As the next stage has it: that of the slowest subtask, and it never goes back. */
  long passedOnMs() {
    return sealedMs;
  }

  OperatorSubtaskState checkpoint() throws Exception {
    List<OperatorSubtaskState> parts = new ArrayList<>();
    checkpoints++;
    for (var subtask : subtasks) {
      parts.add(subtask.snapshot(checkpoints, 0));
    }
    return AbstractStreamOperatorTestHarness.repackageState(
        parts.toArray(OperatorSubtaskState[]::new));
  }

  /** The source repeats its frontier after a restore. */
  void restart(int parallelism) throws Exception {
    OperatorSubtaskState state = checkpoint();
    int before = subtasks.size();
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
    return subtasks.stream().mapToInt(s -> s.numKeyedStateEntries() + s.numEventTimeTimers()).sum();
  }

  @Override
  public void close() throws Exception {
    collect();
    for (var subtask : subtasks) {
      subtask.close();
    }
    subtasks.clear();
  }

  private void collect() {
    long slowestMs = Long.MAX_VALUE;
    for (int index = 0; index < subtasks.size(); index++) {
      for (Object element : subtasks.get(index).getOutput()) {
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
      subtasks.get(index).getOutput().clear();
      slowestMs = Math.min(slowestMs, passedOnMs[index]);
    }
    sealedMs = subtasks.isEmpty() ? sealedMs : Math.max(sealedMs, slowestMs);
  }
}
