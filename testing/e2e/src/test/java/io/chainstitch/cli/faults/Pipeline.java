package io.chainstitch.cli.faults;

import static io.chainstitch.cli.faults.Patience.await;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.collect.HashMultiset;
import com.google.common.collect.Multiset;
import com.google.common.collect.Multisets;
import io.chainstitch.cli.topics.TestPipeline;
import io.chainstitch.local.TestBroker;
import io.chainstitch.options.Topic;
import io.chainstitch.oracle.Oracle;
import io.chainstitch.oracle.Result;
import io.chainstitch.oracle.Row;
import io.chainstitch.proto.Wire;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.Stream;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;

/** One pipeline on the cluster: its topics, its jobs, and the calls that must come out of it. */
final class Pipeline implements AutoCloseable {
  static final int PARTITIONS = 5;

  /** So many checkpoints take longer than the {@code --idle-after} of the default options. */
  static final int CHECKPOINTS_PAST_IDLE = 7;

  private static final List<String> DEFAULTS =
      List.of("--checkpoint-interval=1s", "--idle-after=5s");

  private final Cluster cluster;
  private final TestPipeline topics;
  private final List<String> options;
  private final Sender sender;
  private final Committed committed;
  private final Calls calls;
  private final Map<Stage, Job> jobs = new ConcurrentHashMap<>();
  private final List<Job> submitted = new CopyOnWriteArrayList<>();
  private final List<Row> expected = Collections.synchronizedList(new ArrayList<>());
  private int expectedLate;
  private int expectedRejects;

  /** Creates the topics. Each job gets those of the options that it takes. */
  Pipeline(Cluster cluster, String name, int partitions, String... options) {
    this.cluster = cluster;
    this.options = List.of(options);
    topics = new TestPipeline(cluster.bootstrapServers(), name);
    topics.succeed("topics", "--partitions", partitions);
    sender = new Sender(topics, Map.of());
    committed = new Committed(topics);
    calls = new Calls(partitions, 100);
  }

  /** A new pipeline on the shared cluster, with no job yet. */
  static Pipeline create(int partitions, String... options) throws IOException {
    return new Pipeline(Cluster.shared(), TestBroker.newPipeline(), partitions, options);
  }

  /** Submits both jobs. */
  void start(String... more) {
    Stream.of(Stage.values()).parallel().forEach(stage -> start(stage, more));
  }

  Job start(Stage stage, String... more) {
    return submit(stage, List.of(), more);
  }

  Job restore(Stage stage, Path state, String... more) {
    return submit(stage, List.of("-s", state.toString()), more);
  }

  /** The job that was submitted last for this stage. */
  Job job(Stage stage) {
    return jobs.get(stage);
  }

  Cluster cluster() {
    return cluster;
  }

  TestPipeline topics() {
    return topics;
  }

  Committed committed() {
    return committed;
  }

  Calls calls() {
    return calls;
  }

  /** For input that must give no result, or is made known with {@link #expect}. */
  Sender sender() {
    return sender;
  }

  KafkaConsumer<byte[], byte[]> consumer(String isolation) {
    return new KafkaConsumer<>(
        Map.of("bootstrap.servers", topics.bootstrapServers(), "isolation.level", isolation),
        new ByteArrayDeserializer(),
        new ByteArrayDeserializer());
  }

  Feed feed(int partitions) {
    return new Feed(this, partitions);
  }

  void send(List<Row> rows) {
    expect(rows);
    sender.send(rows);
  }

  void send(int partition, Row row) {
    expected.add(row);
    sender.send(partition, row);
  }

  void expect(List<Row> rows) {
    expected.addAll(rows);
  }

  void expectLate(int more) {
    expectedLate += more;
  }

  void expectRejects(int more) {
    expectedRejects += more;
  }

  /** The calls that must have a result, with their repeats. */
  List<Row> expected() {
    return List.copyOf(expected);
  }

  List<Result> results() {
    return topics.resultsIn(topics.topic("results"));
  }

  /** Waits until both jobs are at work, with results that were not committed before. */
  void awaitMoreResults() throws IOException {
    awaitCommits();
    awaitRecords(Topic.RESULTS, committed.values(Topic.RESULTS).size() + 1);
  }

  /** Waits until there are as many results as calls. */
  void awaitAllResults() {
    awaitRecords(Topic.RESULTS, expected().stream().distinct().count());
  }

  void awaitRecords(Topic topic, long count) {
    await(count + " records in " + topic)
        .failFast(this::checkNoneIsLost)
        .until(() -> committed.values(topic).size(), size -> size >= count);
  }

  /** Waits until each job has committed what it has written so far. */
  void awaitCommits() throws IOException {
    for (Stage stage : Stage.values()) {
      job(stage).awaitCheckpoints(2);
    }
  }

  void verify() throws IOException {
    verify(Oracle.DEFAULT);
  }

  /** Waits for the flush, and checks the topics: nothing lost, nothing twice, nothing wrong. */
  void verify(Oracle oracle) throws IOException {
    awaitAllResults();
    awaitRecords(Topic.LATE, expectedLate);
    awaitRecords(Topic.REJECTS, expectedRejects);
    awaitCommits();
    List<Result> right = oracle.link(expected());
    assertSame(results(), right);
    assertThat(committed.values(Topic.LATE).size()).as("late calls").isEqualTo(expectedLate);
    assertThat(committed.values(Topic.REJECTS).size()).as("rejects").isEqualTo(expectedRejects);
    // The assembler would hide a side that was written twice.
    assertThat(sides()).as("sides in the edge topic").isEqualTo(2L * right.size());
  }

  List<Wire.EdgeRecord> edges() throws IOException {
    return committed.messages(Topic.EDGES, Wire.EdgeRecord.getDefaultInstance());
  }

  long sides() throws IOException {
    return edges().stream().filter(edge -> edge.hasSent() || edge.hasReceived()).count();
  }

  /** Compares in any order, in linear time, and shows only the first few differences. */
  static void assertSame(List<Result> actual, List<Result> right) {
    Multiset<Result> missing =
        Multisets.difference(HashMultiset.create(right), HashMultiset.create(actual));
    Multiset<Result> surplus =
        Multisets.difference(HashMultiset.create(actual), HashMultiset.create(right));
    assertThat(right).isNotEmpty();
    assertThat(Stream.concat(missing.stream().limit(3), surplus.stream().limit(3)))
        .as(
            "of %d results, %d are missing, %d wrong or twice",
            right.size(), missing.size(), surplus.size())
        .isEmpty();
  }

  @Override
  public void close() throws IOException {
    try (sender;
        committed) {
      cluster.relay().drop();
      for (Job job : submitted) {
        job.cancel();
      }
    }
  }

  /** Spares the wait for a result that will never come. */
  private void checkNoneIsLost() throws IOException {
    for (Job job : jobs.values()) {
      job.checkAlive();
    }
    assertThat(committed.values(Topic.LATE).size()).as("late").isLessThanOrEqualTo(expectedLate);
  }

  private Job submit(Stage stage, List<String> flinkOptions, String... more) {
    Map<String, String> lastOfEach = new LinkedHashMap<>();
    Stream.of(topics.arguments(), DEFAULTS, options, List.of(more))
        .flatMap(List::stream)
        .filter(stage::takes)
        .forEach(
            option ->
                lastOfEach.put(option.replaceFirst("^(?!--source=)(.*)=[^=]*$", "$1"), option));
    List<String> arguments = new ArrayList<>(flinkOptions);
    arguments.add(stage.jar().toString());
    arguments.addAll(lastOfEach.values());
    Job job = Job.submit(cluster, arguments);
    jobs.put(stage, job);
    submitted.add(job);
    return job;
  }
}
