package io.chainstitch.flink;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.apache.flink.runtime.checkpoint.OperatorSubtaskState;
import org.apache.flink.runtime.state.KeyGroupRangeAssignment;
import org.apache.flink.runtime.state.StateBackend;
import org.apache.flink.runtime.state.heap.HeapKeyedStateBackend;
import org.apache.flink.streaming.api.watermark.Watermark;
import org.apache.flink.streaming.util.AbstractStreamOperatorTestHarness;
import org.apache.flink.util.InstantiationUtil;
import org.apache.flink.util.OutputTag;

/**
 * The subtasks of any keyed operator, each in Flink's test harness. {@link Subtasks} is the usual
 * kind.
 */
public abstract class Harnesses<T, H extends AbstractStreamOperatorTestHarness<T>>
    implements AutoCloseable {
  public final List<H> all = new ArrayList<>();

  protected final int keyGroups;
  private final CodecType<T> output;
  private final StateBackend backend;
  private final Map<H, Long> sentMs = new HashMap<>();
  private long checkpoints;

  protected Harnesses(CodecType<T> output, StateBackend backend, int keyGroups) {
    this.output = output;
    this.backend = backend;
    this.keyGroups = keyGroups;
  }

  protected abstract H harness(int parallelism, int index) throws Exception;

  /** Starts from what so many subtasks had saved, unless that is null. */
  public Harnesses<T, H> start(int parallelism, OperatorSubtaskState state, int before)
      throws Exception {
    for (int index = 0; index < parallelism; index++) {
      H subtask = harness(parallelism, index);
      // A shared backend keeps all databases in the directory that the first subtask deletes.
      subtask.setStateBackend(InstantiationUtil.clone(backend));
      subtask.setup(output.serializer());
      if (state != null) {
        subtask.initializeState(
            AbstractStreamOperatorTestHarness.repartitionOperatorState(
                state, keyGroups, before, parallelism, index));
      }
      subtask.open();
      all.add(subtask);
    }
    return this;
  }

  public H ownerOf(Object key) {
    return all.get(KeyGroupRangeAssignment.assignKeyToParallelOperator(key, keyGroups, all.size()));
  }

  public void setClock(long nowMs) throws Exception {
    for (var subtask : all) {
      subtask.setProcessingTime(nowMs);
    }
  }

  public OperatorSubtaskState checkpoint() throws Exception {
    List<OperatorSubtaskState> parts = new ArrayList<>();
    checkpoints++;
    for (var subtask : all) {
      subtask.prepareSnapshotPreBarrier(checkpoints);
      parts.add(subtask.snapshot(checkpoints, 0));
    }
    return AbstractStreamOperatorTestHarness.repackageState(
        parts.toArray(OperatorSubtaskState[]::new));
  }

  /** Goes on from a checkpoint. Output that was not taken is gone. */
  public void restart(int parallelism) throws Exception {
    OperatorSubtaskState state = checkpoint();
    int before = all.size();
    close();
    start(parallelism, state, before);
  }

  /** What each subtask has written since this was last called. */
  public List<List<T>> takeOutputs() {
    List<List<T>> written = new ArrayList<>();
    for (var subtask : all) {
      written.add(subtask.extractOutputValues());
      noteWatermark(subtask);
      subtask.getOutput().clear();
    }
    return written;
  }

  public List<T> takeOutput() {
    return takeOutputs().stream().flatMap(List::stream).toList();
  }

  public <S> List<S> takeSideOutput(int index, OutputTag<S> tag) {
    List<S> written = new ArrayList<>();
    var records = all.get(index).getSideOutput(tag);
    while (records != null && !records.isEmpty()) {
      written.add(records.remove().getValue());
    }
    return written;
  }

  public <S> List<S> takeSideOutput(OutputTag<S> tag) {
    return IntStream.range(0, all.size())
        .boxed()
        .flatMap(index -> takeSideOutput(index, tag).stream())
        .toList();
  }

  /** The watermark that the next operator would have. */
  public long sentWatermarkMs() {
    all.forEach(this::noteWatermark);
    return all.stream()
        .mapToLong(it -> sentMs.getOrDefault(it, Long.MIN_VALUE))
        .min()
        .orElseThrow();
  }

  /** On the heap backend. Buffers count only once a checkpoint has moved them into state. */
  public int entriesAndTimers() {
    return all.stream().mapToInt(it -> entries(it) + it.numEventTimeTimers()).sum();
  }

  @Override
  public void close() throws Exception {
    for (var subtask : all) {
      subtask.close();
    }
    all.clear();
    sentMs.clear();
  }

  private void noteWatermark(H subtask) {
    for (Object element : subtask.getOutput()) {
      if (element instanceof Watermark watermark) {
        sentMs.put(subtask, watermark.getTimestamp());
      }
    }
  }

  private int entries(H subtask) {
    return ((HeapKeyedStateBackend<?>) subtask.getOperator().getKeyedStateBackend())
        .numKeyValueStateEntries();
  }
}
