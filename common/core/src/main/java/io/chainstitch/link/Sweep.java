package io.chainstitch.link;

import io.chainstitch.call.Call;
import io.chainstitch.call.Placeholders;
import io.chainstitch.link.Side.Role;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;

/**
 * Finds edges at one host: a sent call's parents among the calls that the host received, or a
 * received call's children among those that it sent.
 */
public final class Sweep {
  /** JSON takes six bytes for a control character. */
  private static final int MOST_JSON_GROWTH = 6;

  private final Rule rule;
  private final Role role;
  private Candidates candidates;

  /** Candidates that came out of order. They join the others before the next search. */
  private List<Call> strays = Collections.emptyList();

  /** The range of the last call's matches that is listed. */
  private int listedFrom;

  private int listedTo;

  private Sweep(Rule rule, Role role, List<Call> candidates) {
    this.rule = rule;
    this.role = role;
    this.candidates = new Candidates(rule, role, candidates);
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
    takeInStrays();
    int total = candidates.match(call);
    listedFrom = 0;
    listedTo = total;
    int listBytes = total > rule.maxLinks() ? Integer.MAX_VALUE : candidates.listBytes(0, total);
    if (listBytes > Rule.MAX_LIST_BYTES / MOST_JSON_GROWTH) {
      cut(call.startMs(), total);
      listBytes = candidates.listBytes(listedFrom, listedTo);
    }
    int flags =
        (rule.isOverlong(call) ? Flags.OVERLONG : 0)
            | (listedTo - listedFrom < total ? Flags.TRUNCATED : 0);
    return Side.of(
        role,
        call,
        listBytes,
        out -> candidates.writeList(listedFrom, listedTo, out),
        total,
        flags);
  }

  /** Adds a candidate that is no repeat. That is quick if they come in list order. */
  void add(Call call) {
    if (candidates.precede(call)) {
      candidates.add(call);
    } else {
      strays = strays.isEmpty() ? new ArrayList<>() : strays;
      strays.add(call);
    }
  }

  /** Returns the candidates that are left. */
  Candidates forgetEndedBefore(long timeMs) {
    takeInStrays();
    candidates.forgetEndedBefore(timeMs);
    return candidates;
  }

  /** How many candidates the next search will have to sort. */
  int unsorted() {
    return strays.isEmpty() ? 0 : candidates.size();
  }

  private void takeInStrays() {
    if (!strays.isEmpty()) {
      for (int at = 0; at < candidates.size(); at++) {
        strays.add(candidates.call(at));
      }
      strays.sort(Call.LIST_ORDER);
      candidates = new Candidates(rule, role, strays);
      strays = Collections.emptyList();
    }
  }

  /** Lists as many matches as a list may hold, growing outwards from the call's own start. */
  private void cut(long startMs, int total) {
    int to = candidates.firstMatchStartingAt(startMs);
    int from = to;
    int roomBytes = Rule.MAX_LIST_BYTES;
    while (to - from < Math.min(total, rule.maxLinks())) {
      boolean later =
          from == 0 || (to < total && startOf(to) - startMs <= startMs - startOf(from - 1));
      roomBytes -= candidates.call(candidates.positionOf(later ? to : from - 1)).idJsonBytes();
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

  private long startOf(int match) {
    return candidates.startMs(candidates.positionOf(match));
  }
}
