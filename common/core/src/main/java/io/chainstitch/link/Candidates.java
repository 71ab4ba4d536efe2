package io.chainstitch.link;

import io.chainstitch.bytes.ByteWriter;
import io.chainstitch.call.Call;
import io.chainstitch.link.Side.Role;
import java.util.Arrays;
import java.util.List;

/**
 * The calls that the sides of one role at one host can list, in list order.
 *
 * <p>They are sorted by start, so one comparison of the rule is a range of them. A tree over blocks
 * of them holds the best end under each node, so the other comparison skips whole subtrees. Work
 * then follows calls plus edges, also when a 20 s call lies across thousands of short ones.
 *
 * <p>A busy host has hundreds of edges for each call. So edges are counted in an array of times,
 * and listed from an array of ids, and the calls that they lead to are not visited.
 */
final class Candidates {
  private static final int BLOCK = 16;

  /** The columns of a row. */
  private static final int START = 0;

  /** The end, negated when looking for children, so that a match is always "at least a bound". */
  private static final int KEY = 1;

  /** Where the id ends in {@link #ids}, doubled, and one more if the call is overlong. */
  private static final int ID_TO = 2;

  private static final int COLUMNS = 3;

  private final Rule rule;
  private final Role role;
  private Call[] calls;
  private long[] rows;
  private long[] bestKeyUnder;
  private int size;

  /** Every id as an element of a list. */
  private final ByteWriter ids;

  /** The positions of one call's matches. */
  private int[] matches = {};

  private int matchCount;

  Candidates(Rule rule, Role role, List<Call> inOrder) {
    this.rule = rule;
    this.role = role;
    calls = new Call[inOrder.size()];
    rows = new long[COLUMNS * calls.length];
    ids = new ByteWriter(calls.length == 0 ? 0 : calls.length * inOrder.get(0).idFieldBytes());
    inOrder.forEach(this::append);
    bestKeyUnder = tree();
  }

  int size() {
    return size;
  }

  Call call(int at) {
    return calls[at];
  }

  long startMs(int at) {
    return rows[COLUMNS * at + START];
  }

  /** Whether the call may be added: none that is here comes after it in list order. */
  boolean precede(Call call) {
    return size == 0
        || startMs(size - 1) < call.startMs()
        || Call.LIST_ORDER.compare(calls[size - 1], call) <= 0;
  }

  void add(Call call) {
    if (size == calls.length) {
      resize(Math.max(1, 2 * size));
      bestKeyUnder = tree();
    }
    append(call);
    long key = key(size - 1);
    int node = bestKeyUnder.length / 2 + (size - 1) / BLOCK;
    for (; node > 0 && bestKeyUnder[node] < key; node /= 2) {
      bestKeyUnder[node] = key;
    }
  }

  void forgetEndedBefore(long timeMs) {
    int kept = 0;
    int from = 0;
    for (int at = 0; at < size; at++) {
      int to = idFrom(at + 1);
      if ((role == Role.SENT ? key(at) : -key(at)) >= timeMs) {
        System.arraycopy(ids.array(), from, ids.array(), idFrom(kept), to - from);
        put(kept, calls[at], startMs(at), key(at), idFrom(kept) + to - from, isOverlong(at));
        kept++;
      }
      from = to;
    }
    Arrays.fill(calls, kept, size, null);
    ids.truncate(idFrom(kept));
    if (4 * size < calls.length) {
      resize(size);
      matches = new int[0];
    }
    size = kept;
    bestKeyUnder = tree();
  }

  /** Finds those that the rule links this call to, and returns how many they are. */
  int match(Call call) {
    long skewMs = rule.clockSkewMs();
    int width = bestKeyUnder.length / 2 * BLOCK;
    matchCount = 0;
    if (role == Role.SENT) {
      int to = firstStartingAt(call.startMs() + skewMs + 1);
      collect(call, 1, 0, width, 0, to, call.endMs() - skewMs);
    } else {
      int from = firstStartingAt(call.startMs() - skewMs);
      // A child may start 1 ms after its own end.
      int to = firstStartingAt(call.endMs() + skewMs + 2);
      collect(call, 1, 0, width, from, to, -(call.endMs() + skewMs));
    }
    return matchCount;
  }

  /** The position of the match with this number. They are numbered in list order. */
  int positionOf(int match) {
    return matches[match];
  }

  int firstMatchStartingAt(long timeMs) {
    int found = Arrays.binarySearch(matches, 0, matchCount, firstStartingAt(timeMs));
    return found < 0 ? -found - 1 : found;
  }

  /** The size of the list of a range of the matches. */
  int listBytes(int from, int to) {
    int bytes = 0;
    for (int at = from; at < to; at++) {
      bytes += idFrom(matches[at] + 1) - idFrom(matches[at]);
    }
    return bytes;
  }

  /** Copies the ids of neighbours in one piece. */
  void writeList(int from, int to, ByteWriter out) {
    for (int at = from; at < to; ) {
      int first = matches[at++];
      int end = first + 1;
      for (; at < to && matches[at] == end; at++) {
        end++;
      }
      out.writeRaw(ids.array(), idFrom(first), idFrom(end) - idFrom(first));
    }
  }

  private void collect(Call call, int node, int first, int width, int from, int to, long bound) {
    if (first >= to || first + width <= from || bestKeyUnder[node] < bound) {
      return;
    }
    int begin = Math.max(from, first);
    int end = Math.min(to, first + width);
    if (end - begin > BLOCK) {
      collect(call, 2 * node, first, width / 2, from, to, bound);
      collect(call, 2 * node + 1, first + width / 2, width / 2, from, to, bound);
      return;
    }
    if (matchCount + end - begin > matches.length) {
      matches = Arrays.copyOf(matches, 2 * (matchCount + end - begin));
    }
    for (int at = begin; at < end; at++) {
      if (key(at) >= bound && isLinked(call, at)) {
        matches[matchCount++] = at;
      }
    }
  }

  /** Times do not tell if the parent is overlong, or if the two may be one call. */
  private boolean isLinked(Call call, int at) {
    boolean isSure = startMs(at) != call.startMs();
    return role == Role.SENT
        ? (isSure && !isOverlong(at)) || rule.contains(calls[at], call)
        : (isSure && !rule.isOverlong(call)) || rule.contains(call, calls[at]);
  }

  /** It searches from the end, where most answers are. */
  private int firstStartingAt(long timeMs) {
    int high = size;
    int step = 1;
    for (; step <= high && startMs(high - step) >= timeMs; step *= 2) {
      high -= step;
    }
    int low = Math.max(0, high - step + 1);
    while (low < high) {
      int middle = (low + high) >>> 1;
      if (startMs(middle) < timeMs) {
        low = middle + 1;
      } else {
        high = middle;
      }
    }
    return low;
  }

  private void append(Call call) {
    call.writeIdTo(ids, role.listTag);
    long key = role == Role.SENT ? call.endMs() : -call.endMs();
    put(size++, call, call.startMs(), key, ids.size(), rule.isOverlong(call));
  }

  private void put(int at, Call call, long startMs, long key, int idTo, boolean overlong) {
    calls[at] = call;
    rows[COLUMNS * at + START] = startMs;
    rows[COLUMNS * at + KEY] = key;
    rows[COLUMNS * at + ID_TO] = 2L * idTo + (overlong ? 1 : 0);
  }

  private long key(int at) {
    return rows[COLUMNS * at + KEY];
  }

  private int idFrom(int at) {
    return at == 0 ? 0 : (int) (rows[COLUMNS * (at - 1) + ID_TO] >> 1);
  }

  private boolean isOverlong(int at) {
    return (rows[COLUMNS * at + ID_TO] & 1) != 0;
  }

  private void resize(int capacity) {
    calls = Arrays.copyOf(calls, capacity);
    rows = Arrays.copyOf(rows, COLUMNS * capacity);
  }

  /** A tree with a leaf for each block that there is room for. */
  private long[] tree() {
    int leaves = Integer.highestOneBit(Math.max(1, 2 * ((calls.length + BLOCK - 1) / BLOCK) - 1));
    long[] best = new long[2 * leaves];
    Arrays.fill(best, Long.MIN_VALUE);
    for (int at = 0; at < size; at++) {
      best[leaves + at / BLOCK] = Math.max(best[leaves + at / BLOCK], key(at));
    }
    for (int node = leaves - 1; node > 0; node--) {
      best[node] = Math.max(best[2 * node], best[2 * node + 1]);
    }
    return best;
  }
}
