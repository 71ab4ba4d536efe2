package io.chainstitch.kafka;

import com.google.common.collect.ImmutableList;
import io.chainstitch.flink.Metrics;
import io.chainstitch.flink.SavedState;
import io.chainstitch.options.JobOptions;
import io.chainstitch.options.UsageException;
import io.chainstitch.progress.Mishaps;
import io.chainstitch.progress.ReaderState;
import java.lang.reflect.Field;
import java.util.List;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.Optional;
import java.util.TreeMap;
import org.apache.flink.api.common.state.CheckpointListener;
import org.apache.flink.api.common.state.OperatorStateStore;
import org.apache.flink.api.common.typeinfo.TypeInformation;
import org.apache.flink.runtime.execution.SuppressRestartsException;
import org.apache.flink.runtime.state.FunctionSnapshotContext;
import org.apache.flink.runtime.state.StateSnapshotContextSynchronousImpl;
import org.apache.flink.runtime.state.filesystem.FsCheckpointStorageLocation;
import org.apache.flink.streaming.api.checkpoint.CheckpointedFunction;
import org.apache.flink.streaming.api.datastream.DataStreamSource;
import org.apache.flink.streaming.api.datastream.SingleOutputStreamOperator;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.apache.flink.streaming.api.functions.source.RichParallelSourceFunction;
import org.apache.flink.streaming.api.operators.StreamSource;
import org.apache.kafka.common.KafkaException;
import org.jspecify.annotations.Nullable;

/**
 * A source that leaves a {@link Receipt} for each checkpoint, and refuses a start that would lose
 * or repeat something.
 *
 * <p>The start is judged twice: by {@link JobMain}, for a plain message, and on the cluster, since
 * the client may not reach the state or the brokers, or there may be no client.
 *
 * @param <T> what it emits
 */
public abstract class ResumingSource<T> extends RichParallelSourceFunction<T>
    implements CheckpointedFunction, CheckpointListener {
  private static final long serialVersionUID = 1L;
  private static final int MAX_PENDING = 100;

  protected final Group group;
  private final boolean bounded;
  private final boolean startAfresh;
  private final boolean acceptRepeats;
  private final NavigableMap<Long, Receipt> pending = new TreeMap<>();
  private String uid = "";

  private transient volatile @Nullable Receipt completed;
  private transient @Nullable Receipt handedOut;

  protected ResumingSource(Group group, JobOptions options) {
    this.group = group;
    bounded = options.bounded();
    startAfresh = options.startAfresh();
    acceptRepeats = options.acceptRepeats();
  }

  /** The readers' parts of what all subtasks have saved. */
  protected abstract List<ReaderState> savedIn(OperatorStateStore store) throws Exception;

  /** Saves this subtask's state, for the checkpoint of this time. */
  protected abstract Receipt save(long checkpointId, long takenAtMs) throws Exception;

  /** Whether a run that has left nothing but offsets may have held something. */
  protected abstract boolean mayHaveHeld();

  /**
   * Hears of {@code flink stop --drain}, and says whether the job is to write all that it holds.
   */
  protected boolean drain() {
    return false;
  }

  /** What {@link StreamExecutionEnvironment#addSource} does, with this source. */
  public final SingleOutputStreamOperator<T> addTo(
      StreamExecutionEnvironment env, String name, String uid, TypeInformation<T> type) {
    this.uid = uid;
    return new DataStreamSource<>(env, type, new Operator<>(this), true, name).uid(uid);
  }

  /** Judges the start at submission. What cannot be read from here is left to the cluster. */
  final void check(Optional<String> savedPath) throws Exception {
    Receipts receipts = group.read();
    // A job may have died between a checkpoint and its receipt.
    String newest = receipts.newestState().orElse(null);
    List<ReaderState> last = newest == null ? null : partsAt(newest);
    if (newest != null && last != null) {
      Receipt missing = group.receiptFor(ReaderState.merge(last), /* holds= */ true);
      missing.location = newest;
      receipts.addIfLater(missing);
    }
    List<ReaderState> given = savedPath.isPresent() ? partsAt(savedPath.get()) : ImmutableList.of();
    if (given != null) {
      judge(receipts, given);
    }
  }

  private @Nullable List<ReaderState> partsAt(String path) throws Exception {
    Optional<SavedState> saved = SavedState.read(path);
    return saved.isPresent() ? saved.get().operatorState(uid, this::savedIn) : null;
  }

  /**
   * Judges the start on the cluster, and returns where the subtask begins. No checkpoint completes
   * before every subtask has done so.
   */
  protected final ReaderState begin(List<ReaderState> parts) throws InterruptedException {
    ReaderState saved = ReaderState.merge(parts);
    if (bounded) {
      return saved;
    }
    try {
      Receipts receipts = group.read();
      // A later attempt is Flink's own recovery, from the newest state that there is.
      if (parts.isEmpty() || getRuntimeContext().getAttemptNumber() == 0) {
        judge(receipts, parts);
      }
      return parts.isEmpty() && !startAfresh ? receipts.firstState() : receipts.fillIn(saved);
    } catch (UsageException e) {
      throw new SuppressRestartsException(e);
    } catch (KafkaException e) {
      Mistakes.failOnce(e);
      throw e;
    }
  }

  private void judge(Receipts receipts, List<ReaderState> parts) {
    if (parts.isEmpty() && !startAfresh) {
      receipts.requireNothingHeld(mayHaveHeld());
    } else if (!parts.isEmpty() && !acceptRepeats) {
      receipts.requireNoneIsPast(ReaderState.merge(parts));
    }
  }

  @Override
  public final void snapshotState(FunctionSnapshotContext context) throws Exception {
    Receipt receipt = save(context.getCheckpointId(), context.getCheckpointTimestamp());
    receipt.location = directoryOf(context);
    pending.put(context.getCheckpointId(), receipt);
    if (pending.size() > MAX_PENDING) {
      pending.pollFirstEntry();
    }
  }

  @Override
  public void notifyCheckpointComplete(long checkpointId) {
    Receipt receipt = pending.get(checkpointId);
    pending.headMap(checkpointId, true).clear();
    if (receipt != null && !bounded) {
      completed = receipt;
    }
  }

  /** The last complete checkpoint's receipt, unless it has been returned before. */
  protected final Optional<Receipt> newReceipt() {
    Receipt last = completed;
    boolean isNew = !Objects.equals(last, handedOut);
    handedOut = last;
    return Optional.ofNullable(isNew ? last : null);
  }

  protected final Optional<Receipt> lastReceipt() {
    return Optional.ofNullable(completed);
  }

  protected static void register(Mishaps mishaps, Metrics metrics) {
    metrics.gauge("offsetsLost", mishaps::offsetsLost);
    metrics.gauge("offsetsCut", mishaps::offsetsCut);
    metrics.gauge("partitionsReplaced", mishaps::partitionsReplaced);
    metrics.gauge("blockedMs", mishaps::blockedMs);
    metrics.gauge("transactionsHanging", mishaps::transactionsHanging);
  }

  /** Flink 1.12 tells an operator where a checkpoint goes only in a private field. */
  private static String directoryOf(FunctionSnapshotContext context)
      throws ReflectiveOperationException {
    Field field = StateSnapshotContextSynchronousImpl.class.getDeclaredField("streamFactory");
    field.setAccessible(true);
    Object storage = field.get(context);
    return storage instanceof FsCheckpointStorageLocation
        ? ((FsCheckpointStorageLocation) storage).getCheckpointDirectory().toString()
        : "";
  }

  /**
   * Makes a drain a plain stop, unless the source asks for it. The end of time would have the job
   * write its open windows in part, and the next job would write them again.
   */
  private static final class Operator<T> extends StreamSource<T, ResumingSource<T>> {
    private static final long serialVersionUID = 1L;

    Operator(ResumingSource<T> source) {
      super(source);
    }

    @Override
    public void advanceToEndOfEventTime() {
      if (userFunction.drain()) {
        super.advanceToEndOfEventTime();
      }
    }
  }
}
