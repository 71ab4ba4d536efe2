package io.chainstitch.benchmarks.survey;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.chainstitch.benchmarks.survey.Run.Cost;
import io.chainstitch.cli.Main;
import io.chainstitch.export.Kinds;
import io.chainstitch.formats.Formats;
import java.io.ByteArrayOutputStream;
import java.io.PrintStream;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SurveyTest {
  @Test
  void everyFormatHasARow() {
    assertThat(inRows("--input-format=(\\w+)")).containsAll(Formats.names());
  }

  @Test
  void everyDestinationHasARow() {
    assertThat(inRows("--export=(\\w+)")).containsExactlyInAnyOrderElementsOf(Kinds.names());
  }

  @Test
  void everyCommandHasARowOrHandlesNoRecords() {
    List<String> known = new ArrayList<>(inRows("^(\\S+)"));
    known.addAll(Catalog.WITHOUT_RECORDS);
    String help = help();
    String commands = help.substring(help.indexOf("Commands:"), help.indexOf("Examples:"));

    assertThat(known).containsExactlyInAnyOrderElementsOf(found("(?m)^  (\\S+)", commands));
  }

  @ParameterizedTest
  @CsvSource({
    "2.0, 11.0, 200, 1100, false",
    "2.0, 21.0, 200, 200, true",
    "2.0, 5.0, 200, 2100, true",
    // The usual input's cost is lost in the noise of the start.
    "0.98, 2.0, 100, 150, false",
    "0.98, 9.0, 100, 150, true"
  })
  void growthIsJudgedWithoutTheStart(
      double usualS, double largeS, int usualMb, int largeMb, boolean grows) {
    Figures figures =
        new Figures(
            new Cost(10, 1, 100),
            new Cost(1_000, usualS, usualMb),
            new Cost(10_000, largeS, largeMb));

    assertThat(figures.growsFasterThanItsInput()).isEqualTo(grows);
    assertThat(figures.shortLine("row").contains("grows")).isEqualTo(grows);
  }

  @Test
  void aRecordsCostLeavesOutTheStart() {
    Figures figures =
        new Figures(new Cost(0, 1, 100), new Cost(100_000, 3, 200), new Cost(1_000_000, 6.5, 290));

    assertThat(figures.line("csv", "call"))
        .isEqualTo("| csv | call | 100,000 | 1.0 | 20/5.5 | 200/290 | 104 |");
  }

  private static List<String> inRows(String pattern) {
    return Catalog.ROWS.stream()
        .flatMap(row -> found(pattern, row.command()).stream())
        .distinct()
        .toList();
  }

  private static List<String> found(String pattern, String text) {
    return Pattern.compile(pattern).matcher(text).results().map(match -> match.group(1)).toList();
  }

  private static String help() {
    PrintStream real = System.out;
    ByteArrayOutputStream printed = new ByteArrayOutputStream();
    System.setOut(new PrintStream(printed, true, UTF_8));
    try {
      Main.execute("--help");
    } finally {
      System.setOut(real);
    }
    return printed.toString(UTF_8);
  }
}
