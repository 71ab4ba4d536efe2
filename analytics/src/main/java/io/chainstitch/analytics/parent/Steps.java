package io.chainstitch.analytics.parent;

import io.chainstitch.call.Call;
import io.chainstitch.link.Rule;

/**
 * When parents are chosen. Models advance in fixed steps of event time, so the choices depend on
 * the calls alone, and not on when watermarks or checkpoints happened to come.
 *
 * <p>With S the clock skew and L the longest latency:
 *
 * <ol>
 *   <li>A call is <em>due</em> at its start, or L before its end if that is later. So every call
 *       that is due in a step has been sealed once the edge topic is L past the step's end.
 *   <li>Few calls are that long, so a step is <em>tried</em> when the edge topic is only G, the
 *       grace, past its end. A call is <em>at hand</em> from its start, or from G before its end if
 *       that is later. A host that then misses a call {@linkplain Attempt cuts its step short}, but
 *       never to less than it is sure to have.
 *   <li>A step chooses for the calls that are due before its last moments, and holds the others
 *       over. Each choice has then seen some of what came after it.
 *   <li>A parent is due by {@code child.end + S}, so a child that misses one waits no longer than
 *       that. Its other parents end at {@code child.end - S} or later, and are kept for 2S.
 *   <li>A child that is held over ends after the start of the warm-up, less S, and its parents end
 *       at most S before it.
 * </ol>
 *
 * <p>Calls that {@link Clocks} has moved reach further than S, by as much as it can move them. The
 * odd milliseconds are there because an end may be 1 ms off.
 */
public final class Steps {
  /** Part of the stored state's layout: it cannot change without a migration. */
  public static final long LENGTH_MS = 10_000;

  static final long LOOKAHEAD_MS = 2_000;

  /** A host with no model holds its calls for up to this long, to have enough to learn from. */
  static final long WARM_UP_MS = 22_000;

  private static final long GRACE_MS = 2_000;

  private Steps() {}

  public static long startOf(long timeMs) {
    return timeMs - Math.floorMod(timeMs, LENGTH_MS);
  }

  /** The end of the last step that can be tried when every call that ended before this is there. */
  public static long readyBeforeMs(Rule rule, long sealedBeforeMs) {
    return startOf(sealedBeforeMs - graceMs(rule));
  }

  /** After the step that ends then, most hosts hold no call that ended before this. */
  public static long mostlyChosenBeforeMs(Rule rule, long stepEndMs) {
    return stepEndMs - LOOKAHEAD_MS - slackMs(rule);
  }

  /** Once the step that ends then has been tried, every host's step has come this far. */
  public static long surelyRunByMs(Rule rule, long triedEndMs) {
    return triedEndMs + graceMs(rule) - rule.maxLatencyMs();
  }

  /** The end of a step by which all calls that ended before this time are done with. */
  public static long doneByMs(Rule rule, long endedBeforeMs) {
    long lastEndMs = startOf(endedBeforeMs + WARM_UP_MS + slackMs(rule)) + LENGTH_MS;
    return startOf(lastEndMs + rule.maxLatencyMs()) + LENGTH_MS;
  }

  static long atHandMs(Rule rule, Call call) {
    return Math.max(call.startMs(), call.endMs() - graceMs(rule));
  }

  static long dueMs(Rule rule, Call call) {
    return Math.max(call.startMs(), call.endMs() - rule.maxLatencyMs());
  }

  static boolean parentMayYetCome(Rule rule, Call child, long stepEndMs) {
    return stepEndMs <= child.endMs() + rule.clockSkewMs() + 1;
  }

  static boolean childMayYetCome(Rule rule, Call parent, long stepEndMs) {
    return parent.endMs() >= mostlyChosenBeforeMs(rule, stepEndMs);
  }

  private static long graceMs(Rule rule) {
    return Math.min(GRACE_MS, rule.maxLatencyMs());
  }

  private static long slackMs(Rule rule) {
    return 2 * (rule.clockSkewMs() + Clocks.REACH_MS + 2) + 2;
  }
}
