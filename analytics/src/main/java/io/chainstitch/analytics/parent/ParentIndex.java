package io.chainstitch.analytics.parent;

import io.chainstitch.link.Rule;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A host's received calls by their times. Where no clock was moved, it finds what the rule does.
 */
final class ParentIndex {
  /** Bounds a search among parents that are all open at once, or all share an id or a value. */
  static final int MOST_TRIED = 1_024;

  /** Of the parents that contain a child, those that its candidates are picked from. */
  private static final int MOST_SEEN = 8 * Child.MOST_CANDIDATES;

  private static final Comparator<Parent> FIRST_TO_END = (a, b) -> Long.compare(a.endUs, b.endUs);

  /** Near enough for the same load, and too far for the same request. */
  private static final long[] OTHER_TIMES_MS = {-670, -310, 430, 590};

  /** If none of so many parents around a child contains it, it is taken that none does. */
  private static final int MOST_NEAR = 16;

  /** An offset between clocks is only known to about this. */
  private static final long MOVED_WITHIN_MS = 1;

  private final Rule rule;
  private final List<Parent> parents;
  private final long[] fromMs;
  private final long[] toMs;

  /** For each parent, the nearest before it that ends later, or -1. */
  private final int[] longer;

  private final List<Parent> found = new ArrayList<>();
  private final boolean someAreMoved;

  /** Sorts the parents by start, and numbers them. */
  ParentIndex(Rule rule, List<Parent> parents) {
    this.rule = rule;
    this.parents = parents;
    parents.sort(Comparator.comparingLong(parent -> parent.fromMs));
    someAreMoved = parents.stream().anyMatch(parent -> parent.movedUs != 0);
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
    List<Parent> all = near(child, MOST_SEEN);
    boolean seenAll = all.size() < MOST_SEEN;
    int byRule = 0;
    int size = 0;
    for (int at = 0; at < all.size(); at++) {
      Parent parent = all.get(at);
      byRule += rule.contains(parent.call, child.call) ? 1 : 0;
      if (contains(parent, child)) {
        all.set(size++, parent);
      }
    }
    all.subList(size, all.size()).clear();
    child.containers = size;
    all.removeIf(parent -> !child.lists(parent));
    if (all.size() > Child.MOST_CANDIDATES) {
      keepLatestAndFirstToEnd(all);
    }
    for (Parent parent : all) {
      child.candidates.add(new Candidate(parent, child));
    }
    boolean asListed = child.movedUs == 0 && child.followers.isEmpty() && !someAreMoved;
    int unseen = asListed || !seenAll ? Math.max(0, child.parentCount - byRule) : 0;
    child.unweighed = unseen + size - all.size();
    return !seenAll || byRule >= child.parentCount || !child.followers.isEmpty();
  }

  /** Behind a queue the true parent started long ago, but it is among the next to end. */
  private static void keepLatestAndFirstToEnd(List<Parent> all) {
    int first = Child.MOST_CANDIDATES / 2;
    int last = Child.MOST_CANDIDATES - 1;
    all.subList(first, last + 1).sort(FIRST_TO_END);
    for (int at = last + 1; at < all.size(); at++) {
      Parent parent = all.get(at);
      int place = last;
      if (parent.endUs < all.get(last).endUs) {
        for (; place > first && all.get(place - 1).endUs > parent.endUs; place--) {
          all.set(place, all.get(place - 1));
        }
        all.set(place, parent);
      }
    }
    all.subList(last + 1, all.size()).clear();
  }

  boolean contains(Parent parent, Child child) {
    long slackMs = slackMs(child) + (parent.movedUs == 0 ? 0 : MOVED_WITHIN_MS);
    return parent.fromMs - slackMs <= child.fromMs
        && child.toMs <= parent.toMs + slackMs
        && (!rule.isOverlong(parent.call) || parent.toMs - rule.maxLatencyMs() <= child.toMs)
        && !isOrIsUnder(parent, child);
  }

  boolean isContained(Child child) {
    for (Parent parent : near(child, MOST_NEAR)) {
      if (contains(parent, child)) {
        return true;
      }
    }
    return false;
  }

  /** Whether one received call lasts from the first child's start to the last one's end. */
  boolean spans(Child first, Child last) {
    return !around(first.fromMs + slackMs(first), last.toMs - slackMs(last), 1).isEmpty();
  }

  /** Of the received calls that do, the one that ends first. */
  @Nullable Parent firstToEndAround(Child first, Child last) {
    Parent best = null;
    for (Parent parent :
        around(first.fromMs + slackMs(first), last.toMs - slackMs(last), MOST_TRIED)) {
      best = best == null || parent.endUs < best.endUs ? parent : best;
    }
    return best;
  }

  /** How many received calls would lie around the child, were it so much later. */
  int countAround(Child child, long awayMs) {
    long slackMs = rule.clockSkewMs();
    return around(child.fromMs + awayMs + slackMs, child.toMs + awayMs - slackMs, MOST_SEEN).size();
  }

  boolean isOverlong(Candidate candidate) {
    return rule.isOverlong(candidate.parent.call);
  }

  /** Whether a received call was open within so long before the child, and one after it. */
  boolean isAmidRequests(Child child, long withinMs) {
    return !around(child.fromMs, child.fromMs - withinMs, 1).isEmpty()
        && !around(child.toMs + withinMs, child.toMs, 1).isEmpty();
  }

  /** Whether no received call contains the child, even if it may stick out by so much. */
  boolean isOutside(Child child, long outMs) {
    return !isContained(child) && isOutside(child, outMs, 0);
  }

  /**
   * How likely that would be, if the child had nothing to do with them. It tries other starts
   * between the two times, for which the step must have all the parents.
   */
  double chanceOfOutside(Child child, long outMs, long firstMs, long lastMs) {
    int tried = 0;
    int outside = 0;
    for (long awayMs : OTHER_TIMES_MS) {
      if (child.fromMs + awayMs >= firstMs && child.fromMs + awayMs <= lastMs) {
        tried++;
        outside += isOutside(child, outMs, awayMs) ? 1 : 0;
      }
    }
    return tried == 0 ? 1 : (double) outside / tried;
  }

  private boolean isOutside(Child child, long outMs, long awayMs) {
    long slackMs = slackMs(child) + outMs;
    for (Parent parent :
        around(child.fromMs + awayMs + slackMs, child.toMs + awayMs - slackMs, MOST_NEAR)) {
      if (!isOrIsUnder(parent, child)) {
        return false;
      }
    }
    return true;
  }

  /** On one machine, milliseconds often put a call inside its own child. It is never shorter. */
  private static boolean isOrIsUnder(Parent parent, Child child) {
    return parent.call.equals(child.call)
        || (parent.endUs - parent.startUs < child.endUs - child.startUs
            && Micros.isFine(parent.startUs & parent.endUs & child.startUs & child.endUs)
            && parent.call.srcHost().equals(child.call.dstHost()));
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

  /** The last few of these parents, which are in order, that started by a time. */
  List<Parent> lastStarted(List<Parent> some, long timeMs, int most) {
    int end = countBefore(some, startingBy(timeMs));
    return some.subList(Math.max(0, end - most), end);
  }

  private List<Parent> near(Child child, int most) {
    long slackMs = slackMs(child) + (someAreMoved ? MOVED_WITHIN_MS : 0);
    return around(child.fromMs + slackMs, child.toMs - slackMs, most);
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
