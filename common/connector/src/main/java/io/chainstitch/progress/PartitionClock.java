package io.chainstitch.progress;

import io.chainstitch.bytes.ByteWriter;
import io.chainstitch.link.Rule;
import java.time.Instant;
import java.util.Arrays;

/**
 * The greatest start time of a partition that can be believed.
 *
 * <p>A wrong clock must not make other calls late, nor hold them for ever. A small step forward is
 * believed at once. A call that jumps further, or lies further back than the disorder allows, is
 * <em>out of step</em>, and such calls move the time, forward or back, in two ways:
 *
 * <ul>
 *   <li><b>A vote</b>, after each {@link #ROUND} calls: the time is what three quarters of them
 *       have reached. So up to 3,071 of them may be ahead, or 1,024 behind, and change nothing.
 *   <li><b>A trial</b>, since a thin stream takes long to fill a round: at the end of the log, a
 *       run of them is believed when no call in step has come for some seconds.
 * </ul>
 */
public final class PartitionClock implements PartitionTime {
  static final int ROUND = 4_096;

  /** A trial succeeds when a call joins it after this long, or else after {@link #QUIET_MS}. */
  static final long PATIENCE_MS = 5_000;

  static final long QUIET_MS = 10_000;

  /** So many calls in a row are no strays. */
  static final int RUN = 16;

  private static final long STEP_MS = 1_000;
  private static final long UNKNOWN = Long.MIN_VALUE;
  private static final long NO_TRIAL = -1;

  private final Rule rule;
  private final long maxDisorderMs;
  private final LatestEnds latestEnds = new LatestEnds();
  private final VouchedEnd vouched;

  // Rings of the last calls.
  private final long[] startsMs = new long[ROUND];
  private final long[] endsMs = new long[ROUND];

  private long calls;
  private long believedMs;
  private int outOfStepInRound;
  private long outOfStepInARow;
  private long behindInARow;
  private long trialFromCall = NO_TRIAL;
  private long trialMs;

  /** For how long calls have kept coming with none past the time believed. */
  private long frozenMs;

  private long callsAtLastWait;

  /** Starts from a time believed earlier, or from {@link Long#MIN_VALUE}. */
  PartitionClock(Rule rule, long maxDisorderMs, long believedMs) {
    this.rule = rule;
    this.maxDisorderMs = maxDisorderMs;
    this.believedMs = believedMs;
    vouched = new VouchedEnd(maxDisorderMs + STEP_MS);
  }

  /**
   * Takes in a call that is not late. A late one says nothing: a host whose clock is far behind
   * must not hold the others back.
   *
   * @return false if the call shows only that its sender's clock has stopped
   */
  public boolean observe(long startMs, long endMs) {
    latestEnds.add(endMs);
    vouched.observe(startMs, endMs);
    startsMs[slotOf(calls)] = startMs;
    endsMs[slotOf(calls++)] = endMs;
    frozenMs = startMs > believedMs ? 0 : frozenMs;
    boolean behind = contradicts(endMs, believedMs);
    behindInARow = behind ? behindInARow + 1 : 0;
    if (behind || startMs > believedMs + STEP_MS) {
      outOfStepInRound++;
      outOfStepInARow++;
      if (trialFromCall != NO_TRIAL && trialMs >= PATIENCE_MS) {
        endTrial();
      }
    } else {
      believedMs = Math.max(believedMs, startMs);
      outOfStepInARow = 0;
      trialFromCall = NO_TRIAL;
    }
    if (calls % ROUND == 0) {
      vote();
    }
    return frozenMs <= maxDisorderMs + rule.maxLatencyMs() + QUIET_MS;
  }

  @Override
  public void keptUp(long forMs) {
    frozenMs += calls > callsAtLastWait ? forMs : 0;
    callsAtLastWait = calls;
    if (trialFromCall != NO_TRIAL) {
      trialMs += forMs;
      if (trialMs >= QUIET_MS && calls - trialFromCall >= RUN) {
        endTrial();
      }
    } else if (outOfStepInARow > 0) {
      trialFromCall = calls - Math.min(outOfStepInARow, RUN);
      trialMs = 0;
    }
  }

  /** {@link Long#MIN_VALUE} until something is believed. */
  long believedMs() {
    // Until a vote or a trial takes a jump back for good, the calls behind it must not go late.
    return behindInARow >= RUN ? least(startsMs, calls - RUN) : believedMs;
  }

  @Override
  public long frontierMs() {
    long startMs = believedMs();
    return startMs == UNKNOWN ? startMs : rule.frontierMs(startMs, maxDisorderMs);
  }

  @Override
  public void report(Progress progress) {
    progress.flushed = false;
    progress.latestEnds.addAll(latestEnds.toArray());
    progress.vouchedEndMs = Math.max(progress.vouchedEndMs, vouched.endMs());
  }

  @Override
  public String describe() {
    String state =
        believedMs() == UNKNOWN
            ? "it has had too few calls to tell its time"
            : "its calls have reached only " + Instant.ofEpochMilli(believedMs());
    return state + ". If it stays silent, --idle-after lets the others go on";
  }

  @Override
  public void writeTo(ByteWriter out) {
    out.writeVarLong(believedMs());
  }

  private void vote() {
    if (outOfStepInRound > ROUND / 4) {
      long[] sortedMs = startsMs.clone();
      Arrays.sort(sortedMs);
      believe(sortedMs[ROUND / 4], calls - ROUND);
    }
    outOfStepInRound = 0;
  }

  private void endTrial() {
    long fromCall = Math.max(trialFromCall, calls - ROUND);
    believe(least(startsMs, fromCall), fromCall);
  }

  /**
   * Believes this time, and the small steps that the calls from this one on have made beyond it.
   * Without those the next calls would be out of step too, and the time would lag for good.
   */
  private void believe(long agreedMs, long fromCall) {
    long steppedMs = agreedMs;
    for (long call = fromCall; call < calls; call++) {
      long startMs = startsMs[slotOf(call)];
      boolean steps = startMs > steppedMs && startMs <= steppedMs + STEP_MS;
      boolean takesBack = startMs >= agreedMs && contradicts(endsMs[slotOf(call)], steppedMs);
      steppedMs = steps || takesBack ? startMs : steppedMs;
    }
    long recentMs = least(endsMs, Math.max(fromCall, calls - RUN));
    believedMs = Math.max(agreedMs, Math.min(steppedMs, recentMs));
    trialFromCall = NO_TRIAL;
    behindInARow = 0;
    outOfStepInARow = 0;
    while (outOfStepInARow < Math.min(RUN, calls)
        && startsMs[slotOf(calls - 1 - outOfStepInARow)] > believedMs + STEP_MS) {
      outOfStepInARow++;
    }
  }

  /** Whether a call with this end cannot come after one with this start. */
  private boolean contradicts(long endMs, long startMs) {
    return endMs + maxDisorderMs + 1 < startMs;
  }

  private long least(long[] ringMs, long fromCall) {
    long leastMs = Long.MAX_VALUE;
    for (long call = fromCall; call < calls; call++) {
      leastMs = Math.min(leastMs, ringMs[slotOf(call)]);
    }
    return leastMs;
  }

  private static int slotOf(long call) {
    return (int) (call % ROUND);
  }
}
