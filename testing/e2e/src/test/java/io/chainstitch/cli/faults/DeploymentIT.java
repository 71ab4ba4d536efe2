package io.chainstitch.cli.faults;

import static io.chainstitch.cli.faults.Pipeline.CHECKPOINTS_PAST_IDLE;
import static io.chainstitch.cli.faults.Pipeline.PARTITIONS;
import static io.chainstitch.cli.faults.Stage.ASSEMBLER;
import static io.chainstitch.cli.faults.Stage.DETECTOR;
import static org.assertj.core.api.Assertions.assertThat;

import io.chainstitch.oracle.Row;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** Each job is stopped, rescaled and replaced by itself, beside the other and other pipelines. */
@Tag("slow")
class DeploymentIT {
  @Test
  void eachJobIsDownForLongerThanIdleAfterWhileTheOtherGoesOn() throws IOException {
    try (Pipeline pipeline = Pipeline.create(PARTITIONS)) {
      pipeline.start();
      try (Feed feed = pipeline.feed(PARTITIONS)) {
        pipeline.awaitMoreResults();
        takeDown(pipeline, ASSEMBLER, DETECTOR);
        takeDown(pipeline, DETECTOR, ASSEMBLER);
      }
      pipeline.verify();
    }
  }

  @Test
  void eachJobIsRescaledFromTwoToFiveToOne() throws IOException {
    try (Pipeline pipeline = Pipeline.create(PARTITIONS, "--parallelism=2")) {
      pipeline.start();
      try (Feed feed = pipeline.feed(PARTITIONS)) {
        pipeline.awaitMoreResults();
        for (Stage stage : Stage.values()) {
          for (int parallelism : List.of(5, 1)) {
            Path savepoint = pipeline.job(stage).stop();
            Job rescaled = pipeline.restore(stage, savepoint, "--parallelism=" + parallelism);

            pipeline.awaitMoreResults();
            assertThat(rescaled.parallelism()).isEqualTo(parallelism);
          }
        }
      }
      pipeline.verify();
    }
  }

  @Test
  void aNewDetectorAfterADrainedOneDoesNotBlindTheAssembler() throws IOException {
    try (Pipeline pipeline = Pipeline.create(PARTITIONS)) {
      pipeline.start("--idle-after=off");
      List<Row> first = pipeline.calls().next(5_000);
      pipeline.send(first);
      pipeline.job(DETECTOR).awaitMetric("callsAccepted", first.size());

      pipeline.job(DETECTOR).stop("--drain");
      pipeline.awaitAllResults();
      // These are behind the drained markers. They are at other hosts, since no edge spans a drain.
      pipeline.send(
          first.stream().map(row -> row.from("b" + row.src()).to("b" + row.dst())).toList());
      pipeline.send(pipeline.calls().next(5_000));
      pipeline.start(DETECTOR, "--parallelism=3");

      pipeline.verify();
      pipeline.job(ASSEMBLER).assertNeverRestarted();
    }
  }

  @Test
  void twoPipelinesDoNotFenceEachOther() throws IOException {
    try (Pipeline one = Pipeline.create(PARTITIONS);
        Pipeline other = Pipeline.create(3)) {
      one.start();
      try (Feed feed = one.feed(PARTITIONS);
          Feed otherFeed = other.feed(3)) {
        one.awaitMoreResults();
        other.start();
        other.awaitMoreResults();
        one.awaitMoreResults();
      }
      for (Pipeline pipeline : List.of(one, other)) {
        pipeline.verify();
        pipeline.job(DETECTOR).assertNeverRestarted();
        pipeline.job(ASSEMBLER).assertNeverRestarted();
      }
    }
  }

  private static void takeDown(Pipeline pipeline, Stage down, Stage up) throws IOException {
    pipeline.job(down).cancel();
    pipeline.job(up).awaitCheckpoints(CHECKPOINTS_PAST_IDLE);
    pipeline.restore(down, pipeline.job(down).retainedCheckpoint());
    pipeline.awaitMoreResults();
  }
}
