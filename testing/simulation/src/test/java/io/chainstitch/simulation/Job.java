package io.chainstitch.simulation;

import io.chainstitch.bytes.ByteReader;
import io.chainstitch.bytes.ByteWriter;
import io.chainstitch.flink.Metrics;
import io.chainstitch.flink.Parcel;
import io.chainstitch.kafka.Output;
import io.chainstitch.progress.AlignedReader;
import io.chainstitch.progress.Intake;
import io.chainstitch.progress.PartitionId;
import io.chainstitch.progress.Progress;
import io.chainstitch.progress.ProgressBoard;
import io.chainstitch.progress.ReaderState;
import io.chainstitch.progress.Subtask;
import io.chainstitch.simulation.World.Event;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.function.BiConsumer;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import org.apache.flink.api.common.functions.util.ListCollector;
import org.apache.flink.metrics.groups.UnregisteredMetricsGroup;
import org.apache.flink.util.function.RunnableWithException;

/** What Flink does for a job: it runs the subtasks, merges watermarks, checkpoints and restores. */
final class Job<T> {
  static final int MAX_PARALLELISM = 3;

  final List<Source> sources = new ArrayList<>();

  private final World world;
  private final Setup.Parts<T> parts;
  private final Supplier<Client> clients;
  private final UnaryOperator<Intake<T, ?>> alter;
  private final BiConsumer<List<Output>, Boolean> sink;

  private ProgressBoard board;
  private Operators operators;
  private HotStage hot;
  private long checkpoints;
  private List<byte[]> savedSources = List.of();
  private Operators.Snapshot savedOperators;
  private long savedFrontierMs = Long.MIN_VALUE;

  /** The sink takes each subtask's transaction, and whether it was committed. */
  Job(
      World world,
      Setup.Parts<T> parts,
      Supplier<Client> clients,
      UnaryOperator<Intake<T, ?>> alter,
      BiConsumer<List<Output>, Boolean> sink)
      throws Exception {
    this.world = world;
    this.parts = parts;
    this.clients = clients;
    this.alter = alter;
    this.sink = sink;
    start(world.between(1, MAX_PARALLELISM));
  }

  void step() throws Exception {
    for (Source source : sources) {
      if (world.nowMs >= source.heldUpUntilMs) {
        source.reader.step();
      }
    }
    if (hot != null) {
      hot.step();
    }
  }

  void checkpoint() throws Exception {
    checkpoints++;
    savedSources = new ArrayList<>();
    for (Source source : sources) {
      ByteWriter bytes = new ByteWriter();
      source.reader.snapshot(checkpoints).writeTo(bytes);
      savedSources.add(bytes.toByteArray());
    }
    savedFrontierMs = leastWatermarkMs();
    savedOperators = operators.snapshot(world.nowMs);
    if (hot != null) {
      hot.checkpoint();
    }
    endTransactions(true);
    sources.forEach(source -> source.reader.checkpoints().completed(checkpoints));
  }

  /** Loses all since the last checkpoint, and comes back after a while, maybe rescaled. */
  void crash(int downForMs) throws Exception {
    endTransactions(false);
    int parallelism = world.oneIn(2) ? sources.size() : world.between(1, MAX_PARALLELISM);
    if (hasUncommittedHotWork()) {
      world.seen.add(
          parallelism == sources.size() ? Event.CRASH_WHILE_HOT : Event.RESCALE_WHILE_HOT);
    }
    close();
    start(parallelism);
    sources.forEach(source -> source.heldUpUntilMs = world.nowMs + downForMs);
  }

  boolean hasUncommittedHotWork() {
    return hot != null && hot.hasUncommittedWork();
  }

  void close() throws Exception {
    operators.close();
    if (hot != null) {
      hot.operators.close();
    }
  }

  long savedOffset(PartitionId id) {
    return saved().offsets().getOrDefault(id, 0L);
  }

  /** No restore takes the job back before this. */
  long savedFrontierMs() {
    return savedFrontierMs;
  }

  boolean hasRead(Log log) {
    return sources.stream()
        .anyMatch(
            source -> source.reader.snapshot(0).offsets().getOrDefault(log.id, -1L) == log.end());
  }

  Operators operators() {
    return operators;
  }

  @Override
  public String toString() {
    Progress all = Progress.fromArray(board.toArray());
    return "held at %d, silent for %d ms, watermarks %s, offsets %s"
        .formatted(
            all.heldAtMs,
            all.silentMs,
            sources.stream().map(source -> source.watermarkMs).toList(),
            sources.stream().map(source -> source.client.positions).toList());
  }

  /** The subtasks write at once, so their records come in any order. */
  private void endTransactions(boolean committed) {
    List<List<Output>> transactions = operators.takeOutputs();
    if (hot != null) {
      transactions.addAll(hot.operators.takeOutputs());
    }
    Collections.shuffle(transactions, world.random);
    transactions.forEach(transaction -> sink.accept(transaction, committed));
  }

  private ReaderState saved() {
    return ReaderState.merge(
        savedSources.stream()
            .map(bytes -> ReaderState.read(new ByteReader(bytes), ReaderState.VERSION))
            .toList());
  }

  private void start(int parallelism) throws Exception {
    // The JobManager keeps the board through a failover, but a rescaled job is a new one.
    if (parallelism != sources.size()) {
      board = new ProgressBoard(parallelism, parts.source().plan().idleAfterMs());
    }
    operators = new Operators(parts.operator(), parallelism, savedOperators);
    hot = parts.hot() == null ? null : new HotStage(world, operators, parts.hot());
    sources.clear();
    for (int index = 0; index < parallelism; index++) {
      sources.add(new Source(index, parallelism));
    }
  }

  private long leastWatermarkMs() {
    return sources.stream().mapToLong(source -> source.watermarkMs).min().orElseThrow();
  }

  private static void unchecked(RunnableWithException work) {
    try {
      work.run();
    } catch (Exception e) {
      throw new IllegalStateException(e);
    }
  }

  /** One subtask of the source. */
  final class Source implements Subtask<T> {
    final Client client = clients.get();
    final AlignedReader<T, ?> reader;
    long watermarkMs = Long.MIN_VALUE;

    /** Back-pressure. */
    long heldUpUntilMs;

    private final int index;
    private final int parallelism;

    Source(int index, int parallelism) throws IOException {
      this.index = index;
      this.parallelism = parallelism;
      Intake<T, ?> intake = parts.source().newIntake(new Metrics(new UnregisteredMetricsGroup()));
      reader =
          new AlignedReader<>(parts.source().plan(), alter.apply(intake), this, client, saved());
    }

    @Override
    public int index() {
      return index;
    }

    @Override
    public int parallelism() {
      return parallelism;
    }

    @Override
    public long wallClockMs() {
      return world.nowMs;
    }

    @Override
    public long elapsedMs() {
      return world.nowMs;
    }

    @Override
    public Object checkpointLock() {
      return this;
    }

    @Override
    public boolean isRunning() {
      return true;
    }

    @Override
    public void emit(T element) {
      List<Parcel> parcels = new ArrayList<>(1);
      unchecked(() -> parts.address().flatMap(element, new ListCollector<>(parcels)));
      parcels.forEach(parcel -> unchecked(() -> operators.send(parcel)));
    }

    @Override
    public void emit(T element, long eventTimeMs) {
      emit(element);
    }

    @Override
    public void emitWatermark(long nextMs) {
      if (nextMs < watermarkMs) {
        throw new AssertionError("a watermark went back");
      }
      watermarkMs = nextMs;
      unchecked(() -> operators.advanceTo(leastWatermarkMs(), world.nowMs));
    }

    @Override
    public Progress exchange(Progress own) {
      board.post(index, Progress.fromArray(own.toArray()), world.nowMs);
      return Progress.fromArray(board.toArray());
    }
  }
}
