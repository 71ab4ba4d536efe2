package io.chainstitch.export;

import com.google.common.collect.Iterables;
import com.google.common.collect.Lists;
import io.chainstitch.export.delivery.Exporter;
import io.chainstitch.export.topics.Bookmark;
import io.chainstitch.export.topics.ExportPlan;
import io.chainstitch.export.topics.TopicExport;
import io.chainstitch.flink.CodecType;
import io.chainstitch.flink.Metrics;
import io.chainstitch.kafka.Mistakes;
import io.chainstitch.kafka.Receipt;
import io.chainstitch.kafka.ResumingSource;
import io.chainstitch.options.JobOptions;
import io.chainstitch.options.UsageException;
import io.chainstitch.progress.ReaderState;
import java.util.Collections;
import java.util.List;
import org.apache.flink.api.common.state.ListState;
import org.apache.flink.api.common.state.ListStateDescriptor;
import org.apache.flink.api.common.state.OperatorStateStore;
import org.apache.flink.runtime.state.FunctionInitializationContext;
import org.apache.kafka.common.KafkaException;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * One destination's export as an operator. A source and a sink apart would have to hold the whole
 * job's checkpoints while one destination is down. Here a checkpoint takes the bookmark as it is,
 * and so never covers a record that has not been accepted.
 */
final class ExportFunction extends ResumingSource<byte[]> {
  private static final long serialVersionUID = 1L;
  private static final Logger LOG = LoggerFactory.getLogger(ExportFunction.class);

  private final ExportPlan plan;
  private volatile boolean cancelled;

  private transient ListState<Bookmark> state;
  private transient Bookmark start;
  private transient volatile @Nullable TopicExport export;
  private transient volatile @Nullable Thread runner;

  ExportFunction(ExportPlan plan, JobOptions options) {
    super(plan.group(), options);
    this.plan = plan;
  }

  @Override
  protected List<ReaderState> savedIn(OperatorStateStore store) throws Exception {
    return Lists.newArrayList(Iterables.transform(stateIn(store).get(), Bookmark::places));
  }

  private static ListState<Bookmark> stateIn(OperatorStateStore store) throws Exception {
    return store.getUnionListState(
        new ListStateDescriptor<>("bookmarks", CodecType.of(new Bookmark.Format())));
  }

  /** A destination's state goes to the subtask of the same index. */
  @Override
  public void initializeState(FunctionInitializationContext context) throws Exception {
    state = stateIn(context.getOperatorStateStore());
    List<Bookmark> all = Lists.newArrayList(state.get());
    ReaderState places = begin(Lists.transform(all, Bookmark::places));
    byte[] own = subtask() < all.size() ? all.get(subtask()).state() : new byte[0];
    start = plan.start(places, own, subtask(), subtasks());
  }

  /** An alert channel holds the alerts that wait their turn, and knows which are open. */
  @Override
  protected boolean mayHaveHeld() {
    return plan.route().isSingle() && !plan.route().rebuildsState();
  }

  @Override
  public void run(SourceContext<byte[]> nothing) throws InterruptedException {
    try (TopicExport own =
        new TopicExport(plan, start, subtask(), subtasks(), Exporter.FOR_EVER, LOG::warn)) {
      register(own);
      export = own;
      runner = Thread.currentThread();
      if (!cancelled) {
        own.run(() -> newReceipt().ifPresent(own::commitLater));
      }
      runner = null;
      lastReceipt().ifPresent(own::commit);
    } catch (KafkaException | UsageException e) {
      Mistakes.failOnce(e);
      throw e;
    }
  }

  @Override
  public void cancel() {
    cancelled = true;
    TopicExport own = export;
    Thread thread = runner;
    if (own != null) {
      own.stop();
    }
    if (thread != null) {
      thread.interrupt();
    }
  }

  @Override
  protected Receipt save(long checkpointId, long takenAtMs) throws Exception {
    TopicExport own = export;
    Bookmark bookmark = own == null ? start : own.bookmark();
    ReaderState places = bookmark.places().takenAt(takenAtMs);
    state.update(Collections.singletonList(new Bookmark(places, bookmark.state())));
    boolean hasRead = places.offsets().values().stream().anyMatch(offset -> offset > 0);
    return group.receiptFor(places, hasRead && mayHaveHeld());
  }

  private void register(TopicExport own) {
    Metrics metrics = new Metrics(getRuntimeContext().getMetricGroup());
    metrics.gauge("recordsExported", own.exporter()::accepted);
    metrics.gauge("exportRetries", own.exporter()::retries);
    metrics.gauge("exportFailingMs", own.exporter()::failingMs);
    metrics.gauge("deadLetters", own::deadLetters);
    metrics.gauge("recordsBehind", own.reader()::recordsBehind);
    register(own.reader().mishaps(), metrics);
  }

  private int subtask() {
    return getRuntimeContext().getIndexOfThisSubtask();
  }

  private int subtasks() {
    return getRuntimeContext().getNumberOfParallelSubtasks();
  }
}
