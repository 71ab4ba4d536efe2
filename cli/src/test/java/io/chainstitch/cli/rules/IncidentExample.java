package io.chainstitch.cli.rules;

import io.chainstitch.oracle.Row;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;

/** The incident in {@code examples}, for tests that move it in time. */
public final class IncidentExample {
  private static final Path ROOT = Path.of(System.getProperty("chainstitch.root", ".."));
  public static final Path CALLS = ROOT.resolve("examples/incident.csv");
  public static final Path RULES = ROOT.resolve("examples/incident-rules.yaml");

  private IncidentExample() {}

  /** In order of their starts. */
  public static List<Row> rows() throws IOException {
    return Files.readAllLines(CALLS).stream()
        .skip(1)
        .map(line -> Row.fromCsv(line + ",0"))
        .map(row -> row.between(row.start(), row.start() + row.latency()))
        .sorted(Comparator.comparingLong(Row::start))
        .toList();
  }

  public static Path write(Path file, Stream<Row> rows) throws IOException {
    return Files.write(
        file, Stream.concat(Stream.of(Row.CSV_HEADER), rows.map(Row::toCsv)).toList());
  }
}
