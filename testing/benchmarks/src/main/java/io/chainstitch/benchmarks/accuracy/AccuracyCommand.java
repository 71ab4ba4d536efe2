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
  private static final String SKEWED_SUFFIX = "-skewed";
  private static final String SET_ROW = "%-20s %8s %8s %8s %10s %8s %9s %8s%n";
  private static final String BAND_ROW = "%-20s %8s %8s %8s%n";

  @Parameters(
      paramLabel = "DIR",
      description =
          "Holds NAME.csv (calls) and NAME.truth.csv (id,parent_id) for each set. A folder in it"
              + " may hold the same calls in another form, and is scored too.")
  private Path dir = Path.of(".");

  @Option(
      names = "--clock-skew",
      paramLabel = "DURATION",
      converter = Converters.Duration.class,
      description = "For the sets whose name ends in " + SKEWED_SUFFIX + " (default: 3ms).")
  private long clockSkewMs = 3;

  @Spec private CommandSpec spec;

  @Override
  public void run() {
    // A form's own folder has its truth one level up.
    Path truths = names(dir).isEmpty() ? dir.resolve("..") : dir;
    List<String> names = names(truths);
    List<Path> forms =
        Stream.concat(Stream.of(dir), list(dir).stream())
            .filter(form -> names.stream().anyMatch(name -> Files.exists(callsOf(form, name))))
            .toList();
    if (forms.isEmpty()) {
      throw new CommandFailure(dir + " holds no NAME.csv with a NAME" + Recording.TRUTH_SUFFIX);
    }
    for (Path form : forms) {
      if (!form.equals(dir)) {
        print("%n%s%n", SafeText.escape(form.toString()));
      }
      score(form, truths, names);
    }
  }

  private static Path callsOf(Path form, String name) {
    return form.resolve(name + ".csv");
  }

  private void score(Path form, Path truths, List<String> names) {
    print(SET_ROW, "", "", "learned", "", "shortest", "", "at >= 0.9", "");
    print(SET_ROW, "set", "calls", "links", "chains", "links", "chains", "share", "right");
    Calibration overall = new Calibration();
    List<Score> learned = new ArrayList<>();
    List<Score> shortest = new ArrayList<>();
    for (String name : names) {
      long skewMs = name.endsWith(SKEWED_SUFFIX) ? clockSkewMs : 0;
      Recording recording =
          new Recording(
              callsOf(form, name),
              truths.resolve(name + Recording.TRUTH_SUFFIX),
              new Rule(Rule.DEFAULT_MAX_LATENCY_MS, skewMs, Rule.DEFAULT_MAX_LINKS));
      Calibration own = new Calibration();
      Score ours = recording.scoreChains(own, overall);
      Score simple = recording.scoreShortest();
      learned.add(ours);
      shortest.add(simple);
      printSet(SafeText.escape(name), String.valueOf(recording.size()), ours, simple, own);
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

  private static List<String> names(Path dir) {
    return list(dir).stream()
        .map(file -> file.getFileName().toString())
        .filter(name -> name.endsWith(Recording.TRUTH_SUFFIX))
        .map(name -> name.substring(0, name.length() - Recording.TRUTH_SUFFIX.length()))
        .toList();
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
        scores.stream().mapToDouble(Score::links).average().orElseThrow(),
        scores.stream().mapToDouble(Score::chains).average().orElseThrow());
  }

  private static String percent(double share) {
    return Double.isNaN(share) ? "-" : String.format(Locale.ROOT, "%.1f%%", 100 * share);
  }
}
