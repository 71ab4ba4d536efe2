package io.chainstitch.detector;

import static io.chainstitch.detector.JoinStageTest.HEAP;
import static io.chainstitch.detector.JoinStageTest.parcel;
import static org.assertj.core.api.Assertions.assertThat;

import io.chainstitch.call.Call;
import io.chainstitch.call.Details;
import io.chainstitch.call.DetailsBuilder;
import io.chainstitch.flink.Parcel;
import io.chainstitch.link.Rule;
import io.chainstitch.oracle.Row;
import io.chainstitch.oracle.SpanRow;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.flink.streaming.util.OperatorSnapshotUtil;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** This build restores the join stages' state of every release. {@link #main} writes a new set. */
class JoinFixturesTest {
  static List<Path> sets() throws Exception {
    try (Stream<Path> sets =
        Files.list(Path.of(JoinFixturesTest.class.getResource("/joins").toURI()))) {
      return sets.toList();
    }
  }

  public static void main(String[] args) throws Exception {
    Path set = Files.createDirectory(Path.of(args[0]));
    try (Joining stage = JoinStageTest.spans(HEAP).start(1, null, 0)) {
      // At this frontier the root has been given, and is held only as a parent.
      stage.send(parcel(span("root", "", "server", "web", 90_000, 108_000)));
      stage.send(parcel(span("client", "root", "client", "web", 99_000, 107_000)));
      stage.send(parcel(span("queue", "root", "producer", "web", 99_500, 99_600)));
      stage.send(parcel(span("local", "root", "internal", "web", 99_700, 99_800)));
      SpanRow large = span("bare", "root", "", "prices", 106_000, 107_000);
      for (Parcel parcel : JoinStageTest.parcels(JoinStageTest.SPANS, large, JoinStageTest.LARGE)) {
        stage.send(parcel);
      }
      stage.frontier(100_000);
      OperatorSnapshotUtil.writeStateHandle(stage.checkpoint(), set.resolve("spans").toString());
    }
    try (Joining stage = JoinStageTest.twins().start(1, null, 0)) {
      stage.send(twin(Call.of("caller", "a", "b", 99_999, 50)));
      stage.frontier(100_000);
      OperatorSnapshotUtil.writeStateHandle(stage.checkpoint(), set.resolve("twins").toString());
    }
    try (Joining stage = wireIds().start(1, null, 0)) {
      stage.send(sighting(Call.of("caller", "a", "vip", 99_999, 50), 1));
      stage.frontier(100_000);
      OperatorSnapshotUtil.writeStateHandle(stage.checkpoint(), set.resolve("wire-ids").toString());
    }
  }

  @ParameterizedTest
  @MethodSource("sets")
  void aHalfInStateFindsTheOneThatComesAfterTheRestore(Path set) throws Exception {
    try (Joining stage = restore(JoinStageTest.spans(HEAP), set.resolve("spans"))) {
      stage.send(parcel(span("server", "client", "server", "cart", 101_000, 106_000)));
      stage.frontier(Long.MAX_VALUE);

      assertThat(stage.rows().stream().map(Row::toCsv))
          .containsExactlyInAnyOrder(
              "server,web,cart,99000,8000,107000", "bare,web,prices,106000,1000,107000");
      assertThat(stage.calls())
          .extracting(call -> call.details().tags())
          .contains(
              Map.of("web", "client", "cart", "server"), Map.of("prices", JoinStageTest.LARGE));
      assertThat(stage.leftOver()).isZero();
    }
  }

  @ParameterizedTest
  @MethodSource("sets")
  void aTwinInStateFindsTheOneThatComesAfterTheRestore(Path set) throws Exception {
    try (Joining stage = restore(JoinStageTest.twins(), set.resolve("twins"))) {
      stage.send(twin(Call.of("callee", "a", "b", 100_002, 45)));
      stage.frontier(Long.MAX_VALUE);

      assertThat(stage.rows()).containsExactly(Row.fromCsv("caller,a,b,99999,50,100049"));
      assertThat(stage.leftOver()).isZero();
    }
  }

  @Test
  void aSightingInStateFindsTheOneThatComesAfterTheRestore() throws Exception {
    List<Path> files =
        sets().stream().map(set -> set.resolve("wire-ids")).filter(Files::exists).toList();
    assertThat(files).isNotEmpty();
    for (Path file : files) {
      try (Joining stage = restore(wireIds(), file)) {
        stage.send(sighting(Call.of("callee", "a", "b", 103_000, 45), 2));
        stage.frontier(Long.MAX_VALUE);

        assertThat(stage.rows()).containsExactly(Row.fromCsv("caller,a,b,99999,50,100049"));
        assertThat(stage.calls().get(0).details().clues()).containsExactly(1);
      }
    }
  }

  private static Joining wireIds() {
    return new Joining(JoinStageTest.SPANS::wireStage, Rule.DEFAULT, HEAP);
  }

  private static Parcel sighting(Call call, int clue) {
    List<Parcel> parcels = new ArrayList<>();
    DetailsBuilder details = Details.builder().wireId(-7).clues(new int[] {clue}, new int[] {9});
    JoinStageTest.SPANS.call(details.attachTo(call), parcels::add);
    return parcels.get(0);
  }

  private static Joining restore(Joining stage, Path file) throws Exception {
    return stage.start(2, OperatorSnapshotUtil.readStateHandle(file.toString()), 1);
  }

  private static Parcel twin(Call call) {
    List<Parcel> parcels = new ArrayList<>();
    JoinStageTest.TWINS.call(call, parcels::add);
    return parcels.get(0);
  }

  private static SpanRow span(
      String id, String parent, String kind, String service, long startMs, long endMs) {
    return new SpanRow("trace", id, parent, kind, service, "", startMs * 1_000, endMs * 1_000);
  }
}
