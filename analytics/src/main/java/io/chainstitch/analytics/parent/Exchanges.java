package io.chainstitch.analytics.parent;

import static java.util.Objects.requireNonNull;

import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * Finds the pairs of parents that may have been mixed up, and has the {@link Dealer} deal for them.
 *
 * <p>They are found by timing alone: one was ready to send a child just when the other did. The
 * propagation's beliefs are no guide, since it can be quite sure of two sequences that have changed
 * places halfway.
 */
final class Exchanges {
  /** A parent is a rival if a child's start suits it at least this well, beside the chosen one. */
  private static final double WORTH_A_DEAL = 0.1;

  private static final int MOST_SWEEPS = 3;

  private final HostModel model;
  private final Dealer dealer;
  private final Effort effort;

  /** For each pair, the number of changes that had been made when it was last dealt for. */
  private final Map<Long, Integer> dealtAt = new HashMap<>();

  private int changes;

  Exchanges(HostModel model, long seenBeforeUs, Effort effort) {
    this.model = model;
    this.effort = effort;
    dealer = new Dealer(model, seenBeforeUs, effort);
  }

  void improve(List<Parent> parents) {
    parents.forEach(this::noteReadiness);
    for (int left = MOST_SWEEPS, before = -1; left > 0 && changes > before; left--) {
      before = changes;
      for (Parent parent : parents) {
        for (Parent rival : rivals(parent)) {
          if (effort.isSpent()) {
            return;
          }
          dealIfChanged(parent, rival);
        }
      }
    }
  }

  private void dealIfChanged(Parent one, Parent other) {
    long pair =
        KeyIndex.key(Math.min(one.number, other.number), Math.max(one.number, other.number));
    if (dealtAt.getOrDefault(pair, -1) >= Math.max(one.changedAt, other.changedAt)) {
      return;
    }
    if (dealer.deal(one, other)) {
      changes++;
      one.changedAt = changes;
      other.changedAt = changes;
      noteReadiness(one);
      noteReadiness(other);
    }
    dealtAt.put(pair, changes);
  }

  private void noteReadiness(Parent parent) {
    if (!parent.isContested()) {
      return;
    }
    Track track = new Track(model, parent);
    for (Candidate candidate : parent.candidates) {
      Child child = candidate.child;
      candidate.readiness = track.startDensity(child) * track.favour(candidate);
      if (child.chosen == candidate && !child.stray) {
        track = track.after(child, track.move(child), track.progress.after(child));
      }
    }
  }

  private static Set<Parent> rivals(Parent parent) {
    Set<Parent> rivals = new LinkedHashSet<>();
    for (Candidate candidate : parent.candidates) {
      Candidate chosen = requireNonNull(candidate.child.chosen);
      if (chosen != candidate
          && !candidate.child.stray
          && candidate.readiness > WORTH_A_DEAL * chosen.readiness) {
        rivals.add(chosen.parent);
      }
    }
    return rivals;
  }
}
