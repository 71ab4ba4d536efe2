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

  private EdgeSource(JobOptions options, String job, TimeRange range) {
    super(new SourceSettings(options, Topic.EDGES, job, range, Long.MAX_VALUE));
    this.range = range;
  }

  /** The events of the options' time range, read in the consumer group of this job. */
  public static DataStream<EdgeEvent> read(
      StreamExecutionEnvironment env, JobOptions options, String job) {
    return read(env, options, job, options.range());
  }

  public static DataStream<EdgeEvent> read(
      StreamExecutionEnvironment env, JobOptions options, String job, TimeRange range) {
    return env.addSource(new EdgeSource(options, job, range), "edges", EdgeEvent.TYPE)
        .uid("edge-source");
  }

  @Override
  public Intake<EdgeEvent, ?> newIntake(Metrics metrics) {
    return new EdgeIntake(range, metrics);
  }
}
