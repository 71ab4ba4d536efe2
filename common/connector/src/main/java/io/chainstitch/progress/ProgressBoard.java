package io.chainstitch.progress;

import java.util.Collections;
import java.util.HashMap;
import java.util.Map;

/** The latest report of each subtask of a source. There is one board for all of them. */
public final class ProgressBoard {
  /** A subtask that is held up for longer may have calls waiting that its report does not show. */
  private static final long STALE_AFTER_MS = 2_000;

  private final int subtasks;
  private final long idleAfterMs;
  private final Map<Integer, Progress> reports = new HashMap<>();
  private final Map<Integer, Long> postedAtMs = new HashMap<>();
  private Progress all = Progress.unknown();

  public ProgressBoard(int subtasks, long idleAfterMs) {
    this.subtasks = subtasks;
    this.idleAfterMs = idleAfterMs;
  }

  public void post(int subtask, Progress report, long nowMs) {
    postedAtMs.put(subtask, nowMs);
    reports.put(subtask, report);
    Progress merged = reports.size() < subtasks ? Progress.unknown() : new Progress();
    reports.values().forEach(merged::merge);
    boolean wakes = all.silentMs >= idleAfterMs && merged.silentMs < idleAfterMs;
    merged.wakeUps = all.wakeUps + (wakes ? 1 : 0);
    boolean stale = nowMs - Collections.min(postedAtMs.values()) > STALE_AFTER_MS;
    if (stale && merged.silentMs >= idleAfterMs) {
      // No flush on old news.
      merged.heldAtMs = Long.MIN_VALUE;
    }
    all = merged;
  }

  /** All reports, merged, as {@link Progress#fromArray} takes them. */
  public long[] toArray() {
    return all.toArray();
  }
}
