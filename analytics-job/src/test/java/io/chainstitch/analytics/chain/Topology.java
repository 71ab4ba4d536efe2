package io.chainstitch.analytics.chain;

import io.chainstitch.analytics.figures.Fixture;
import io.chainstitch.flink.Parcel;
import io.chainstitch.flink.Shards;
import io.chainstitch.flink.Subtasks;
import io.chainstitch.kafka.EdgeEvent;
import io.chainstitch.link.Rule;
import io.chainstitch.link.Side;
import io.chainstitch.proto.ChainWire.Chain;
import java.util.ArrayList;
import java.util.List;
import org.apache.flink.api.common.functions.util.ListCollector;
import org.apache.flink.runtime.state.StateBackend;
import org.apache.flink.runtime.state.memory.MemoryStateBackend;

/** The operators of {@link Chains} in test harnesses, joined as Flink would join them. */
final class Topology implements AutoCloseable {
  private static final int KEY_GROUPS = 8;
  private static final Shards SHARDS = new Shards(KEY_GROUPS);

  /** The chooser, then the rounds. */
  private final List<Subtasks<Parcel>> stages = new ArrayList<>();

  private final Subtasks<Parcel> late =
      new Subtasks<>(new LateLinksOperator(), Parcel.TYPE, new MemoryStateBackend(), KEY_GROUPS);

  private final List<Chain> written;

  /** Starts from a fixture, unless that is null, and adds each chain to the list. */
  Topology(StateBackend backend, int parallelism, Fixture saved, List<Chain> written)
      throws Exception {
    this.written = written;
    for (int round = 0; round <= Chains.ROUNDS; round++) {
      var operator = round == 0 ? new ChooseOperator(SHARDS) : new StitchOperator(round, SHARDS);
      stages.add(
          new Subtasks<>(operator, Parcel.TYPE, backend, KEY_GROUPS)
              .start(parallelism, saved == null ? null : saved.state(name(round)), 1));
    }
    late.start(parallelism, null, 0);
  }

  void announce(Rule rule) throws Exception {
    send(EdgeEvent.rule(rule.maxLatencyMs(), rule.clockSkewMs()));
  }

  void send(List<Side> sides) throws Exception {
    for (Side side : sides) {
      send(EdgeEvent.of(side));
    }
  }

  void send(EdgeEvent event) throws Exception {
    List<Parcel> parcels = new ArrayList<>();
    new HostAddresser(SHARDS, KEY_GROUPS).flatMap(event, new ListCollector<>(parcels));
    stages.get(0).send(parcels);
    if (event.isFlush()) {
      shuffle(true);
    }
  }

  /** Says that every side that ends before this time has been sent. */
  void sealBefore(long timeMs) throws Exception {
    stages.get(0).frontier(timeMs);
    shuffle(true);
  }

  /** Goes from this time to the end of time, as a live stream would for a minute. */
  void sealFrom(long timeMs) throws Exception {
    for (int second = 0; second < 60; second++) {
      sealBefore(timeMs + 1_000L * second);
    }
    sealBefore(Long.MAX_VALUE);
  }

  /**
   * As {@link #sealBefore}, as far as a checkpoint sees it that comes before the last shard's step.
   */
  void chooseBefore(long timeMs) throws Exception {
    stages.get(0).frontier(timeMs);
    shuffle(false);
  }

  /** The watermark that the chains come with. */
  long watermarkMs() {
    return stages.get(Chains.ROUNDS).sentWatermarkMs();
  }

  /** On the heap backend. */
  int entriesAndTimers() throws Exception {
    int held = 0;
    for (Subtasks<Parcel> stage : stages) {
      stage.checkpoint();
      held += stage.entriesAndTimers();
    }
    return held;
  }

  void save(Fixture fixture) throws Exception {
    for (int round = 0; round <= Chains.ROUNDS; round++) {
      fixture.saveState(name(round), stages.get(round).checkpoint());
    }
  }

  void restart(int parallelism) throws Exception {
    for (Subtasks<Parcel> stage : stages) {
      stage.restart(parallelism);
    }
    late.restart(parallelism);
  }

  @Override
  public void close() throws Exception {
    for (Subtasks<Parcel> stage : stages) {
      stage.close();
    }
    late.close();
  }

  private void shuffle(boolean withWatermarks) throws Exception {
    Subtasks<Parcel> chooser = stages.get(0);
    for (int index = 0; index < late.all.size(); index++) {
      for (Parcel parcel : chooser.takeSideOutput(index, Chains.LATE)) {
        late.all.get(index).processElement(parcel, 0);
      }
    }
    List<Parcel> pieces = chooser.takeOutput();
    long watermarkMs = chooser.sentWatermarkMs();
    late.watermark(watermarkMs);
    for (int round = 1; round <= Chains.ROUNDS; round++) {
      Subtasks<Parcel> stage = stages.get(round);
      stage.send(pieces);
      if (round == Chains.QUICK_ROUNDS + 1) {
        stage.send(late.takeOutput());
        watermarkMs = Math.min(watermarkMs, late.sentWatermarkMs());
      }
      if (withWatermarks && watermarkMs > stage.sentWatermarkMs()) {
        stage.watermark(watermarkMs);
      }
      pieces = stage.takeOutput();
      for (byte[] chain : stage.takeSideOutput(Chains.WHOLE)) {
        written.add(Chain.parseFrom(chain));
      }
    }
  }

  private static String name(int round) {
    return round == 0 ? "choose-parents" : "stitch-" + round;
  }
}
