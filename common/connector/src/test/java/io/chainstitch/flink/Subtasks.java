package io.chainstitch.flink;

import java.util.List;
import org.apache.flink.api.common.typeinfo.Types;
import org.apache.flink.runtime.checkpoint.OperatorSubtaskState;
import org.apache.flink.runtime.state.StateBackend;
import org.apache.flink.streaming.api.operators.OneInputStreamOperator;
import org.apache.flink.streaming.util.KeyedOneInputStreamOperatorTestHarness;
import org.apache.flink.util.InstantiationUtil;

/** The subtasks of an operator behind a shuffle by shard. */
public class Subtasks<T>
    extends Harnesses<T, KeyedOneInputStreamOperatorTestHarness<Integer, Parcel, T>> {
  private final OneInputStreamOperator<Parcel, T> operator;

  /** Each subtask gets a copy of the operator and of the backend. */
  public Subtasks(
      OneInputStreamOperator<Parcel, T> operator,
      CodecType<T> output,
      StateBackend backend,
      int keyGroups) {
    super(output, backend, keyGroups);
    this.operator = operator;
  }

  @Override
  public Subtasks<T> start(int parallelism, OperatorSubtaskState state, int before)
      throws Exception {
    super.start(parallelism, state, before);
    return this;
  }

  @Override
  protected final KeyedOneInputStreamOperatorTestHarness<Integer, Parcel, T> harness(
      int parallelism, int index) throws Exception {
    return harness(InstantiationUtil.clone(operator), parallelism, index);
  }

  protected KeyedOneInputStreamOperatorTestHarness<Integer, Parcel, T> harness(
      OneInputStreamOperator<Parcel, T> own, int parallelism, int index) throws Exception {
    return new KeyedOneInputStreamOperatorTestHarness<>(
        own, Parcel::key, Types.INT, keyGroups, parallelism, index);
  }

  public void send(Parcel parcel) throws Exception {
    ownerOf(parcel.key()).processElement(parcel, 0);
  }

  public void send(List<Parcel> parcels) throws Exception {
    for (Parcel parcel : parcels) {
      send(parcel);
    }
  }

  public void watermark(long timeMs) throws Exception {
    for (var subtask : all) {
      subtask.processWatermark(timeMs);
    }
  }

  /** The watermark that a source with this frontier emits. */
  public void frontier(long timeMs) throws Exception {
    watermark(timeMs == Long.MAX_VALUE ? timeMs : timeMs - 1);
  }
}
