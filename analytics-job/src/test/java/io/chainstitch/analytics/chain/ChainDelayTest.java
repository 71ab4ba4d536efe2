package io.chainstitch.analytics.chain;

import static io.chainstitch.oracle.Row.call;
import static org.assertj.core.api.Assertions.assertThat;

import io.chainstitch.analytics.figures.Fixture;
import io.chainstitch.link.Rule;
import io.chainstitch.link.Side;
import io.chainstitch.oracle.RandomRows;
import io.chainstitch.oracle.Row;
import io.chainstitch.proto.ChainWire.Chain;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.apache.flink.runtime.state.memory.MemoryStateBackend;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** How far the edge topic is when a chain comes out, and that no chain is the worse for it. */
class ChainDelayTest {
  private static final Rule RULE = Rule.DEFAULT;
  private static final long CHECKPOINT_MS = 72_000;
  private static final List<Side> SIDES = ChainOperatorsTest.sides(RULE, rows());

  private final List<Chain> written = new ArrayList<>();
  private final Map<String, Long> writtenAtMs = new HashMap<>();

  /** Writes the fixtures of this build into a directory. */
  public static void main(String[] args) throws Exception {
    Fixture fixture = new Fixture(Path.of(args[0]));
    ChainDelayTest test = new ChainDelayTest();
    try (Topology job = new Topology(new MemoryStateBackend(), 1, null, test.written)) {
      test.play(job, 0, CHECKPOINT_MS - 1_000);
      job.send(between(SIDES, CHECKPOINT_MS - 1_000, CHECKPOINT_MS));
      job.chooseBefore(CHECKPOINT_MS);
      job.save(fixture);
    }
    fixture.saveRecords("chains", test.written);
  }

  static List<Fixture> fixtures() throws IOException {
    return Fixture.in("chains-postponed");
  }

  @Test
  void longRequestsAndNewHostsDelayOnlyTheChainsThatMeetThem() throws Exception {
    try (Topology job = new Topology(new MemoryStateBackend(), 3, null, written)) {
      play(job, 0, 160_000);
    }

    for (int second = 30; second < 110; second++) {
      assertThat(writtenAtMs.get("calm" + second) - 1_000L * second).isBetween(5_000L, 16_000L);
    }
    assertThat(List.of("busy40", "busy52", "busy60", "long", "busy90", "first"))
        .map(writtenAtMs::get)
        .containsExactly(52_000L, 62_000L, 82_000L, 92_000L, 102_000L, 92_000L);
    assertThat(Chaining.hopsById(written).get("of long").getParentId()).isEqualTo("long");
    assertThat(written).containsExactlyInAnyOrderElementsOf(Chaining.direct(RULE, rows()));
  }

  @ParameterizedTest
  @ValueSource(longs = {1, 2, 3, 4, 5, 6})
  void restartsAtAnyTimeGiveTheDirectChains(long seed) throws Exception {
    Random random = new Random(seed);
    List<Row> rows = new ArrayList<>(rows());
    rows.addAll(RandomRows.awkward(random, 300, 40, 0, 120_000, seed % 2 == 0 ? 3_000 : 20_000));
    List<Side> sides = ChainOperatorsTest.sides(RULE, rows);
    try (Topology job = new Topology(new MemoryStateBackend(), 2, null, written)) {
      long nowMs = Long.MIN_VALUE;
      for (long untilMs = 0; untilMs < 160_000; untilMs += 1_000 + random.nextInt(9_000)) {
        job.send(between(sides, nowMs, untilMs));
        nowMs = untilMs;
        if (random.nextInt(4) == 0) {
          job.chooseBefore(nowMs);
          job.restart(1 + random.nextInt(3));
        }
        job.sealBefore(nowMs);
      }
      job.send(between(sides, nowMs, Long.MAX_VALUE));
      job.sealBefore(Long.MAX_VALUE);
    }

    assertThat(written).containsExactlyInAnyOrderElementsOf(Chaining.direct(RULE, rows));
  }

  @ParameterizedTest
  @MethodSource("fixtures")
  void storedPostponedStepsAndOpenCallsFinishTheChains(Fixture fixture) throws Exception {
    written.addAll(fixture.jsonRecords("chains", Chain.getDefaultInstance()));
    try (Topology job = new Topology(new MemoryStateBackend(), 2, fixture, written)) {
      job.sealBefore(CHECKPOINT_MS);
      play(job, CHECKPOINT_MS, 160_000);
    }

    assertThat(Chaining.faults(RULE, rows(), written)).isEmpty();
  }

  private void play(Topology job, long fromMs, long toMs) throws Exception {
    for (long nowMs = fromMs + 1_000; nowMs <= toMs; nowMs += 1_000) {
      job.send(between(SIDES, nowMs - 1_000, nowMs));
      job.sealBefore(nowMs);
      for (Chain chain : written) {
        writtenAtMs.putIfAbsent(chain.getRootId(), nowMs);
      }
    }
  }

  /** Two services with a request each second, half of which end in the next second. */
  private static List<Row> rows() {
    List<Row> rows = new ArrayList<>();
    for (int second = 0; second < 110; second++) {
      long atMs = 1_000L * second + (second % 2 == 0 ? 100 : 950);
      rows.add(call("calm" + second).from(101).to(102).between(0, 100).shiftedBy(atMs));
      rows.add(call("of calm" + second).from(102).to(103).between(10, 40).shiftedBy(atMs));
      rows.add(call("busy" + second).from(101).to(104).between(0, 100).shiftedBy(atMs));
      rows.add(call("of busy" + second).from(104).to(105).between(10, 40).shiftedBy(atMs));
    }
    rows.add(call("long").from(101).to(104).between(56_300, 75_300));
    rows.add(call("of long").from(104).to(105).between(56_400, 56_500));
    rows.add(call("first").from(101).to(106).between(61_000, 61_100));
    rows.add(call("of first").from(106).to(107).between(61_010, 61_040));
    return rows;
  }

  private static List<Side> between(List<Side> all, long fromMs, long toMs) {
    return all.stream()
        .filter(side -> side.call().endMs() >= fromMs && side.call().endMs() < toMs)
        .toList();
  }
}
