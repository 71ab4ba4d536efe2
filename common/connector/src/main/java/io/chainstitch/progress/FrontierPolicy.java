package io.chainstitch.progress;

import io.chainstitch.bytes.ByteReader;
import io.chainstitch.link.Rule;
import io.chainstitch.time.Slices;
import java.io.Serializable;

/**
 * How far the detector's frontier may go, given how far its readers are.
 *
 * <p>It stops on slice borders, so that a slice is sealed once. Only a flush takes it off a border,
 * and that is how the operators after the source know one.
 */
public final class FrontierPolicy implements Serializable {
  /** How much longer a silence must last before calls that may have a wrong clock are flushed. */
  static final long DOUBT_MS = 45_000;

  private static final long serialVersionUID = 1L;

  private final Rule rule;
  private final long maxDisorderMs;
  private final long idleAfterMs;

  public FrontierPolicy(Rule rule, long maxDisorderMs, long idleAfterMs) {
    this.rule = rule;
    this.maxDisorderMs = maxDisorderMs;
    this.idleAfterMs = idleAfterMs;
  }

  public static boolean isFlush(long frontierMs) {
    return Slices.startOf(frontierMs) != frontierMs;
  }

  /** A partition's clock, from what {@link PartitionClock#writeTo} wrote or from no bytes. */
  public PartitionClock newClock(ByteReader saved) {
    return new PartitionClock(
        rule, maxDisorderMs, saved.hasMore() ? saved.readVarLong() : Long.MIN_VALUE);
  }

  /**
   * The frontier of the whole topic, or {@link Long#MIN_VALUE}. It never passes that of a stream
   * stamped {@code nowMs}, so a call within the disorder of the wall clock is never late.
   */
  public long frontierMs(Progress all, long nowMs) {
    long capMs = rule.frontierMs(nowMs, maxDisorderMs);
    if (all.heldAtMs != Long.MAX_VALUE) {
      return all.heldAtMs == Long.MIN_VALUE
          ? all.heldAtMs
          : Slices.startOf(Math.min(all.heldAtMs, capMs));
    }
    if (all.silentMs < idleAfterMs || all.latestEnds.isEmpty() || all.readAll) {
      return Long.MIN_VALUE;
    }
    long lastEndMs = all.latestEnds.greatestMs();
    if (all.silentMs - idleAfterMs < DOUBT_MS) {
      long gapMs = Math.max(rule.maxLatencyMs(), Slices.LENGTH_MS);
      lastEndMs = Math.min(all.latestEnds.greatestConfirmedMs(gapMs), all.vouchedEndMs);
    }
    long flushMs = lastEndMs + rule.clockSkewMs() + 1;
    if (!isFlush(flushMs)) {
      flushMs++;
    }
    return flushMs <= capMs ? flushMs : Slices.startOf(capMs);
  }
}
