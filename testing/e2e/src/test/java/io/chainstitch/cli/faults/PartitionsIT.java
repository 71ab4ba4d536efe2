package io.chainstitch.cli.faults;

import static io.chainstitch.cli.faults.Patience.await;
import static io.chainstitch.cli.faults.Pipeline.PARTITIONS;
import static io.chainstitch.cli.faults.Stage.ASSEMBLER;
import static io.chainstitch.cli.faults.Stage.DETECTOR;

import com.google.common.util.concurrent.RateLimiter;
import io.chainstitch.oracle.Row;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.NewPartitions;
import org.apache.kafka.common.protocol.ApiKeys;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** Partitions that are few, empty, new, behind, or cannot be read for back-pressure. */
@Tag("slow")
class PartitionsIT {
  @Test
  void moreSubtasksThanPartitionsAndThenMorePartitions() throws Exception {
    try (Pipeline pipeline = Pipeline.create(2, "--parallelism=4");
        Admin admin = pipeline.topics().admin()) {
      pipeline.start();
      try (Feed feed = pipeline.feed(2)) {
        pipeline.awaitMoreResults();

        admin
            .createPartitions(
                Map.of(
                    pipeline.topics().topic("calls"), NewPartitions.increaseTo(6),
                    pipeline.topics().topic("edges"), NewPartitions.increaseTo(3)))
            .all()
            .get();
        feed.spreadOver(6);

        pipeline.awaitMoreResults();
      }
      pipeline.committed().close();
      pipeline.verify();
      pipeline.job(DETECTOR).assertNeverRestarted();
    }
  }

  @Test
  void onlyPartitionZeroIsFedAndResultsComeWhileItIs() throws IOException {
    try (Pipeline pipeline = Pipeline.create(PARTITIONS)) {
      pipeline.start();
      try (Feed feed = pipeline.feed(1)) {
        pipeline.awaitMoreResults();
        pipeline.awaitMoreResults();
      }
      pipeline.verify();
    }
  }

  @Test
  void onePartitionIsFarBehindAndIsNamedWhenItStalls() throws IOException {
    int slow = 3;
    try (Pipeline pipeline = Pipeline.create(PARTITIONS);
        Sender stuck = new Sender(pipeline.topics(), Map.of("transactional.id", "stuck"))) {
      stuck.producer().initTransactions();
      List<Row> behind = new ArrayList<>();
      List<Row> rows = pipeline.calls().next(60_000);
      for (int i = 0; i < rows.size(); i++) {
        if (i % PARTITIONS == slow) {
          behind.add(rows.get(i));
        } else {
          pipeline.send(i % PARTITIONS, rows.get(i));
        }
      }
      pipeline.start(ASSEMBLER);
      pipeline.start(DETECTOR);

      // The others are 20 minutes ahead. It trickles, and then hangs in an open transaction.
      RateLimiter trickle = RateLimiter.create(100);
      for (Row row : behind.subList(0, 1_500)) {
        trickle.acquire();
        pipeline.send(slow, row);
      }
      pipeline.sender().flush();
      List<Row> rest = behind.subList(1_500, behind.size());
      stuck.producer().beginTransaction();
      rest.forEach(row -> stuck.send(slow, row));
      awaitStall(pipeline, "calls", "Partition 3 holds it back: its calls have reached only 2020");
      awaitStall(pipeline, "edges", "Partition \\d holds it back: key groups \\d+ to \\d+ are");
      await("the stall's metric")
          .until(() -> pipeline.job(DETECTOR).metric("stalledMs", "max").orElse(0L) >= 30_000);
      stuck.producer().commitTransaction();
      pipeline.expect(rest);

      pipeline.verify();
    }
  }

  @Test
  void backPressureForLongerThanIdleAfterMakesNoCallLate() throws IOException {
    try (Pipeline pipeline = Pipeline.create(PARTITIONS, "--idle-after=2s")) {
      Relay relay = pipeline.cluster().relay();
      pipeline.start(ASSEMBLER);
      Job detector =
          pipeline.start(
              DETECTOR, relay.option(), "--kafka=buffer.memory=131072", "--kafka=batch.size=16384");
      pipeline.send(pipeline.calls().next(1_000));
      pipeline.awaitAllResults();

      relay.hold(ApiKeys.PRODUCE);
      pipeline.send(pipeline.calls().next(80_000));
      await("a write").until(relay::isHoldingAny);
      await("a source that is held up")
          .during(Duration.ofSeconds(10))
          .until(() -> detector.metric("callsAccepted", "sum").orElse(0L), read -> read < 81_000);
      relay.release();

      pipeline.verify();
    }
  }

  private static void awaitStall(Pipeline pipeline, String topic, String cause) {
    String line =
        ".*The watermark of %s has stalled for \\d+ s. %s.*"
            .formatted(pipeline.topics().topic(topic), cause);
    await(line)
        .pollInterval(Duration.ofSeconds(1))
        .until(
            () ->
                pipeline
                    .cluster()
                    .taskManagerLog()
                    .lines()
                    .anyMatch(logged -> logged.contains("stalled") && logged.matches(line)));
  }
}
