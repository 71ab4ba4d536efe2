package io.chainstitch.kafka;

import com.google.common.primitives.Longs;
import io.chainstitch.progress.Progress;
import io.chainstitch.progress.ProgressBoard;
import java.io.IOException;
import java.util.Arrays;
import org.apache.flink.api.common.functions.AggregateFunction;
import org.apache.flink.streaming.api.operators.StreamingRuntimeContext;

/** Keeps a source's {@link ProgressBoard} in the JobManager. */
final class ProgressExchange implements AggregateFunction<long[], ProgressBoard, long[]> {
  private static final long serialVersionUID = 1L;

  private final int subtasks;
  private final long idleAfterMs;

  ProgressExchange(int subtasks, long idleAfterMs) {
    this.subtasks = subtasks;
    this.idleAfterMs = idleAfterMs;
  }

  /** Posts this subtask's progress, and returns that of all. */
  Progress exchange(StreamingRuntimeContext context, Progress own) throws IOException {
    long[] report = Longs.concat(new long[] {context.getIndexOfThisSubtask()}, own.toArray());
    return Progress.fromArray(
        context
            .getGlobalAggregateManager()
            .updateGlobalAggregate(context.getOperatorUniqueID(), report, this));
  }

  @Override
  public ProgressBoard createAccumulator() {
    return new ProgressBoard(subtasks, idleAfterMs);
  }

  @Override
  public ProgressBoard add(long[] report, ProgressBoard board) {
    Progress own = Progress.fromArray(Arrays.copyOfRange(report, 1, report.length));
    board.post((int) report[0], own, System.nanoTime() / 1_000_000);
    return board;
  }

  @Override
  public long[] getResult(ProgressBoard board) {
    return board.toArray();
  }

  @Override
  public ProgressBoard merge(ProgressBoard one, ProgressBoard other) {
    throw new UnsupportedOperationException("a global aggregate has one accumulator");
  }
}
