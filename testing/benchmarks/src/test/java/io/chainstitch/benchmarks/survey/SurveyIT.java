package io.chainstitch.benchmarks.survey;

import static org.assertj.core.api.Assertions.assertThat;

import io.chainstitch.local.Installation;
import io.chainstitch.oracle.Programs;
import java.nio.file.Path;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Named;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Keeps the rows in step with the command line. A run fails unless it has done its work. */
@Tag("slow")
class SurveyIT {
  private static Supplies supplies;

  @BeforeAll
  static void start(@TempDir Path dir) {
    supplies = new Supplies(dir, dir.resolve("inputs"));
    Programs.find("time");
  }

  @AfterAll
  static void stop() {
    supplies.close();
  }

  static Stream<Named<Row>> rows() {
    return Catalog.ROWS.stream().map(row -> Named.of(row.name(), row));
  }

  @ParameterizedTest
  @MethodSource("rows")
  void worksOnItsSmallestInput(Row row) throws Exception {
    Path launcher = Installation.find().launcher();

    Run.Cost cost =
        Run.measure(row, row.usual() / 100, launcher, "-XX:TieredStopAtLevel=1", supplies);

    assertThat(cost.seconds()).isPositive();
    assertThat(cost.megabytes()).isPositive();
  }
}
