package io.chainstitch.detector;

import static io.chainstitch.oracle.Row.call;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.chainstitch.flink.Parcel;
import io.chainstitch.link.Rule;
import io.chainstitch.options.Topic;
import io.chainstitch.oracle.Oracle;
import io.chainstitch.oracle.RandomRows;
import io.chainstitch.oracle.Result;
import io.chainstitch.oracle.Row;
import io.chainstitch.progress.MarkerTable;
import io.chainstitch.proto.Wire;
import io.chainstitch.time.Slices;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.apache.flink.contrib.streaming.state.RocksDBStateBackend;
import org.apache.flink.runtime.state.StateBackend;
import org.apache.flink.runtime.state.memory.MemoryStateBackend;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class LinkOperatorTest {
  private static final StateBackend HEAP = new MemoryStateBackend(1 << 28);

  static IntStream seeds() {
    return IntStream.range(0, 36);
  }

  //  a --> b, where a lasts for three slices
  @Test
  void sideIsWrittenAtItsHostWhenTheFrontierPassesItsEnd() throws Exception {
    try (Detector detector = new Detector(Rule.DEFAULT, HEAP, 1)) {
      detector.send(call("b").from(2).to(3).between(1100, 1300));
      detector.send(call("a").from(1).to(2).between(1000, 3500));

      detector.frontier(1300);
      assertThat(results(detector)).isEmpty();

      detector.frontier(1301);
      assertThat(results(detector))
          .singleElement()
          .extracting(Result::parents)
          .isEqualTo(List.of("a"));

      detector.frontier(3501);
      assertThat(results(detector)).extracting(Result::children).contains(List.of("b"));
      assertThat(
              detector.outputs(Topic.EDGES).stream()
                  .filter(o -> !o.isForEveryPartition())
                  .map(o -> new String(o.key(), UTF_8)))
          .containsExactlyInAnyOrder("10.0.0.1", "10.0.0.2", "10.0.0.2", "10.0.0.3");
      assertThat(detector.leftOver()).isZero();
    }
  }

  @Test
  void drainIsMarkedWithTheLastEndAndNotTheEndOfTime() throws Exception {
    try (Detector detector = new Detector(Rule.DEFAULT, HEAP, 1)) {
      detector.send(call("a").between(1000, 90_000));
      detector.frontier(2000);
      detector.frontier(2500);
      detector.frontier(Long.MAX_VALUE);

      assertThat(
              markers(detector)
                  .map(m -> m.getSealedBeforeMs() + " " + m.getFlushed() + " " + m.getDrained()))
          .containsExactly("2000 false false", "2500 true false", "90001 true true");
      assertThat(detector.leftOver()).isZero();
    }
  }

  @Test
  void longAdvanceIsMarkedBetweenItsSlices() throws Exception {
    try (Detector detector = new Detector(Rule.DEFAULT, HEAP, 1)) {
      detector.frontier(1000);
      for (int host = 1; host <= 10; host++) {
        detector.send(call("late" + host).from(host).to(host + 10).between(4100, 4200));
        detector.send(call("soon" + host).from(host).to(host + 10).between(1100, 1200));
      }
      detector.frontier(9000);

      List<String> expected = new ArrayList<>(List.of("marker 1000"));
      expected.addAll(Collections.nCopies(20, "side 1200"));
      expected.add("marker 4000");
      expected.addAll(Collections.nCopies(20, "side 4200"));
      expected.add("marker 9000");
      // Those for hot hosts keep step, or they would hold the readers back.
      expected.addAll(List.of("marker 1000", "marker 4000", "marker 9000"));
      assertThat(detector.edges())
          .map(
              record ->
                  record.hasMarker()
                      ? "marker " + record.getMarker().getSealedBeforeMs()
                      : "side "
                          + (record.hasSent() ? record.getSent() : record.getReceived())
                              .getEndAtMs())
          .isEqualTo(expected);
    }
  }

  @Test
  void standingMarkerIsRepeatedEachMinute() throws Exception {
    try (Detector detector = new Detector(Rule.DEFAULT, HEAP, 1)) {
      detector.checkpoint(60_000);
      assertThat(markers(detector)).isEmpty();

      detector.frontier(2000);
      detector.checkpoint(119_999);
      assertThat(markers(detector)).hasSize(1);

      detector.checkpoint(120_000);
      assertThat(markers(detector)).hasSize(2);
    }
  }

  @Test
  void lateCallsAndRejectsAreTalliedOnceThereIsATime() throws Exception {
    try (Detector detector = new Detector(Rule.DEFAULT, HEAP, 1)) {
      detector.send(
          new Parcel(
              0,
              ParcelKind.REJECT,
              0,
              Wire.Reject.newBuilder().setReason("r").build().toByteArray()));
      for (long lateByMs : new long[] {5, 7}) {
        detector.send(
            new Parcel(
                0,
                ParcelKind.LATE,
                0,
                Wire.LateCall.newBuilder().setLateByMs(lateByMs).build().toByteArray()));
      }
      detector.restart(2);
      detector.frontier(4000);

      assertThat(detector.outputs(Topic.LATE)).hasSize(2);
      assertThat(detector.outputs(Topic.REJECTS)).hasSize(1);
      assertThat(
              detector.edges().stream()
                  .filter(Wire.EdgeRecord::hasTally)
                  .map(Wire.EdgeRecord::getTally))
          .containsExactly(
              Wire.Tally.newBuilder()
                  .setAtMs(4000)
                  .setLateCalls(2)
                  .setTotalLateByMs(12)
                  .setMaxLateByMs(7)
                  .setRejects(1)
                  .build());
    }
  }

  /** Frontiers come anywhere and too early, so some calls are late; the rest must be exact. */
  @ParameterizedTest
  @MethodSource("seeds")
  void equalsTheOracleOnEveryAcceptedCall(int seed, @TempDir Path dir) throws Exception {
    Random random = new Random(seed);
    boolean rocksDb = seed % 9 == 0;
    int maxLatencyMs = seed % 2 == 0 ? 20_000 : 1_500;
    Rule rule =
        new Rule(maxLatencyMs, new int[] {0, 3, 1_700}[seed % 3], seed % 5 == 0 ? 2 : 10_000);
    List<Row> rows = RandomRows.awkward(random, 700, 2 + seed % 7, -20_000, 150_000, maxLatencyMs);
    boolean hasRush = seed % 4 != 3;
    if (hasRush) {
      rows.addAll(rush(random, random.nextInt(100_000), maxLatencyMs));
    }
    List<Row> stream =
        RandomRows.disordered(random, rows, seed % 4 < 2 ? Row::start : Row::end, 30_000);
    boolean hasty = seed >= 18;
    List<Row> accepted = new ArrayList<>();
    long frontierMs = Long.MIN_VALUE;

    try (Detector detector =
        new Detector(rule, rocksDb ? new RocksDBStateBackend(dir.toUri()) : HEAP, 2)) {
      for (Row row : stream) {
        if (rule.lateByMs(Detector.callOf(row), frontierMs) == 0) {
          accepted.add(row);
          detector.send(row);
        }
        long nextMs =
            hasty
                ? rule.frontierMs(row.start(), 10_000)
                : Slices.startOf(rule.frontierMs(row.start(), 30_000));
        if (nextMs > frontierMs) {
          frontierMs = nextMs;
          detector.frontier(frontierMs);
          assertThat(results(detector))
              .hasSize(sealedBy(accepted, rule.sealedBeforeMs(frontierMs)));
        }
        if (random.nextInt(250) == 0) {
          detector.restart((hasRush ? 2 : 1) + random.nextInt(3));
        }
      }
      detector.frontier(
          rows.stream().mapToLong(Row::end).max().orElseThrow() + rule.clockSkewMs() + 1);

      assertThat(accepted.size() == rows.size() || hasty).isTrue();
      assertThat(new HashSet<>(results(detector)))
          .isEqualTo(
              new HashSet<>(
                  new Oracle(maxLatencyMs, rule.clockSkewMs(), rule.maxLinks()).link(accepted)));
      assertThat(!hasRush || hasty || detector.hotSides() > 0).isTrue();
      assertThat(rocksDb ? 0 : detector.leftOver()).isZero();
    }
  }

  /** It is hot in every other second only, which taking turns would give to half of them. */
  @Test
  void subtasksShareTheEdgesOfAHotHostThroughARescale() throws Exception {
    List<Row> rows = new ArrayList<>();
    try (Detector detector = new Detector(Rule.DEFAULT, HEAP, 2)) {
      for (int second = 0; second < 32; second += 2) {
        for (int i = 0; i < 20; i++) {
          long atMs = second * 1_000 + i;
          rows.add(call("in" + rows.size()).from(100 + i).to(1).between(atMs, atMs + 2_500));
          rows.add(call("out" + rows.size()).from(1).to(200 + i).between(atMs + 50, atMs + 90));
        }
      }
      for (Row row : rows) {
        detector.send(row);
      }
      detector.restart(4);
      detector.frontier(Long.MAX_VALUE);

      List<Result> right = Oracle.DEFAULT.link(rows);
      long edges = right.stream().mapToLong(Result::parentCount).sum();
      assertThat(new HashSet<>(results(detector))).isEqualTo(new HashSet<>(right));
      assertThat(LongStream.of(detector.edgesBySubtask()))
          .hasSize(4)
          .allMatch(found -> found < 0.3 * edges);
    }
  }

  @Test
  void busyHostsThatAreAlikeAreNotHot() throws Exception {
    try (Detector detector = new Detector(Rule.DEFAULT, HEAP, 2)) {
      for (int host = 0; host < 60; host++) {
        for (int i = 0; i < 40; i++) {
          long atMs = 1_000 * (i % 2) + i;
          detector.send(call("in" + i).from(1_000 + i).to(host).between(atMs, atMs + 500));
          detector.send(call("out" + i).from(host).to(2_000 + i).between(atMs + 50, atMs + 90));
        }
      }
      // The first slice has none before it to be compared with.
      detector.frontier(1_000);
      long inFirstSlice = detector.hotSides();
      detector.frontier(2_000);

      assertThat(detector.hotSides()).isEqualTo(inFirstSlice).isPositive();
    }
  }

  /** Four seconds in which two hosts are hot. Long ids make a slice fill several parcels. */
  private static List<Row> rush(Random random, long fromMs, int maxLatencyMs) {
    return RandomRows.awkward(random, 600, 2, fromMs, 4_000, maxLatencyMs).stream()
        .map(
            row ->
                new Row(
                    row.id() + "-".repeat(240),
                    row.src(),
                    row.dst(),
                    row.start(),
                    row.latency(),
                    row.end()))
        .toList();
  }

  private static int sealedBy(List<Row> rows, long beforeMs) {
    return (int) rows.stream().filter(row -> row.end() < beforeMs).distinct().count();
  }

  private static Stream<Wire.Marker> markers(Detector detector) throws Exception {
    return detector.edges().stream()
        .filter(Wire.EdgeRecord::hasMarker)
        .map(Wire.EdgeRecord::getMarker)
        .filter(marker -> marker.getFirstKeyGroup() == 0);
  }

  /** The calls with both sides written. No side may be written twice, or behind the markers. */
  private static List<Result> results(Detector detector) throws Exception {
    Map<Row, Wire.LinkedCall> sent = new HashMap<>();
    Map<Row, Wire.LinkedCall> received = new HashMap<>();
    MarkerTable markers = new MarkerTable();
    for (Wire.EdgeRecord record : detector.edges()) {
      if (record.hasMarker()) {
        markers.add(record.getMarker());
      } else if (record.hasSent() || record.hasReceived()) {
        Wire.LinkedCall s = record.hasSent() ? record.getSent() : record.getReceived();
        if (s.getEndAtMs() < markers.sealedBeforeMs()) {
          throw new AssertionError("behind the markers: " + record);
        }
        Row row =
            new Row(
                s.getId(),
                s.getSrcIp(),
                s.getDstIp(),
                s.getStartAtMs(),
                s.getLatencyMsec(),
                s.getEndAtMs());
        if ((record.hasSent() ? sent : received).put(row, s) != null) {
          throw new AssertionError("written twice: " + record);
        }
      }
    }
    List<Result> results = new ArrayList<>();
    received.forEach(
        (row, down) -> {
          Wire.LinkedCall up = sent.get(row);
          List<String> flags =
              Stream.concat(up.getFlagsList().stream(), down.getFlagsList().stream())
                  .distinct()
                  .sorted()
                  .map(Enum::name)
                  .toList();
          results.add(
              new Result(
                  row,
                  up.getParentsList(),
                  down.getChildrenList(),
                  up.getParentCount(),
                  down.getChildCount(),
                  flags));
        });
    return results;
  }
}
