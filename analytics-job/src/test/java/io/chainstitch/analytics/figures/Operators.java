package io.chainstitch.analytics.figures;

import io.chainstitch.flink.Harnesses;
import io.chainstitch.kafka.EdgeEvent;
import io.chainstitch.kafka.Output;
import io.chainstitch.link.Side;
import io.chainstitch.oracle.Row;
import io.chainstitch.proto.FigureWire.Figure;
import java.util.ArrayList;
import java.util.List;
import org.apache.flink.api.common.typeinfo.Types;
import org.apache.flink.runtime.checkpoint.OperatorSubtaskState;
import org.apache.flink.runtime.state.StateBackend;
import org.apache.flink.streaming.api.operators.KeyedProcessOperator;
import org.apache.flink.streaming.util.KeyedOneInputStreamOperatorTestHarness;
import org.apache.flink.streaming.util.OneInputStreamOperatorTestHarness;

/**
 * The operators of {@link Figures} in test harnesses. One {@link MergeFunction} for each subtask
 * plays all three stages, which it can because the stage is part of its key.
 */
final class Operators
    extends Harnesses<Partial, KeyedOneInputStreamOperatorTestHarness<String, Partial, Partial>> {
  final OneInputStreamOperatorTestHarness<EdgeEvent, Partial> calls;
  final OneInputStreamOperatorTestHarness<byte[], Partial> chains;
  private final FigureSettings settings;
  private final List<Figure> written;

  /** Starts from what so many subtasks had saved, unless that is null. Figures go to the list. */
  Operators(
      FigureSettings settings,
      StateBackend backend,
      int parallelism,
      OperatorSubtaskState state,
      int before,
      List<Figure> written)
      throws Exception {
    super(Figures.PARTIAL, backend, 8);
    this.settings = settings;
    this.written = written;
    calls = new OneInputStreamOperatorTestHarness<>(new CombineOperator.OfCalls(settings));
    chains = new OneInputStreamOperatorTestHarness<>(new CombineOperator.OfChains(settings));
    for (OneInputStreamOperatorTestHarness<?, Partial> combiner : List.of(calls, chains)) {
      combiner.setup(Figures.PARTIAL.serializer());
      combiner.open();
    }
    start(parallelism, state, before);
  }

  @Override
  protected KeyedOneInputStreamOperatorTestHarness<String, Partial, Partial> harness(
      int parallelism, int index) throws Exception {
    var merge = new KeyedProcessOperator<>(new MergeFunction(settings));
    return new KeyedOneInputStreamOperatorTestHarness<>(
        merge, partial -> partial.slot.key(), Types.STRING, keyGroups, parallelism, index);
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
      for (var subtask : all) {
        subtask.processWatermark(ChainCombiner.rankingWatermarkMs(watermarkMs));
      }
    }
    for (Output figure : takeSideOutput(MergeFunction.FIGURES)) {
      written.add(Figure.parseFrom(figure.value()));
    }
  }

  @Override
  public OperatorSubtaskState checkpoint() throws Exception {
    calls.prepareSnapshotPreBarrier(1);
    chains.prepareSnapshotPreBarrier(1);
    shuffle();
    return super.checkpoint();
  }

  @Override
  public void close() throws Exception {
    calls.close();
    chains.close();
    super.close();
  }

  private void shuffle() throws Exception {
    List<Partial> partials = new ArrayList<>(takeOutput());
    for (var combiner : List.of(calls, chains)) {
      partials.addAll(combiner.extractOutputValues());
      combiner.getOutput().clear();
    }
    for (Partial partial : partials) {
      if (partial.slot.stage != Stage.READINGS) {
        ownerOf(partial.slot.key()).processElement(partial, 0);
      }
    }
  }
}
