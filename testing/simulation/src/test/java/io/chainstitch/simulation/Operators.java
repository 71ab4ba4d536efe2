package io.chainstitch.simulation;

import static io.chainstitch.simulation.Setup.KEY_GROUPS;

import io.chainstitch.flink.Parcel;
import io.chainstitch.kafka.Output;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.flink.api.common.typeinfo.Types;
import org.apache.flink.runtime.checkpoint.OperatorSubtaskState;
import org.apache.flink.runtime.operators.testutils.MockEnvironment;
import org.apache.flink.runtime.state.KeyGroupRangeAssignment;
import org.apache.flink.runtime.state.TestTaskStateManager;
import org.apache.flink.runtime.state.memory.MemoryStateBackend;
import org.apache.flink.streaming.api.operators.OneInputStreamOperator;
import org.apache.flink.streaming.util.AbstractStreamOperatorTestHarness;
import org.apache.flink.streaming.util.KeyedOneInputStreamOperatorTestHarness;
import org.apache.flink.util.InstantiationUtil;

/** The subtasks of a job's keyed operator, in Flink's test harness. */
final class Operators {
  record Snapshot(OperatorSubtaskState state, int parallelism) {}

  /** An environment takes longer to make than a short history takes to run. */
  private static final Map<String, MockEnvironment> ENVIRONMENTS = new HashMap<>();

  private final List<KeyedOneInputStreamOperatorTestHarness<Integer, Parcel, Output>> subtasks =
      new ArrayList<>();
  private long watermarkMs = Long.MIN_VALUE;

  /** The snapshot is null for a first start. */
  Operators(OneInputStreamOperator<Parcel, Output> operator, int parallelism, Snapshot from)
      throws Exception {
    for (int index = 0; index < parallelism; index++) {
      var subtask =
          new KeyedOneInputStreamOperatorTestHarness<>(
              InstantiationUtil.clone(operator),
              Parcel::key,
              Types.INT,
              environment(operator.getClass().getName(), parallelism, index));
      subtask.setStateBackend(new MemoryStateBackend(1 << 28, false));
      subtask.setup(Output.TYPE.serializer());
      if (from != null) {
        subtask.initializeState(
            AbstractStreamOperatorTestHarness.repartitionOperatorState(
                from.state(), KEY_GROUPS, from.parallelism(), parallelism, index));
      }
      subtask.open();
      subtasks.add(subtask);
    }
  }

  void send(Parcel parcel) throws Exception {
    int index =
        KeyGroupRangeAssignment.assignKeyToParallelOperator(
            parcel.key(), KEY_GROUPS, subtasks.size());
    subtasks.get(index).processElement(parcel, 0);
  }

  void advanceTo(long leastWatermarkMs, long nowMs) throws Exception {
    if (leastWatermarkMs > watermarkMs) {
      watermarkMs = leastWatermarkMs;
      for (var subtask : subtasks) {
        subtask.setProcessingTime(nowMs);
        subtask.processWatermark(watermarkMs);
      }
    }
  }

  Snapshot snapshot(long checkpointId, long nowMs) throws Exception {
    List<OperatorSubtaskState> parts = new ArrayList<>();
    for (var subtask : subtasks) {
      subtask.setProcessingTime(nowMs);
      subtask.prepareSnapshotPreBarrier(checkpointId);
      parts.add(subtask.snapshot(checkpointId, nowMs));
    }
    return new Snapshot(
        AbstractStreamOperatorTestHarness.repackageState(
            parts.toArray(OperatorSubtaskState[]::new)),
        subtasks.size());
  }

  /** What each subtask has written since this was last called. */
  List<List<Output>> takeOutput() {
    List<List<Output>> written = new ArrayList<>();
    for (var subtask : subtasks) {
      written.add(subtask.extractOutputValues());
      subtask.getOutput().clear();
    }
    return written;
  }

  /** Right after a snapshot, which moves buffers into state. */
  int stateEntriesAndTimers() {
    return subtasks.stream().mapToInt(s -> s.numKeyedStateEntries() + s.numEventTimeTimers()).sum();
  }

  void close() throws Exception {
    for (var subtask : subtasks) {
      subtask.close();
    }
  }

  private static MockEnvironment environment(String job, int parallelism, int index) {
    MockEnvironment environment =
        ENVIRONMENTS.computeIfAbsent(
            job + " " + index + "/" + parallelism,
            first ->
                MockEnvironment.builder()
                    .setMaxParallelism(KEY_GROUPS)
                    .setParallelism(parallelism)
                    .setSubtaskIndex(index)
                    .build());
    ((TestTaskStateManager) environment.getTaskStateManager())
        .setJobManagerTaskStateSnapshotsByCheckpointId(Map.of());
    return environment;
  }
}
