package io.chainstitch.cli.faults;

import static io.chainstitch.cli.faults.Pipeline.PARTITIONS;
import static io.chainstitch.cli.faults.Stage.ASSEMBLER;
import static io.chainstitch.cli.faults.Stage.DETECTOR;
import static io.chainstitch.oracle.Row.call;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.chainstitch.options.Topic;
import io.chainstitch.oracle.Oracle;
import io.chainstitch.oracle.Result;
import io.chainstitch.oracle.Row;
import io.chainstitch.proto.Wire;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;

/**
 * Every row of "where every input ends up", through jobs that run on. The tests share one pipeline,
 * and each resumes the stream after the flush of the one before.
 */
class LiveStreamIT {
  private static final Oracle ORACLE = new Oracle(4_000, 3, 3);
  private static final Calls CALLS = new Calls(1, 8);

  private static Pipeline pipeline;

  @BeforeAll
  static void start() throws IOException {
    pipeline = Pipeline.create(PARTITIONS, "--checkpoint-interval=300ms", "--idle-after=2s");
    pipeline.start("--max-latency=4s", "--clock-skew=3ms", "--max-links=3", "--output-format=json");
  }

  @AfterAll
  static void stop() throws IOException {
    try (Pipeline closed = pipeline) {
      pipeline.job(DETECTOR).assertNeverRestarted();
      pipeline.job(ASSEMBLER).assertNeverRestarted();
    }
  }

  @Test
  void theLastCallsComeOutAndABulkSendAfterThemIsNotLate() throws IOException {
    pipeline.send(CALLS.next(200));
    pipeline.awaitAllResults();

    // Partition by partition, so that the first is minutes ahead before the last has any.
    List<Row> bulk = CALLS.next(10_000);
    for (int partition = 0; partition < PARTITIONS; partition++) {
      for (int i = partition; i < bulk.size(); i += PARTITIONS) {
        pipeline.send(partition, bulk.get(i));
      }
      pipeline.sender().flush();
    }

    pipeline.verify(ORACLE);
    List<Result> right = ORACLE.link(pipeline.expected());
    Job detector = pipeline.job(DETECTOR);
    awaitPositive(detector, "callsAccepted", pipeline.expected().size());
    awaitPositive(detector, "callsRepeated", pipeline.expected().size() - right.size());
    awaitPositive(detector, "edges", right.stream().mapToLong(Result::parentCount).sum());
    awaitPositive(detector, "callsOverlong", count(right, it -> it.flags().contains("OVERLONG")));
    awaitPositive(
        detector,
        "listsTruncated",
        count(right, it -> it.parentCount() > 3) + count(right, it -> it.childCount() > 3));
    awaitPositive(pipeline.job(ASSEMBLER), "results", right.size());
    detector.awaitMetric("callsHeld", 0);
    for (Stage stage : Stage.values()) {
      pipeline.job(stage).awaitMetric("bytesHeld", 0);
      long lagMs = pipeline.job(stage).metric("watermarkLagMs", "max").orElseThrow();
      assertThat(System.currentTimeMillis() - lagMs - Calls.START_MS).isBetween(0L, 3_600_000L);
    }
    for (Topic topic : List.of(Topic.EDGES, Topic.RESULTS)) {
      assertThat(pipeline.committed().values(topic)).allMatch(value -> value[0] == '{');
    }
  }

  @Test
  void aLateCallGoesToTheLateTopicAndIntoNoList() throws IOException {
    long atMs = CALLS.skip(1_000);
    pipeline.send(
        List.of(
            call("a").from(1).to(2).between(atMs, atMs + 500),
            call("b").from(2).to(3).between(atMs + 100, atMs + 400)));
    pipeline.awaitAllResults();
    Row child = call("child").from(2).to(3).between(atMs + 200, atMs + 300);
    Row old = child.shiftedBy(-10_000);

    pipeline.expectLate(2);
    List.of(child, old).forEach(row -> pipeline.sender().send(1, row));

    pipeline.verify(ORACLE);
    List<Wire.LateCall> late =
        pipeline.committed().messages(Topic.LATE, Wire.LateCall.getDefaultInstance());
    assertThat(late)
        .extracting(Wire.LateCall::getCall)
        .containsExactly(Sender.message(child), Sender.message(old));
    // The flush went just past the end of a, and the skew widens both.
    long lateByMs = late.get(0).getLateByMs();
    assertThat(lateByMs).isBetween(300L, 310L);
    assertThat(late.get(1).getLateByMs()).isEqualTo(lateByMs + 10_000);
    pipeline.job(DETECTOR).awaitMetric("callsLate", 2);
    pipeline.job(DETECTOR).awaitMetric("latenessMeanMs", lateByMs + 5_000);
    pipeline.job(DETECTOR).awaitMetric("latenessMaxMs", lateByMs + 10_000);
  }

  @Test
  void badMessagesGoToRejectsWithTheirPlace() throws Exception {
    List<byte[]> bad =
        Arrays.asList(
            "\u007fgarbage".getBytes(UTF_8),
            new byte[0],
            null,
            "x".repeat(900_001).getBytes(UTF_8),
            Sender.message(call("y".repeat(900_000))).toByteArray());
    List<String> reasons = List.of("unparsable", "empty", "null", "unparsable", "over the limit");
    List<Long> offsets = new ArrayList<>();
    for (byte[] value : bad) {
      offsets.add(
          pipeline.sender().send(pipeline.topics().topic("calls"), 2, value).get().offset());
    }
    pipeline.expectRejects(bad.size());
    pipeline.send(CALLS.next(200));

    pipeline.verify(ORACLE);
    for (Wire.Reject reject :
        pipeline.committed().messages(Topic.REJECTS, Wire.Reject.getDefaultInstance())) {
      int which = offsets.indexOf(reject.getOffset());
      byte[] value = bad.get(which) == null ? new byte[0] : bad.get(which);
      assertThat(reject.getReason()).contains(reasons.get(which));
      assertThat(reject.getPartition()).isEqualTo(2);
      assertThat(reject.getSizeBytes()).isEqualTo(value.length);
      assertThat(reject.getPayload().toByteArray())
          .isEqualTo(Arrays.copyOf(value, Math.min(value.length, 4_096)));
    }
    pipeline.job(DETECTOR).awaitMetric("callsRejected", bad.size());
  }

  @Test
  void abortedInputIsNotReadAndAnAbortAtTheEndDoesNotHoldUpTheFlush() throws IOException {
    try (Sender sender = new Sender(pipeline.topics(), Map.of("transactional.id", "input"))) {
      sender.producer().initTransactions();
      for (int i = 0; i < 4; i++) {
        List<Row> rows = CALLS.next(300);
        sender.producer().beginTransaction();
        sender.send(rows);
        if (i % 2 == 0) {
          sender.producer().commitTransaction();
          pipeline.expect(rows);
        } else {
          sender.producer().abortTransaction();
        }
      }
    }

    pipeline.verify(ORACLE);
  }

  @Test
  void inputMayBeCompressedInEachOfKafkasWays() throws IOException {
    for (String codec : List.of("gzip", "snappy", "lz4", "zstd")) {
      try (Sender sender = new Sender(pipeline.topics(), Map.of("compression.type", codec))) {
        List<Row> rows = CALLS.next(100);
        pipeline.expect(rows);
        sender.send(rows);
      }
    }

    pipeline.verify(ORACLE);
  }

  private static void awaitPositive(Job job, String metric, long value) {
    assertThat(value).as(metric).isPositive();
    job.awaitMetric(metric, value);
  }

  private static long count(List<Result> results, Predicate<Result> which) {
    return results.stream().filter(which).count();
  }
}
