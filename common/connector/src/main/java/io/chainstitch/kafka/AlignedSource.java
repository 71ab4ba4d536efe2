package io.chainstitch.kafka;

import static java.util.Objects.requireNonNull;

import io.chainstitch.flink.CodecType;
import io.chainstitch.flink.Metrics;
import io.chainstitch.options.UsageException;
import io.chainstitch.progress.AlignedReader;
import io.chainstitch.progress.CheckpointLog;
import io.chainstitch.progress.Intake;
import io.chainstitch.progress.Mishaps;
import io.chainstitch.progress.Progress;
import io.chainstitch.progress.ReadPlan;
import io.chainstitch.progress.ReaderState;
import io.chainstitch.progress.Subtask;
import java.io.IOException;
import java.util.Collections;
import org.apache.flink.api.common.state.CheckpointListener;
import org.apache.flink.api.common.state.ListState;
import org.apache.flink.api.common.state.ListStateDescriptor;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.runtime.state.FunctionInitializationContext;
import org.apache.flink.runtime.state.FunctionSnapshotContext;
import org.apache.flink.streaming.api.checkpoint.CheckpointedFunction;
import org.apache.flink.streaming.api.functions.source.RichParallelSourceFunction;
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
public abstract class AlignedSource<T> extends RichParallelSourceFunction<T>
    implements CheckpointedFunction, CheckpointListener {
  private static final long serialVersionUID = 1L;

  private final SourceSettings settings;
  private volatile boolean running = true;

  private transient ListState<ReaderState> state;
  private transient FlinkSubtask subtask;
  private transient KafkaBrokers brokers;
  private transient AlignedReader<T, ?> reader;

  protected AlignedSource(SourceSettings settings) {
    this.settings = settings;
  }

  /** Called once for each subtask, before it reads. */
  public abstract Intake<T, ?> newIntake(Metrics metrics);

  public final ReadPlan plan() {
    return settings.plan;
  }

  @Override
  public final void initializeState(FunctionInitializationContext context) throws Exception {
    state =
        context
            .getOperatorStateStore()
            .getUnionListState(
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
            plan(), newIntake(metrics), subtask, brokers, ReaderState.merge(state.get()));
    metrics.gauge("watermarkLagMs", reader::watermarkLagMs);
    metrics.gauge("stalledMs", reader::stalledMs);
    metrics.gauge("recordsBehind", reader::recordsBehind);
    Mishaps mishaps = reader.mishaps();
    metrics.gauge("offsetsLost", mishaps::offsetsLost);
    metrics.gauge("offsetsCut", mishaps::offsetsCut);
    metrics.gauge("partitionsReplaced", mishaps::partitionsReplaced);
    metrics.gauge("blockedMs", mishaps::blockedMs);
    metrics.gauge("transactionsHanging", mishaps::transactionsHanging);
  }

  @Override
  public final void run(SourceContext<T> out) throws Exception {
    subtask.out = out;
    CheckpointLog checkpoints = reader.checkpoints();
    try (KafkaBrokers kafka = brokers) {
      while (running && !reader.isFinished()) {
        if (!reader.step()) {
          Thread.sleep(KafkaBrokers.POLL.toMillis());
        }
        if (!plan().isBounded()) {
          checkpoints.takeNewlyCompleted().ifPresent(done -> kafka.commitLater(done.offsets()));
        }
      }
      // After a stop with a savepoint, a job that starts without it must go on from exactly there.
      if (!plan().isBounded()) {
        checkpoints.lastCompleted().ifPresent(done -> kafka.commit(done.offsets()));
      }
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
  public final void snapshotState(FunctionSnapshotContext context) throws Exception {
    state.update(Collections.singletonList(reader.snapshot(context.getCheckpointId())));
  }

  @Override
  public final void notifyCheckpointComplete(long checkpointId) {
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
    public long elapsedMs() {
      return System.nanoTime() / 1_000_000;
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
