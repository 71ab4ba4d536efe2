package io.chainstitch.link;

import io.chainstitch.call.Call;
import io.chainstitch.call.Placeholders;
import java.io.Serializable;
import java.util.Comparator;

/**
 * Who is whose parent, and from that, when a side can be sealed and when a call is late.
 *
 * <p>With S the clock skew and L the longest latency, P is a parent of C when they are different
 * calls, P was received where C was sent, {@code P.start - S <= C.start} and {@code C.end <= P.end
 * + S}. An overlong P also needs {@code P.end - L <= C.end}.
 *
 * <p>A call's <em>reach</em> is the earliest end of any call that it can share an edge with. Let
 * the <em>frontier</em> F be a time such that every call with {@code reach < F} has arrived. Then:
 *
 * <ol>
 *   <li>A parent of C has {@code reach <= C.end}. So C's sent side is complete once {@code C.end <
 *       F}.
 *   <li>A child of P has {@code reach <= its end <= P.end + S}. So P's received side is complete
 *       once {@code P.end + S < F}.
 *   <li>A call that arrives with {@code reach >= F} belongs in no list sealed so far, and none of
 *       its own sides is due. So it is late exactly when {@code reach < F}.
 *   <li>Let W be the greatest start seen, less the disorder. Whether starts or ends are out of
 *       order, a call still to come has {@code end >= W - 1}, and so {@code reach >= W - L - S -
 *       3}. That is the frontier. (The odd milliseconds are there because an end may be 1 ms off.)
 * </ol>
 */
public final class Rule implements Serializable {
  public static final long DEFAULT_MAX_LATENCY_MS = 20_000;
  public static final int DEFAULT_MAX_LINKS = 10_000;

  /** Two lists of this size and their call fit into Kafka's default limit of 1 MB. */
  public static final int MAX_LIST_BYTES = 450_000;

  public static final Rule DEFAULT = new Rule(DEFAULT_MAX_LATENCY_MS, 0, DEFAULT_MAX_LINKS);

  private static final long serialVersionUID = 1L;

  private final long maxLatencyMs;
  private final long clockSkewMs;
  private final int maxLinks;

  public Rule(long maxLatencyMs, long clockSkewMs, int maxLinks) {
    this.maxLatencyMs = maxLatencyMs;
    this.clockSkewMs = clockSkewMs;
    this.maxLinks = maxLinks;
  }

  public long maxLatencyMs() {
    return maxLatencyMs;
  }

  public long clockSkewMs() {
    return clockSkewMs;
  }

  public int maxLinks() {
    return maxLinks;
  }

  public boolean isOverlong(Call call) {
    return call.latencyMs() > maxLatencyMs;
  }

  public boolean isParent(Call parent, Call child) {
    return parent.dstHost().equals(child.srcHost())
        && !Placeholders.contains(child.srcHost())
        && contains(parent, child);
  }

  /** The rule without the addresses, for calls already known to meet at one host. */
  public boolean contains(Call parent, Call child) {
    return parent.startMs() - clockSkewMs <= child.startMs()
        && child.endMs() <= parent.endMs() + clockSkewMs
        && (!isOverlong(parent) || parent.endMs() - maxLatencyMs <= child.endMs())
        && !parent.equals(child);
  }

  /** The earliest end of any call that can be this one's parent or child. */
  public long reachMs(Call call) {
    return isOverlong(call)
        ? call.endMs() - Math.max(maxLatencyMs, clockSkewMs)
        : call.startMs() - clockSkewMs - 1;
  }

  /** The farthest that a call reaches back from its end. */
  public long longestReachMs() {
    return maxLatencyMs + clockSkewMs + 2;
  }

  /** The time that the frontier must pass for both sides of the call to be complete. */
  public long dueMs(Call call) {
    return call.endMs() + clockSkewMs;
  }

  /** Every call that ended before the time returned has both sides sealed at this frontier. */
  public long sealedBeforeMs(long frontierMs) {
    return frontierMs - clockSkewMs;
  }

  /** The frontier of a stream that has shown this start and is at most so far out of order. */
  public long frontierMs(long greatestStartMs, long maxDisorderMs) {
    return greatestStartMs - maxDisorderMs - 1 - longestReachMs();
  }

  /** By how much the call missed the frontier: it is late if that is above zero. */
  public long lateByMs(Call call, long frontierMs) {
    long reachMs = reachMs(call);
    return reachMs < frontierMs ? frontierMs - reachMs : 0;
  }

  /** An order in which no call is late, even with no disorder allowed, and repeats are adjacent. */
  public Comparator<Call> reachOrder() {
    return (a, b) -> {
      int byReach = Long.compare(reachMs(a), reachMs(b));
      return byReach != 0 ? byReach : Call.LIST_ORDER.compare(a, b);
    };
  }
}
