package io.chainstitch.benchmarks.survey;

import com.google.common.collect.Lists;
import io.chainstitch.benchmarks.speed.OtherCheckout;
import io.chainstitch.cli.ScratchDirectory;
import io.chainstitch.local.Installation;
import io.chainstitch.process.CommandFailure;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.opentest4j.TestAbortedException;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** Times each row of the {@link Catalog}, and prints Markdown. */
@Command(
    name = "survey",
    description = {
      "Processor time and memory of every reader, command, destination and page.",
      "Each runs on a hundredth of a usual input, which shows its start, on that input, and on ten"
          + " times as much. It ends with 1 if a row fails, or grows faster than its input."
    })
public final class SurveyCommand implements Callable<Integer> {
  private static final int COLUMNS_OF_ROWS = 2;

  @Parameters(
      arity = "0..1",
      paramLabel = "ROWS",
      description = "A pattern for whole names, such as 'nginx.*|watch' (default: all).")
  private Pattern names = Pattern.compile(".*");

  @Option(
      names = "--times",
      paramLabel = "N",
      description = "Makes every input so many times as large (default: 1).")
  private double times = 1;

  @Option(
      names = "--profile",
      paramLabel = "DIR",
      description = "Leaves the inputs here, and a JFR recording of each row's large run.")
  private @Nullable Path profiles;

  @Mixin private OtherCheckout other = new OtherCheckout();

  @Option(
      names = {"-h", "--help"},
      usageHelp = true,
      description = "Show this.")
  boolean help;

  private final List<String> cells = new ArrayList<>();
  private final List<String> remarks = new ArrayList<>();
  private boolean failed;

  @Override
  public Integer call() throws Exception {
    List<Row> rows =
        Catalog.ROWS.stream()
            .filter(row -> names.matcher(row.name().replace("†", "")).matches())
            .toList();
    if (rows.isEmpty()) {
      throw new CommandFailure("no such row among " + Lists.transform(Catalog.ROWS, Row::name));
    }
    try (ScratchDirectory scratch = new ScratchDirectory();
        Supplies supplies =
            new Supplies(
                scratch.resolve(""), profiles == null ? scratch.resolve("inputs") : profiles)) {
      System.err.println(Figures.HEADING);
      for (Row row : rows) {
        survey(row, row.name(), Installation.find().launcher(), supplies);
        if (other.root().isPresent()) {
          Path launcher = other.root().get().resolve("bin/chainstitch");
          survey(row, row.name() + " (other)", launcher, supplies);
        }
      }
    }
    print();
    return failed ? 1 : 0;
  }

  private void survey(Row row, String name, Path launcher, Supplies supplies) throws Exception {
    int usual = Math.max(100, (int) (row.usual() * times));
    try {
      Figures figures =
          new Figures(
              Run.measure(row, usual / 100, launcher, "", supplies),
              Run.measure(row, usual, launcher, "", supplies),
              Run.measure(row, usual * 10, launcher, recording(name), supplies));
      System.err.println(figures.line(name, row.record()));
      cells.add(figures.shortLine(name));
      failed |= figures.growsFasterThanItsInput();
    } catch (TestAbortedException missing) {
      remarks.add("Skipped " + name + ": " + missing.getMessage() + ".");
    } catch (CommandFailure failure) {
      System.err.println(name + ": " + failure.getMessage());
      remarks.add("**" + name + " failed.**");
      failed = true;
    }
  }

  private String recording(String name) throws Exception {
    if (profiles == null) {
      return "";
    }
    Path file = Files.createDirectories(profiles).resolve(name.replaceAll("\\W+", "-") + ".jfr");
    return "-XX:StartFlightRecording=settings=profile,filename=" + file.toAbsolutePath();
  }

  /** The rows stand side by side, to keep the page that shows them short. */
  private void print() {
    System.out.println("\n" + Figures.SHORT_HEADING.repeat(COLUMNS_OF_ROWS) + "|");
    System.out.println("|---|--:|--:|--:".repeat(COLUMNS_OF_ROWS) + "|");
    int height = (cells.size() + COLUMNS_OF_ROWS - 1) / COLUMNS_OF_ROWS;
    for (int line = 0; line < height; line++) {
      for (int at = line; at < height * COLUMNS_OF_ROWS; at += height) {
        System.out.print(at < cells.size() ? cells.get(at) : "| | | | ");
      }
      System.out.println("|");
    }
    System.out.println("\n† A local receiver stands in for the server.");
    remarks.forEach(System.out::println);
  }
}
