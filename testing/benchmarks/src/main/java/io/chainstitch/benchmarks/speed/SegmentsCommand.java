package io.chainstitch.benchmarks.speed;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.chainstitch.benchmarks.rig.CallsTopic;
import io.chainstitch.benchmarks.rig.Pipeline;
import io.chainstitch.benchmarks.rig.Rig;
import io.chainstitch.local.Service;
import io.chainstitch.options.Topic;
import io.chainstitch.process.CommandFailure;
import io.chainstitch.proto.Wire;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** The two jobs on a backlog of SkyWalking's {@link Segments}, with every tag kept. */
@Command(name = "segments", description = "SkyWalking segments of 4 kB, from a topic to results.")
public final class SegmentsCommand extends Scenario {
  private static final int SAMPLED_RESULTS = 6_000;

  private static final double LIMIT_S = 1_800;

  /** The first commit of results holds those of cold code, and may be of a part of an interval. */
  private static final double AFTER_FIRST_RESULT_S = 5;

  @Option(
      names = "--segments",
      paramLabel = "N",
      description = "Default: 5,000,000, and half of that with --quick.")
  private long given;

  @Option(
      names = "--rate",
      paramLabel = "N",
      description =
          "Segments in a second of event time, which sets the size of state (default: 9,000).")
  private int rate = 9_000;

  @Option(
      names = "--max-disorder",
      paramLabel = "DURATION",
      description = "The same for each build, whatever its own default is (default: 30s).")
  private String maxDisorder = "30s";

  @Mixin private OtherCheckout other = new OtherCheckout();

  @Override
  void measure(ObjectNode figures) throws Exception {
    Path otherRoot = other.root().orElse(null);
    long count = given > 0 ? given : quick ? 2_500_000 : 5_000_000;
    try (Rig rig = newRig();
        CallsTopic input = new CallsTopic(rig, "segments")) {
      System.err.printf("Writing %,d segments%n", count);
      Segments segments = new Segments(rate);
      long bytes = 0;
      while (input.sent() < count) {
        byte[] segment = segments.next();
        bytes += segment.length;
        input.send(segment, System.currentTimeMillis());
      }
      input.flush();
      figures.put("segment_bytes", bytes / count);
      figures.put("calls_per_segment", Segments.CALLS_PER_SEGMENT);
      // This build goes first, so a broker that is still cold does not favour it.
      run(rig, input, null, figures);
      if (otherRoot != null) {
        ObjectNode theirs = figures.putObject("other");
        run(rig, input, otherRoot, theirs);
        OtherCheckout.compare(figures, theirs, "segments_per_s", "cpu_us_per_segment");
      }
    }
  }

  private void run(Rig rig, CallsTopic input, @Nullable Path root, ObjectNode figures)
      throws Exception {
    System.err.println("Measuring " + (root == null ? "chainstitch" : root));
    String[] options = {"--source=skywalking=segments", "--max-disorder=" + maxDisorder};
    try (Pipeline pipeline = rig.pipeline(root == null ? "chainstitch" : "other", input)) {
      if (root == null) {
        pipeline.startShipped(options);
      } else {
        pipeline.startShippedFrom(root, options);
      }
      Throughput seen = Throughput.watch(pipeline, LIMIT_S);
      double fromS = seen.firstResultS() + AFTER_FIRST_RESULT_S;
      figures.put(
          "segments_per_s",
          Math.round(seen.callsPerSecond(fromS, seen.endS()) / Segments.CALLS_PER_SEGMENT));
      figures.put("measured_s", Math.round(seen.endS() - fromS));
      ObjectNode cpu = figures.putObject("cpu_us_per_segment");
      for (Service service : Service.values()) {
        cpu.put(
            service.label(), round(seen.cpuUsPerCall(service, fromS) * Segments.CALLS_PER_SEGMENT));
      }
      figures.put("edges_per_call", round(Throughput.edgesPerCall(pipeline)));
      figures.put("checkpoint_mb", pipeline.checkpointBytes() >> 20);
      figures.put("taskmanager_peak_resident_mb", rig.peakResidentBytes() >> 20);
      requireWhole(pipeline);
    }
  }

  /** A lost tag would make the figure too good, and so would halves that count as two calls. */
  private static void requireWhole(Pipeline pipeline) throws IOException {
    if (pipeline.committed(Topic.LATE) + pipeline.committed(Topic.REJECTS) > 0) {
      throw new CommandFailure("segments were late or rejected");
    }
    try (KafkaConsumer<byte[], byte[]> reader = pipeline.reader(Topic.RESULTS, 1)) {
      for (int sampled = 0; sampled < SAMPLED_RESULTS; ) {
        var records = reader.poll(Duration.ofSeconds(30));
        if (records.isEmpty()) {
          throw new CommandFailure("there are too few results to check; give more --segments");
        }
        for (ConsumerRecord<byte[], byte[]> record : records) {
          Wire.LinkedCall call = Wire.LinkedCall.parseFrom(record.value());
          if (call.getTagsCount() != (call.getDstIp().endsWith("-db") ? 0 : Segments.TAGS)
              || (call.getCalleeStartAtUs() == 0 && !call.getDstIp().matches(".*-(db|front)"))) {
            throw new CommandFailure("the call " + call.getId() + " lacks tags or its other half");
          }
          sampled++;
        }
      }
    }
  }
}
