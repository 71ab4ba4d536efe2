package io.chainstitch.cli.rules;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.chainstitch.analytics.AnalyticsJob;
import io.chainstitch.cli.Invocation;
import io.chainstitch.cli.topics.TestPipeline;
import io.chainstitch.detector.EdgeDetectorJob;
import io.chainstitch.local.LiveJobs;
import io.chainstitch.oracle.Row;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.apache.flink.api.common.JobID;
import org.apache.kafka.clients.admin.Admin;
import org.awaitility.core.ConditionFactory;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** An incident through the real jobs, which start on what the topics already hold. */
@Tag("slow")
class LiveIncidentIT {
  private static final long DAY_MS = 86_400_000;
  private static final String RULES =
      """
      - {name: slow, watch: gateway, figure: p95_ms, thresholds: {warning: 3x}, baseline: daily,
         windows: 2, message: "blame {suspect}"}
      - {name: quiet, watch: gateway, figure: calls, below: {critical: 1}}
      """;

  private final TestPipeline pipeline = TestPipeline.create(1);
  @TempDir private Path directory;

  @Test
  void replayTeachesADailyRuleWhoseAlertNamesItsCauseAndThenTheInputStops() throws Exception {
    // The incident is on a Wednesday. Monday and Tuesday have only the calm minute before it.
    List<Row> today = IncidentExample.rows();
    List<Row> rows = new ArrayList<>();
    for (long backMs : new long[] {2 * DAY_MS, DAY_MS}) {
      today.stream().limit(300).forEach(row -> rows.add(row.shiftedBy(-backMs)));
    }
    rows.addAll(today);
    Path rules = Files.writeString(directory.resolve("rules.yaml"), RULES);
    pipeline.succeed("rules", "put", rules);
    pipeline.send(rows);

    List<String> live;
    try (LiveJobs jobs = new LiveJobs(directory, 3)) {
      jobs.start(EdgeDetectorJob::define, arguments(1), null);
      JobID analytics = jobs.start(AnalyticsJob::define, arguments(2), null);
      live = awaitAlerts(7, jobs, analytics);

      createRulesTopicAnew();
      String other = "{name: other, figure: rejects, thresholds: {info: 0}}";
      pipeline.succeed("rules", "put", Files.writeString(directory.resolve("other.yaml"), other));
      assertThat(awaitAlerts(8, jobs, analytics).get(7)).contains("\"quiet\"", "rule_deleted");
    }

    Path file = IncidentExample.write(directory.resolve("calls.csv"), rows.stream());
    Path direct = directory.resolve("alerts.jsonl");
    Invocation.of("run", "--direct", file, "--rules", rules, "--alerts", direct);
    List<String> onlyLive = new ArrayList<>(live);
    onlyLive.removeAll(Files.readAllLines(direct));
    assertThat(onlyLive)
        .singleElement()
        .asString()
        .contains("\"started\"", "input: no calls at all since 2024-05-01");
    assertThat(live)
        .anyMatch(
            alert ->
                alert.contains("\"suspect\":\"inventory\"") && alert.contains("blame inventory"));
    assertThat(pipeline.succeed("diagnose", "--alert", "slow").out())
        .contains("The likeliest cause is inventory")
        .isEqualTo(Invocation.of("diagnose", file, "--rules", rules, "--alert", "slow").out());
  }

  private List<String> awaitAlerts(int count, LiveJobs jobs, JobID job) {
    return eventually()
        .until(
            () -> {
              jobs.checkRunning(job);
              return pipeline.succeed("read", "alerts").out().lines().toList();
            },
            alerts -> alerts.size() == count);
  }

  private void createRulesTopicAnew() throws Exception {
    String topic = pipeline.topic("rules");
    try (Admin admin = pipeline.admin()) {
      admin.deleteTopics(List.of(topic)).all().get();
      eventually().until(() -> !admin.listTopics().names().get().contains(topic));
    }
    pipeline.succeed("topics", "--partitions", 1);
  }

  private static ConditionFactory eventually() {
    return await().atMost(Duration.ofMinutes(3)).pollInterval(Duration.ofSeconds(1));
  }

  private List<String> arguments(int parallelism) {
    Stream<String> own =
        Stream.of(
            "--parallelism=" + parallelism,
            "--key-groups=8",
            "--checkpoint-interval=1s",
            "--idle-after=3s");
    return Stream.concat(pipeline.arguments().stream(), own).toList();
  }
}
