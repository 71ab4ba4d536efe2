package io.chainstitch.analytics.parent;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Hears each kind of {@link Evidence}, and has the search choose among the candidates left. */
final class Weighing {
  /** A candidate that weighs less than this beside the best is left out of the search. */
  private static final double NEGLIGIBLE = 1e-3;

  /** A parent that values name keeps its child, however unusual a slow moment makes the times. */
  private static final double MOST_SUPPORT = 1e6;

  /** A step that brings more than this share of what a model knows may be searched twice. */
  private static final double NOVEL = 0.3;

  private static final Comparator<Candidate> HEAVIEST_FIRST =
      (a, b) -> Double.compare(b.weight, a.weight);
  private static final Comparator<Candidate> BY_PARENT =
      (a, b) -> Integer.compare(a.parent.number, b.parent.number);

  private final HostModel model;
  private final ParentIndex index;
  private final List<Child> children;
  private final boolean isNovel;
  private final List<Evidence> evidence;

  /** The children are in sending order, and have their candidates. */
  Weighing(HostModel model, ParentIndex index, List<Child> children, Predicate<Child> isDue) {
    this.model = model;
    this.index = index;
    this.children = children;
    isNovel = model.novelty(children.size()) > NOVEL;
    ClueIndex clues = new ClueIndex(index.parents());
    evidence =
        Arrays.asList(
            new SharedIds(index),
            new ParentValues(index, clues, model.copies, isNovel),
            new OwnCalls(index, clues, model, isDue),
            new Nesting(index, clues),
            new SiblingValues(model.habits),
            new Connections(model.habits));
  }

  /**
   * Sets each child's choice, which is none for a root, and each candidate's confidence. The model
   * has already seen the parents that ended before the first time.
   */
  void choose(long learnedBeforeMs, long seenBeforeUs) {
    if (children.isEmpty()) {
      return;
    }
    evidence.forEach(kind -> kind.weigh(children));
    List<Child> linked = new ArrayList<>();
    for (Child child : children) {
      if (!child.candidates.isEmpty()) {
        admitSiblingsParents(child);
        weighCertainTies(child);
        narrow(child);
        child.number = linked.size();
        linked.add(child);
      }
    }
    if (linked.isEmpty()) {
      return;
    }
    search(linked, learnedBeforeMs, seenBeforeUs);
    boolean again = false;
    for (Evidence kind : evidence) {
      again |= isNovel && kind.reconsider();
    }
    if (again) {
      search(linked, learnedBeforeMs, seenBeforeUs);
    }
  }

  void learn(Child child) {
    for (Evidence kind : evidence) {
      kind.learn(child);
    }
  }

  List<String> explain(Child child, @Nullable Candidate candidate) {
    List<String> reasons = new ArrayList<>();
    for (Evidence kind : evidence) {
      String reason = kind.explain(child, candidate);
      if (reason != null) {
        reasons.add(reason);
      }
    }
    return reasons;
  }

  private void search(List<Child> linked, long learnedBeforeMs, long seenBeforeUs) {
    index.parents().forEach(Parent::startSearch);
    linked.forEach(Child::startSearch);
    List<Parent> parents = new ArrayList<>(index.parents());
    parents.removeIf(
        parent -> parent.candidates.isEmpty() && parent.call.endMs() < learnedBeforeMs);
    new Matching(model, parents, linked, seenBeforeUs).solve();
    for (Child child : linked) {
      if (child.stray && child.ownClaim > 0) {
        child.chosen = null;
      }
    }
  }

  /** In a crowd, the parent that a tied sibling is sure of may not be among the candidates. */
  private void admitSiblingsParents(Child child) {
    for (int at = 0; at < child.ties.size() && child.unweighed > 0; at++) {
      Tie tie = child.ties.get(at);
      if (tie.odds > Tie.NOTABLE && tie.earlier.candidates.size() < Child.MOST_CANDIDATES / 4) {
        for (Candidate theirs : tie.earlier.candidates) {
          Candidate ours = child.candidate(theirs.parent);
          if (ours == null
              && !child.identified
              && index.contains(theirs.parent, child)
              && !SharedIds.forbid(theirs.parent, child)) {
            ours = child.admit(theirs.parent, child.leastWeight());
          }
          if (ours != null) {
            // Of equal weights, the first are kept.
            child.candidates.remove(ours);
            child.candidates.add(0, ours);
          }
        }
      }
    }
  }

  private static void weighCertainTies(Child child) {
    for (Tie tie : child.ties) {
      Child earlier = tie.earlier;
      if (tie.odds * NEGLIGIBLE > 1 && earlier.candidates.size() == 1 && earlier.unweighed < 1) {
        Candidate same = child.candidate(earlier.candidates.get(0).parent);
        if (same != null) {
          same.weight *= tie.odds;
          tie.weighed = true;
        }
      }
    }
  }

  /** Keeps the candidates that may matter, in order of start, and makes the best weigh 1. */
  private static void narrow(Child child) {
    List<Candidate> candidates = child.candidates;
    double missed = child.unweighed * child.leastWeight();
    candidates.sort(HEAVIEST_FIRST);
    double best = candidates.get(0).weight;
    while (candidates.size() > Child.MOST_CANDIDATES
        || candidates.get(candidates.size() - 1).weight < NEGLIGIBLE * best) {
      missed += candidates.remove(candidates.size() - 1).weight;
    }
    double kept = 0;
    for (Candidate candidate : candidates) {
      kept += candidate.weight;
      candidate.weight /= best;
    }
    child.unweighed = missed * candidates.size() / kept;
    child.ownClaim /= best;
    child.support = Math.max(1, Math.min(best, MOST_SUPPORT));
    candidates.sort(BY_PARENT);
  }
}
