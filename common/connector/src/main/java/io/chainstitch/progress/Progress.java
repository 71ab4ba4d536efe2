package io.chainstitch.progress;

import com.google.common.primitives.Longs;
import java.util.Arrays;

/** How far the readers of a topic are: one subtask's report, or all of them merged. */
public final class Progress {
  private static final int FIXED_FIELDS = 10;

  /**
   * The least time of the partitions that hold the watermark back; the greatest long if none does.
   */
  public long heldAtMs = Long.MAX_VALUE;

  /** The least time of the partitions that are still being read. The others wait for it. */
  public long slowestMs = Long.MAX_VALUE;

  /** The shortest silence of any partition. */
  public long silentMs = Long.MAX_VALUE;

  /** Every partition says that its writers have flushed. */
  public boolean flushed = true;

  /** A bounded run has read every partition to its end. */
  public boolean readAll = true;

  /** The first checkpoint that holds all of a bounded run's output, once it has been taken. */
  public long lastOutputCheckpoint = Long.MIN_VALUE;

  /** The checkpoint before the latest completed one. Its transactions have been committed. */
  public long committedCheckpoint = Long.MIN_VALUE;

  /** How often a call has ended a silence of all partitions. */
  public long wakeUps;

  /** The greatest end of any call whose time no later call has taken back. */
  public long vouchedEndMs = Long.MIN_VALUE;

  /** The least frontier that a subtask has announced. */
  public long frontierMs = Long.MAX_VALUE;

  public final LatestEnds latestEnds = new LatestEnds();

  /** What to assume of a subtask that has not reported yet: it holds everything back. */
  public static Progress unknown() {
    Progress unknown = new Progress();
    unknown.heldAtMs = Long.MIN_VALUE;
    unknown.slowestMs = Long.MIN_VALUE;
    unknown.frontierMs = Long.MIN_VALUE;
    unknown.silentMs = 0;
    unknown.flushed = false;
    unknown.readAll = false;
    unknown.lastOutputCheckpoint = Long.MAX_VALUE;
    return unknown;
  }

  public static Progress fromArray(long[] fields) {
    Progress progress = new Progress();
    progress.heldAtMs = fields[0];
    progress.slowestMs = fields[1];
    progress.silentMs = fields[2];
    progress.flushed = fields[3] != 0;
    progress.readAll = fields[4] != 0;
    progress.lastOutputCheckpoint = fields[5];
    progress.committedCheckpoint = fields[6];
    progress.wakeUps = fields[7];
    progress.vouchedEndMs = fields[8];
    progress.frontierMs = fields[9];
    progress.latestEnds.addAll(Arrays.copyOfRange(fields, FIXED_FIELDS, fields.length));
    return progress;
  }

  /** Flink's RPC cannot load a job's classes, so reports travel as arrays. */
  public long[] toArray() {
    long[] fixed = {
      heldAtMs,
      slowestMs,
      silentMs,
      flushed ? 1 : 0,
      readAll ? 1 : 0,
      lastOutputCheckpoint,
      committedCheckpoint,
      wakeUps,
      vouchedEndMs,
      frontierMs
    };
    return Longs.concat(fixed, latestEnds.toArray());
  }

  public void merge(Progress other) {
    heldAtMs = Math.min(heldAtMs, other.heldAtMs);
    slowestMs = Math.min(slowestMs, other.slowestMs);
    silentMs = Math.min(silentMs, other.silentMs);
    flushed &= other.flushed;
    readAll &= other.readAll;
    lastOutputCheckpoint = Math.max(lastOutputCheckpoint, other.lastOutputCheckpoint);
    committedCheckpoint = Math.max(committedCheckpoint, other.committedCheckpoint);
    vouchedEndMs = Math.max(vouchedEndMs, other.vouchedEndMs);
    frontierMs = Math.min(frontierMs, other.frontierMs);
    latestEnds.addAll(other.latestEnds.toArray());
  }
}
