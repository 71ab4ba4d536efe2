package io.chainstitch.simulation;

import static io.chainstitch.simulation.Setup.KEY_GROUPS;

import io.chainstitch.flink.Parcel;
import io.chainstitch.flink.Subtasks;
import io.chainstitch.kafka.Output;
import java.util.HashMap;
import java.util.Map;
import org.apache.flink.api.common.typeinfo.Types;
import org.apache.flink.runtime.checkpoint.OperatorSubtaskState;
import org.apache.flink.runtime.operators.testutils.MockEnvironment;
import org.apache.flink.runtime.state.TestTaskStateManager;
import org.apache.flink.runtime.state.memory.MemoryStateBackend;
import org.apache.flink.streaming.api.operators.OneInputStreamOperator;
import org.apache.flink.streaming.util.KeyedOneInputStreamOperatorTestHarness;

/** The subtasks of a job's keyed operator. */
final class Operators extends Subtasks<Output> {
  record Snapshot(OperatorSubtaskState state, int parallelism) {}

  /** An environment takes longer to make than a short history takes to run. */
  private static final Map<String, MockEnvironment> ENVIRONMENTS = new HashMap<>();

  private long watermarkMs = Long.MIN_VALUE;

  /** The snapshot is null for a first start. */
  Operators(OneInputStreamOperator<Parcel, Output> operator, int parallelism, Snapshot from)
      throws Exception {
    super(operator, Output.TYPE, new MemoryStateBackend(1 << 28, false), KEY_GROUPS);
    start(parallelism, from == null ? null : from.state(), from == null ? 0 : from.parallelism());
  }

  void advanceTo(long leastWatermarkMs, long nowMs) throws Exception {
    if (leastWatermarkMs > watermarkMs) {
      watermarkMs = leastWatermarkMs;
      setClock(nowMs);
      watermark(watermarkMs);
    }
  }

  Snapshot snapshot(long nowMs) throws Exception {
    setClock(nowMs);
    return new Snapshot(checkpoint(), all.size());
  }

  @Override
  protected KeyedOneInputStreamOperatorTestHarness<Integer, Parcel, Output> harness(
      OneInputStreamOperator<Parcel, Output> own, int parallelism, int index) throws Exception {
    return new KeyedOneInputStreamOperatorTestHarness<>(
        own, Parcel::key, Types.INT, environment(own.getClass().getName(), parallelism, index));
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
