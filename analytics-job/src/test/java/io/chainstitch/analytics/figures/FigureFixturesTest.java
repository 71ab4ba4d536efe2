package io.chainstitch.analytics.figures;

import static io.chainstitch.oracle.Row.call;
import static org.assertj.core.api.Assertions.assertThat;

import io.chainstitch.oracle.FigureOracle;
import io.chainstitch.oracle.Row;
import io.chainstitch.proto.FigureWire.Figure;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.apache.flink.runtime.checkpoint.OperatorSubtaskState;
import org.apache.flink.runtime.state.memory.MemoryStateBackend;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class FigureFixturesTest {
  private static final FigureOracle ORACLE = new FigureOracle(7_000, 2, 14_000, 20_000);
  private static final List<Row> BEFORE =
      List.of(
          call("a").from(1).to(2).between(1_000, 1_500),
          call("b").from(3).to(2).between(2_000, 9_000),
          call("c").from(2).to(1).between(-9_000, 15_000),
          call("d").from(1).to(2).between(15_000, 15_040));

  /** They must meet the stored partials of their links, under the same keys. */
  private static final List<Row> AFTER =
      List.of(
          call("e").from(1).to(2).between(16_000, 16_020),
          call("f").from(2).to(1).between(16_000, 17_000));

  /** Writes the fixtures of this build into a directory. */
  public static void main(String[] args) throws Exception {
    Fixture fixture = new Fixture(Path.of(args[0]));
    List<Figure> written = new ArrayList<>();
    try (Operators job = start(null, written)) {
      for (Row row : BEFORE) {
        job.send(row);
      }
      // One step only, so that the first top window is caught in its later stages.
      job.checkpoint();
      job.all.get(0).processWatermark(13_999);
      fixture.saveState("figures", job.checkpoint());
      finish(job);
    }
    fixture.saveRecords("metrics", written);
  }

  @ParameterizedTest
  @MethodSource("io.chainstitch.analytics.figures.Fixture#all")
  void storedWindowsCloseWithTheCallsFromBeforeAndAfter(Fixture fixture) throws Exception {
    List<Figure> written = new ArrayList<>();
    try (Operators job = start(fixture.state("figures"), written)) {
      finish(job);
    }

    List<Row> rows = Stream.concat(BEFORE.stream(), AFTER.stream()).toList();
    List<String> expected =
        new ArrayList<>(ORACLE.figures(rows, rows.stream().map(List::of).toList()));
    expected.removeIf(line -> line.matches(".*end_ms\":(7000|14000),.*(avg_ms|chains_by).*"));
    assertThat(FigureOracle.differences(expected, written.stream().map(Inputs::json).toList()))
        .isEmpty();
  }

  @ParameterizedTest
  @MethodSource("io.chainstitch.analytics.figures.Fixture#all")
  void storedRecordsReadAsTheyWereMeant(Fixture fixture) throws Exception {
    List<Figure> records = fixture.jsonRecords("metrics", Figure.getDefaultInstance());

    assertThat(fixture.protobufRecords("metrics", Figure.getDefaultInstance())).isEqualTo(records);
    assertThat(records.stream().map(Figure::getKind)).contains("host", "link", "top");
  }

  private static Operators start(OperatorSubtaskState state, List<Figure> written)
      throws Exception {
    FigureSettings settings = new FigureSettings(ORACLE.window(), ORACLE.top(), ORACLE.topWindow());
    return new Operators(settings, new MemoryStateBackend(), 1, state, 1, written);
  }

  private static void finish(Operators job) throws Exception {
    for (Row row : AFTER) {
      job.send(row);
    }
    job.advanceTo(Long.MAX_VALUE);
  }
}
