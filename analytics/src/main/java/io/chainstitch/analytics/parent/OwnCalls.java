package io.chainstitch.analytics.parent;

import static io.chainstitch.analytics.parent.KeyIndex.key;

import com.google.common.primitives.Ints;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Finds the kinds of call that a host makes for itself, by any of three signs:
 *
 * <ul>
 *   <li>They lie outside every received call as often as they would by chance.
 *   <li>They come at a steady beat, and the calls that contain them do not.
 *   <li>They carry a rare value of a request that has ended, and of none that is open.
 * </ul>
 *
 * <p>Where only some of a kind lie outside, that gives their rate, and each call of the kind is
 * then claimed as own at that rate, against what its candidates make of its timing.
 */
final class OwnCalls implements Evidence {
  /** What is counted of a kind's calls. */
  private static final long CALLS = 11;

  private static final long OUTSIDE = 12;
  private static final long OUTLIVING = 13;

  /**
   * What is counted of those amid requests. In a gap in the records every call is outside, and that
   * says nothing of the calls that come after it.
   */
  private static final long AMID = 14;

  private static final long OUTSIDE_AMID = 15;
  private static final long BY_CHANCE = 16;
  private static final long MOMENTS = 17;
  private static final long AMID_MS = 1_500;

  private static final long RECEIVED = key(18, 0);

  /** The edges of a recording leave calls outside too, but only at a moment or two. */
  private static final double FEWEST_MOMENTS = 4;

  private static final long MOMENT_MS = 1_000;

  /** A real child may stick out of its parent by this much, as times are never quite exact. */
  private static final long NEARLY_MS = 2;

  /** On a host that is hardly ever idle, the few calls outside say little of the rest. */
  private static final double LEAST_IDLE = 0.05;

  private static final double SOME = 0.03;
  private static final double ALL = 0.7;
  private static final long OUTLIVED_WITHIN_MS = 100;
  private static final int MOST_OUTLIVED_TRIED = 8;

  /** A client that answers a few calls, such as a monitor's, is still a client. */
  private static final double LEAST_SERVED = 0.1;

  private static final double SUREST = 0.99;

  private final ParentIndex index;
  private final ClueIndex clues;
  private final Counts past;
  private final Rhythms rhythms;
  private final Predicate<Child> isDue;
  private final KeyMap<Kind> byKey = new KeyMap<>();
  private final List<Kind> kinds = new ArrayList<>();

  private final class Kind {
    final long key;
    final List<Child> calls = new ArrayList<>();

    Kind(long key) {
      this.key = key;
      kinds.add(this);
    }

    double sum(long what) {
      return past.withTrial(key(what, key));
    }

    void count(long what, double amount) {
      past.observe(key(what, key), amount);
    }

    /** The share that is own, by how many lie outside. */
    double share() {
      double byChance = Math.max(sum(BY_CHANCE), LEAST_IDLE * sum(AMID));
      return sum(MOMENTS) < FEWEST_MOMENTS ? 0 : Math.min(1, sum(OUTSIDE_AMID) / byChance);
    }

    boolean isMostlyOutside() {
      return sum(OUTSIDE) >= Math.max(FEWEST_MOMENTS, ALL * sum(CALLS));
    }

    boolean outlives() {
      return sum(OUTLIVING) >= Math.max(FEWEST_MOMENTS, sum(CALLS) / 2) && !keepsInside();
    }

    /** Real children are seldom outside, where chance would put many there. */
    boolean keepsInside() {
      return sum(OUTSIDE) + 1 < sum(BY_CHANCE) / 4
          || (sum(OUTSIDE) == 0 && sum(BY_CHANCE) > sum(AMID) / 3);
    }
  }

  OwnCalls(ParentIndex index, ClueIndex clues, HostModel model, Predicate<Child> isDue) {
    this.index = index;
    this.clues = clues;
    this.isDue = isDue;
    past = model.habits;
    rhythms = model.rhythms;
  }

  @Override
  public void weigh(List<Child> children) {
    for (Parent parent : index.parents()) {
      rhythms.observe(timer(parent), parent.fromMs);
    }
    past.observe(RECEIVED, index.parents().size());
    for (Child child : children) {
      byKey.computeIfAbsent(child.operation, () -> new Kind(child.operation)).calls.add(child);
      rhythms.observe(timer(child), child.fromMs);
    }
    long firstMs = children.get(0).fromMs;
    long lastMs = children.get(children.size() - 1).fromMs;
    for (Kind kind : kinds) {
      count(kind, firstMs, lastMs);
      double perMs = (double) kind.calls.size() / Math.max(lastMs - firstMs, Steps.LOOKAHEAD_MS);
      double share = kind.share();
      for (Child child : kind.calls) {
        if (!child.identified && (child.containers > 0 || child.unweighed == 0)) {
          weigh(child, kind, share, perMs);
        }
      }
    }
  }

  @Override
  public @Nullable String explain(Child child, @Nullable Candidate candidate) {
    Kind kind = byKey.get(child.operation);
    if (candidate != null || kind == null || child.ownClaim == 0) {
      return null;
    } else if (kind.outlives()) {
      return "such calls carry a value of a request that has ended";
    } else if (isTimer(child, kind)) {
      return "such calls come every " + rhythms.periodMs(timer(child)) + " ms";
    }
    double share = Math.max(kind.share(), kind.sum(OUTSIDE) / kind.sum(CALLS));
    return String.format(
        Locale.ROOT, "about %.0f%% of such calls are made for no request", 100 * share);
  }

  private void count(Kind kind, long firstMs, long lastMs) {
    List<Child> due = new ArrayList<>(kind.calls);
    due.removeIf(isDue.negate());
    kind.count(CALLS, due.size());
    for (Child child : due) {
      if (isOutside(child)) {
        kind.count(OUTSIDE, 1);
      }
      if (outlives(child)) {
        kind.count(OUTLIVING, 1);
      }
    }
    // The rest costs more, and most kinds never give a sign.
    if (kind.sum(OUTSIDE) + kind.sum(OUTLIVING) == 0 && due.stream().noneMatch(this::beats)) {
      return;
    }
    long nextMomentMs = Long.MIN_VALUE;
    for (Child child : due) {
      if (index.isAmidRequests(child, AMID_MS)) {
        kind.count(AMID, 1);
        kind.count(BY_CHANCE, index.chanceOfOutside(child, NEARLY_MS, firstMs, lastMs));
        if (isOutside(child)) {
          kind.count(OUTSIDE_AMID, 1);
          kind.count(MOMENTS, child.fromMs >= nextMomentMs ? 1 : 0);
          nextMomentMs = child.fromMs >= nextMomentMs ? child.fromMs + MOMENT_MS : nextMomentMs;
        }
      }
    }
  }

  private boolean isOutside(Child child) {
    return child.containers == 0 && child.unweighed == 0 && index.isOutside(child, NEARLY_MS);
  }

  private void weigh(Child child, Kind kind, double share, double perMs) {
    boolean certain = kind.outlives() || isTimer(child, kind);
    boolean possible = share >= SOME || (child.containers == 0 && kind.isMostlyOutside());
    // The early children of an overlong call are outside only because it is not yet there.
    if (!certain && (!possible || child.candidates.stream().anyMatch(index::isOverlong))) {
      return;
    }
    // Where the callers are on the host itself, a client's requests look like its own calls.
    boolean mayBeAClient =
        child.call.srcHost().equals(child.call.dstHost())
            || past.withTrial(RECEIVED) < LEAST_SERVED * kind.sum(CALLS);
    child.ownAsRoot = (certain || !mayBeAClient) && past.withTrial(RECEIVED) > 0;
    child.ownClaim = Math.max(share, SOME) * perMs;
    if (certain || share >= ALL) {
      boolean outlives = outlives(child);
      child.candidates.removeIf(candidate -> outlives || !candidate.isFavoured());
      child.unweighed = 0;
      child.ownChance = child.containers == 0 ? 1 : certain ? SUREST : Math.min(SUREST, share);
    } else {
      child.ownChance = 1;
    }
  }

  private boolean beats(Child child) {
    return rhythms.periodMs(timer(child)) > 0;
  }

  /**
   * A steady load has a beat too, but then its children are never outside, or its calls have one.
   */
  private boolean isTimer(Child child, Kind kind) {
    if (!beats(child) || kind.keepsInside()) {
      return false;
    }
    for (Candidate candidate : child.candidates) {
      if (kind.share() < ALL && rhythms.periodMs(timer(candidate.parent)) > 0) {
        return false;
      }
    }
    return true;
  }

  private boolean outlives(Child child) {
    Clues sent = child.clues();
    boolean outlives = false;
    for (int at = 0; at < sent.size() && !clues.isEmpty(); at++) {
      int clue = sent.at(at);
      if (!clues.isRare(clue)) {
        continue;
      }
      for (Candidate candidate : child.candidates) {
        if (candidate.parent.carries(clue)) {
          return false;
        }
      }
      for (Parent parent :
          index.lastStarted(clues.carrying(clue), child.fromMs, MOST_OUTLIVED_TRIED)) {
        outlives |=
            parent.toMs < child.toMs
                && child.fromMs - parent.toMs <= OUTLIVED_WITHIN_MS
                && !mayBeSiblingsReply(parent, clue);
      }
    }
    return outlives;
  }

  /** On one machine, a call that was received may be an earlier sibling. */
  private static boolean mayBeSiblingsReply(Parent parent, int clue) {
    return parent.call.srcHost().equals(parent.call.dstHost())
        && !Ints.contains(parent.call.details().clues(), clue);
  }

  /** A host checks each replica of a service by a timer of its own. */
  private static long timer(Child child) {
    return key(child.server, child.call.details().operation().hashCode());
  }

  /** Kinds would not do: a call that comes once a minute is too rare to have one of its own. */
  private static long timer(Parent parent) {
    String operation = parent.call.details().operation();
    return key(RECEIVED, (operation.isEmpty() ? parent.peer() : operation).hashCode());
  }
}
