package io.chainstitch.benchmarks.speed;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.chainstitch.benchmarks.rig.CallsTopic;
import io.chainstitch.benchmarks.rig.Pipeline;
import io.chainstitch.benchmarks.rig.Rig;
import io.chainstitch.options.Topic;
import io.chainstitch.process.CommandFailure;
import io.chainstitch.proto.Wire;
import java.io.IOException;
import java.time.Duration;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** The two jobs on a backlog of SkyWalking's {@link Segments}, with every tag kept. */
@Command(name = "segments", description = "SkyWalking segments of 4 kB, from a topic to results.")
public final class SegmentsCommand extends Scenario {
  private static final int SAMPLED_RESULTS = 6_000;

  /** A minute of segments is gigabytes of state, and no result comes until that is written. */
  private static final double FILLED_BY_S = 130;

  @Option(names = "--segments", paramLabel = "N", description = "Default: 2,500,000.")
  private long count = 2_500_000;

  @Option(
      names = "--rate",
      paramLabel = "N",
      description =
          "Segments in a second of event time, which sets the size of state (default: 9,000).")
  private int rate = 9_000;

  @Override
  void measure(ObjectNode figures) throws Exception {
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
      try (Pipeline pipeline = rig.pipeline("chainstitch", input)) {
        pipeline.startShipped("--source=skywalking=segments");
        Throughput seen = Throughput.watch(pipeline, FILLED_BY_S + (quick ? 100 : 200));
        figures.put("segment_bytes", bytes / count);
        figures.put(
            "segments_per_s",
            Math.round(seen.callsPerSecond(FILLED_BY_S, seen.endS()) / Segments.CALLS_PER_SEGMENT));
        figures.put("calls_per_segment", Segments.CALLS_PER_SEGMENT);
        figures.put("edges_per_call", round(Throughput.edgesPerCall(pipeline)));
        figures.put("checkpoint_mb", pipeline.checkpointBytes() >> 20);
        figures.put("taskmanager_peak_resident_mb", rig.peakResidentBytes() >> 20);
        requireWhole(pipeline);
      }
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
