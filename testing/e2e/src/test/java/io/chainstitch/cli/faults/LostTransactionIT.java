package io.chainstitch.cli.faults;

import static io.chainstitch.cli.faults.Patience.await;
import static io.chainstitch.cli.faults.Pipeline.PARTITIONS;
import static io.chainstitch.cli.faults.Stage.ASSEMBLER;
import static io.chainstitch.cli.faults.Stage.DETECTOR;
import static org.assertj.core.api.Assertions.assertThat;

import io.chainstitch.local.Service;
import io.chainstitch.options.Topic;
import io.chainstitch.oracle.Oracle;
import io.chainstitch.oracle.Result;
import io.chainstitch.time.TimeRange;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.protocol.ApiKeys;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/**
 * An outage that outlasts the transaction timeout is reported, and the report leads to the repair.
 */
@Tag("slow")
class LostTransactionIT {
  @ParameterizedTest
  @EnumSource
  void theJobFailsWithTheRangeThatABackfillMustRebuild(Stage stage) throws IOException {
    try (Pipeline pipeline = Pipeline.create(PARTITIONS)) {
      Cluster cluster = pipeline.cluster();
      pipeline.start(stage == DETECTOR ? ASSEMBLER : DETECTOR);
      Job job = pipeline.start(stage, cluster.relay().option(), "--transaction-timeout=15s");
      try (Feed feed = pipeline.feed(PARTITIONS)) {
        pipeline.awaitMoreResults();

        cluster.relay().hold(ApiKeys.END_TXN);
        await("a commit").until(cluster.relay()::isHoldingAny);
        // One job is killed. The other lives, and finds its commit refused.
        if (stage == ASSEMBLER) {
          cluster.kill(Service.TASKMANAGER);
        }
      }
      awaitNoOpenTransaction(pipeline, stage == DETECTOR ? "edges" : "results");
      cluster.relay().drop();
      cluster.start();

      job.awaitState("FAILED");
      assertThat(job.failure()).contains("Output was lost", "(15s)", "--accept-lost-transactions");
      String from = Job.find("--from (\\S+)", job.failure());
      String to = Job.find("--to (\\S+)", job.failure());

      Job accepting =
          pipeline.restore(stage, job.retainedCheckpoint(), "--accept-lost-transactions");
      await("the count of lost transactions")
          .until(() -> accepting.metric("transactionsLost", "sum").orElse(0L) > 0);
      assertRepairs(pipeline, stage == DETECTOR, from, to);
    }
  }

  @Test
  void aSecondCopyOfAJobThatAbortsItsOutputIsReportedToo() throws IOException {
    try (Pipeline pipeline = Pipeline.create(PARTITIONS)) {
      Relay relay = pipeline.cluster().relay();
      Job first = pipeline.start(DETECTOR, relay.option());
      try (Feed feed = pipeline.feed(PARTITIONS)) {
        pipeline.awaitRecords(Topic.EDGES, 1);
        relay.hold(ApiKeys.END_TXN);
        await("a commit").until(relay::isHoldingAny);
      }

      pipeline.start(DETECTOR, "--start-afresh").awaitCheckpoints(1);
      relay.release();

      first.awaitState("FAILED");
      assertThat(first.failure()).contains("Output was lost: a second copy of the job");
    }
  }

  private static void assertRepairs(Pipeline pipeline, boolean fromCalls, String from, String to)
      throws IOException {
    TimeRange range =
        new TimeRange(Instant.parse(from).toEpochMilli(), Instant.parse(to).toEpochMilli());
    Predicate<Result> inRange = result -> range.contains(result.call().end());
    List<Result> right = Oracle.DEFAULT.link(pipeline.expected());
    List<Result> outside = right.stream().filter(inRange.negate()).toList();
    List<Result> inside = right.stream().filter(inRange).toList();
    await("the flush")
        .pollInterval(Duration.ofSeconds(2))
        .until(
            () -> pipeline.results().stream().filter(inRange.negate()).count() >= outside.size());
    pipeline.awaitCommits();
    List<Result> live = pipeline.results();
    Pipeline.assertSame(live.stream().filter(inRange.negate()).toList(), outside);
    assertThat(live.stream().filter(inRange.and(LostTransactionIT::isWhole)).count())
        .isLessThan(inside.size());

    String repaired = pipeline.topics().topic("repaired");
    pipeline
        .cluster()
        .launcher()
        .succeed(
            "backfill",
            pipeline.topics().arguments(),
            List.of("--results-topic", repaired, "--from", from, "--to", to),
            fromCalls ? List.of("--from-calls") : List.of());

    Pipeline.assertSame(pipeline.topics().resultsIn(repaired), inside);
  }

  private static boolean isWhole(Result result) {
    return !result.flags().contains("INCOMPLETE");
  }

  static void awaitNoOpenTransaction(Pipeline pipeline, String topic) {
    List<TopicPartition> partitions =
        IntStream.range(0, PARTITIONS)
            .mapToObj(number -> new TopicPartition(pipeline.topics().topic(topic), number))
            .toList();
    try (KafkaConsumer<byte[], byte[]> committed = pipeline.consumer("read_committed");
        KafkaConsumer<byte[], byte[]> all = pipeline.consumer("read_uncommitted")) {
      await("the timeout")
          .until(() -> committed.endOffsets(partitions).equals(all.endOffsets(partitions)));
    }
  }
}
