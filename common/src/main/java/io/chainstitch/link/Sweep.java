package io.chainstitch.link;

import io.chainstitch.bytes.ByteWriter;
import io.chainstitch.call.Call;
import io.chainstitch.call.Placeholders;
import io.chainstitch.link.Side.Role;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;

/**
 * Finds edges at one host: a sent call's parents among the calls that the host received, or a
 * received call's children among those that it sent.
 *
 * <p>The candidates are sorted by start, so one comparison of the rule is a range of them. A tree
 * over blocks of candidates holds the best end under each node, so the other comparison skips whole
 * subtrees. Work then follows calls plus edges, also when a 20 s call lies across thousands of
 * short ones; and the matches come out in list order.
 *
 * <p>A busy host has hundreds of edges for each call. So edges are counted in arrays of times, and
 * listed from one array of ids, and the calls that they lead to are not visited.
 */
public final class Sweep {
  private static final int BLOCK = 16;

  /** JSON takes six bytes for a control character. */
  private static final int MOST_JSON_GROWTH = 6;

  private final Rule rule;
  private final Role role;
  private final List<Call> candidates;
  private final long[] startsMs;

  /** Ends, negated when looking for children, so that a match is always "at least a bound". */
  private final long[] keys;

  private final long[] bestKeyUnder;
  private final int leaves;

  /** An overlong parent has only some of the calls that it contains. */
  private final boolean[] overlong;

  /** Every candidate's id as an element of a list, and where each begins. */
  private final ByteWriter ids;

  private final int[] idsFrom;

  /** The positions of one call's matches, of which a range is listed. */
  private final int[] matches;

  private int matchCount;
  private int listedFrom;
  private int listedTo;

  private Sweep(Rule rule, Role role, List<Call> candidates) {
    this.rule = rule;
    this.role = role;
    this.candidates = candidates;
    int size = candidates.size();
    startsMs = new long[size];
    keys = new long[size];
    leaves = Integer.highestOneBit(Math.max(1, 2 * ((size + BLOCK - 1) / BLOCK) - 1));
    bestKeyUnder = new long[2 * leaves];
    Arrays.fill(bestKeyUnder, Long.MIN_VALUE);
    ids = new ByteWriter(size == 0 ? 0 : size * (candidates.get(0).idFieldBytes() + 1));
    idsFrom = new int[size + 1];
    matches = new int[size];
    overlong = new boolean[size];
    for (int i = 0; i < size; i++) {
      Call call = candidates.get(i);
      call.writeIdTo(ids, role.listTag);
      idsFrom[i + 1] = ids.size();
      overlong[i] = rule.isOverlong(call);
      startsMs[i] = call.startMs();
      keys[i] = role == Role.SENT ? call.endMs() : -call.endMs();
      int leaf = leaves + i / BLOCK;
      bestKeyUnder[leaf] = Math.max(bestKeyUnder[leaf], keys[i]);
    }
    for (int node = leaves - 1; node > 0; node--) {
      bestKeyUnder[node] = Math.max(bestKeyUnder[2 * node], bestKeyUnder[2 * node + 1]);
    }
  }

  /** Makes sent sides. The host's received calls are in list order, with no repeats. */
  public static Sweep forParents(Rule rule, List<Call> received) {
    return new Sweep(rule, Role.SENT, unlessAtPlaceholder(received, Role.RECEIVED));
  }

  /** Makes received sides. The host's sent calls are in list order, with no repeats. */
  public static Sweep forChildren(Rule rule, List<Call> sent) {
    return new Sweep(rule, Role.RECEIVED, unlessAtPlaceholder(sent, Role.SENT));
  }

  private static List<Call> unlessAtPlaceholder(List<Call> calls, Role role) {
    return calls.isEmpty() || Placeholders.contains(role.host(calls.get(0)))
        ? Collections.emptyList()
        : calls;
  }

  /** Puts calls in list order and removes repeats. Returns how many it removed. */
  public static int sortDistinct(List<Call> calls) {
    calls.sort(Call.LIST_ORDER);
    int kept = Math.min(1, calls.size());
    for (int i = 1; i < calls.size(); i++) {
      if (!calls.get(i).equals(calls.get(kept - 1))) {
        calls.set(kept++, calls.get(i));
      }
    }
    int repeats = calls.size() - kept;
    calls.subList(kept, calls.size()).clear();
    return repeats;
  }

  /** The side of this call at the host. */
  public Side sideOf(Call call) {
    long skewMs = rule.clockSkewMs();
    matchCount = 0;
    if (role == Role.SENT) {
      int to = firstStartingAt(call.startMs() + skewMs + 1);
      collect(call, 1, 0, leaves * BLOCK, 0, to, call.endMs() - skewMs);
    } else {
      int from = firstStartingAt(call.startMs() - skewMs);
      // A child may start 1 ms after its own end.
      int to = firstStartingAt(call.endMs() + skewMs + 2);
      collect(call, 1, 0, leaves * BLOCK, from, to, -(call.endMs() + skewMs));
    }
    cut(call.startMs());
    int flags =
        (rule.isOverlong(call) ? Flags.OVERLONG : 0)
            | (listedTo - listedFrom < matchCount ? Flags.TRUNCATED : 0);
    return Side.of(role, call, listBytes(), this::writeList, matchCount, flags);
  }

  private void collect(Call call, int node, int first, int width, int from, int to, long bound) {
    if (first >= to || first + width <= from || bestKeyUnder[node] < bound) {
      return;
    }
    if (node < leaves) {
      collect(call, 2 * node, first, width / 2, from, to, bound);
      collect(call, 2 * node + 1, first + width / 2, width / 2, from, to, bound);
      return;
    }
    int last = Math.min(to, first + width);
    boolean isOverlong = rule.isOverlong(call);
    for (int i = Math.max(from, first); i < last; i++) {
      // A candidate with the call's own start may be the call itself.
      boolean timesTell =
          !(role == Role.SENT ? overlong[i] : isOverlong) && startsMs[i] != call.startMs();
      if (keys[i] >= bound && (timesTell || isLinked(call, candidates.get(i)))) {
        matches[matchCount++] = i;
      }
    }
  }

  private boolean isLinked(Call call, Call other) {
    return role == Role.SENT ? rule.contains(other, call) : rule.contains(call, other);
  }

  /** Lists as many matches as a list may hold, growing outwards from the call's own start. */
  private void cut(long startMs) {
    listedFrom = 0;
    listedTo = matchCount;
    if (matchCount <= rule.maxLinks() && listBytes() <= Rule.MAX_LIST_BYTES / MOST_JSON_GROWTH) {
      return;
    }
    int nearest = Arrays.binarySearch(matches, 0, matchCount, firstStartingAt(startMs));
    int to = nearest < 0 ? -nearest - 1 : nearest;
    int from = to;
    int roomBytes = Rule.MAX_LIST_BYTES;
    while (to - from < Math.min(matchCount, rule.maxLinks())) {
      boolean later =
          from == 0
              || (to < matchCount
                  && startsMs[matches[to]] - startMs <= startMs - startsMs[matches[from - 1]]);
      roomBytes -= candidates.get(matches[later ? to : from - 1]).idJsonBytes();
      if (roomBytes < 0) {
        break;
      } else if (later) {
        to++;
      } else {
        from--;
      }
    }
    listedFrom = from;
    listedTo = to;
  }

  private int listBytes() {
    int bytes = 0;
    for (int at = listedFrom; at < listedTo; at++) {
      bytes += idsFrom[matches[at] + 1] - idsFrom[matches[at]];
    }
    return bytes;
  }

  /** Copies the ids of neighbours in one piece. */
  private void writeList(ByteWriter out) {
    for (int at = listedFrom; at < listedTo; ) {
      int first = matches[at++];
      int end = first + 1;
      for (; at < listedTo && matches[at] == end; at++) {
        end++;
      }
      out.writeRaw(ids.array(), idsFrom[first], idsFrom[end] - idsFrom[first]);
    }
  }

  private int firstStartingAt(long timeMs) {
    int low = 0;
    int high = startsMs.length;
    while (low < high) {
      int middle = (low + high) >>> 1;
      if (startsMs[middle] < timeMs) {
        low = middle + 1;
      } else {
        high = middle;
      }
    }
    return low;
  }
}
