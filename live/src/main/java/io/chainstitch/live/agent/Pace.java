package io.chainstitch.live.agent;

/**
 * How far into its backlog an agent may go.
 *
 * <p>After an outage all agents send their backlogs into the same partitions. One that rushed
 * through its own would move the detector's time past the others' calls, and make those late. So
 * each replays its spool at the same multiple of the speed at which it was filled. Agents that find
 * the brokers again within a few seconds of each other then stay within the allowed disorder.
 */
final class Pace {
  static final int SPEED = 5;

  /** A longer wait was the outage itself, and a longer gap in the spool is not replayed. */
  private static final long LONGEST_STEP_MS = 1_000;

  private long allowedMs = Long.MIN_VALUE;
  private long askedMs;

  /** Calls that were spooled up to the returned time may go now. */
  long allowedMs(long oldestSpooledMs, long nowMs) {
    long stepMs = Math.max(0, Math.min(nowMs - askedMs, LONGEST_STEP_MS));
    askedMs = nowMs;
    // No credit is kept from before the oldest call, or while the brokers take nothing.
    long fromMs = Math.max(Math.min(allowedMs, oldestSpooledMs), oldestSpooledMs - LONGEST_STEP_MS);
    allowedMs = fromMs + SPEED * stepMs;
    return allowedMs;
  }
}
