package io.chainstitch.benchmarks.speed;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.chainstitch.benchmarks.rig.CallsTopic;
import io.chainstitch.benchmarks.rig.Pipeline;
import io.chainstitch.benchmarks.rig.Rig;
import io.chainstitch.benchmarks.rig.Rows;
import io.chainstitch.benchmarks.rig.SubtaskMetrics;
import io.chainstitch.cli.generate.Traffic;
import io.chainstitch.cli.generate.TrafficSettings;
import io.chainstitch.link.Rule;
import io.chainstitch.options.Topic;
import io.chainstitch.oracle.Oracle;
import io.chainstitch.oracle.Row;
import io.chainstitch.process.CommandFailure;
import io.chainstitch.proto.Wire;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.LongSummaryStatistics;
import java.util.Map;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** One host that receives 30% of the calls, so that its edges far outnumber all calls. */
@Command(
    name = "gateway",
    description = "Balance, time, memory and exactness with one very busy host.")
public final class GatewayCommand extends Scenario {
  private static final TrafficSettings TRAFFIC = standard(8_000_000).withGatewayShare(0.3);
  private static final TrafficSettings ONE_MINUTE = standard(60L * RATE).withGatewayShare(0.3);
  private static final int SUBTASKS = 4;
  private static final int RESULTS_CHECKED = 20_000;

  @Option(names = "--max-links", paramLabel = "N", description = "For the jobs (default: 10000).")
  private int maxLinks = Rule.DEFAULT_MAX_LINKS;

  @Option(names = "--share-only", description = "Only count the busiest subtask's edges.")
  private boolean shareOnly;

  @Mixin private OtherCheckout other = new OtherCheckout();

  private int runs;

  /** The root of this one is null. */
  private record Checkout(@Nullable Path root, ObjectNode figures) {
    void start(Pipeline pipeline, String... options) throws Exception {
      if (root == null) {
        pipeline.startShipped(options);
      } else {
        pipeline.startShippedFrom(root, options);
      }
    }
  }

  @Override
  void measure(ObjectNode figures) throws Exception {
    List<Checkout> checkouts = new ArrayList<>(List.of(new Checkout(null, figures)));
    other.root().ifPresent(root -> checkouts.add(new Checkout(root, figures.putObject("other"))));
    try (Rig rig = newRig()) {
      try (CallsTopic input = CallsTopic.filled(rig, "minute", ONE_MINUTE)) {
        for (Checkout checkout : checkouts) {
          measureShare(rig, input, checkout);
        }
      }
      if (!shareOnly) {
        try (CallsTopic input = CallsTopic.filled(rig, "gateway", TRAFFIC)) {
          for (Checkout checkout : checkouts) {
            measureSpeed(rig, input, checkout);
          }
        }
      }
    }
  }

  /** Lists are cut short to save time. Every edge is still found and counted. */
  private void measureShare(Rig rig, CallsTopic input, Checkout checkout) throws Exception {
    ObjectNode figures = checkout.figures();
    try (Pipeline pipeline = rig.pipeline("share-" + ++runs, input)) {
      checkout.start(pipeline, "--parallelism=" + SUBTASKS, "--max-links=1", "--idle-after=5s");
      while (pipeline.metric("callsSealed") + pipeline.metric("callsLate") < input.sent()) {
        pipeline.requireHealthy();
        Thread.sleep(1_000);
      }
      pipeline.refreshMetrics();
      LongSummaryStatistics edges = new LongSummaryStatistics();
      for (int subtask = 0; subtask < SUBTASKS; subtask++) {
        edges.accept(SubtaskMetrics.sum(rig, "edges", subtask));
      }
      figures.put("edges_in_a_minute", edges.getSum());
      figures.put("busiest_of_4_subtasks_percent", round(100.0 * edges.getMax() / edges.getSum()));
    }
  }

  private void measureSpeed(Rig rig, CallsTopic input, Checkout checkout) throws Exception {
    ObjectNode figures = checkout.figures();
    try (Pipeline pipeline = rig.pipeline("speed-" + ++runs, input)) {
      checkout.start(pipeline, "--max-links=" + maxLinks);
      Throughput seen = Throughput.watch(pipeline, quick ? 120 : 240);
      double edgesPerCall = Throughput.edgesPerCall(pipeline);
      figures
          .put("calls_per_s", Math.round(seen.callsPerSecond()))
          .put("edges_per_call", round(edgesPerCall));
      figures.put("us_per_call_or_edge", round(1e6 / seen.callsPerSecond() / (1 + edgesPerCall)));
      figures.put("lists_cut", pipeline.metric("listsTruncated"));
      figures.put("taskmanager_peak_resident_mb", rig.peakResidentBytes() >> 20);
      pipeline.cancel();
      figures.put("other_results_found_exact", checkOtherHosts(pipeline));
    }
  }

  /** Compares results that do not touch the gateway with brute force, and returns how many. */
  private static int checkOtherHosts(Pipeline pipeline) throws Exception {
    List<Row> rows = new ArrayList<>();
    new Traffic(TRAFFIC).forEachRemaining(traced -> rows.add(Rows.of(traced.call())));
    rows.sort(Comparator.comparingLong(Row::start).thenComparing(Row::id));
    Map<String, List<Row>> sent = rows.stream().collect(Collectors.groupingBy(Row::src));
    Map<String, List<Row>> received = rows.stream().collect(Collectors.groupingBy(Row::dst));
    String gateway =
        received.entrySet().stream()
            .max(Comparator.comparingInt(host -> host.getValue().size()))
            .orElseThrow()
            .getKey();
    int checked = 0;
    try (KafkaConsumer<byte[], byte[]> reader = pipeline.reader(Topic.RESULTS, 1)) {
      for (int before = -1, read = 0; read > before && checked < RESULTS_CHECKED; ) {
        before = read;
        for (ConsumerRecord<byte[], byte[]> record : reader.poll(Duration.ofSeconds(5))) {
          read++;
          Wire.LinkedCall result = Wire.LinkedCall.parseFrom(record.value());
          Row row = Rows.of(result);
          if (!row.src().equals(gateway)
              && !row.dst().equals(gateway)
              && result.getFlagsCount() == 0) {
            require(
                result.getParentsList(),
                received.getOrDefault(row.src(), List.of()),
                other -> Oracle.DEFAULT.isParent(other, row));
            require(
                result.getChildrenList(),
                sent.getOrDefault(row.dst(), List.of()),
                other -> Oracle.DEFAULT.isParent(row, other));
            checked++;
          }
        }
      }
    }
    return checked;
  }

  private static void require(List<String> listed, List<Row> candidates, Predicate<Row> linked) {
    List<String> expected = candidates.stream().filter(linked).map(Row::id).toList();
    if (!expected.equals(listed)) {
      throw new CommandFailure("a result lists " + listed + " where brute force finds " + expected);
    }
  }
}
