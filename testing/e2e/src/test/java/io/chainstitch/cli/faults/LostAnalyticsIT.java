package io.chainstitch.cli.faults;

import static io.chainstitch.cli.faults.Patience.await;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.collect.Sets;
import io.chainstitch.json.ProtoJson;
import io.chainstitch.local.Installation;
import io.chainstitch.options.Topic;
import io.chainstitch.oracle.FigureOracle;
import io.chainstitch.oracle.Row;
import io.chainstitch.proto.ChainWire.Chain;
import io.chainstitch.proto.ChainWire.Hop;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import org.apache.kafka.common.protocol.ApiKeys;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** The analytics job reports a lost transaction, and the manual's repair brings all of it back. */
@Tag("slow")
class LostAnalyticsIT {
  /** The chains' lag of 33 s plus {@code --max-latency}, and {@code --top-window}. */
  private static final Duration WIDER = Duration.ofSeconds(33 + 20 + 120);

  private static final String MISSING = "missing: ";

  private final Pipeline pipeline;
  private final List<Job> jobs = new ArrayList<>();

  LostAnalyticsIT() throws IOException {
    pipeline = Pipeline.create(Pipeline.PARTITIONS);
  }

  @AfterEach
  void cancel() throws IOException {
    try (pipeline) {
      for (Job job : jobs) {
        job.cancel();
      }
    }
  }

  @Test
  void aBoundedRunOverTheWidenedRangeHasEveryMissingFigureAndHop() throws IOException {
    Job failed = loseATransaction();
    assertThat(failed.failure()).contains("Output was lost", "--accept-lost-transactions");
    Instant from = Instant.parse(Job.find("--from (\\S+)", failed.failure())).minus(WIDER);
    Instant to = Instant.parse(Job.find("--to (\\S+)", failed.failure())).plus(WIDER);

    List<String> restore = List.of("-s", failed.retainedCheckpoint().toString());
    Job live = submit(restore, "--accept-lost-transactions");
    List<String> figures =
        FigureOracle.DEFAULT.figures(
            pipeline.expected().stream().filter(it -> !isClosing(it)).toList(), List.of());
    await("the flush")
        .pollInterval(Duration.ofSeconds(2))
        .until(() -> read("chains", "chains").stream().anyMatch(it -> it.contains("closing")));
    live.awaitCheckpoints(3);
    live.awaitMetric("transactionsLost", 1);
    List<String> lostFigures = missing(figures, read("metrics", "metrics"));
    Set<Row> calls =
        pipeline.expected().stream()
            .map(it -> it.between(it.start(), it.start() + it.latency()))
            .collect(Collectors.toSet());
    List<Row> liveHops = hops("chains");
    Set<Row> lostHops = Sets.difference(calls, Set.copyOf(liveHops));
    assertThat(liveHops).doesNotHaveDuplicates();
    assertThat(lostFigures.size() + lostHops.size()).as("what was lost").isPositive();

    List<String> elsewhere = new ArrayList<>();
    for (String topic : List.of("chains", "metrics", "alerts")) {
      elsewhere.add("--" + topic + "-topic=" + pipeline.topics().topic("repaired-" + topic));
      pipeline.topics().succeed("topics", "--partitions=1", elsewhere.get(elsewhere.size() - 1));
    }
    elsewhere.addAll(List.of("--from=" + from, "--to=" + to));
    submit(List.of(), elsewhere.toArray(String[]::new)).awaitState("FINISHED");

    assertThat(missing(lostFigures, read("metrics", "repaired-metrics"))).isEmpty();
    assertThat(Sets.difference(lostHops, Set.copyOf(hops("repaired-chains")))).isEmpty();
    assertThat(live.failure()).as("the live job is left alone").isEmpty();
  }

  private Job loseATransaction() throws IOException {
    Relay relay = pipeline.cluster().relay();
    pipeline.start(Stage.DETECTOR, "--parallelism=1");
    Job job = submit(List.of(), relay.option(), "--transaction-timeout=15s");
    // The loss is far from both ends of the stream, so that the range decides what is repaired.
    pipeline.send(pipeline.calls().next(15_000));
    pipeline.awaitRecords(Topic.CHAINS, 1);
    try (Feed feed = pipeline.feed(Pipeline.PARTITIONS)) {
      job.awaitCheckpoints(3);
      relay.hold(ApiKeys.END_TXN);
      await("a commit").until(relay::isHoldingAny);
    }
    for (String topic : List.of("chains", "metrics")) {
      LostTransactionIT.awaitNoOpenTransaction(pipeline, topic);
    }
    relay.drop();
    job.awaitState("FAILED");

    long closingMs = pipeline.calls().skip(0) + Duration.ofMinutes(10).toMillis();
    Row closing = Row.call("closing").between(closingMs, closingMs + 1);
    pipeline.send(List.of(closing, closing.shiftedBy(1)));
    return job;
  }

  private static boolean isClosing(Row call) {
    return call.id().equals("closing");
  }

  /** The expected figures that are not among the actual ones, or not with their values. */
  private static List<String> missing(List<String> expected, List<String> actual) {
    List<String> differences = FigureOracle.differences(expected, actual);
    assertThat(differences).noneMatch(line -> line.startsWith("percentiles"));
    return differences.stream()
        .filter(line -> line.startsWith(MISSING))
        .map(line -> line.substring(MISSING.length()))
        .toList();
  }

  private List<Row> hops(String topic) throws IOException {
    List<Row> calls = new ArrayList<>();
    for (String line : read("chains", topic)) {
      for (Hop hop :
          ProtoJson.decode(line.getBytes(UTF_8), Chain.getDefaultInstance()).getHopsList()) {
        Row call = Row.call(hop.getId()).from(hop.getSrcIp()).to(hop.getDstIp());
        calls.add(call.between(hop.getStartAtMs(), hop.getStartAtMs() + hop.getLatencyMsec()));
      }
    }
    return calls;
  }

  private List<String> read(String kind, String topic) {
    String option = "--" + kind + "-topic=" + pipeline.topics().topic(topic);
    return pipeline.topics().succeed("read", kind, option).out().lines().toList();
  }

  private Job submit(List<String> flinkOptions, String... options) {
    List<String> arguments = new ArrayList<>(flinkOptions);
    arguments.add(Installation.find().jobJar("analytics-job").toString());
    arguments.addAll(List.of("--parallelism=1", "--checkpoint-interval=1s"));
    arguments.add("--pipeline=" + pipeline.topics().name());
    arguments.addAll(List.of(options));
    if (arguments.stream().noneMatch(it -> it.startsWith("--bootstrap-servers"))) {
      arguments.add("--bootstrap-servers=" + pipeline.cluster().bootstrapServers());
    }
    Job job = Job.submit(pipeline.cluster(), arguments);
    jobs.add(job);
    return job;
  }
}
