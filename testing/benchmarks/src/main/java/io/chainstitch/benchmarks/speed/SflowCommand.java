package io.chainstitch.benchmarks.speed;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.chainstitch.benchmarks.rig.CallsTopic;
import io.chainstitch.benchmarks.rig.Pipeline;
import io.chainstitch.benchmarks.rig.Rig;
import io.chainstitch.options.Topic;
import io.chainstitch.oracle.Sflow;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Collections;
import java.util.SplittableRandom;
import picocli.CommandLine.Command;

/**
 * The traffic job on a backlog whose inside addresses are all equally likely: the worst for sums.
 */
@Command(
    name = "sflow",
    description = "Speed and memory of the traffic job, over a million addresses.")
public final class SflowCommand extends Scenario {
  private static final int SAMPLES_PER_DATAGRAM = 10;
  private static final int ADDRESSES = 1 << 20;
  private static final int TABLES_PER_WINDOW = 3;
  private static final int WINDOW_MS = 120_000;
  private static final int DATAGRAMS_PER_WINDOW = 600_000;

  /** From a sample's end back to its packet's source address: TCP, the other address, padding. */
  private static final int SOURCE_FROM_END = 20 + 2 * 4 + 2;

  @Override
  void measure(ObjectNode figures) throws Exception {
    int windows = quick ? 4 : 10;
    Path network = Files.createTempFile("chainstitch-network", ".yaml");
    Files.writeString(network, "uplinks: [{name: up, agent: 192.0.2.1, pool: 10.0.0.0/8}]");
    try (Rig rig = newRig();
        CallsTopic input = filled(rig, windows);
        Pipeline pipeline = rig.pipeline("traffic", input)) {
      pipeline.start(
          "traffic-job",
          "--network=" + network,
          "--sflow-topic=datagrams",
          "--idle-after=1s",
          "--checkpoint-interval=5s");
      long began = System.nanoTime();
      ArrayNode residentMb = figures.putArray("peak_resident_mb_after_each_window");
      try (var tables = pipeline.reader(Topic.TRAFFIC, CallsTopic.PARTITIONS)) {
        tables.seekToBeginning(tables.assignment());
        for (int read = 0; read < windows * TABLES_PER_WINDOW; pipeline.requireHealthy()) {
          read += tables.poll(Duration.ofSeconds(1)).count();
          while (residentMb.size() < read / TABLES_PER_WINDOW) {
            residentMb.add(rig.peakResidentBytes() >> 20);
          }
        }
      }
      double seconds = (System.nanoTime() - began) / 1e9;
      long samples = input.sent() * SAMPLES_PER_DATAGRAM;
      pipeline.refreshMetrics("samplesOnUplink");
      figures.put("samples", samples).put("samples_on_uplink", pipeline.metric("samplesOnUplink"));
      figures.put("seconds", round(seconds)).put("samples_per_s", Math.round(samples / seconds));
    } finally {
      Files.delete(network);
    }
  }

  private static CallsTopic filled(Rig rig, int windows) throws Exception {
    Sflow.Flow flow =
        new Sflow.Flow("10.0.0.0", "198.51.100.1", 443, 50_000, Sflow.NO_VNI, 1_000, 4_096, 3, 4);
    byte[] sample = Sflow.sample(flow, Sflow.Form.VLAN, false);
    byte[] template =
        Sflow.datagram("192.0.2.1", 1, Collections.nCopies(SAMPLES_PER_DATAGRAM, sample));
    SplittableRandom random = new SplittableRandom(SEED);
    long startMs = (System.currentTimeMillis() / WINDOW_MS - windows - 1) * WINDOW_MS;
    CallsTopic topic = new CallsTopic(rig, "datagrams");
    for (long at = 0; at < (long) windows * DATAGRAMS_PER_WINDOW; at++) {
      ByteBuffer datagram = ByteBuffer.wrap(template.clone());
      for (int back = 0; back < SAMPLES_PER_DATAGRAM; back++) {
        datagram.putInt(
            template.length - back * sample.length - SOURCE_FROM_END,
            10 << 24 | random.nextInt(ADDRESSES));
      }
      topic.send(datagram.array(), startMs + at * WINDOW_MS / DATAGRAMS_PER_WINDOW);
    }
    topic.flush();
    return topic;
  }
}
