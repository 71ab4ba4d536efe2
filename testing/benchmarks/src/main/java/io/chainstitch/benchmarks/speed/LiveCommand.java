package io.chainstitch.benchmarks.speed;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.chainstitch.benchmarks.rig.CallsTopic;
import io.chainstitch.benchmarks.rig.Pipeline;
import io.chainstitch.benchmarks.rig.Rig;
import io.chainstitch.bytes.ByteReader;
import io.chainstitch.call.Call;
import io.chainstitch.options.Topic;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.function.ToLongFunction;
import org.HdrHistogram.Histogram;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** A live stream: whether the jobs keep up, how late results are, and whether state stays flat. */
@Command(name = "live", description = "Lag, latency, memory and state size on a live stream.")
public final class LiveCommand extends Scenario {
  /** By then results have begun to come, and state has all but filled. */
  private static final long FULL_S = 65;

  private static final long STRETCH_S = 60;
  private static final long SAMPLE_MS = 2_000;

  @Option(
      names = "--rate",
      paramLabel = "N",
      description = "Calls a second, over a host for every 20 (default: 40000).")
  private int rate = 2 * RATE;

  private record Sample(
      long atS,
      long recordsBehind,
      long calls,
      long bytes,
      long checkpointBytes,
      long feedBehindMs) {}

  @Override
  void measure(ObjectNode figures) throws Exception {
    long runS = quick ? FULL_S + 2 * STRETCH_S : 10 * FULL_S + STRETCH_S;
    try (Rig rig = newRig();
        CallsTopic input = new CallsTopic(rig, "live");
        Pipeline pipeline = rig.pipeline("chainstitch", input);
        KafkaConsumer<byte[], byte[]> results = pipeline.reader(Topic.RESULTS, 1)) {
      pipeline.startShipped();
      List<Sample> samples = new ArrayList<>();
      Histogram[] latencies = {new Histogram(3), new Histogram(3), new Histogram(3)};
      try (LiveFeed feed = new LiveFeed(input, rate, rate / (RATE / HOSTS))) {
        long beganMs = System.currentTimeMillis();
        for (long atS = 0; atS < runS; atS = (System.currentTimeMillis() - beganMs) / 1_000) {
          int stretch = atS < FULL_S + STRETCH_S ? 0 : atS < runS - STRETCH_S ? 1 : 2;
          timeResults(results, latencies[stretch]);
          samples.add(
              new Sample(
                  atS,
                  pipeline.metric("recordsBehind"),
                  pipeline.metric("callsHeld"),
                  pipeline.metric("bytesHeld"),
                  pipeline.checkpointBytes(),
                  feed.behindMs()));
        }
      }
      input.flush();
      pipeline.requireHealthy();
      figures
          .put("seconds", runS)
          .put("calls_sent", input.sent())
          .put("calls_late", pipeline.metric("callsLate"));
      figures.put("edges_per_call", round(Throughput.edgesPerCall(pipeline)));
      figures.put("taskmanager_peak_resident_mb", rig.peakResidentBytes() >> 20);
      describe(figures.putObject("early"), samples, FULL_S, latencies[0]);
      describe(figures.putObject("late"), samples, runS - STRETCH_S, latencies[2]);
      latencies[1].add(latencies[0]);
      latencies[1].add(latencies[2]);
      figures.put("latency_p50_s", round(latencies[1].getValueAtPercentile(50) / 1e3));
      figures.put("latency_p99_s", round(latencies[1].getValueAtPercentile(99) / 1e3));
    }
  }

  /** Reads one partition of results for a while, timing each from its call's end. */
  private static void timeResults(KafkaConsumer<byte[], byte[]> results, Histogram latencies) {
    long untilMs = System.currentTimeMillis() + SAMPLE_MS;
    while (System.currentTimeMillis() < untilMs) {
      for (ConsumerRecord<byte[], byte[]> record : results.poll(Duration.ofMillis(100))) {
        latencies.recordValue(
            System.currentTimeMillis() - Call.read(new ByteReader(record.value())).endMs());
      }
    }
  }

  private static void describe(
      ObjectNode figures, List<Sample> all, long fromS, Histogram latencies) {
    List<Sample> samples =
        all.stream()
            .filter(sample -> sample.atS >= fromS && sample.atS < fromS + STRETCH_S)
            .toList();
    double calls = mean(samples, Sample::calls);
    figures.put("from_s", fromS);
    figures.put("latency_p99_s", round(latencies.getValueAtPercentile(99) / 1e3));
    figures.put("feed_behind_ms", Math.round(mean(samples, Sample::feedBehindMs)));
    figures.put("records_behind", Math.round(mean(samples, Sample::recordsBehind)));
    figures.put("calls_held", Math.round(calls));
    figures.put("state_mb", round(mean(samples, Sample::bytes) / 1e6));
    figures.put("checkpoint_mb", round(mean(samples, Sample::checkpointBytes) / 1e6));
    figures.put("state_bytes_per_held_call", Math.round(mean(samples, Sample::bytes) / calls));
    figures.put(
        "checkpoint_bytes_per_held_call",
        Math.round(mean(samples, Sample::checkpointBytes) / calls));
  }

  private static double mean(List<Sample> samples, ToLongFunction<Sample> figure) {
    return samples.stream().mapToLong(figure).average().orElseThrow();
  }
}
