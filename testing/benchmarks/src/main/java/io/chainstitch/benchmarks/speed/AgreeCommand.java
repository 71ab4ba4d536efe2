package io.chainstitch.benchmarks.speed;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.chainstitch.benchmarks.baseline.TextbookAssembler;
import io.chainstitch.benchmarks.baseline.TextbookDetector;
import io.chainstitch.benchmarks.rig.CallsTopic;
import io.chainstitch.benchmarks.rig.Pipeline;
import io.chainstitch.benchmarks.rig.Rig;
import io.chainstitch.cli.generate.Traffic;
import io.chainstitch.cli.generate.TrafficSettings;
import io.chainstitch.options.Topic;
import io.chainstitch.process.CommandFailure;
import io.chainstitch.proto.Wire;
import java.time.Duration;
import java.util.HashSet;
import java.util.Set;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import picocli.CommandLine.Command;

/**
 * Checks that the textbook jobs give the shipped jobs' results, on a stream small enough for them.
 */
@Command(name = "agree", description = "Checks that the textbook jobs give the same results.")
public final class AgreeCommand extends Scenario {
  private static final TrafficSettings SMALL = TrafficSettings.of(20_000, 100, 40, SEED);

  /** The stream lasts 200 s. Its tail is never sealed, since the textbook jobs have no flush. */
  private static final long COMPARED_BEFORE_MS = SMALL.startMs() + 120_000;

  private static final String[] OPTIONS = {"--checkpoint-interval", "1s"};
  private static final Duration LIMIT = Duration.ofMinutes(3);

  @Override
  void measure(ObjectNode figures) throws Exception {
    try (Rig rig = newRig()) {
      figures.put("results_found_equal", compare(rig));
    }
  }

  /** Returns how many results were compared, and fails if any differs. */
  static int compare(Rig rig) throws Exception {
    int expected = 0;
    for (Traffic traffic = new Traffic(SMALL); traffic.hasNext(); ) {
      expected += traffic.next().call().endMs() < COMPARED_BEFORE_MS ? 1 : 0;
    }
    try (CallsTopic input = CallsTopic.filled(rig, "small", SMALL);
        Pipeline ours = rig.pipeline("agree-chainstitch", input);
        Pipeline theirs = ours.sibling("agree-textbook")) {
      ours.startShipped(OPTIONS);
      theirs.startBaseline(TextbookAssembler.class, OPTIONS);
      theirs.startBaseline(TextbookDetector.class, OPTIONS);
      Set<Wire.LinkedCall> different = results(theirs, expected);
      different.removeAll(results(ours, expected));
      if (!different.isEmpty()) {
        throw new CommandFailure(
            different.size() + " textbook results differ, such as " + different.iterator().next());
      }
    }
    return expected;
  }

  private static Set<Wire.LinkedCall> results(Pipeline pipeline, int expected) throws Exception {
    Set<Wire.LinkedCall> results = new HashSet<>();
    long deadline = System.nanoTime() + LIMIT.toNanos();
    try (KafkaConsumer<byte[], byte[]> reader =
        pipeline.reader(Topic.RESULTS, CallsTopic.PARTITIONS)) {
      while (results.size() < expected) {
        pipeline.requireHealthy();
        if (System.nanoTime() - deadline > 0) {
          throw new CommandFailure("only " + results.size() + " of " + expected + " results came");
        }
        for (ConsumerRecord<byte[], byte[]> record : reader.poll(Duration.ofSeconds(1))) {
          Wire.LinkedCall result = Wire.LinkedCall.parseFrom(record.value());
          if (result.getEndAtMs() < COMPARED_BEFORE_MS) {
            results.add(result);
          }
        }
      }
    }
    return results;
  }
}
