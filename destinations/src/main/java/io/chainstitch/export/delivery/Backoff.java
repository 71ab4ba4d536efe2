package io.chainstitch.export.delivery;

import io.chainstitch.http.BusyException;
import java.io.IOException;
import java.util.concurrent.ThreadLocalRandom;

/** A run of failures, and the pause after each: doubling, and spread so that subtasks part. */
final class Backoff {
  private static final long FIRST_MS = 200;
  private static final long LONGEST_MS = 15_000;
  private static final long LONGEST_ASKED_MS = 600_000;
  private static final long NEVER = Long.MAX_VALUE;

  private volatile long sinceMs = NEVER;
  private long nextMs = FIRST_MS;

  long pauseMsAfter(IOException failure, long nowMs) {
    sinceMs = Math.min(sinceMs, nowMs);
    long pauseMs = ThreadLocalRandom.current().nextLong(nextMs / 2, nextMs + 1);
    nextMs = Math.min(LONGEST_MS, nextMs * 2);
    long askedMs = failure instanceof BusyException ? ((BusyException) failure).waitMs() : 0;
    return Math.max(pauseMs, Math.min(askedMs, LONGEST_ASKED_MS));
  }

  void succeeded() {
    sinceMs = NEVER;
    nextMs = FIRST_MS;
  }

  boolean isFailing() {
    return sinceMs != NEVER;
  }

  long failingMs(long nowMs) {
    return Math.max(0, nowMs - sinceMs);
  }
}
