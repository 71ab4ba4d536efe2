package io.chainstitch.analytics.alerts;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.chainstitch.analytics.figures.Fixture;
import io.chainstitch.proto.AlertWire.Alert;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class AlertFixturesTest {
  private static final String SLOW =
      "{name: slow, figure: max_ms, thresholds: {warning: 3x, critical: 500}, windows: 2}";
  private static final String REJECTS = "{name: bad, figure: rejects, thresholds: {info: 2}}";

  /** Writes the fixtures of this build into a directory. */
  public static void main(String[] args) throws Exception {
    Fixture fixture = new Fixture(Path.of(args[0]));
    try (Judging job = new Judging(1_000, null)) {
      job.put("slow", SLOW);
      job.put("bad", REJECTS);
      long[] latenciesMs = {10, 11, 12, 13, 14, 90, 900};
      for (int second = 0; second < latenciesMs.length; second++) {
        job.figures(second, latenciesMs[second], "db");
      }
      job.closeThrough(6);
      // The state now has a baseline, an open alert, a streak, and readings that wait.
      job.figures(7, 900, "db");
      job.rejects(7, 2);
      job.takeAlerts();
      fixture.saveState("alerts", job.checkpoint());
      fixture.saveRecords("alerts", finish(job));
    }
    Files.writeString(fixture.directory().resolve("rule.yaml"), Rules.parse(SLOW).get(0).toYaml());
  }

  @ParameterizedTest
  @MethodSource("io.chainstitch.analytics.figures.Fixture#all")
  void storedRulesBaselinesAndAlertsGoOn(Fixture fixture) throws Exception {
    List<Alert> alerts;
    try (Judging job = new Judging(1_000, fixture.state("alerts"))) {
      // Bad records make the job fall back on the rules in its state.
      job.putAll("not a rule", "slow", "bad");
      alerts = finish(job);
    }

    assertThat(alerts.stream().map(Rules::brief))
        .containsExactlyInAnyOrder(
            "7 changed critical", "7 started info", "8 ended recovered", "8 ended recovered");
    assertThat(alerts)
        .containsExactlyInAnyOrderElementsOf(
            fixture.jsonRecords("alerts", Alert.getDefaultInstance()));
  }

  @ParameterizedTest
  @MethodSource("io.chainstitch.analytics.figures.Fixture#all")
  void storedRecordsReadAsTheyWereMeant(Fixture fixture) throws Exception {
    RuleBook book = new RuleBook();
    book.apply(
        "slow".getBytes(UTF_8), Files.readAllBytes(fixture.directory().resolve("rule.yaml")));

    assertThat(book.rules().values()).containsExactlyElementsOf(Rules.parse(SLOW));
    assertThat(fixture.protobufRecords("alerts", Alert.getDefaultInstance()))
        .isEqualTo(fixture.jsonRecords("alerts", Alert.getDefaultInstance()));
  }

  private static List<Alert> finish(Judging job) throws Exception {
    job.rejects(7, 1);
    job.figures(8, 12, "db");
    job.closeThrough(9);
    return job.takeAlerts();
  }
}
