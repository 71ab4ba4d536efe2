package io.chainstitch.analytics.chain;

import static io.chainstitch.oracle.Row.call;
import static org.assertj.core.api.Assertions.assertThat;

import io.chainstitch.analytics.figures.Fixture;
import io.chainstitch.link.Rule;
import io.chainstitch.link.Side;
import io.chainstitch.oracle.Row;
import io.chainstitch.proto.ChainWire.Chain;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.apache.flink.runtime.state.memory.MemoryStateBackend;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class ChainFixturesTest {
  private static final Rule RULE = new Rule(20_000, 3, 10_000);
  private static final long CHECKPOINT_MS = 95_000;

  /** Writes the fixtures of this build into a directory. */
  public static void main(String[] args) throws Exception {
    Fixture fixture = new Fixture(Path.of(args[0]));
    List<Chain> written = new ArrayList<>();
    try (Topology job = new Topology(new MemoryStateBackend(), 1, null, written)) {
      job.announce(RULE);
      job.send(sides(true));
      job.sealBefore(CHECKPOINT_MS);
      job.save(fixture);
    }
    fixture.saveRecords("chains", written);
  }

  static List<Fixture> fixtures() throws IOException {
    return Fixture.in("chains");
  }

  @ParameterizedTest
  @MethodSource("fixtures")
  void storedCallsPiecesAndModelsFinishTheChains(Fixture fixture) throws Exception {
    List<Chain> written = fixture.jsonRecords("chains", Chain.getDefaultInstance());
    try (Topology job = new Topology(new MemoryStateBackend(), 1, fixture, written)) {
      job.send(sides(false));
      job.sealFrom(CHECKPOINT_MS);
    }

    assertThat(Chaining.faults(RULE, rows(), written)).isEmpty();
    assertThat(Chaining.hopsById(written).get("doubtful").getParentId()).isEqualTo("usual");
  }

  @ParameterizedTest
  @MethodSource("fixtures")
  void storedRecordsReadAsTheyWereMeant(Fixture fixture) throws Exception {
    List<Chain> records = fixture.jsonRecords("chains", Chain.getDefaultInstance());

    assertThat(fixture.protobufRecords("chains", Chain.getDefaultInstance())).isEqualTo(records);
    assertThat(records.get(0).getHopsList())
        .map(hop -> hop.getParentId() + ">" + hop.getId() + " " + hop.getSelfMs())
        .containsExactly(">a0 90", "a0>b0 10");
  }

  private static List<Row> rows() {
    List<Row> rows = new ArrayList<>();
    for (int i = 0; i < 20; i++) {
      rows.add(call("a" + i).from(1).to(2).between(0, 100).shiftedBy(1_000L * i));
      rows.add(call("b" + i).from(2).to(3).between(60, 70).shiftedBy(1_000L * i));
    }
    // Chains of every depth, whose tops are still to be joined, leave a piece in every round.
    for (int depth = 1; depth <= Chains.ROUNDS + 2; depth++) {
      for (int i = 0; i <= depth; i++) {
        Row hop = call("d" + depth + "-" + i).from(10 * depth + i).to(10 * depth + i + 1);
        rows.add(hop.between(36_000 + i, i == 0 ? 52_000 : 47_500 - 1_000 * i));
      }
    }
    rows.add(call("open").from(4).to(5).between(62_000, 81_000));
    rows.add(call("early").from(5).to(6).between(62_100, 62_200));
    rows.add(call("long").from(5).to(6).between(70_000, 81_002));
    rows.add(call("before").from(4).to(5).between(1_000, 1_300));
    rows.add(call("taught").from(5).to(6).between(1_100, 1_200));
    // Only the stored model knows that host 2 calls on after 60 ms.
    rows.add(call("usual").from(1).to(2).between(100_000, 100_100));
    rows.add(call("nearer").from(1).to(2).between(100_058, 100_072));
    rows.add(call("doubtful").from(2).to(3).between(100_060, 100_070));
    return rows;
  }

  private static List<Side> sides(boolean beforeCheckpoint) {
    return ChainOperatorsTest.sides(RULE, rows()).stream()
        .filter(side -> side.call().endMs() < CHECKPOINT_MS == beforeCheckpoint)
        .toList();
  }
}
