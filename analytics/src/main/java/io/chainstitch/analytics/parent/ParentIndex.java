package io.chainstitch.analytics.parent;

import io.chainstitch.call.Placeholders;
import io.chainstitch.link.Rule;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;

/**
 * A host's received calls by their times. Where no clock was moved, it finds what the rule does.
 */
final class ParentIndex {
  /** Bounds a search among parents that are all open at once, or all share an id or a value. */
  static final int MOST_TRIED = 1_024;

  /** Near enough for the same load, and too far for the same request. */
  private static final long[] OTHER_TIMES_MS = {-670, -310, 430, 590};

  /** An offset between clocks is only known to about this. */
  private static final long MOVED_WITHIN_MS = 1;

  private final Rule rule;
  private final List<Parent> parents;
  private final long[] fromMs;
  private final long[] toMs;

  /** For each parent, the nearest before it that ends later, or -1. */
  private final int[] longer;

  private final List<Parent> found = new ArrayList<>();

  /** Sorts the parents by start, and numbers them. */
  ParentIndex(Rule rule, List<Parent> parents) {
    this.rule = rule;
    this.parents = parents;
    parents.sort(Comparator.comparingLong(parent -> parent.fromMs));
    fromMs = new long[parents.size()];
    toMs = new long[parents.size()];
    longer = new int[parents.size()];
    for (int at = 0; at < longer.length; at++) {
      Parent parent = parents.get(at);
      parent.number = at;
      fromMs[at] = parent.fromMs;
      toMs[at] = parent.toMs;
      int before = at - 1;
      while (before >= 0 && toMs[before] <= toMs[at]) {
        before = longer[before];
      }
      longer[at] = before;
    }
  }

  List<Parent> parents() {
    return parents;
  }

  /**
   * Gives the child its candidates, and sets how many others it has. Returns false if one may be
   * missing that is due in a later step.
   */
  boolean findCandidates(Child child) {
    List<Parent> all = containing(child, MOST_TRIED);
    child.containers = all.size();
    boolean byRule = child.movedUs == 0 && child.followers.isEmpty();
    int count = byRule ? Math.max(all.size(), child.parentCount) : all.size();
    boolean whole = all.size() >= Math.min(count, MOST_TRIED);
    all.removeIf(parent -> !child.lists(parent));
    if (all.size() > Child.MOST_CANDIDATES) {
      // Behind a queue the true parent started long ago, but it is among the next to end.
      all.subList(Child.MOST_CANDIDATES / 2, all.size())
          .sort(Comparator.comparingLong(parent -> parent.endUs));
      all.subList(Child.MOST_CANDIDATES, all.size()).clear();
    }
    for (Parent parent : all) {
      child.candidates.add(new Candidate(parent, child));
    }
    child.unweighed = count - all.size();
    return whole;
  }

  boolean contains(Parent parent, Child child) {
    long slackMs = slackMs(child) + (parent.movedUs == 0 ? 0 : MOVED_WITHIN_MS);
    return parent.fromMs - slackMs <= child.fromMs
        && child.toMs <= parent.toMs + slackMs
        && (!rule.isOverlong(parent.call) || parent.toMs - rule.maxLatencyMs() <= child.toMs)
        && !parent.call.equals(child.call)
        && !Placeholders.contains(child.call.srcHost());
  }

  boolean isContained(Child child) {
    return !containing(child, 1).isEmpty();
  }

  /** Whether one received call lasts from the first child's start to the last one's end. */
  boolean spans(Child first, Child last) {
    return !around(first.fromMs + slackMs(first), last.toMs - slackMs(last), 1).isEmpty();
  }

  /** Whether no received call contains the child, even if it may stick out by so much. */
  boolean isOutside(Child child, long outMs) {
    return !isContained(child) && isOutside(child, outMs, 0);
  }

  /** How likely that would be, if the child had nothing to do with them. */
  double chanceOfOutside(Child child, long outMs) {
    int outside = 0;
    for (long awayMs : OTHER_TIMES_MS) {
      outside += isOutside(child, outMs, awayMs) ? 1 : 0;
    }
    return (double) outside / OTHER_TIMES_MS.length;
  }

  private boolean isOutside(Child child, long outMs, long awayMs) {
    long slackMs = slackMs(child) + outMs;
    List<Parent> near = around(child.fromMs + awayMs + slackMs, child.toMs + awayMs - slackMs, 2);
    return near.isEmpty() || (near.size() == 1 && near.get(0).call.equals(child.call));
  }

  /**
   * At most so many of the parents that start by one time and end no sooner than another, the last
   * to start first. The list holds until the next search.
   */
  List<Parent> around(long startMs, long endMs, int most) {
    found.clear();
    for (int at = next(startingBy(startMs), endMs); at >= 0 && found.size() < most; ) {
      found.add(parents.get(at));
      at = next(at, endMs);
    }
    return found;
  }

  /** At most so many of these parents, which are in order, that contain the child. */
  List<Parent> containing(List<Parent> some, Child child, int most) {
    found.clear();
    int at = countBefore(some, startingBy(child.fromMs + slackMs(child) + MOVED_WITHIN_MS));
    for (int first = Math.max(0, at - MOST_TRIED); --at >= first && found.size() < most; ) {
      if (contains(some.get(at), child)) {
        found.add(some.get(at));
      }
    }
    return found;
  }

  /** Those of these parents, which are in order, that started no later than the child. */
  List<Parent> startedBefore(List<Parent> some, Child child) {
    return some.isEmpty()
        ? Collections.emptyList()
        : some.subList(0, countBefore(some, startingBy(child.fromMs)));
  }

  private List<Parent> containing(Child child, int most) {
    found.clear();
    long slackMs = slackMs(child) + MOVED_WITHIN_MS;
    long endMs = child.toMs - slackMs;
    int at = next(startingBy(child.fromMs + slackMs), endMs);
    for (int left = 2 * MOST_TRIED; at >= 0 && found.size() < most && left > 0; left--) {
      if (contains(parents.get(at), child)) {
        found.add(parents.get(at));
      }
      at = next(at, endMs);
    }
    return found;
  }

  private long slackMs(Child child) {
    return rule.clockSkewMs() + (child.movedUs == 0 ? 0 : MOVED_WITHIN_MS);
  }

  /** The nearest parent before this one that ends no sooner than that, or -1. */
  private int next(int before, long endMs) {
    int at = before - 1;
    while (at >= 0 && toMs[at] < endMs) {
      at = longer[at];
    }
    return at;
  }

  private int startingBy(long timeMs) {
    int low = 0;
    int high = fromMs.length;
    while (low < high) {
      int middle = (low + high) >>> 1;
      if (fromMs[middle] <= timeMs) {
        low = middle + 1;
      } else {
        high = middle;
      }
    }
    return low;
  }

  private int countBefore(List<Parent> some, int number) {
    if (number == parents.size()) {
      return some.size();
    }
    int at = Collections.binarySearch(some, parents.get(number), Parent.BY_NUMBER);
    return at >= 0 ? at : -1 - at;
  }
}
