package io.chainstitch.detector;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.collect.Iterables;
import io.chainstitch.call.Call;
import io.chainstitch.call.Details;
import io.chainstitch.flink.Parcel;
import io.chainstitch.formats.Inventory;
import io.chainstitch.join.Span;
import io.chainstitch.join.Span.Kind;
import io.chainstitch.link.Rule;
import io.chainstitch.options.JoinOptions;
import io.chainstitch.oracle.RandomRows;
import io.chainstitch.oracle.RandomSpans;
import io.chainstitch.oracle.Row;
import io.chainstitch.oracle.SpanOracle;
import io.chainstitch.oracle.SpanRow;
import io.chainstitch.time.Slices;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Random;
import org.apache.flink.contrib.streaming.state.RocksDBStateBackend;
import org.apache.flink.runtime.state.StateBackend;
import org.apache.flink.runtime.state.memory.MemoryStateBackend;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import picocli.CommandLine;

class JoinStageTest {
  static final StateBackend HEAP = new MemoryStateBackend(1 << 28);
  static final Routes SPANS = new Routes(Rule.DEFAULT, Joining.KEY_GROUPS, new JoinOptions());
  static final JoinOptions WITHIN_5_MS =
      CommandLine.populateCommand(new JoinOptions(), "--merge-twins=5ms");
  static final Routes TWINS = new Routes(Rule.DEFAULT, Joining.KEY_GROUPS, WITHIN_5_MS);

  static final String LARGE = "x".repeat(2_000);

  private static final SpanRow CLIENT =
      new SpanRow("t", "c", "", "client", "web", "", 101_000_000, 101_050_000);
  private static final SpanRow SERVER =
      new SpanRow("t", "s", "c", "server", "cart", "", 101_001_000, 101_049_000);

  @Test
  void theFrontierWaitsForAHalfThatMayStillBeJoined() throws Exception {
    try (Joining stage = spans(HEAP).start(1, null, 0)) {
      stage.frontier(90_000);
      stage.send(parcel(SERVER));
      stage.frontier(100_000);
      assertThat(stage.passedOnMs()).isEqualTo(100_000);

      stage.send(parcel(CLIENT));
      stage.frontier(109_000);
      assertThat(stage.rows()).isEmpty();
      assertThat(stage.passedOnMs()).isEqualTo(100_000);

      stage.frontier(110_000);
      assertThat(stage.rows()).containsExactly(Row.fromCsv("s,web,cart,101000,50,101050"));
      assertThat(stage.passedOnMs()).isEqualTo(110_000);
      assertThat(stage.leftOver()).isZero();
    }
  }

  @Test
  void aFlushSettlesAllAndTheStageGoesOnAfterIt() throws Exception {
    try (Joining stage = spans(HEAP).start(2, null, 0)) {
      stage.send(parcel(CLIENT));
      stage.frontier(101_051);
      assertThat(stage.rows()).containsExactly(Row.fromCsv("c,web,unknown,101000,50,101050"));
      assertThat(stage.passedOnMs()).isEqualTo(101_051);
      assertThat(stage.leftOver()).isZero();

      stage.send(parcel(new SpanRow("u", "r", "", "server", "web", "", 102_000_000, 102_001_000)));
      stage.restart(1);
      stage.frontier(103_000);
      stage.frontier(110_000);
      assertThat(stage.rows()).extracting(Row::id).containsExactly("c", "r");
    }
  }

  @Test
  void aFlushThatFallsBetweenTwoHalvesDoesNotPartThem() throws Exception {
    try (Joining stage = spans(HEAP).start(1, null, 0)) {
      stage.send(parcel(new SpanRow("t", "c", "", "client", "web", "", 101_000_000, 118_000_000)));
      stage.send(parcel(new SpanRow("t", "s", "c", "server", "db", "", 117_000_000, 117_500_000)));
      stage.frontier(101_500);
      stage.frontier(Long.MAX_VALUE);

      assertThat(stage.rows()).containsExactly(Row.fromCsv("s,web,db,101000,17000,118000"));
    }
  }

  @Test
  void aStandInWaitsForItsSpanAlsoWhenTheSkewIsLoweredAtARestore() throws Exception {
    Routes patient =
        new Routes(
            Rule.DEFAULT,
            Joining.KEY_GROUPS,
            CommandLine.populateCommand(new JoinOptions(), "--span-skew=30s"));
    try (Joining stage = spans(HEAP).start(1, null, 0)) {
      for (Parcel parcel :
          Iterables.concat(parcels(patient, CLIENT, LARGE), parcels(patient, SERVER, LARGE))) {
        stage.send(parcel);
      }
      for (long frontierMs = 100_000; frontierMs <= 140_000; frontierMs += 1_000) {
        stage.frontier(frontierMs);
      }

      assertThat(stage.calls())
          .singleElement()
          .satisfies(call -> assertThat(call.details().tags()).containsOnlyKeys("web", "cart"));
      assertThat(stage.leftOver()).isZero();
    }
  }

  @Test
  void theStageOfWireIdsHoldsTheFrontierOnlyWhileItHoldsARecord() throws Exception {
    List<Parcel> parcels = new ArrayList<>();
    SPANS.call(
        Details.builder().wireId(7).attachTo(Call.of("x", "a", "vip", 101_500, 50)), parcels::add);
    SPANS.call(
        Details.builder().wireId(7).attachTo(Call.of("y", "a", "pod", 104_000, 40)), parcels::add);
    try (Joining stage = new Joining(SPANS::wireStage, Rule.DEFAULT, HEAP).start(2, null, 0)) {
      stage.frontier(100_000);
      assertThat(stage.passedOnMs()).isEqualTo(100_000);

      stage.send(parcels.get(0));
      stage.frontier(103_000);
      stage.restart(3);
      stage.send(parcels.get(1));
      stage.frontier(106_000);
      assertThat(stage.passedOnMs()).isEqualTo(101_000);

      stage.frontier(107_000);
      assertThat(stage.rows()).containsExactly(Row.fromCsv("x,a,pod,101500,50,101550"));
      assertThat(stage.passedOnMs()).isEqualTo(107_000);
      assertThat(stage.leftOver()).isZero();
    }
  }

  @Test
  void otherParcelsPassAtOnce() throws Exception {
    try (Joining stage = spans(HEAP).start(1, null, 0)) {
      stage.send(new Parcel(0, ParcelKind.REJECT, 0, new byte[] {7}));

      assertThat(stage.parcels()).extracting(Parcel::copyContents).containsExactly(new byte[] {7});
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 1, 2, 3, 4, 5, 6, 7})
  void spansGiveTheOraclesCallsThroughRestartsAndRescaling(int seed, @TempDir Path dir)
      throws Exception {
    Random random = new Random(seed);
    List<SpanRow> spans = RandomSpans.awkward(random, 60, 100_000, 60_000, 15_000, 2_000);
    StateBackend backend = seed == 1 ? new RocksDBStateBackend(dir.toUri(), false) : HEAP;
    try (Joining stage = spans(backend).start(2, null, 0)) {
      List<Parcel> parcels = new ArrayList<>();
      spans.forEach(
          span -> parcels.addAll(parcels(SPANS, span, random.nextBoolean() ? LARGE : "small")));
      feed(stage, parcels, random);

      assertThat(stage.calls()).allMatch(call -> call.details().hasTags());
      assertThat(stage.rows()).containsExactlyInAnyOrderElementsOf(SpanOracle.calls(spans));
      assertThat(backend == HEAP ? stage.leftOver() : 0).isZero();
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 1, 2, 3})
  void twinsAreMergedAsInOneStepThroughRestartsAndRescaling(int seed) throws Exception {
    Random random = new Random(seed);
    List<Call> calls = new ArrayList<>();
    for (Row row : RandomRows.awkward(random, 500, 3, 100_000, 20_000, 20_000)) {
      calls.add(Detector.callOf(row));
      calls.add(
          Call.of(
              row.id() + "'",
              row.src(),
              row.dst(),
              row.start() + random.nextInt(7),
              row.latency()));
    }
    List<Parcel> parcels = new ArrayList<>();
    calls.forEach(call -> TWINS.call(call, parcels::add));
    List<Call> expected = new ArrayList<>();
    WITHIN_5_MS.twins(Rule.DEFAULT).get(0).settle(calls, Long.MAX_VALUE, expected::add);
    try (Joining stage = twins().start(2, null, 0)) {
      feed(stage, parcels, random);

      assertThat(stage.calls()).hasSizeLessThan(700).containsExactlyInAnyOrderElementsOf(expected);
      assertThat(stage.leftOver()).isZero();
    }
  }

  static Joining spans(StateBackend backend) {
    return new Joining(() -> SPANS.spanStage(Inventory.NONE), Rule.DEFAULT, backend);
  }

  static Joining twins() {
    return new Joining(() -> TWINS.twinStage().orElseThrow(), Rule.DEFAULT, HEAP);
  }

  /** Each parcel comes up to 30 s before the frontier reaches it. The end is a flush or a drain. */
  private static void feed(Joining stage, List<Parcel> all, Random random) throws Exception {
    List<Parcel> coming = new ArrayList<>(all);
    coming.sort(Comparator.comparingLong(Parcel::timeMs));
    long frontierMs = Slices.startOf(coming.get(0).timeMs()) - 30_000;
    while (!coming.isEmpty()) {
      frontierMs += 1_000L * (1 + random.nextInt(6));
      List<Parcel> later = new ArrayList<>();
      Collections.shuffle(coming, random);
      for (Parcel parcel : coming) {
        if (parcel.timeMs() < frontierMs + random.nextInt(30_000)) {
          stage.send(parcel);
        } else {
          later.add(parcel);
        }
      }
      coming = later;
      stage.frontier(frontierMs);
      if (coming.isEmpty()) {
        stage.frontier(frontierMs + 1 + random.nextInt(999));
      }
      if (random.nextInt(5) == 0) {
        stage.restart(1 + random.nextInt(3));
      }
    }
    stage.frontier(random.nextBoolean() ? Long.MAX_VALUE : frontierMs + 30_001);
  }

  static Parcel parcel(SpanRow row) {
    return Iterables.getOnlyElement(parcels(SPANS, row, row.id()));
  }

  /** The span has one tag, named as its service. */
  static List<Parcel> parcels(Routes routes, SpanRow row, String tag) {
    Kind kind =
        switch (row.kind()) {
          case "client" -> Kind.CLIENT;
          case "server" -> Kind.SERVER;
          case "internal" -> Kind.INTERNAL;
          case "" -> Kind.UNSTATED;
          default -> Kind.MESSAGING;
        };
    String peer = row.peer().isEmpty() ? "unknown" : row.peer();
    long startMs = row.startUs() / 1_000;
    Call call =
        Call.of(
                row.id(),
                kind == Kind.CLIENT ? row.service() : peer,
                kind == Kind.CLIENT ? peer : row.service(),
                startMs,
                row.endUs() / 1_000 - startMs)
            .withDetails(Details.builder().tag(row.service(), tag).build());
    List<Parcel> parcels = new ArrayList<>();
    routes.span(
        new Span(kind, row.trace(), row.id(), row.parent(), row.service(), call), parcels::add);
    return parcels;
  }
}
