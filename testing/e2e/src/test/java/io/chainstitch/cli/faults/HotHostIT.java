package io.chainstitch.cli.faults;

import static io.chainstitch.cli.faults.Patience.await;
import static io.chainstitch.cli.faults.Pipeline.PARTITIONS;
import static io.chainstitch.cli.faults.Stage.ASSEMBLER;
import static io.chainstitch.cli.faults.Stage.DETECTOR;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.collect.Lists;
import io.chainstitch.call.Call;
import io.chainstitch.cli.generate.Traffic;
import io.chainstitch.cli.generate.TrafficSettings;
import io.chainstitch.oracle.Oracle;
import io.chainstitch.oracle.Row;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** A gateway's edges are shared by the detector's subtasks, whatever happens to the job. */
@Tag("slow")
class HotHostIT {
  /** A third of it is 40 s long, and so is partly sealed before the next comes. */
  private static final TrafficSettings TRAFFIC =
      TrafficSettings.of(30_000, 250, 20, 1).withGatewayShare(0.3).withMaxDisorderMs(2_000);

  @Test
  void aGatewayIsSpreadAndExactThroughARestoreARescaleAndADrain() throws IOException {
    List<List<Row>> thirds = Lists.partition(rows(), (int) TRAFFIC.calls() / 3);
    try (Pipeline pipeline =
        Pipeline.create(PARTITIONS, "--idle-after=off", "--max-disorder=2s", "--parallelism=2")) {
      pipeline.start();
      sendAndSeeItSpread(pipeline, thirds.get(0));

      pipeline.job(DETECTOR).cancel();
      pipeline.restore(DETECTOR, pipeline.job(DETECTOR).retainedCheckpoint());
      sendAndSeeItSpread(pipeline, thirds.get(1));

      Job rescaled = pipeline.restore(DETECTOR, pipeline.job(DETECTOR).stop(), "--parallelism=4");
      sendAndSeeItSpread(pipeline, thirds.get(2));
      await("no subtask with over 35% of the edges")
          .until(
              () ->
                  rescaled.metric("edges", "max").orElseThrow()
                      < 0.35 * rescaled.metric("edges", "sum").orElseThrow());
      assertThat(rescaled.failure()).isEmpty();

      rescaled.stop("--drain");
      pipeline.awaitAllResults();
      pipeline.job(ASSEMBLER).awaitCheckpoints(2);
      Pipeline.assertSame(pipeline.results(), Oracle.DEFAULT.link(pipeline.expected()));
      assertThat(pipeline.sides()).isEqualTo(2 * TRAFFIC.calls());
    }
  }

  private static void sendAndSeeItSpread(Pipeline pipeline, List<Row> rows) throws IOException {
    pipeline.send(rows);
    pipeline.job(DETECTOR).awaitMetric("callsAccepted", rows.size());
    await("hot slices")
        .failFast(pipeline.job(DETECTOR)::checkAlive)
        .until(() -> pipeline.job(DETECTOR).metric("slicesHandedOver", "sum").orElse(0L) > 10);
    pipeline.job(DETECTOR).awaitCheckpoints(2);
  }

  private static List<Row> rows() {
    List<Row> rows = new ArrayList<>();
    new Traffic(TRAFFIC)
        .forEachRemaining(
            traced -> {
              Call call = traced.call();
              rows.add(
                  new Row(
                      call.id(),
                      call.srcIp(),
                      call.dstIp(),
                      call.startMs(),
                      call.latencyMs(),
                      call.endMs()));
            });
    return rows;
  }
}
