package io.chainstitch.kafka;

import io.chainstitch.flink.Metrics;
import io.chainstitch.options.JobOptions;
import io.chainstitch.options.Topic;
import io.chainstitch.progress.Intake;
import io.chainstitch.time.TimeRange;
import org.apache.flink.streaming.api.datastream.DataStream;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;

/**
 * Reads the edge topic. Its watermark comes from the markers alone: nothing is guessed from
 * silence.
 *
 * <p>A side is behind the watermark only when a new detector has started behind a drained one.
 */
public final class EdgeSource extends AlignedSource<EdgeEvent> {
  private static final long serialVersionUID = 1L;

  private final TimeRange range;
  private final boolean keepsNothing;

  private EdgeSource(JobOptions options, String job, boolean keepsNothing) {
    super(new SourceSettings(options, Topic.EDGES, job, options.range(), Long.MAX_VALUE), options);
    range = options.range();
    this.keepsNothing = keepsNothing;
  }

  /**
   * The events of the options' time range, read in the consumer group of this job.
   *
   * @param keepsNothing whether the job is done with an event once the watermark has passed it
   */
  public static DataStream<EdgeEvent> read(
      StreamExecutionEnvironment env, JobOptions options, String job, boolean keepsNothing) {
    return new EdgeSource(options, job, keepsNothing)
        .addTo(env, "edges", "edge-source", EdgeEvent.TYPE);
  }

  @Override
  protected boolean isSettled(long timeMs, long frontierMs) {
    return keepsNothing && timeMs < frontierMs;
  }

  @Override
  public Intake<EdgeEvent, ?> newIntake(Metrics metrics) {
    return new EdgeIntake(range, metrics);
  }
}
