package io.chainstitch.analytics.chain;

import io.chainstitch.flink.Parcel;
import io.chainstitch.flink.Shards;
import io.chainstitch.kafka.EdgeEvent;
import io.chainstitch.link.Rule;
import io.chainstitch.proto.ChainWire.Chain;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Queue;
import org.apache.flink.api.common.functions.util.ListCollector;
import org.apache.flink.api.common.typeinfo.Types;
import org.apache.flink.runtime.checkpoint.OperatorSubtaskState;
import org.apache.flink.runtime.state.KeyGroupRangeAssignment;
import org.apache.flink.runtime.state.StateBackend;
import org.apache.flink.streaming.api.watermark.Watermark;
import org.apache.flink.streaming.runtime.streamrecord.StreamRecord;
import org.apache.flink.streaming.util.AbstractStreamOperatorTestHarness;
import org.apache.flink.streaming.util.KeyedOneInputStreamOperatorTestHarness;
import org.apache.flink.util.InstantiationUtil;

/** The operators of {@link Chains} in test harnesses, joined as Flink would join them. */
final class Topology implements AutoCloseable {
  static final int KEY_GROUPS = 8;

  private static final Shards SHARDS = new Shards(KEY_GROUPS);

  /** The chooser, then the rounds. */
  private final List<Stage> stages = new ArrayList<>();

  private final List<Chain> written;

  /** The state of each stage. */
  record Checkpoint(List<OperatorSubtaskState> stages, int parallelism) {}

  /** Starts from a checkpoint, unless that is null, and adds each chain to the list. */
  Topology(StateBackend backend, int parallelism, Checkpoint checkpoint, List<Chain> written)
      throws Exception {
    this.written = written;
    for (int round = 0; round <= Chains.ROUNDS; round++) {
      Stage stage = new Stage(parallelism);
      for (int index = 0; index < parallelism; index++) {
        var subtask =
            new KeyedOneInputStreamOperatorTestHarness<Integer, Parcel, Parcel>(
                round == 0 ? new ChooseOperator(SHARDS) : new StitchOperator(round, SHARDS),
                Parcel::key,
                Types.INT,
                KEY_GROUPS,
                parallelism,
                index);
        // A shared backend keeps all databases in the directory that the first subtask deletes.
        subtask.setStateBackend(InstantiationUtil.clone(backend));
        subtask.setup(Parcel.TYPE.serializer());
        subtask.initializeState(
            checkpoint == null
                ? null
                : AbstractStreamOperatorTestHarness.repartitionOperatorState(
                    checkpoint.stages.get(round),
                    KEY_GROUPS,
                    checkpoint.parallelism,
                    parallelism,
                    index));
        subtask.open();
        stage.subtasks.add(subtask);
      }
      stages.add(stage);
    }
  }

  void announce(Rule rule) throws Exception {
    send(EdgeEvent.rule(rule.maxLatencyMs(), rule.clockSkewMs()));
  }

  void send(EdgeEvent event) throws Exception {
    List<Parcel> parcels = new ArrayList<>();
    new HostAddresser(SHARDS, KEY_GROUPS).flatMap(event, new ListCollector<>(parcels));
    for (Parcel parcel : parcels) {
      stages.get(0).send(parcel);
    }
    if (event.isFlush()) {
      shuffle();
    }
  }

  /** Says that every side that ends before this time has been sent. */
  void sealBefore(long timeMs) throws Exception {
    stages.get(0).advanceTo(timeMs == Long.MAX_VALUE ? timeMs : timeMs - 1);
    shuffle();
  }

  /** The watermark that the chains come with. */
  long watermarkMs() {
    return stages.get(Chains.ROUNDS).leastSentMs();
  }

  int stateEntries() {
    return stages.stream()
        .flatMap(stage -> stage.subtasks.stream())
        .mapToInt(KeyedOneInputStreamOperatorTestHarness::numKeyedStateEntries)
        .sum();
  }

  int timers() {
    return stages.stream()
        .flatMap(stage -> stage.subtasks.stream())
        .mapToInt(AbstractStreamOperatorTestHarness::numEventTimeTimers)
        .sum();
  }

  Checkpoint checkpoint() throws Exception {
    List<OperatorSubtaskState> states = new ArrayList<>();
    for (Stage stage : stages) {
      List<OperatorSubtaskState> parts = new ArrayList<>();
      for (var subtask : stage.subtasks) {
        parts.add(subtask.snapshot(1, 0));
      }
      states.add(
          AbstractStreamOperatorTestHarness.repackageState(
              parts.toArray(OperatorSubtaskState[]::new)));
    }
    return new Checkpoint(states, stages.get(0).subtasks.size());
  }

  @Override
  public void close() throws Exception {
    for (Stage stage : stages) {
      for (var subtask : stage.subtasks) {
        subtask.close();
      }
    }
  }

  private void shuffle() throws Exception {
    for (int round = 0; round <= Chains.ROUNDS; round++) {
      Stage stage = stages.get(round);
      for (int index = 0; index < stage.subtasks.size(); index++) {
        var subtask = stage.subtasks.get(index);
        for (Object element : subtask.getOutput()) {
          if (element instanceof Watermark watermark) {
            stage.sentMs[index] = watermark.getTimestamp();
          } else {
            stages.get(round + 1).send((Parcel) ((StreamRecord<?>) element).getValue());
          }
        }
        subtask.getOutput().clear();
        Queue<StreamRecord<byte[]>> chains = subtask.getSideOutput(Chains.WHOLE);
        while (chains != null && !chains.isEmpty()) {
          written.add(Chain.parseFrom(chains.remove().getValue()));
        }
      }
      if (round < Chains.ROUNDS) {
        stages.get(round + 1).advanceTo(stage.leastSentMs());
      }
    }
  }

  private static final class Stage {
    final List<KeyedOneInputStreamOperatorTestHarness<Integer, Parcel, Parcel>> subtasks =
        new ArrayList<>();
    final long[] sentMs;
    private long watermarkMs = Long.MIN_VALUE;

    Stage(int parallelism) {
      sentMs = new long[parallelism];
      Arrays.fill(sentMs, Long.MIN_VALUE);
    }

    void send(Parcel parcel) throws Exception {
      int to =
          KeyGroupRangeAssignment.assignKeyToParallelOperator(
              parcel.key(), KEY_GROUPS, sentMs.length);
      subtasks.get(to).processElement(new StreamRecord<>(parcel));
    }

    void advanceTo(long timeMs) throws Exception {
      if (timeMs > watermarkMs) {
        watermarkMs = timeMs;
        for (var subtask : subtasks) {
          subtask.processWatermark(timeMs);
        }
      }
    }

    long leastSentMs() {
      return Arrays.stream(sentMs).min().orElseThrow();
    }
  }
}
