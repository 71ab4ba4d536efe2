package io.chainstitch.traffic;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.apache.flink.streaming.util.OperatorSnapshotUtil.readStateHandle;
import static org.apache.flink.streaming.util.OperatorSnapshotUtil.writeStateHandle;
import static org.assertj.core.api.Assertions.assertThat;

import io.chainstitch.flink.Parcel;
import io.chainstitch.flink.Shards;
import io.chainstitch.flink.Subtasks;
import io.chainstitch.json.ProtoJson;
import io.chainstitch.kafka.Output;
import io.chainstitch.oracle.TrafficOracle;
import io.chainstitch.proto.TrafficWire.TrafficTable;
import io.chainstitch.time.TimeRange;
import io.chainstitch.traffic.sflow.Datagram;
import io.chainstitch.traffic.tables.Network;
import io.chainstitch.traffic.tables.Standings;
import io.chainstitch.traffic.tables.Summer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.stream.Stream;
import org.apache.flink.runtime.state.memory.MemoryStateBackend;
import org.junit.jupiter.api.Test;

/**
 * State and records that a release wrote. {@code main} writes a new set; an old one never changes.
 */
class TrafficFixturesTest {
  private static final int KEY_GROUPS = 4;
  private static final Shards SHARDS = new Shards(KEY_GROUPS);

  @Test
  void everySetsStateGivesItsTablesAndLeavesNothingBehind() throws Exception {
    List<Path> sets;
    try (Stream<Path> all = Files.list(Path.of("src/test/resources/fixtures"))) {
      sets = all.toList();
    }
    assertThat(sets).isNotEmpty();
    for (Path set : sets) {
      try (Stages stages = new Stages(set, true)) {
        List<String> expected = Files.readAllLines(set.resolve("traffic.jsonl"));

        assertThat(json(stages.finish())).containsExactlyInAnyOrderElementsOf(expected);
        stages.rank.checkpoint();
        stages.tables.checkpoint();
        assertThat(stages.rank.entriesAndTimers() + stages.tables.entriesAndTimers()).isZero();
        assertThat(
                json(
                    Files.readAllLines(set.resolve("traffic.base64")).stream()
                        .map(Base64.getDecoder()::decode)
                        .toList()))
            .containsExactlyInAnyOrderElementsOf(expected);
      }
    }
  }

  /** The first window waits as standings, and the second as sums. */
  public static void main(String[] args) throws Exception {
    Path set = Files.createDirectory(Path.of(args[0]));
    Network network =
        Network.read(Files.writeString(set.resolve("network.yaml"), TrafficOracle.NETWORK));
    TrafficOracle oracle = new TrafficOracle(1);
    List<Parcel> sums = new ArrayList<>();
    Summer summer =
        new Summer(
            network,
            120_000,
            SHARDS::keyOf,
            fate -> {},
            (shard, sheet, part) -> sums.add(SheetOperator.parcel(shard, sheet, part)));
    for (long timeMs = 0; timeMs < 240_000; timeMs += 4_000) {
      summer.add(new Datagram(oracle.datagram(timeMs)), timeMs, Long.MIN_VALUE);
    }
    summer.flushUntil(Long.MAX_VALUE);
    try (Stages stages = new Stages(set, false)) {
      stages.rank.send(sums);
      stages.rankUntil(120_000);
      writeStateHandle(stages.rank.checkpoint(), set + "/rank.state");
      writeStateHandle(stages.tables.checkpoint(), set + "/tables.state");
      Files.write(set.resolve("traffic.jsonl"), oracle.tables());
      Files.write(
          set.resolve("traffic.base64"),
          stages.finish().stream().map(Base64.getEncoder()::encodeToString).toList());
    }
  }

  private static List<String> json(List<byte[]> values) throws Exception {
    List<String> lines = new ArrayList<>();
    for (byte[] value : values) {
      lines.add(new String(ProtoJson.toJson(TrafficTable.parseFrom(value)), UTF_8));
    }
    return lines;
  }

  /** The two operators that have keyed state. */
  private static final class Stages implements AutoCloseable {
    final Subtasks<Standings> rank;
    final Subtasks<Output> tables;

    Stages(Path set, boolean restored) throws Exception {
      var ranking = new RankOperator(Network.read(set.resolve("network.yaml")), null, 10);
      var heap = new MemoryStateBackend();
      rank = new Subtasks<>(ranking, RankOperator.TYPE, heap, KEY_GROUPS);
      tables = new Subtasks<>(new TableOperator(10, TimeRange.ALL), Output.TYPE, heap, KEY_GROUPS);
      rank.start(1, restored ? readStateHandle(set + "/rank.state") : null, 1);
      tables.start(1, restored ? readStateHandle(set + "/tables.state") : null, 1);
    }

    void rankUntil(long timeMs) throws Exception {
      rank.watermark(timeMs);
      tables.send(rank.takeOutput().stream().map(it -> TableOperator.parcel(it, SHARDS)).toList());
    }

    List<byte[]> finish() throws Exception {
      rankUntil(Long.MAX_VALUE);
      tables.watermark(Long.MAX_VALUE);
      return tables.takeOutput().stream().map(Output::value).toList();
    }

    @Override
    public void close() throws Exception {
      rank.close();
      tables.close();
    }
  }
}
