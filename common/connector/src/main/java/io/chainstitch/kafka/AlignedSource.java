package io.chainstitch.kafka;

import static java.util.Objects.requireNonNull;

import com.google.common.collect.ImmutableMap;
import com.google.common.collect.Lists;
import io.chainstitch.flink.CodecType;
import io.chainstitch.flink.Metrics;
import io.chainstitch.link.Rule;
import io.chainstitch.options.JobOptions;
import io.chainstitch.options.UsageException;
import io.chainstitch.progress.AlignedReader;
import io.chainstitch.progress.Intake;
import io.chainstitch.progress.Progress;
import io.chainstitch.progress.ReadPlan;
import io.chainstitch.progress.ReaderState;
import io.chainstitch.progress.Subtask;
import java.io.IOException;
import java.util.Collections;
import java.util.List;
import org.apache.flink.api.common.state.ListState;
import org.apache.flink.api.common.state.ListStateDescriptor;
import org.apache.flink.api.common.state.OperatorStateStore;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.runtime.state.FunctionInitializationContext;
import org.apache.flink.streaming.api.operators.StreamingRuntimeContext;
import org.apache.flink.streaming.api.watermark.Watermark;
import org.apache.kafka.common.KafkaException;
import org.jspecify.annotations.Nullable;

/**
 * Runs an {@link AlignedReader} in Flink, on Kafka's own clients. A subclass gives its {@link
 * Intake}.
 *
 * <p>Flink 1.12's consumers cannot pause one partition, tell silence from back-pressure, checkpoint
 * a watermark, find their place in a log that was cut or replaced, or end only after their output
 * is committed. This source does those things.
 *
 * @param <T> what it emits
 */
public abstract class AlignedSource<T> extends ResumingSource<T> {
  private static final long serialVersionUID = 1L;

  private final SourceSettings settings;
  private final Rule rule;
  private volatile boolean running = true;
  private boolean drained;

  private transient ListState<ReaderState> state;
  private transient FlinkSubtask subtask;
  private transient KafkaBrokers brokers;
  private transient AlignedReader<T, ?> reader;

  protected AlignedSource(SourceSettings settings, JobOptions options) {
    super(settings.group, options);
    this.settings = settings;
    rule = options.rule();
  }

  /** Called once for each subtask, before it reads. */
  public abstract Intake<T, ?> newIntake(Metrics metrics);

  public final ReadPlan plan() {
    return settings.plan;
  }

  /** Whether the job has written all output for a record of this time, at this frontier. */
  protected boolean isSettled(long timeMs, long frontierMs) {
    return false;
  }

  /** Whether a drain has the job write all that it holds. Otherwise it is a plain stop. */
  protected boolean drains() {
    return false;
  }

  @Override
  protected final boolean drain() {
    drained = drains();
    return drained;
  }

  @Override
  protected final boolean mayHaveHeld() {
    return true;
  }

  @Override
  public void initializeState(FunctionInitializationContext context) throws Exception {
    state = stateIn(context.getOperatorStateStore());
  }

  @Override
  protected final List<ReaderState> savedIn(OperatorStateStore store) throws Exception {
    return Lists.newArrayList(stateIn(store).get());
  }

  private static ListState<ReaderState> stateIn(OperatorStateStore store) throws Exception {
    return store.getUnionListState(
        new ListStateDescriptor<>("partitions", CodecType.of(new SourceState.Format())));
  }

  @Override
  public final void open(Configuration configuration) throws Exception {
    Clients.useNativeLz4();
    Metrics metrics = new Metrics(getRuntimeContext().getMetricGroup());
    subtask = new FlinkSubtask((StreamingRuntimeContext) getRuntimeContext());
    brokers = new KafkaBrokers(settings.client);
    reader =
        new AlignedReader<>(
            plan(), newIntake(metrics), subtask, brokers, begin(Lists.newArrayList(state.get())));
    metrics.gauge("watermarkLagMs", reader::watermarkLagMs);
    metrics.gauge("stalledMs", reader::stalledMs);
    metrics.gauge("recordsBehind", reader::recordsBehind);
    register(reader.mishaps(), metrics);
  }

  @Override
  public final void run(SourceContext<T> out) throws Exception {
    subtask.out = out;
    try (KafkaBrokers kafka = brokers) {
      while (running && !reader.isFinished()) {
        if (!reader.step()) {
          Thread.sleep(KafkaBrokers.POLL.toMillis());
        }
        newReceipt().ifPresent(kafka::commitLater);
      }
      // The next start must hear of the savepoint of a stop.
      lastReceipt().ifPresent(kafka::commit);
    } catch (KafkaException | UsageException e) {
      Mistakes.failOnce(e);
      throw e;
    }
  }

  @Override
  public final void cancel() {
    running = false;
  }

  @Override
  protected final Receipt save(long checkpointId, long takenAtMs) throws Exception {
    ReaderState own = reader.snapshot(checkpointId).takenAt(takenAtMs);
    state.update(Collections.singletonList(own));
    // A frontier with no time behind it comes from state that did not keep one.
    boolean settled =
        own.latestMs().isPresent()
            ? isSettled(own.latestMs().getAsLong(), reader.leastFrontierMs())
            : own.frontierMs() == Long.MIN_VALUE;
    Receipt receipt = drained ? group.drainedAt(own) : group.receiptFor(own, !settled);
    receipt.settled = settled;
    // Output that is new in this checkpoint may never be committed, unless the state is restored.
    Receipt before = lastReceipt().orElse(null);
    receipt.holds |=
        !drained
            && (before == null
                ? receipt.isPast(ReaderState.at(ImmutableMap.of()))
                : !before.settled || receipt.isPast(before.state()));
    receipt.rule = rule;
    return receipt;
  }

  @Override
  public final void notifyCheckpointComplete(long checkpointId) {
    super.notifyCheckpointComplete(checkpointId);
    reader.checkpoints().completed(checkpointId);
  }

  private final class FlinkSubtask implements Subtask<T> {
    private final StreamingRuntimeContext context;
    private final ProgressExchange exchange;

    /** Flink gives this only when the source runs. */
    private @Nullable SourceContext<T> out;

    FlinkSubtask(StreamingRuntimeContext context) {
      this.context = context;
      exchange = new ProgressExchange(context.getNumberOfParallelSubtasks(), plan().idleAfterMs());
    }

    @Override
    public int index() {
      return context.getIndexOfThisSubtask();
    }

    @Override
    public int parallelism() {
      return context.getNumberOfParallelSubtasks();
    }

    @Override
    public long wallClockMs() {
      return System.currentTimeMillis();
    }

    @Override
    public Object checkpointLock() {
      return requireNonNull(out).getCheckpointLock();
    }

    @Override
    public boolean isRunning() {
      return running;
    }

    @Override
    public void emit(T element) {
      requireNonNull(out).collect(element);
    }

    @Override
    public void emit(T element, long eventTimeMs) {
      requireNonNull(out).collectWithTimestamp(element, eventTimeMs);
    }

    @Override
    public void emitWatermark(long watermarkMs) {
      requireNonNull(out).emitWatermark(new Watermark(watermarkMs));
    }

    @Override
    public Progress exchange(Progress own) throws IOException {
      return exchange.exchange(context, own);
    }
  }
}
