package io.chainstitch.cli.run;

import io.chainstitch.call.Call;
import io.chainstitch.cli.output.ProgressLine;
import io.chainstitch.detector.EdgeDetectorJob;
import io.chainstitch.kafka.Group;
import io.chainstitch.kafka.Preflight;
import io.chainstitch.kafka.Receipt;
import io.chainstitch.options.PipelineOptions;
import io.chainstitch.options.Topic;
import io.chainstitch.time.Durations;
import java.util.List;
import java.util.LongSummaryStatistics;
import java.util.Optional;
import org.apache.kafka.common.KafkaException;

/** Counts the calls that are older than what the pipeline's detector has sealed. */
final class LateCalls {
  private final PipelineOptions pipeline;
  private final Optional<Receipt> detector;
  private final LongSummaryStatistics lateByMs = new LongSummaryStatistics();

  /** Asks how far the detector was at its last checkpoint. */
  LateCalls(PipelineOptions pipeline) throws InterruptedException {
    this.pipeline = pipeline;
    detector = receiptOf(pipeline);
  }

  void see(Call call) {
    long byMs = detector.isPresent() ? detector.get().lateByMs(call) : 0;
    if (byMs > 0) {
      lateByMs.accept(byMs);
      if (count() == 1) {
        // A pipe may never end, and so never come to the count.
        ProgressLine.println("warning: some calls are older than what the pipeline has sealed");
      }
    }
  }

  long count() {
    return lateByMs.getCount();
  }

  /** What happens to them, and the cure. */
  String describe() {
    return ("%d calls are late: the pipeline has already sealed their time, so they go to %s and"
            + " get no result. To link them, use 'chainstitch run' on the files, send them to"
            + " another --pipeline, or run 'chainstitch backfill --from-calls --results-topic TOPIC'"
            + " with a --max-disorder that is %s longer than the detector's")
        .formatted(
            count(),
            pipeline.topic(Topic.LATE),
            Durations.format((lateByMs.getMax() + 999) / 1_000 * 1_000));
  }

  private static Optional<Receipt> receiptOf(PipelineOptions pipeline) throws InterruptedException {
    try {
      return Group.of(pipeline, EdgeDetectorJob.NAME, List.of(pipeline.topic(Topic.CALLS)))
          .read()
          .slowest();
    } catch (KafkaException e) {
      ProgressLine.println(
          "warning: late calls are not counted: "
              + Preflight.explain(e, pipeline.clientProperties()));
      return Optional.empty();
    }
  }
}
