package io.chainstitch.benchmarks.accuracy;

import io.chainstitch.link.Rule;
import io.chainstitch.options.Converters;
import io.chainstitch.process.CommandFailure;
import io.chainstitch.text.SafeText;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.ToDoubleFunction;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** Scores the choice of parents on recordings, beside the simplest method. */
@Command(
    name = "accuracy",
    mixinStandardHelpOptions = true,
    description = "Scores links, whole chains and confidence against recorded parents.",
    footerHeading = "%nExample:%n",
    footer = {
      "  chainstitch generate --calls 100000 --truth sets/a.truth.csv > sets/a.csv",
      "  benchmark accuracy sets"
    })
public final class AccuracyCommand implements Runnable {
  private static final Pattern TRUTH = Pattern.compile("(.+)\\.truth\\.csv(\\.gz)?");
  private static final List<String> CALLS_SUFFIXES = List.of(".csv", ".pcap", ".pcap.gz");
  private static final String SET_ROW = "%-20s %8s %8s %8s %8s %8s %10s %8s %9s %8s%n";
  private static final String BAND_ROW = "%-20s %8s %8s %8s%n";

  @Parameters(
      paramLabel = "DIR",
      description =
          "Holds, for each set, NAME.csv or NAME.pcap[.gz], and NAME.truth.csv[.gz] with id,"
              + " parent_id and, for a host's own call, a kind. A folder in it may hold the same"
              + " calls in another form, and is scored too.")
  private Path dir = Path.of(".");

  @Option(
      names = "--clock-skew",
      paramLabel = "DURATION",
      converter = Converters.Duration.class,
      description = "As for run (default: 0).")
  private long clockSkewMs;

  @Option(
      names = "--move-clocks",
      paramLabel = "DURATION",
      converter = Converters.Duration.class,
      description =
          "Moves each host's clock by up to so much. Calls are taken to be timed by their callees,"
              + " but in a folder named caller.")
  private long moveClocksMs;

  @Option(names = "--seed", paramLabel = "S", description = "Decides the moves (default: 1).")
  private long seed = 1;

  @Option(
      names = "--copies",
      paramLabel = "N",
      description = "Lays each set over itself, for N times the load (default: 1).")
  private int copies = 1;

  @Spec private CommandSpec spec;

  @Override
  public void run() {
    // A form's own folder has its truth one level up.
    Map<String, Path> truths = truths(truths(dir).isEmpty() ? dir.resolve("..") : dir);
    List<Path> forms =
        Stream.concat(Stream.of(dir), list(dir).stream())
            .filter(form -> truths.keySet().stream().anyMatch(n -> Files.exists(callsOf(form, n))))
            .toList();
    if (forms.isEmpty()) {
      throw new CommandFailure(dir + " holds no NAME.csv or NAME.pcap with a NAME.truth.csv");
    }
    for (Path form : forms) {
      if (!form.equals(dir)) {
        print("%n%s%n", SafeText.escape(form.toString()));
      }
      score(form, truths);
    }
  }

  private static Path callsOf(Path form, String name) {
    return CALLS_SUFFIXES.stream()
        .map(suffix -> form.resolve(name + suffix))
        .filter(Files::exists)
        .findFirst()
        .orElse(form.resolve(name + ".csv"));
  }

  private Recording read(Path form, String name, Path truth) {
    Recording recording = Variants.laidOver(Recording.read(callsOf(form, name), truth), copies);
    return moveClocksMs == 0
        ? recording
        : Variants.withClocksMoved(recording, moveClocksMs, form.endsWith("caller"), seed);
  }

  private void score(Path form, Map<String, Path> truths) {
    print(SET_ROW, "", "", "learned", "", "", "own", "shortest", "", "at >= 0.9", "");
    print(
        SET_ROW, "set", "calls", "links", "chains", "slowest", "adopted", "links", "chains",
        "share", "right");
    Rule rule = new Rule(Rule.DEFAULT_MAX_LATENCY_MS, clockSkewMs, Rule.DEFAULT_MAX_LINKS);
    Calibration overall = new Calibration();
    List<Score> learned = new ArrayList<>();
    List<Score> shortest = new ArrayList<>();
    for (Map.Entry<String, Path> set : truths.entrySet()) {
      Recording recording = read(form, set.getKey(), set.getValue());
      Calibration own = new Calibration();
      Score ours = recording.scoreChains(rule, own, overall);
      Score simple = recording.scoreShortest(rule);
      learned.add(ours);
      shortest.add(simple);
      String calls = String.valueOf(recording.truth().parents().size());
      printSet(SafeText.escape(set.getKey()), calls, ours, simple, own);
    }
    printSet("mean", "", mean(learned), mean(shortest), overall);
    print("%n" + BAND_ROW, "confidence from", "choices", "stated", "right");
    for (Calibration.Band band : overall.bands()) {
      print(
          BAND_ROW,
          band.from(),
          band.choices(),
          percent(band.meanConfidence()),
          percent(band.right()));
    }
  }

  /** The files of true parents, by the names of their sets. */
  private static Map<String, Path> truths(Path dir) {
    Map<String, Path> truths = new TreeMap<>();
    for (Path file : list(dir)) {
      Matcher name = TRUTH.matcher(file.getFileName().toString());
      if (name.matches()) {
        truths.put(name.group(1), file);
      }
    }
    return truths;
  }

  private static List<Path> list(Path dir) {
    try (Stream<Path> files = Files.list(dir)) {
      return files.sorted().toList();
    } catch (IOException e) {
      throw CommandFailure.cannot("list " + dir, e);
    }
  }

  private void printSet(String name, String calls, Score ours, Score simple, Calibration sure) {
    print(
        SET_ROW,
        name,
        calls,
        percent(ours.links()),
        percent(ours.chains()),
        percent(ours.slowest()),
        percent(ours.adopted()),
        percent(simple.links()),
        percent(simple.chains()),
        percent(sure.sureShare()),
        percent(sure.sureRight()));
  }

  private void print(String format, Object... cells) {
    PrintWriter out = spec.commandLine().getOut();
    out.printf(Locale.ROOT, format, cells);
    out.flush();
  }

  private static Score mean(List<Score> scores) {
    return new Score(
        mean(scores, Score::links),
        mean(scores, Score::chains),
        mean(scores, Score::slowest),
        mean(scores, Score::adopted));
  }

  private static double mean(List<Score> scores, ToDoubleFunction<Score> figure) {
    return scores.stream()
        .mapToDouble(figure)
        .filter(Double::isFinite)
        .average()
        .orElse(Double.NaN);
  }

  private static String percent(double share) {
    return Double.isNaN(share) ? "-" : String.format(Locale.ROOT, "%.1f%%", 100 * share);
  }
}
