package io.chainstitch.cli.backfill;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.chainstitch.cli.Invocation;
import io.chainstitch.cli.topics.TestPipeline;
import io.chainstitch.detector.EdgeDetectorJob;
import io.chainstitch.local.EmbeddedFlink;
import io.chainstitch.oracle.Oracle;
import io.chainstitch.oracle.RandomRows;
import io.chainstitch.oracle.Result;
import io.chainstitch.oracle.Row;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import org.apache.kafka.clients.admin.Admin;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

@Timeout(240)
class BackfillIT {
  private static final long T0 = 1_700_000_000_000L;
  private static final Random RANDOM = new Random(3);
  private static final List<Row> CALLS =
      RandomRows.disordered(
          RANDOM, RandomRows.awkward(RANDOM, 3_000, 6, T0, 300_000, 20_000), Row::start, 30_000);
  private static final List<Result> EXPECTED = Oracle.DEFAULT.link(CALLS);

  // Both borders are the end of some call: the first is in the range, and the second is not.
  private static final long FROM = firstEndAfter(T0 + 100_000);
  private static final long TO = firstEndAfter(T0 + 200_000);

  private static TestPipeline pipeline;

  @TempDir static Path directory;

  @BeforeAll
  static void findEdges() throws Exception {
    pipeline = TestPipeline.create(3);
    pipeline.send(CALLS);
    List<String> arguments = new ArrayList<>(pipeline.arguments());
    arguments.addAll(List.of("--bounded", "--checkpoint-interval=200ms"));
    try (EmbeddedFlink flink = EmbeddedFlink.start(directory, 1)) {
      flink.execute("edge detector", EdgeDetectorJob::define, arguments);
    }
  }

  @Test
  void aRangeEqualsTheOracleUpToItsBordersAndLeavesNoGroup() throws Exception {
    String target = pipeline.topic("range");

    Invocation backfill =
        pipeline.succeed("backfill", "--results-topic", target, "--from", FROM, "--to", TO);

    assertThat(pipeline.resultsIn(target)).containsExactlyInAnyOrderElementsOf(inRange());
    assertThat(backfill.err().strip())
        .isEqualTo("%,d results committed to %s".formatted(inRange().size(), target));
    assertThat(pipeline.resultsIn(pipeline.topic("results"))).isEmpty();
    try (Admin admin = pipeline.admin()) {
      assertThat(admin.listConsumerGroups().all().get())
          .noneMatch(group -> group.groupId().startsWith(pipeline.topic("")));
    }
  }

  @Test
  void fromCallsFindsTheSameWithNoEdgeTopicAndRemovesItsOwn() throws Exception {
    String target = pipeline.topic("anew");

    pipeline.succeed(
        "backfill",
        "--from-calls",
        "--max-disorder=2m",
        "--edges-topic=absent",
        "--results-topic=" + target,
        "--from=" + FROM,
        "--to=" + TO);

    assertThat(pipeline.resultsIn(target)).containsExactlyInAnyOrderElementsOf(inRange());
    try (Admin admin = pipeline.admin()) {
      await()
          .untilAsserted(
              () ->
                  assertThat(admin.listTopics().names().get())
                      .noneMatch(name -> name.contains(".backfill-")));
    }
  }

  @Test
  void fromCallsReadsTheDetectorsSourcesInItsWay() throws Exception {
    TestPipeline other = TestPipeline.create(1);
    Row outer = Row.call("outer").between(T0, T0 + 100);
    Row inner = Row.call("inner").from(2).to(3).between(T0 + 10, T0 + 20);
    other.send(List.of(outer.to(outer.dst() + ":80"), inner.from(inner.src() + ":51234")));
    Path config =
        Files.writeString(
            directory.resolve("sources.yaml"), "source: [calls=" + other.topic("calls") + "]\n");
    String target = pipeline.topic("of-sources");

    pipeline.succeed(
        "backfill",
        "--from-calls",
        "--config=" + config,
        "--ignore-ports",
        "--calls-topic=absent",
        "--results-topic=" + target);

    assertThat(pipeline.resultsIn(target))
        .containsExactlyInAnyOrderElementsOf(Oracle.DEFAULT.link(List.of(outer, inner)));
  }

  @Test
  void itNeverWritesToALiveTopic() throws Exception {
    Path config = Files.writeString(directory.resolve("jobs.yaml"), "results-topic: live\n");

    for (Invocation refused :
        List.of(
            pipeline.run("backfill"),
            pipeline.run("backfill", "--results-topic", pipeline.topic("results")),
            pipeline.run("backfill", "--results-topic", pipeline.topic("calls")),
            pipeline.run("backfill", "--from-calls", "--source=calls=in", "--results-topic=in"),
            pipeline.run("backfill", "--config", config),
            pipeline.run("backfill", "--config", config, "--results-topic", "live"))) {
      assertThat(refused.status()).isEqualTo(2);
      assertThat(refused.err()).contains("live", "--results-topic");
    }
  }

  @Test
  void anOptionOfTheDetectorNeedsFromCalls() {
    Invocation refused = pipeline.run("backfill", "--results-topic=x", "--max-disorder=5m");

    assertThat(refused.status()).isEqualTo(2);
    assertThat(refused.err()).contains("--max-disorder needs --from-calls");
  }

  private static List<Result> inRange() {
    return EXPECTED.stream().filter(it -> it.call().end() >= FROM && it.call().end() < TO).toList();
  }

  private static long firstEndAfter(long timeMs) {
    return CALLS.stream().mapToLong(Row::end).filter(end -> end > timeMs).min().orElseThrow();
  }
}
