package io.chainstitch.cli.faults;

import static io.chainstitch.cli.faults.Patience.await;
import static io.chainstitch.cli.faults.Pipeline.PARTITIONS;
import static io.chainstitch.cli.faults.Stage.ASSEMBLER;
import static io.chainstitch.cli.faults.Stage.DETECTOR;
import static org.assertj.core.api.Assertions.assertThat;

import io.chainstitch.local.Service;
import java.io.IOException;
import org.apache.kafka.common.protocol.ApiKeys;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** {@code kill -9} of each process, while calls keep coming. */
@Tag("slow")
class CrashIT {
  @Test
  void taskManagerDiesBetweenACheckpointAndItsCommit() throws IOException {
    try (Pipeline pipeline = Pipeline.create(PARTITIONS)) {
      Cluster cluster = pipeline.cluster();
      pipeline.start(cluster.relay().option());
      try (Feed feed = pipeline.feed(PARTITIONS)) {
        pipeline.awaitMoreResults();

        cluster.relay().hold(ApiKeys.END_TXN);
        await("a commit").until(cluster.relay()::isHoldingAny);
        cluster.kill(Service.TASKMANAGER);
        cluster.relay().drop();
        cluster.start();

        pipeline.awaitMoreResults();
      }
      pipeline.verify();
      assertThat(pipeline.job(DETECTOR).checkpoints("restored")).isPositive();
      assertThat(pipeline.job(ASSEMBLER).checkpoints("restored")).isPositive();
    }
  }

  @Test
  void brokerIsDeadForLongerThanIdleAfter() throws IOException {
    try (Pipeline pipeline = Pipeline.create(PARTITIONS)) {
      Cluster cluster = pipeline.cluster();
      pipeline.start();
      try (Feed feed = pipeline.feed(PARTITIONS)) {
        pipeline.awaitMoreResults();

        cluster.kill(Service.KAFKA);
        String gaveUp = "Kafka gives no answer about " + pipeline.topics().topic("calls");
        await("a request that times out").until(() -> cluster.taskManagerLog().contains(gaveUp));
        cluster.start();

        pipeline.awaitMoreResults();
      }
      pipeline.verify();
    }
  }

  @Test
  void jobManagerDiesAndTheJobsGoOnFromTheirRetainedCheckpoints() throws IOException {
    try (Pipeline pipeline = Pipeline.create(PARTITIONS)) {
      Cluster cluster = pipeline.cluster();
      pipeline.start();
      try (Feed feed = pipeline.feed(PARTITIONS)) {
        pipeline.awaitMoreResults();

        cluster.kill(Service.JOBMANAGER);
        cluster.start();
        for (Stage stage : Stage.values()) {
          pipeline.restore(stage, pipeline.job(stage).retainedCheckpoint());
        }

        pipeline.awaitMoreResults();
      }
      pipeline.verify();
    }
  }
}
