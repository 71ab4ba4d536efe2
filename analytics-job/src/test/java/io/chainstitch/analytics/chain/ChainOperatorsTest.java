package io.chainstitch.analytics.chain;

import static io.chainstitch.oracle.Row.call;
import static org.assertj.core.api.Assertions.assertThat;

import io.chainstitch.analytics.parent.Scene;
import io.chainstitch.analytics.parent.StoredModel;
import io.chainstitch.call.Call;
import io.chainstitch.kafka.EdgeEvent;
import io.chainstitch.link.DirectLinker;
import io.chainstitch.link.LinkedCall;
import io.chainstitch.link.Rule;
import io.chainstitch.link.Side;
import io.chainstitch.oracle.RandomRows;
import io.chainstitch.oracle.Row;
import io.chainstitch.proto.ChainWire.Chain;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.flink.contrib.streaming.state.RocksDBStateBackend;
import org.apache.flink.runtime.state.StateBackend;
import org.apache.flink.runtime.state.memory.MemoryStateBackend;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ChainOperatorsTest {
  private static final StateBackend HEAP = new MemoryStateBackend();
  private static final Rule SKEWED = new Rule(20_000, 3, 10_000);
  private static final List<Row> PAIR =
      List.of(
          call("a").from(1).to(2).between(1000, 2500), call("b").from(2).to(3).between(1100, 1300));

  private final List<Chain> written = new ArrayList<>();

  @ParameterizedTest
  @CsvSource({"1, 4, 20000, 0", "2, 6, 20000, 3", "3, 10, 1500, 700", "4, 20, 45000, 1"})
  void anyOrderWatermarksRestartsAndParallelismGiveTheDirectChains(
      long seed, int hosts, int maxLatencyMs, int skewMs) throws Exception {
    Rule rule = new Rule(maxLatencyMs, skewMs, 10_000);
    Random random = new Random(seed);
    List<Row> rows = RandomRows.awkward(random, 1_200, hosts, -20_000, 120_000, maxLatencyMs);

    play(HEAP, rule, rows, random, 1, 3, 2, 1);

    assertThat(written).containsExactlyInAnyOrderElementsOf(Chaining.direct(rule, rows));
  }

  @Test
  void evidenceAndClocksGiveTheDirectChainsAcrossRestarts() throws Exception {
    List<Call> calls = Scene.withAllEvidence();

    playSides(HEAP, Rule.DEFAULT, sidesOfCalls(Rule.DEFAULT, calls), new Random(9), 1, 3, 2, 1);

    assertThat(written).containsExactlyInAnyOrderElementsOf(Chaining.ofCalls(Rule.DEFAULT, calls));
  }

  @Test
  void rocksDbRestoresAtAnotherParallelism(@TempDir Path dir) throws Exception {
    RocksDBStateBackend rocksDb = new RocksDBStateBackend(new MemoryStateBackend());
    rocksDb.setDbStoragePath(dir.toString());
    rocksDb.setPriorityQueueStateType(RocksDBStateBackend.PriorityQueueStateType.HEAP);
    Random random = new Random(5);
    List<Row> rows = RandomRows.awkward(random, 600, 6, 0, 120_000, 20_000);

    play(rocksDb, SKEWED, rows, random, 1, 2);

    assertThat(written).containsExactlyInAnyOrderElementsOf(Chaining.direct(SKEWED, rows));
  }

  @Test
  void chainThatCrossesMoreSecondsThanThereAreRoundsComesOutWhole() throws Exception {
    List<Row> rows =
        IntStream.range(0, 18)
            .mapToObj(i -> call("c" + i).from(i).to(i + 1).between(i, 19_500 - 1_000 * i))
            .toList();

    play(HEAP, Rule.DEFAULT, rows, new Random(6), 3);

    assertThat(written).singleElement().extracting(Chain::getHopCount).isEqualTo(18);
    assertThat(Chaining.faults(Rule.DEFAULT, rows, written)).isEmpty();
  }

  @Test
  void flushGivesTheLastChainsAndAStreamThatResumesGoesOnAsIfThereHadBeenNone() throws Exception {
    List<Row> before = RandomRows.awkward(new Random(7), 400, 5, 0, 30_000, 2_000);
    List<Row> after = RandomRows.awkward(new Random(8), 400, 5, 80_000, 30_000, 2_000);
    long flushMs = before.stream().mapToLong(Row::end).max().orElseThrow() + 1;
    try (Topology topology = new Topology(HEAP, 2, null, written)) {
      topology.announce(SKEWED);
      topology.send(sides(SKEWED, before));
      // Another partition may already have been read past the flush.
      topology.send(sides(SKEWED, after));
      topology.sealBefore(flushMs);
      topology.send(EdgeEvent.flush(flushMs));

      assertThat(written).containsExactlyInAnyOrderElementsOf(Chaining.direct(SKEWED, before));
      assertThat(topology.watermarkMs()).isEqualTo(flushMs - 1);

      finish(topology);
    }
    List<Row> all = Stream.concat(before.stream(), after.stream()).toList();
    assertThat(written).containsExactlyInAnyOrderElementsOf(Chaining.direct(SKEWED, all));
  }

  @Test
  void twoFlushesWithinOneSecondEachGiveTheirChains() throws Exception {
    List<Row> later =
        List.of(
            call("c").from(1).to(2).between(2600, 2800),
            call("d").from(2).to(3).between(2610, 2700));
    try (Topology topology = new Topology(HEAP, 2, null, written)) {
      topology.announce(Rule.DEFAULT);
      topology.send(sides(Rule.DEFAULT, PAIR));
      // The notice may overtake the watermark of another source.
      topology.send(EdgeEvent.flush(2501));
      topology.sealBefore(2501);
      assertThat(written).map(Chain::getRootId).containsExactly("a");

      topology.send(sides(Rule.DEFAULT, later));
      topology.sealBefore(2801);
      topology.send(EdgeEvent.flush(2801));
      assertThat(written).map(Chain::getHopCount).containsExactly(2, 2);
      finish(topology);
    }
  }

  @Test
  void modelOfAnIdleHostExpires() throws Exception {
    try (Topology topology = new Topology(HEAP, 1, null, written)) {
      topology.send(sides(Rule.DEFAULT, PAIR));
      topology.sealBefore(100_000);
      assertThat(topology.entriesAndTimers()).isEqualTo(1);

      topology.sealBefore(100_000 + StoredModel.IDLE_LIMIT_MS);
      assertThat(topology.entriesAndTimers()).isZero();
    }
  }

  @Test
  void childOfAParentWhoseSentSideWasLostHeadsAChain() throws Exception {
    try (Topology topology = new Topology(HEAP, 2, null, written)) {
      List<LinkedCall> results = Chaining.link(Rule.DEFAULT, PAIR);
      topology.send(List.of(results.get(0).sent(), results.get(1).received()));
      finish(topology);
    }

    assertThat(written).map(Chain::getRootId).containsExactly("b");
    assertThat(written.get(0).getFlagsList()).containsExactly(Chain.Flag.HEADLESS);
  }

  @Test
  void sidesBehindTheWatermarkOrWrittenTwiceStillGiveEachCallOnce() throws Exception {
    try (Topology topology = new Topology(HEAP, 2, null, written)) {
      topology.sealBefore(500_000);
      topology.send(sides(Rule.DEFAULT, PAIR));
      topology.send(sides(Rule.DEFAULT, PAIR));
      topology.sealBefore(510_000);

      assertThat(Chaining.faults(Rule.DEFAULT, PAIR, written)).isEmpty();
      finish(topology);
    }
  }

  /** Sends the sides in batches, with a restart at each of these parallelisms along the way. */
  private void play(
      StateBackend backend, Rule rule, List<Row> rows, Random random, int... parallelisms)
      throws Exception {
    playSides(backend, rule, sides(rule, rows), random, parallelisms);
  }

  private void playSides(
      StateBackend backend, Rule rule, List<Side> sides, Random random, int... parallelisms)
      throws Exception {
    int sent = 0;
    try (Topology topology = new Topology(backend, parallelisms[0], null, written)) {
      for (int run = 1; run <= parallelisms.length; run++) {
        for (int until = sides.size() * run / parallelisms.length; sent < until; ) {
          List<Side> batch = sides.subList(sent, Math.min(until, sent + 1 + random.nextInt(150)));
          Collections.shuffle(batch, random);
          topology.send(batch);
          sent += batch.size();
          if (sent < sides.size()) {
            topology.announce(rule);
            topology.sealBefore(sides.get(sent).call().endMs());
          }
        }
        if (run < parallelisms.length) {
          topology.restart(parallelisms[run]);
        }
      }
      if (backend == HEAP) {
        finish(topology);
      } else {
        topology.sealBefore(Long.MAX_VALUE);
      }
    }
  }

  private static void finish(Topology topology) throws Exception {
    topology.sealBefore(Long.MAX_VALUE);
    assertThat(topology.entriesAndTimers()).isZero();
  }

  /** In order of their ends. */
  static List<Side> sides(Rule rule, List<Row> rows) {
    return sidesOf(Chaining.link(rule, rows));
  }

  static List<Side> sidesOfCalls(Rule rule, List<Call> calls) {
    return sidesOf(DirectLinker.linkAll(rule, new ArrayList<>(calls)));
  }

  private static List<Side> sidesOf(List<LinkedCall> results) {
    List<Side> sides = new ArrayList<>();
    results.forEach(result -> sides.addAll(List.of(result.sent(), result.received())));
    return sides;
  }
}
