package io.chainstitch.benchmarks.speed;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.chainstitch.benchmarks.rig.CallsTopic;
import io.chainstitch.benchmarks.rig.Pipeline;
import io.chainstitch.benchmarks.rig.Rig;
import io.chainstitch.options.Topic;
import io.chainstitch.proto.ChainWire;
import java.nio.file.Path;
import java.time.Duration;
import org.HdrHistogram.Histogram;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/**
 * All three jobs on the standard stream, live. They keep up if chains do not come later and later.
 */
@Command(
    name = "analytics",
    description = "Whether all three jobs keep up with the standard stream, live.")
public final class AnalyticsCommand extends Scenario {
  /** By then every host's model has been fitted, and the calls that waited for it are through. */
  private static final int WARM_UP_S = 300;

  @Option(
      names = "--rate",
      paramLabel = "N",
      description = "Calls a second, over hosts in proportion (default: ${DEFAULT-VALUE}).")
  private int rate = RATE;

  @Mixin private OtherCheckout other = new OtherCheckout();

  @Override
  void measure(ObjectNode figures) throws Exception {
    Path otherRoot = other.root().orElse(null);
    measure(null, figures);
    if (otherRoot != null) {
      measure(otherRoot, figures.putObject("other"));
    }
  }

  /** This checkout's jobs, or another's. */
  private void measure(@Nullable Path root, ObjectNode figures) throws Exception {
    int stretchS = quick ? 60 : 120;
    try (Rig rig = newRig();
        CallsTopic input = new CallsTopic(rig, "live");
        Pipeline pipeline = rig.pipeline("chainstitch", input);
        KafkaConsumer<byte[], byte[]> chains = pipeline.reader(Topic.CHAINS, 1)) {
      if (root == null) {
        pipeline.start("analytics-job");
        pipeline.startShipped();
      } else {
        pipeline.startFrom(root, "analytics-job");
        pipeline.startShippedFrom(root);
      }
      try (LiveFeed feed = new LiveFeed(input, rate, rate / (RATE / HOSTS))) {
        watch(pipeline, chains, WARM_UP_S, figures.putObject("warming_up"));
        watch(pipeline, chains, stretchS, figures.putObject("early"));
        watch(pipeline, chains, stretchS, figures.putObject("late"));
        figures.put("feed_behind_ms", feed.behindMs());
      }
      pipeline.requireHealthy();
      figures.put("longest_checkpoint_s", round(pipeline.longestCheckpointMs() / 1e3));
      figures.put("edges_per_call", round(Throughput.edgesPerCall(pipeline)));
      figures.put("taskmanager_peak_resident_mb", rig.peakResidentBytes() >> 20);
    }
  }

  private static void watch(
      Pipeline pipeline, KafkaConsumer<byte[], byte[]> chains, int seconds, ObjectNode figures)
      throws Exception {
    Histogram latencies = new Histogram(3);
    long hops = 0;
    Duration cpuBefore = pipeline.rig().cpuTime();
    long untilMs = System.currentTimeMillis() + seconds * 1_000L;
    while (System.currentTimeMillis() < untilMs) {
      for (ConsumerRecord<byte[], byte[]> record : chains.poll(Duration.ofMillis(100))) {
        ChainWire.Chain chain = ChainWire.Chain.parseFrom(record.value());
        latencies.recordValue(
            System.currentTimeMillis() - chain.getStartAtMs() - chain.getTotalMs());
        hops += chain.getHopsCount();
      }
    }
    figures.put("calls_per_s", hops * CallsTopic.PARTITIONS / seconds);
    figures.put("chain_latency_p50_s", round(latencies.getValueAtPercentile(50) / 1e3));
    figures.put("chain_latency_p99_s", round(latencies.getValueAtPercentile(99) / 1e3));
    figures.put(
        "cores_used", round(pipeline.rig().cpuTime().minus(cpuBefore).toMillis() / 1e3 / seconds));
  }
}
