package io.chainstitch.cli.faults;

import static io.chainstitch.cli.faults.Patience.await;
import static io.chainstitch.cli.faults.Stage.ASSEMBLER;
import static io.chainstitch.cli.faults.Stage.DETECTOR;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import com.google.common.base.Throwables;
import com.google.common.collect.HashMultiset;
import com.google.common.collect.Multiset;
import io.chainstitch.cli.Invocation;
import io.chainstitch.cli.topics.TestPipeline;
import io.chainstitch.detector.EdgeDetectorJob;
import io.chainstitch.kafka.Clients;
import io.chainstitch.local.Launcher;
import io.chainstitch.local.LiveJobs;
import io.chainstitch.options.Topic;
import io.chainstitch.oracle.Row;
import io.chainstitch.proto.Wire;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Properties;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.apache.flink.api.common.JobID;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.protocol.ApiKeys;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** A start that would lose or repeat something is refused, and one that would not is exact. */
class StartsIT {
  private static final List<String> QUICK =
      List.of("--parallelism=1", "--checkpoint-interval=300ms");

  @TempDir private Path directory;

  /** No client checks these starts, as on a cluster in application mode. */
  @Test
  void theClusterRefusesWhatNoClientHasAndTheFlagsOverrideIt() throws Exception {
    TestPipeline topics = TestPipeline.create(1);
    Calls calls = new Calls(1, 8);
    List<String> options = with(topics.arguments(), with(QUICK, List.of("--state-backend=heap")));
    try (LiveJobs flink = new LiveJobs(directory, 1)) {
      topics.send(calls.next(100));
      JobID first = flink.start(EdgeDetectorJob::define, options, null);
      awaitRead(topics, "edge-detector", "calls");
      Path old = flink.stop(first);
      topics.send(calls.next(100));
      JobID second = flink.start(EdgeDetectorJob::define, options, old);
      awaitRead(topics, "edge-detector", "calls");
      Path newest = flink.cancel(second);

      assertThat(failureOf(flink, options, null)).contains(newest.toString(), "--start-afresh");
      assertThat(failureOf(flink, options, old)).contains(newest.toString(), "--accept-repeats");

      for (Path state : Arrays.asList(old, null)) {
        topics.send(calls.next(100));
        String flag = state == null ? "--start-afresh" : "--accept-repeats";
        JobID accepting = flink.start(EdgeDetectorJob::define, with(options, List.of(flag)), state);
        awaitRead(topics, "edge-detector", "calls");
        flink.cancel(accepting);
      }
    }
  }

  @Test
  @Tag("slow")
  void jobsThatHoldNothingGoOnWithoutTheirStateAndAFileSentAgainIsToldToBeLate() throws Exception {
    try (Pipeline pipeline =
        Pipeline.create(2, "--parallelism=3", "--checkpoint-interval=300ms", "--idle-after=2s")) {
      pipeline.start();
      List<Row> rows = pipeline.calls().next(300).stream().distinct().toList();
      pipeline.send(rows);
      pipeline.verify();
      for (Stage stage : Stage.values()) {
        pipeline.job(stage).cancel();
      }

      pipeline.start();
      Path file =
          Files.write(
              directory.resolve("calls.csv"),
              with(List.of(Row.CSV_HEADER), rows.stream().map(Row::toCsv).toList()));
      Invocation send = pipeline.topics().run("send", file);

      assertThat(send.status()).isEqualTo(3);
      assertThat(send.err()).contains(rows.size() + " calls are late", "backfill --from-calls");
      pipeline.expectLate(rows.size());
      pipeline.send(pipeline.calls().next(300));
      pipeline.verify();
    }
  }

  @Test
  @Tag("slow")
  @Timeout(value = 15, unit = TimeUnit.MINUTES)
  void everyJobIsExactThroughADrainRefusedStartsAndARestartOfTheCluster() throws Exception {
    try (Pipeline pipeline = Pipeline.create(1);
        FiveJobs jobs = new FiveJobs(pipeline, directory)) {
      FiveJobs.forEach(jobs::start);
      jobs.feed();
      Map<String, String> savepoints = new ConcurrentHashMap<>();
      FiveJobs.forEach(
          name -> {
            // The detector's drain ends its stream, and has a test of its own.
            Job job = jobs.get(name);
            Path savepoint = name.equals("edge-detector") ? job.stop() : job.stop("--drain");
            savepoints.put(name, savepoint.toString());
            assertRefused(jobs.run(name), savepoint, "--start-afresh");
            jobs.start(name, "-s", savepoint.toString());
          });
      jobs.feed();

      pipeline.cluster().launcher().succeed("cluster", "stop");
      pipeline.cluster().start();
      FiveJobs.forEach(
          name -> {
            Path newest = jobs.get(name).retainedCheckpoint();
            assertRefused(jobs.run(name, "-s", savepoints.get(name)), newest, "--accept-repeats");
            jobs.submitAsComposeDoes(name, "--idle-after=2s");
          });
      jobs.verify();
    }
  }

  @Test
  @Tag("slow")
  void resultsThatAreWrittenAndNotYetCommittedAreStillHeld() throws IOException {
    try (Pipeline pipeline = Pipeline.create(1, "--parallelism=1", "--idle-after=2s")) {
      Relay relay = pipeline.cluster().relay();
      pipeline.start(DETECTOR);
      Job assembler = pipeline.start(ASSEMBLER, relay.option());
      assembler.awaitCheckpoints(2);
      relay.hold(ApiKeys.END_TXN);
      pipeline.send(pipeline.calls().next(300));
      await("a commit").until(relay::isHoldingAny);

      Invocation second =
          pipeline
              .cluster()
              .launcher()
              .run("flink", "run", "-d", ASSEMBLER.jar(), pipeline.topics().arguments());

      assertRefused(second, assembler.id(), "--start-afresh");
      relay.release();
      pipeline.verify();
    }
  }

  /** Releases up to 0.2.0 committed bare offsets, and saved state that does not tell its time. */
  @Test
  void theClientRefusesTheSameAfterAnEarlierRelease() throws Exception {
    Fixtures set = new Fixtures("v1");
    String calls = "fixture-v1-state.calls";
    try (Pipeline pipeline = Pipeline.create(1)) {
      TestPipeline topics = pipeline.topics();
      topics.succeed("topics", "--partitions=1", "--calls-topic", calls);
      try (KafkaConsumer<byte[], byte[]> group = groupOf(topics, "edge-detector")) {
        long saved = set.rows("state/calls-before.csv").size();
        group.commitSync(Map.of(new TopicPartition(calls, 0), new OffsetAndMetadata(saved + 1)));
      }
      List<String> job =
          with(List.of(DETECTOR.jar().toString(), "--calls-topic", calls), topics.arguments());
      Launcher launcher = pipeline.cluster().launcher();

      assertRefused(launcher.run("flink", "run", job), "last savepoint", "--start-afresh");
      assertRefused(
          launcher.run("flink", "run", "-s", set.file("state/detector"), job),
          "older",
          "--accept-repeats");
    }
  }

  @Test
  void theDetectorsClueKeyIsOneForAllSubtasksAndLivesWithItsState() throws Exception {
    TestPipeline topics = TestPipeline.create(2);
    List<String> options =
        with(
            topics.arguments(),
            List.of(
                "--parallelism=2",
                "--checkpoint-interval=200ms",
                "--idle-after=200ms",
                "--state-backend=heap"));
    List<List<Integer>> clues = new ArrayList<>();
    try (LiveJobs flink = new LiveJobs(directory, 2);
        Committed committed = new Committed(topics);
        KafkaProducer<byte[], byte[]> producer = topics.producer(Map.of())) {
      Path savepoint = null;
      for (int run = 1; run <= 3; run++) {
        for (int partition = 0; partition < 2; partition++) {
          long atMs = Calls.START_MS + run * 60_000 + partition;
          Wire.Call.Builder call =
              Sender.message(Row.call("c").between(atMs, atMs + 1)).toBuilder();
          call.addAllValues(List.of("order-4711", "user-1234", "cart-9876"));
          producer.send(
              new ProducerRecord<>(
                  topics.topic("calls"), partition, null, call.build().toByteArray()));
        }
        List<String> flags = with(options, run == 3 ? List.of("--start-afresh") : List.of());
        JobID job = flink.start(EdgeDetectorJob::define, flags, run == 2 ? savepoint : null);
        int sent = 2 * run;
        clues = await("the sides").until(() -> cluesIn(committed), all -> all.size() == sent);
        savepoint = flink.stop(job);
      }
    }

    // The third run has no state, and so another key.
    assertThat(HashMultiset.create(clues).entrySet())
        .extracting(Multiset.Entry::getCount)
        .containsExactlyInAnyOrder(4, 2);
  }

  private static List<List<Integer>> cluesIn(Committed committed) throws IOException {
    return committed.messages(Topic.EDGES, Wire.EdgeRecord.getDefaultInstance()).stream()
        .filter(Wire.EdgeRecord::hasSent)
        .map(edge -> edge.getSent().getCluesList())
        .toList();
  }

  private static KafkaConsumer<byte[], byte[]> groupOf(TestPipeline topics, String job) {
    Properties client = new Properties();
    client.put("bootstrap.servers", topics.bootstrapServers());
    client.put("group.id", topics.name() + "." + job);
    return Clients.consumer(client);
  }

  /** Waits until a checkpoint covers all of the topic, which has one partition. */
  static void awaitRead(TestPipeline topics, String job, String topic) {
    TopicPartition partition = new TopicPartition(topics.topic(topic), 0);
    try (KafkaConsumer<byte[], byte[]> consumer = groupOf(topics, job)) {
      long end = consumer.endOffsets(List.of(partition)).get(partition);
      await(job + " at the end of " + topic)
          .until(
              () -> consumer.committed(Set.of(partition)).get(partition),
              at -> at != null && at.offset() >= end);
    }
  }

  private static String failureOf(LiveJobs flink, List<String> options, Path state)
      throws Exception {
    JobID job = flink.start(EdgeDetectorJob::define, options, state);
    return Throwables.getStackTraceAsString(
        await("the refusal")
            .until(() -> catchThrowable(() -> flink.checkRunning(job)), Objects::nonNull));
  }

  static void assertRefused(Invocation run, Object newest, String flag) {
    assertThat(run.status()).as(run.err()).isEqualTo(2);
    assertThat(run.err()).contains(newest.toString(), flag).doesNotContain("\tat ");
  }

  private static List<String> with(List<String> some, List<String> more) {
    return Stream.concat(some.stream(), more.stream()).toList();
  }
}
