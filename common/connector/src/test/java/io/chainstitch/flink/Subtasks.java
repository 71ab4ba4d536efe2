package io.chainstitch.flink;

import java.util.ArrayList;
import java.util.List;
import org.apache.flink.api.common.typeinfo.Types;
import org.apache.flink.api.common.typeutils.TypeSerializer;
import org.apache.flink.runtime.checkpoint.OperatorSubtaskState;
import org.apache.flink.runtime.state.KeyGroupRangeAssignment;
import org.apache.flink.runtime.state.StateBackend;
import org.apache.flink.streaming.api.operators.OneInputStreamOperator;
import org.apache.flink.streaming.util.AbstractStreamOperatorTestHarness;
import org.apache.flink.streaming.util.KeyedOneInputStreamOperatorTestHarness;
import org.apache.flink.util.InstantiationUtil;

/** The subtasks of an operator behind a shuffle by shard, each in Flink's test harness. */
public class Subtasks<T> implements AutoCloseable {
  public final List<KeyedOneInputStreamOperatorTestHarness<Integer, Parcel, T>> all =
      new ArrayList<>();

  protected final int keyGroups;
  private final OneInputStreamOperator<Parcel, T> operator;
  private final TypeSerializer<T> output;
  private final StateBackend backend;
  private long checkpoints;

  /** Each subtask gets a copy of the operator and of the backend. */
  public Subtasks(
      OneInputStreamOperator<Parcel, T> operator,
      CodecType<T> output,
      StateBackend backend,
      int keyGroups) {
    this.operator = operator;
    this.output = output.serializer();
    this.backend = backend;
    this.keyGroups = keyGroups;
  }

  /** Starts from what so many subtasks had saved, unless that is null. */
  public Subtasks<T> start(int parallelism, OperatorSubtaskState state, int before)
      throws Exception {
    for (int index = 0; index < parallelism; index++) {
      var subtask = harness(InstantiationUtil.clone(operator), parallelism, index);
      // A shared backend keeps all databases in the directory that the first subtask deletes.
      subtask.setStateBackend(InstantiationUtil.clone(backend));
      subtask.setup(output);
      if (state != null) {
        subtask.initializeState(
            AbstractStreamOperatorTestHarness.repartitionOperatorState(
                state, keyGroups, before, parallelism, index));
      }
      subtask.open();
      all.add(subtask);
    }
    return this;
  }

  protected KeyedOneInputStreamOperatorTestHarness<Integer, Parcel, T> harness(
      OneInputStreamOperator<Parcel, T> own, int parallelism, int index) throws Exception {
    return new KeyedOneInputStreamOperatorTestHarness<>(
        own, Parcel::key, Types.INT, keyGroups, parallelism, index);
  }

  public KeyedOneInputStreamOperatorTestHarness<Integer, Parcel, T> ownerOf(int key) {
    return all.get(KeyGroupRangeAssignment.assignKeyToParallelOperator(key, keyGroups, all.size()));
  }

  public void send(Parcel parcel) throws Exception {
    ownerOf(parcel.key()).processElement(parcel, 0);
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

  public void setClock(long nowMs) throws Exception {
    for (var subtask : all) {
      subtask.setProcessingTime(nowMs);
    }
  }

  public OperatorSubtaskState checkpoint() throws Exception {
    List<OperatorSubtaskState> parts = new ArrayList<>();
    checkpoints++;
    for (var subtask : all) {
      subtask.prepareSnapshotPreBarrier(checkpoints);
      parts.add(subtask.snapshot(checkpoints, 0));
    }
    return AbstractStreamOperatorTestHarness.repackageState(
        parts.toArray(OperatorSubtaskState[]::new));
  }

  /** Goes on from a checkpoint. Output that was not taken is gone. */
  public void restart(int parallelism) throws Exception {
    OperatorSubtaskState state = checkpoint();
    int before = all.size();
    close();
    start(parallelism, state, before);
  }

  /** What each subtask has written since this was last called. */
  public List<List<T>> takeOutputs() {
    List<List<T>> written = new ArrayList<>();
    for (var subtask : all) {
      written.add(subtask.extractOutputValues());
      subtask.getOutput().clear();
    }
    return written;
  }

  public List<T> takeOutput() {
    return takeOutputs().stream().flatMap(List::stream).toList();
  }

  /** On the heap backend. Buffers count only once a checkpoint has moved them into state. */
  public int entriesAndTimers() {
    return all.stream().mapToInt(it -> it.numKeyedStateEntries() + it.numEventTimeTimers()).sum();
  }

  @Override
  public void close() throws Exception {
    for (var subtask : all) {
      subtask.close();
    }
    all.clear();
  }
}
