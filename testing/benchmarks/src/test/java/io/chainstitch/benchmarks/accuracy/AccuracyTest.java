package io.chainstitch.benchmarks.accuracy;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.chainstitch.cli.Main;
import io.chainstitch.link.Rule;
import io.chainstitch.process.CommandFailure;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import picocli.CommandLine;

class AccuracyTest {
  /** Tests run in their module's directory. */
  private static final Path TRACES = Path.of("../../../shared/traces");

  @TempDir Path dir;

  @Test
  void wrongLinkSpoilsTheChainThatLosesTheCallAndTheOneThatGainsIt() {
    Map<String, String> recorded =
        Map.of("a", "", "a1", "a", "a2", "a1", "b", "", "b1", "b", "c", "", "c1", "c", "d", "");
    Map<String, String> chosen =
        Map.of("a", "", "a1", "a", "a2", "b1", "b", "", "b1", "b", "c", "", "c1", "c", "d", "");

    assertThat(Score.of(new Truth(recorded, Set.of()), chosen, id -> id.equals("c") ? 9 : 1))
        .isEqualTo(new Score(3 / 4.0, 1 / 3.0, 1, Double.NaN));
  }

  @Test
  void ownCallIsRightAsARootOrUnderItsRequestAndAMissingCallIsWrong() {
    Map<String, String> recorded =
        Map.of("a", "", "a1", "a", "late", "a", "b", "", "b1", "b", "poll", "", "c1", "c", "c", "");
    Map<String, String> chosen =
        Map.of("a", "", "a1", "a", "late", "", "b", "", "b1", "b", "poll", "b", "c", "");

    assertThat(Score.of(new Truth(recorded, Set.of("late", "poll")), chosen, id -> id.charAt(0)))
        .isEqualTo(new Score(2 / 3.0, 1 / 3.0, 0, 0.5));
  }

  @Test
  void recordedTracesKeepTheirAccuracyAndCalibration() {
    assumeTrue(Files.isDirectory(TRACES), "skipped: the recorded traces are not at " + TRACES);
    StringWriter out = new StringWriter();
    new CommandLine(new AccuracyCommand()).setOut(new PrintWriter(out)).execute(TRACES.toString());

    List<String[]> rows =
        out.toString()
            .lines()
            .skip(2)
            .takeWhile(line -> !line.isEmpty())
            .map(line -> line.split("%? +|%$"))
            .toList();
    String[] mean = rows.get(rows.size() - 1);
    assertThat(Double.parseDouble(mean[1])).isGreaterThanOrEqualTo(91);
    assertThat(Double.parseDouble(mean[2])).isGreaterThanOrEqualTo(75);
    assertThat(rows)
        .allSatisfy(row -> assertThat(Double.parseDouble(row[row.length - 1])).isGreaterThan(90));
  }

  @Test
  void capturesOfRealApplicationsKeepTheirAccuracy() {
    Path captures = TRACES.resolveSibling("captures");
    assumeTrue(Files.isDirectory(captures), "skipped: the captures are not at " + captures);
    for (String name : List.of("blog", "hotel", "orders", "orders-slow", "orders-one-machine")) {
      Calibration calibration = new Calibration();

      Score score =
          Recording.read(
                  captures.resolve(name + ".pcap.gz"), captures.resolve(name + ".truth.csv.gz"))
              .scoreChains(Rule.DEFAULT, calibration);

      assertThat(score.chains()).as(name).isGreaterThan(0.92);
      assertThat(score.slowest()).as(name).isGreaterThan(0.7);
      assertThat(score.adopted() > 0.05).as(name + " adopts own calls").isFalse();
      assertThat(calibration.sureRight()).as(name).isGreaterThan(0.98);
    }
  }

  @Test
  void generatedTrafficIsChainedFarBetterThanByTheShortestParent() {
    String generate = "generate --calls 10000 --rate 400 --hosts 20 --seed 11";
    String files = " --out " + dir.resolve("a.csv") + " --truth " + dir.resolve("a.truth.csv");
    assertThat(Main.execute((generate + files).split(" "))).isZero();
    Recording recording = Recording.read(dir.resolve("a.csv"), dir.resolve("a.truth.csv"));
    Calibration calibration = new Calibration();

    Score learned = recording.scoreChains(Rule.DEFAULT, calibration);

    assertThat(learned.links()).isGreaterThan(0.95);
    assertThat(learned.chains())
        .isGreaterThan(recording.scoreShortest(Rule.DEFAULT).chains() + 0.3);
    assertThat(calibration.sureRight()).isGreaterThan(Calibration.SURE);
  }

  @Test
  void truthOfOtherCallsIsRefused() throws IOException {
    Files.writeString(
        dir.resolve("a.csv"), "id,src_ip,dst_ip,start_at_ms,latency_msec\nx,a,b,1,2\n");
    Files.writeString(dir.resolve("a.truth.csv"), "id,parent_id\ny,x\n");

    assertThatThrownBy(() -> Recording.read(dir.resolve("a.csv"), dir.resolve("a.truth.csv")))
        .isInstanceOf(CommandFailure.class)
        .hasMessageContaining("must have a row for each call");
  }
}
