package io.chainstitch.progress;

import java.util.Collections;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** One partition, as the subtask that reads it knows it. */
final class Partition<C extends PartitionTime> {
  /** A partition waits when it is this far ahead in event time, and has been for so many bytes. */
  private static final long MAX_LEAD_MS = 2_000;

  private static final long MAX_LEAD_BYTES = 1 << 20;

  /** Of a longer gap between two probes, the brokers may have been down for all but this much. */
  private static final long MAX_STEP_MS = 1_000;

  /** A reader that takes longer to reach what was the end has fallen behind. */
  private static final long MAX_LAG_MS = 2_000;

  final PartitionId id;
  final C time;
  Cursor cursor;

  /** Where a bounded run stops. */
  long stopOffset;

  /** From the last poll, and not read yet. */
  List<InputRecord> fetched = Collections.emptyList();

  boolean done;
  boolean paused;

  /** Its log may have changed, so nothing is read until the cursor has been found again. */
  boolean inDoubt = true;

  /** For how long the reader has kept up with its end, and found nothing that keeps it awake. */
  long silentMs;

  /** For how long it has had records that the reader asked for, and did not get. */
  long stuckMs;

  /** Its end at the last probe. */
  long end;

  /** What must be read of it, if it is silent, before the frontier goes on without it. */
  long mustReach;

  private long fetchedTo;
  private long bytesAhead;
  private int vettedEpoch = -1;
  private long nextAtProbe = -1;
  private boolean awakeSinceProbe = true;

  /** An end that the reader is making for, and for how long it has been. */
  private long goal = Long.MAX_VALUE;

  private long chasingMs;

  Partition(PartitionId id, C time, Cursor cursor, long stopOffset) {
    this.id = id;
    this.time = time;
    this.cursor = cursor;
    this.stopOffset = stopOffset;
  }

  /**
   * Takes what a poll gave, unless its first record raises a doubt.
   *
   * @param position what the client will read next, past any transaction markers
   */
  boolean offer(List<InputRecord> records, long position) {
    if (!records.isEmpty()
        && cursor.mayBeOfOtherEpoch(records.get(0))
        && records.get(0).leaderEpoch() != vettedEpoch) {
      vettedEpoch = records.get(0).leaderEpoch();
      inDoubt = true;
    }
    if (!inDoubt) {
      fetched = records;
      fetchedTo = Math.min(position, stopOffset);
    }
    return !inDoubt;
  }

  /** Moves past this record, if any was read, and past the rest of the last poll. */
  void finishFetched(@Nullable InputRecord last) {
    cursor = (last == null ? cursor : cursor.after(last)).skippedTo(fetchedTo);
    fetched = Collections.emptyList();
    fetchedTo = 0;
  }

  /** Notes records that can move its time. */
  void heard(long bytes) {
    bytesAhead += bytes;
    breakSilence();
  }

  void breakSilence() {
    silentMs = 0;
    awakeSinceProbe = true;
  }

  /**
   * Notes a probe. Time passes for a partition only while the reader keeps up with its end, so
   * back-pressure, a backlog, a restart and an outage are no silence. A stream of junk never leaves
   * the reader exactly at the end, so reaching the end that an earlier probe found is enough.
   *
   * @param starved whether a poll has come back empty since the last probe
   */
  void probed(long newEnd, long sinceMs, boolean starved) {
    end = newEnd;
    long stepMs = Math.min(sinceMs, MAX_STEP_MS);
    chasingMs += sinceMs;
    if (cursor.next >= goal) {
      silentMs += awakeSinceProbe ? 0 : stepMs;
      time.keptUp(stepMs);
    }
    if (cursor.next >= Math.min(goal, end) || goal == Long.MAX_VALUE) {
      goal = end;
      chasingMs = 0;
    }
    if (cursor.next != nextAtProbe || cursor.next >= end || paused || done) {
      stuckMs = 0;
    } else if (starved) {
      stuckMs += stepMs;
    }
    nextAtProbe = cursor.next;
    awakeSinceProbe = false;
  }

  /** Goes on in a log that has changed. */
  void restartAt(Cursor found, long newEnd) {
    cursor = found;
    stopOffset = stopOffset == Long.MAX_VALUE ? stopOffset : Math.min(stopOffset, newEnd);
    goal = Long.MAX_VALUE;
    mustReach = 0;
    vettedEpoch = -1;
    breakSilence();
  }

  /** Whether the frontier may go on without it. What lies unread for long may be calls. */
  boolean isIdle(long idleAfterMs) {
    return silentMs >= idleAfterMs && chasingMs <= MAX_LAG_MS;
  }

  /** Without this, state would grow with the backlog whenever one partition is read more slowly. */
  void align(long slowestMs, long idleAfterMs) {
    long atMs = time.frontierMs();
    if (atMs <= slowestMs || atMs - MAX_LEAD_MS <= slowestMs) {
      bytesAhead = 0;
    }
    paused = bytesAhead > MAX_LEAD_BYTES && silentMs < idleAfterMs;
  }
}
