package io.chainstitch.detector;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.chainstitch.bytes.BytesCodec;
import io.chainstitch.call.ClueKey;
import io.chainstitch.flink.CodecType;
import io.chainstitch.flink.Metrics;
import io.chainstitch.flink.Parcel;
import io.chainstitch.flink.Shards;
import io.chainstitch.formats.Sources;
import io.chainstitch.kafka.AlignedSource;
import io.chainstitch.kafka.SourceSettings;
import io.chainstitch.link.Rule;
import io.chainstitch.options.JobOptions;
import io.chainstitch.progress.FrontierPolicy;
import io.chainstitch.progress.Intake;
import io.chainstitch.progress.PartitionClock;
import io.chainstitch.time.TimeRange;
import java.util.Collections;
import org.apache.flink.api.common.state.ListState;
import org.apache.flink.api.common.state.ListStateDescriptor;
import org.apache.flink.runtime.state.FunctionInitializationContext;

/** Reads the detector's input, and gives it to a {@link CallIntake}. */
final class CallSource extends AlignedSource<Parcel> {
  private static final long serialVersionUID = 1L;

  final Rule rule;
  final FrontierPolicy policy;
  final Routes routes;
  final Shards shards;
  final TimeRange needed;

  private final Sources sources;

  /** Made once for all subtasks, so that they agree. A restore brings back the earlier one. */
  private String clueSecret = ClueKey.newSecret();

  CallSource(JobOptions options, Sources sources) {
    this(options, sources, options.range().widenedBy(reachMs(options, sources)));
  }

  private CallSource(JobOptions options, Sources sources, TimeRange needed) {
    super(
        new SourceSettings(
            options,
            sources.topics().asList(),
            EdgeDetectorJob.NAME,
            needed,
            options.idleAfterMs()),
        options);
    this.sources = sources;
    rule = options.rule();
    policy = new FrontierPolicy(rule, options.callDisorderMs(), options.idleAfterMs());
    routes = new Routes(options);
    shards = new Shards(options.keyGroups());
    this.needed = needed;
  }

  Sources sources() {
    return sources.withMadeKey(ClueKey.of(clueSecret));
  }

  @Override
  public void initializeState(FunctionInitializationContext context) throws Exception {
    super.initializeState(context);
    ListState<byte[]> saved =
        context
            .getOperatorStateStore()
            .getUnionListState(
                new ListStateDescriptor<>("clue-key", CodecType.of(new BytesCodec())));
    saved.get().forEach(secret -> clueSecret = new String(secret, UTF_8));
    saved.update(Collections.singletonList(clueSecret.getBytes(UTF_8)));
  }

  /** Only a flush takes the frontier past the last call. */
  @Override
  protected boolean isSettled(long endMs, long frontierMs) {
    return endMs + rule.clockSkewMs() < frontierMs;
  }

  @Override
  protected boolean drains() {
    return true;
  }

  @Override
  public Intake<Parcel, PartitionClock> newIntake(Metrics metrics) {
    return new CallIntake(this, metrics);
  }

  /** The calls in a range link to calls that end so far outside it. */
  static long reachMs(JobOptions options, Sources sources) {
    return new Routes(options).reachMs(sources.givesSpans());
  }
}
