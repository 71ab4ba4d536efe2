package io.chainstitch.analytics.figures;

import io.chainstitch.kafka.EdgeEvent;
import io.chainstitch.kafka.Output;
import io.chainstitch.link.Side;
import io.chainstitch.oracle.Row;
import io.chainstitch.proto.FigureWire.Figure;
import java.util.ArrayList;
import java.util.List;
import java.util.Queue;
import org.apache.flink.api.common.typeinfo.Types;
import org.apache.flink.runtime.checkpoint.OperatorSubtaskState;
import org.apache.flink.runtime.state.KeyGroupRangeAssignment;
import org.apache.flink.runtime.state.StateBackend;
import org.apache.flink.streaming.api.operators.KeyedProcessOperator;
import org.apache.flink.streaming.runtime.streamrecord.StreamRecord;
import org.apache.flink.streaming.util.AbstractStreamOperatorTestHarness;
import org.apache.flink.streaming.util.KeyedOneInputStreamOperatorTestHarness;
import org.apache.flink.streaming.util.OneInputStreamOperatorTestHarness;
import org.apache.flink.util.InstantiationUtil;

/**
 * The operators of {@link Figures} in test harnesses. One {@link MergeFunction} for each subtask
 * plays all three stages, which it can because the stage is part of its key.
 */
final class Operators implements AutoCloseable {
  private static final int KEY_GROUPS = 8;

  final OneInputStreamOperatorTestHarness<EdgeEvent, Partial> calls;
  final OneInputStreamOperatorTestHarness<byte[], Partial> chains;
  final List<KeyedOneInputStreamOperatorTestHarness<String, Partial, Partial>> subtasks =
      new ArrayList<>();
  private final List<Figure> written;

  /** Starts from a checkpoint, unless that is null, and adds each figure to the list. */
  Operators(
      FigureSettings settings,
      StateBackend backend,
      int parallelism,
      Checkpoint checkpoint,
      List<Figure> written)
      throws Exception {
    this.written = written;
    calls = new OneInputStreamOperatorTestHarness<>(new CombineOperator.OfCalls(settings));
    chains = new OneInputStreamOperatorTestHarness<>(new CombineOperator.OfChains(settings));
    for (OneInputStreamOperatorTestHarness<?, Partial> combiner : List.of(calls, chains)) {
      combiner.setup(Figures.PARTIAL.serializer());
      combiner.open();
    }
    for (int index = 0; index < parallelism; index++) {
      var subtask =
          new KeyedOneInputStreamOperatorTestHarness<String, Partial, Partial>(
              new KeyedProcessOperator<>(new MergeFunction(settings)),
              partial -> partial.slot.key(),
              Types.STRING,
              KEY_GROUPS,
              parallelism,
              index);
      // A shared backend keeps all databases in the directory that the first subtask deletes.
      subtask.setStateBackend(InstantiationUtil.clone(backend));
      subtask.setup(Figures.PARTIAL.serializer());
      subtask.initializeState(checkpoint == null ? null : checkpoint.share(parallelism, index));
      subtask.open();
      subtasks.add(subtask);
    }
  }

  /** Sends both sides of the call, and the call as a chain of its own. */
  void send(Row row) throws Exception {
    for (Side.Role role : Side.Role.values()) {
      calls.processElement(EdgeEvent.of(Inputs.side(role, row)), row.end());
    }
    chains.processElement(Inputs.chain(List.of(row)).toByteArray(), row.end());
  }

  void advanceTo(long watermarkMs) throws Exception {
    calls.processWatermark(watermarkMs);
    chains.processWatermark(watermarkMs);
    // A harness fires timers that are due on every watermark, also on the same one again.
    for (int stage = 0; stage < 3; stage++) {
      shuffle();
      for (var subtask : subtasks) {
        subtask.processWatermark(ChainCombiner.rankingWatermarkMs(watermarkMs));
      }
    }
    for (var subtask : subtasks) {
      Queue<StreamRecord<Output>> figures = subtask.getSideOutput(MergeFunction.FIGURES);
      while (figures != null && !figures.isEmpty()) {
        written.add(Figure.parseFrom(figures.remove().getValue().value()));
      }
    }
  }

  Checkpoint checkpoint() throws Exception {
    calls.prepareSnapshotPreBarrier(1);
    chains.prepareSnapshotPreBarrier(1);
    shuffle();
    List<OperatorSubtaskState> states = new ArrayList<>();
    for (var subtask : subtasks) {
      states.add(subtask.snapshot(1, 0));
    }
    return new Checkpoint(
        AbstractStreamOperatorTestHarness.repackageState(
            states.toArray(OperatorSubtaskState[]::new)),
        subtasks.size());
  }

  @Override
  public void close() throws Exception {
    calls.close();
    chains.close();
    for (var subtask : subtasks) {
      subtask.close();
    }
  }

  private void shuffle() throws Exception {
    List<OneInputStreamOperatorTestHarness<?, Partial>> all = new ArrayList<>(subtasks);
    all.addAll(List.of(calls, chains));
    for (var from : all) {
      List<Partial> partials = from.extractOutputValues();
      from.getOutput().clear();
      for (Partial partial : partials) {
        if (partial.slot.stage != Stage.READINGS) {
          int to =
              KeyGroupRangeAssignment.assignKeyToParallelOperator(
                  partial.slot.key(), KEY_GROUPS, subtasks.size());
          subtasks.get(to).processElement(new StreamRecord<>(partial));
        }
      }
    }
  }

  record Checkpoint(OperatorSubtaskState state, int parallelism) {
    OperatorSubtaskState share(int newParallelism, int index) {
      return AbstractStreamOperatorTestHarness.repartitionOperatorState(
          state, KEY_GROUPS, parallelism, newParallelism, index);
    }
  }
}
