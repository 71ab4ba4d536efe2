package io.chainstitch.benchmarks.rig;

import com.fasterxml.jackson.databind.JsonNode;
import io.chainstitch.kafka.Clients;
import io.chainstitch.local.Installation;
import io.chainstitch.options.JobOptions;
import io.chainstitch.options.Topic;
import io.chainstitch.process.CommandFailure;
import java.io.File;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.kafka.clients.admin.AdminClient;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.common.TopicPartition;

/** Jobs on the rig, submitted with {@code flink run}, and the topics that they write. */
public final class Pipeline implements AutoCloseable {
  private static final Pattern JOB_ID = Pattern.compile("JobID (\\p{XDigit}{32})");
  private static final int MOST_METRIC_QUESTIONS = 20;

  private final Rig rig;
  private final String name;
  private final CallsTopic calls;
  private final KafkaConsumer<byte[], byte[]> offsets;
  private final AdminClient admin;
  private final List<String> jobs = new ArrayList<>();

  Pipeline(Rig rig, String name, CallsTopic calls) throws Exception {
    this.rig = rig;
    this.name = name;
    this.calls = calls;
    rig.chainstitch(
        List.of(
            "topics", "--pipeline", name, "--partitions", String.valueOf(CallsTopic.PARTITIONS)));
    offsets = Clients.consumer(rig.client());
    admin = Clients.admin(rig.client());
    rig.record("start", name);
  }

  /**
   * Starts the two shipped jobs. The assembler goes first, so that it has no backlog to begin with.
   */
  public void startShipped(String... options) throws Exception {
    start("assembler-job", Stream.of(options).filter(Pipeline::isShared).toArray(String[]::new));
    start("edge-detector-job", options);
  }

  /** Whether every job takes this option. */
  public static boolean isShared(String option) {
    return JobOptions.usage(Object.class).contains(option.replaceFirst("=.*", ""));
  }

  /** The same two jobs, as another checkout has built them. */
  public void startShippedFrom(Path checkout, String... options) throws Exception {
    String[] shared = Stream.of(options).filter(Pipeline::isShared).toArray(String[]::new);
    startFrom(checkout, "assembler-job", shared);
    startFrom(checkout, "edge-detector-job", options);
  }

  /** One job, as another checkout has built it. */
  public void startFrom(Path checkout, String module, String... options) throws Exception {
    submit(List.of(checkout.resolve(module + "/target/" + module + ".jar").toString()), options);
  }

  public void start(String module, String... options) throws Exception {
    submit(List.of(Installation.find().jobJar(module).toString()), options);
  }

  /** Starts a job of this module, with the libraries of the shipped jars. */
  public void startBaseline(Class<?> main, String... options) throws Exception {
    Installation installation = Installation.find();
    submit(
        List.of(
            "-c",
            main.getName(),
            "-C",
            main.getProtectionDomain().getCodeSource().getLocation().toString(),
            "-C",
            installation.jobJar("assembler-job").toUri().toString(),
            installation.jobJar("edge-detector-job").toString()),
        options);
  }

  public Rig rig() {
    return rig;
  }

  public CallsTopic calls() {
    return calls;
  }

  /** The records committed to a topic, with the few that mark transactions and progress. */
  public long committed(Topic topic) {
    return offsets.endOffsets(partitions(topic)).values().stream().mapToLong(Long::longValue).sum();
  }

  /** The calls that the first job had read at its latest checkpoint. */
  public long callsCheckpointed() throws Exception {
    return admin
        .listConsumerGroupOffsets(name + ".edge-detector")
        .partitionsToOffsetAndMetadata()
        .get()
        .values()
        .stream()
        .mapToLong(OffsetAndMetadata::offset)
        .sum();
  }

  /** Flink answers a question about metrics with what it fetched for the question before. */
  public void refreshMetrics() throws IOException, InterruptedException {
    refreshMetrics("callsAccepted");
  }

  public void refreshMetrics(String untilCounting) throws IOException, InterruptedException {
    boolean answered = false;
    for (int asked = 0; asked < MOST_METRIC_QUESTIONS && !answered; asked++) {
      answered = metric(untilCounting) > 0;
      Thread.sleep(500);
    }
  }

  /** One of the project's metrics, summed over all jobs. */
  public long metric(String metric) throws IOException {
    long sum = 0;
    for (String job : jobs) {
      sum += rig.flink().sum(job, metric);
    }
    return sum;
  }

  /** A reader of committed records from the start of these partitions. */
  public KafkaConsumer<byte[], byte[]> reader(Topic topic, int partitionCount) throws IOException {
    KafkaConsumer<byte[], byte[]> reader = Clients.consumer(rig.client());
    reader.assign(partitions(topic).subList(0, partitionCount));
    return reader;
  }

  /** All the files that the jobs' latest checkpoints are made of. */
  public long checkpointBytes() {
    return jobs.stream()
        .mapToLong(job -> size(rig.home().resolve("checkpoints").resolve(job).toFile()))
        .sum();
  }

  public long longestCheckpointMs() throws IOException {
    long longest = 0;
    for (String job : jobs) {
      JsonNode checkpoints = rig.flink().get("/jobs/" + job + "/checkpoints");
      longest = Math.max(longest, checkpoints.at("/summary/end_to_end_duration/max").asLong());
    }
    return longest;
  }

  public void requireHealthy() throws IOException {
    for (String job : jobs) {
      rig.flink().requireHealthy(job);
    }
  }

  /** Cancels the jobs that are running. */
  public void cancel() throws IOException, InterruptedException {
    for (String job : jobs) {
      rig.chainstitch(List.of("flink", "cancel", job));
    }
    jobs.clear();
  }

  @Override
  public void close() throws IOException {
    offsets.close();
    try (admin) {
      rig.record("stop", name);
      cancel();
      admin.deleteTopics(Stream.of(Topic.values()).map(this::topic).toList());
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }

  private void submit(List<String> program, String... options) throws Exception {
    List<String> arguments = new ArrayList<>(List.of("flink", "run", "-d"));
    arguments.addAll(program);
    arguments.addAll(List.of(options));
    arguments.addAll(List.of("--bootstrap-servers", rig.client().getProperty("bootstrap.servers")));
    arguments.addAll(List.of("--pipeline", name, "--calls-topic", calls.name()));
    String output = rig.chainstitch(arguments);
    Matcher id = JOB_ID.matcher(output);
    if (!id.find()) {
      throw new CommandFailure("Flink gave no job id:\n" + output);
    }
    jobs.add(id.group(1));
  }

  private List<TopicPartition> partitions(Topic topic) {
    return IntStream.range(0, CallsTopic.PARTITIONS)
        .mapToObj(number -> new TopicPartition(topic(topic), number))
        .toList();
  }

  private String topic(Topic topic) {
    return name + "." + topic.suffix();
  }

  /** Files come and go while they are counted, which {@link File} takes calmly. */
  private static long size(File file) {
    File[] inside = file.listFiles();
    return inside == null ? file.length() : Stream.of(inside).mapToLong(Pipeline::size).sum();
  }
}
