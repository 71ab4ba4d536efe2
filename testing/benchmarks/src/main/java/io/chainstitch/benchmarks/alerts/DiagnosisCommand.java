package io.chainstitch.benchmarks.alerts;

import de.siegmar.fastcsv.reader.CsvParseException;
import de.siegmar.fastcsv.reader.CsvReader;
import de.siegmar.fastcsv.reader.NamedCsvRecord;
import io.chainstitch.cli.diagnose.ChainStore;
import io.chainstitch.cli.input.CallFiles;
import io.chainstitch.cli.input.InputOptions;
import io.chainstitch.options.RuleOptions;
import io.chainstitch.process.CommandFailure;
import io.chainstitch.proto.DiagnosisWire.Suspect;
import io.chainstitch.time.TimeRange;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.NoSuchElementException;
import java.util.function.LongUnaryOperator;
import java.util.stream.Stream;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** Scores {@code diagnose} on incidents whose causes are known, and on calm traffic. */
@Command(
    name = "diagnosis",
    mixinStandardHelpOptions = true,
    description =
        "Says how often diagnose puts the known culprit first, and how often it cries wolf.")
public final class DiagnosisCommand implements Runnable {
  private static final String ROW = "%-24s %-15s %-30s %5s  %s%n";

  /** A calm recording is cut into this many steps, and every run of steps up to half is tried. */
  private static final int STEPS = 12;

  @Parameters(
      paramLabel = "DIR",
      arity = "0..1",
      description =
          "Holds incidents.csv (calm,faulty,from_ms,to_ms,fault,culprit) and the files of calls"
              + " that it names (default: ../shared/incidents).")
  private Path dir = Path.of("../shared/incidents");

  @Spec private CommandSpec spec;

  private record Incident(
      String calm, String faulty, TimeRange period, String fault, String culprit) {}

  @Override
  public void run() {
    List<Incident> incidents = incidents();
    int first = 0;
    int inThree = 0;
    print(ROW, "incident", "fault", "culprit", "rank", "first suspect, if another");
    for (Incident incident : incidents) {
      List<String> suspects;
      try (ChainStore chains = chainsOf(incident.calm(), incident.faulty())) {
        suspects = suspectsIn(chains, incident.period());
      }
      int rank = suspects.indexOf(incident.culprit()) + 1;
      first += rank == 1 ? 1 : 0;
      inThree += rank >= 1 && rank <= 3 ? 1 : 0;
      String other = rank == 1 ? "" : suspects.isEmpty() ? "(none)" : suspects.get(0);
      print(
          ROW,
          incident.faulty(),
          incident.fault(),
          incident.culprit(),
          rank == 0 ? "-" : rank,
          other);
    }
    print(
        "%nculprit first: %d of %d; among the first three: %d%n", first, incidents.size(), inThree);
    printFalseAlarms(incidents.stream().map(Incident::calm).distinct().toList());
  }

  private void printFalseAlarms(List<String> calmFiles) {
    List<Boolean> ofHalves = new ArrayList<>();
    List<Boolean> ofStretches = new ArrayList<>();
    for (String file : calmFiles) {
      try (ChainStore chains = chainsOf(file)) {
        TimeRange span = chains.span();
        LongUnaryOperator border =
            step -> span.fromMs() + (span.toMs() - span.fromMs()) * step / STEPS;
        for (int length = 1; length <= STEPS / 2; length++) {
          for (int from = 0; from + length <= STEPS; from++) {
            TimeRange period =
                new TimeRange(border.applyAsLong(from), border.applyAsLong((long) from + length));
            boolean alarm = !suspectsIn(chains, period).isEmpty();
            ofStretches.add(alarm);
            if (length == STEPS / 2 && from % length == 0) {
              ofHalves.add(alarm);
            }
          }
        }
      }
    }
    String line = "false alarms, %s: %d of %d%n";
    print(
        line,
        "one half of a calm recording against the other",
        Collections.frequency(ofHalves, true),
        ofHalves.size());
    print(
        line,
        "stretches of 1/12 to 1/2 of it against the rest",
        Collections.frequency(ofStretches, true),
        ofStretches.size());
  }

  private static List<String> suspectsIn(ChainStore chains, TimeRange period) {
    return chains.diagnose(period).getSuspectsList().stream().map(Suspect::getHost).toList();
  }

  private ChainStore chainsOf(String... names) {
    ChainStore chains = new ChainStore();
    try (CallFiles files = new InputOptions().open(Stream.of(names).map(dir::resolve).toList())) {
      chains.addAll(files, new RuleOptions());
    }
    return chains;
  }

  private List<Incident> incidents() {
    Path list = dir.resolve("incidents.csv");
    try (CsvReader<NamedCsvRecord> rows = CsvReader.builder().ofNamedCsvRecord(list)) {
      return rows.stream()
          .map(
              row ->
                  new Incident(
                      row.getField("calm"),
                      row.getField("faulty"),
                      new TimeRange(
                          Long.parseLong(row.getField("from_ms")),
                          Long.parseLong(row.getField("to_ms"))),
                      row.getField("fault"),
                      row.getField("culprit")))
          .toList();
    } catch (IOException e) {
      throw CommandFailure.cannot("read " + list, e);
    } catch (CsvParseException | NoSuchElementException | NumberFormatException e) {
      throw new CommandFailure(
          list + " must be CSV with the columns calm, faulty, from_ms, to_ms, fault and culprit",
          e);
    }
  }

  private void print(String format, Object... cells) {
    PrintWriter out = spec.commandLine().getOut();
    out.printf(Locale.ROOT, format, cells);
    out.flush();
  }
}
