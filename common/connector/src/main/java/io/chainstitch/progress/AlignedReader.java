package io.chainstitch.progress;

import java.io.IOException;

/**
 * One subtask's reading of its partitions, with one frontier for all subtasks, and no partition far
 * ahead of the others. One thread calls {@link #step} over and over.
 *
 * @param <T> what it emits
 * @param <C> what it knows of a partition's time
 */
public final class AlignedReader<T, C extends PartitionTime> {
  private static final long TICK_MS = 100;
  private static final long NONE = Long.MIN_VALUE;

  private final ReadPlan plan;
  private final Intake<T, C> intake;
  private final Subtask<T> subtask;
  private final Assignment<C> own;
  private final CheckpointLog checkpoints = new CheckpointLog();
  private final StallLog stalls;

  private volatile long frontierMs;
  private volatile long leastFrontierMs;

  /** A frontier that waits until the silent partitions have been read as far as they then went. */
  private long proposedMs = NONE;

  private long wakeUps;
  private long tickAtMs;
  private boolean started;
  private boolean finished;

  public AlignedReader(
      ReadPlan plan, Intake<T, C> intake, Subtask<T> subtask, Brokers brokers, ReaderState restored)
      throws IOException {
    this.plan = plan;
    this.intake = intake;
    this.subtask = subtask;
    own = new Assignment<>(plan, intake, subtask, brokers, restored, new Mishaps());
    frontierMs = restored.frontierMs;
    leastFrontierMs = frontierMs;
    tickAtMs = subtask.elapsedMs();
    stalls = new StallLog(tickAtMs);
    // This replaces what an earlier attempt of the subtask reported.
    wakeUps = subtask.exchange(Progress.unknown()).wakeUps;
  }

  /**
   * Does the next piece of work.
   *
   * @return false if there was nothing to poll, so that the caller should wait a moment
   */
  public boolean step() throws IOException {
    own.probeIfDue();
    if (!started) {
      if (!own.isReadable()) {
        return false;
      }
      started = true;
      moveFrontier(frontierMs);
    }
    boolean polls = own.isReadable() && !own.partitions().isEmpty();
    boolean waits = polls && !poll() && own.partitions().stream().anyMatch(it -> it.paused);
    if (subtask.elapsedMs() >= tickAtMs || waits) {
      tick();
      tickAtMs = subtask.elapsedMs() + TICK_MS;
    }
    return polls;
  }

  /** Whether a bounded run has read all, and all its output has been committed. */
  public boolean isFinished() {
    return finished;
  }

  /** This subtask's part of a checkpoint. The caller holds the checkpoint lock. */
  public ReaderState snapshot(long checkpointId) {
    ReaderState state = new ReaderState(frontierMs);
    own.saveTo(state);
    checkpoints.taken(checkpointId);
    return state;
  }

  /** The operators after the source have sealed up to here, by the last reports of all subtasks. */
  public long leastFrontierMs() {
    return leastFrontierMs;
  }

  public CheckpointLog checkpoints() {
    return checkpoints;
  }

  public Mishaps mishaps() {
    return own.mishaps;
  }

  public long recordsBehind() {
    return own.recordsBehind();
  }

  public long watermarkLagMs() {
    return frontierMs == NONE ? 0 : subtask.wallClockMs() - frontierMs;
  }

  public long stalledMs() {
    return stalls.stalledMs(subtask.elapsedMs());
  }

  /** Whether any record came. */
  private boolean poll() {
    boolean any = own.poll();
    long nowMs = subtask.wallClockMs();
    own.partitions().forEach(partition -> read(partition, nowMs));
    return any;
  }

  private void read(Partition<C> partition, long nowMs) {
    synchronized (subtask.checkpointLock()) {
      if (!subtask.isRunning()) {
        return;
      }
      InputRecord last = null;
      for (InputRecord record : partition.fetched) {
        if (record.offset() < partition.stopOffset) {
          last = record;
          if (intake.read(record, partition.time, frontierMs, nowMs, subtask)) {
            partition.heard(record.sizeBytes());
          }
        }
      }
      partition.finishFetched(last);
    }
  }

  private void tick() throws IOException {
    own.applyPauses();
    Progress all = subtask.exchange(report());
    leastFrontierMs = Math.max(leastFrontierMs, all.frontierMs);
    if (all.wakeUps != wakeUps) {
      // The first call after a silence may be the head of a bulk send, so all wait for their share.
      wakeUps = all.wakeUps;
      proposedMs = NONE;
      own.partitions().forEach(Partition::breakSilence);
      all.merge(report());
    }
    if (own.isReadable()) {
      advance(all);
    }
    synchronized (subtask.checkpointLock()) {
      intake.afterTick(all, frontierMs, subtask);
      if (all.readAll && plan.bounded && checkpoints.endOutput()) {
        intake.beforeWatermark(subtask);
        subtask.emitWatermark(Long.MAX_VALUE);
      }
    }
    // Flink aborts a finished job's last transaction, and stops checkpoints when one subtask ends.
    finished = plan.bounded && all.committedCheckpoint >= all.lastOutputCheckpoint;
    own.partitions().forEach(partition -> partition.align(all.slowestMs, plan.idleAfterMs));
    own.applyPauses();
    stalls.check(all, frontierMs, own.partitions(), subtask.elapsedMs());
  }

  /** This subtask alone judges its partitions' records, so it checks that none is new or awake. */
  private void advance(Progress all) {
    if (proposedMs == NONE) {
      long allowedMs = intake.allowedFrontierMs(all, subtask.wallClockMs());
      if (allowedMs <= frontierMs || !(plan.bounded || own.probe())) {
        return;
      }
      proposedMs = allowedMs;
      own.partitions().forEach(partition -> partition.mustReach = partition.end);
    }
    for (Partition<C> partition : own.partitions()) {
      if (partition.silentMs >= plan.idleAfterMs && partition.cursor.next < partition.mustReach) {
        return;
      }
    }
    all.merge(report());
    long toMs = Math.min(proposedMs, intake.allowedFrontierMs(all, subtask.wallClockMs()));
    proposedMs = NONE;
    if (toMs > frontierMs) {
      moveFrontier(toMs);
    }
  }

  private Progress report() {
    Progress progress = new Progress();
    progress.frontierMs = frontierMs;
    for (Partition<C> partition : own.partitions()) {
      long atMs = partition.time.frontierMs();
      boolean reading = !partition.done && !partition.isIdle(plan.idleAfterMs);
      if (reading || (partition.done && intake.holdsWhenDone(partition.time))) {
        progress.heldAtMs = Math.min(progress.heldAtMs, atMs);
      }
      progress.slowestMs = Math.min(progress.slowestMs, reading ? atMs : Long.MAX_VALUE);
      progress.silentMs = Math.min(progress.silentMs, partition.silentMs);
      progress.readAll &= partition.done;
    }
    own.reportTimes(progress);
    checkpoints.report(progress);
    return progress;
  }

  private void moveFrontier(long toMs) {
    synchronized (subtask.checkpointLock()) {
      if (subtask.isRunning() && toMs != NONE) {
        intake.beforeWatermark(subtask);
        frontierMs = toMs;
        subtask.emitWatermark(toMs - 1);
      }
    }
  }
}
