package io.chainstitch.detector;

import io.chainstitch.call.Call;
import io.chainstitch.flink.Parcel;
import io.chainstitch.kafka.Output;
import io.chainstitch.link.Rule;
import io.chainstitch.options.JoinOptions;
import io.chainstitch.options.Topic;
import io.chainstitch.oracle.Row;
import io.chainstitch.proto.Wire;
import io.chainstitch.time.TimeRange;
import java.util.ArrayList;
import java.util.List;
import org.apache.flink.api.common.typeinfo.Types;
import org.apache.flink.runtime.checkpoint.OperatorSubtaskState;
import org.apache.flink.runtime.state.KeyGroupRangeAssignment;
import org.apache.flink.runtime.state.StateBackend;
import org.apache.flink.streaming.util.AbstractStreamOperatorTestHarness;
import org.apache.flink.streaming.util.KeyedOneInputStreamOperatorTestHarness;
import org.apache.flink.util.InstantiationUtil;

/** The link operator's subtasks, driven by hand. */
final class Detector implements AutoCloseable {
  static final int KEY_GROUPS = 6;

  private final Rule rule;
  private final StateBackend backend;
  private final Routes routes;
  private final List<KeyedOneInputStreamOperatorTestHarness<Integer, Parcel, Output>> subtasks =
      new ArrayList<>();
  private final List<Output> written = new ArrayList<>();
  private long checkpoints;

  Detector(Rule rule, StateBackend backend, int parallelism) throws Exception {
    this.rule = rule;
    this.backend = backend;
    routes = new Routes(rule, KEY_GROUPS, new JoinOptions());
    start(parallelism, null, 0);
  }

  void send(Row row) throws Exception {
    List<Parcel> parcels = new ArrayList<>();
    routes.call(callOf(row), parcels::add);
    for (Parcel parcel : parcels) {
      send(parcel);
    }
  }

  void send(Parcel parcel) throws Exception {
    int subtask =
        KeyGroupRangeAssignment.assignKeyToParallelOperator(
            parcel.key(), KEY_GROUPS, subtasks.size());
    subtasks.get(subtask).processElement(parcel, 0);
  }

  void frontier(long frontierMs) throws Exception {
    for (var subtask : subtasks) {
      subtask.processWatermark(frontierMs == Long.MAX_VALUE ? frontierMs : frontierMs - 1);
    }
  }

  /** Takes a checkpoint at this wall-clock time. */
  OperatorSubtaskState checkpoint(long nowMs) throws Exception {
    List<OperatorSubtaskState> parts = new ArrayList<>();
    checkpoints++;
    for (var subtask : subtasks) {
      subtask.setProcessingTime(nowMs);
      subtask.prepareSnapshotPreBarrier(checkpoints);
      parts.add(subtask.snapshot(checkpoints, nowMs));
    }
    return AbstractStreamOperatorTestHarness.repackageState(
        parts.toArray(OperatorSubtaskState[]::new));
  }

  void restart(int parallelism) throws Exception {
    OperatorSubtaskState state = checkpoint(0);
    int before = subtasks.size();
    close();
    start(parallelism, state, before);
  }

  /** What has been written to the edge topic so far. */
  List<Wire.EdgeRecord> edges() throws Exception {
    List<Wire.EdgeRecord> records = new ArrayList<>();
    for (Output output : outputs(Topic.EDGES)) {
      records.add(Wire.EdgeRecord.parseFrom(output.value()));
    }
    return records;
  }

  List<Output> outputs(Topic topic) {
    collect();
    return written.stream().filter(output -> output.topic() == topic).toList();
  }

  /** State entries and timers, after a checkpoint has moved buffers into state. Heap only. */
  int leftOver() throws Exception {
    checkpoint(0);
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

  static Call callOf(Row row) {
    return Call.of(row.id(), row.src(), row.dst(), row.start(), row.latency(), row.end());
  }

  private void collect() {
    for (var subtask : subtasks) {
      written.addAll(subtask.extractOutputValues());
      subtask.getOutput().clear();
    }
  }

  private void start(int parallelism, OperatorSubtaskState state, int before) throws Exception {
    for (int index = 0; index < parallelism; index++) {
      var subtask =
          new KeyedOneInputStreamOperatorTestHarness<>(
              new LinkOperator(rule, TimeRange.ALL),
              Parcel::key,
              Types.INT,
              KEY_GROUPS,
              parallelism,
              index);
      // A shared backend keeps all databases in the directory that the first subtask deletes.
      subtask.setStateBackend(InstantiationUtil.clone(backend));
      subtask.setup(Output.TYPE.serializer());
      if (state != null) {
        subtask.initializeState(
            AbstractStreamOperatorTestHarness.repartitionOperatorState(
                state, KEY_GROUPS, before, parallelism, index));
      }
      subtask.open();
      subtasks.add(subtask);
    }
  }
}
