package io.chainstitch.analytics.parent;

import java.util.List;

/**
 * Belief propagation between the parents and the children of one host.
 *
 * <p>A parent weighs all the sequences of children that it could have, and claims each child by how
 * much better it is explained with it. A child has only one parent, so it offers itself to each by
 * how little the others claim it.
 */
final class Propagation {
  /** The claim of a parent that the rule does not list, as when a clock is off. */
  private static final double UNLISTED_CLAIM = 1e-4;

  private static final double STRAY_BELOW = 1e-6;
  private static final double LEAST_DOUBT = 0.01;
  private static final double LEAST_CHANCE = 1e-12;

  /** A parent is not weighed again until an offer has changed by this factor. */
  private static final double NOTABLE_CHANGE = 1.5;

  private static final double CLEAR = 0.97;

  /** Beside one claim, a smaller rest of the sum may be rounding, and is added up afresh. */
  private static final double LEAST_REST = 1e-3;

  private final List<Parent> parents;
  private final List<Child> children;
  private final long seenBeforeUs;
  private final Lattice lattice;
  private final double negligible;

  Propagation(
      HostModel model,
      List<Parent> parents,
      List<Child> children,
      long seenBeforeUs,
      Effort effort,
      Pace pace) {
    this.parents = parents;
    this.children = children;
    this.seenBeforeUs = seenBeforeUs;
    lattice = new Lattice(model, seenBeforeUs, effort, pace);
    negligible = pace.negligible;
  }

  /** Weighs every parent, teaches the model, and returns how far the average child has moved. */
  double teach() {
    double moved = 0;
    for (Parent parent : parents) {
      makeOffers(parent);
      moved += claim(parent);
      lattice.teach(parent, parent.endUs < seenBeforeUs);
    }
    return moved / children.size();
  }

  /** Weighs every parent for every child. */
  void sweep() {
    for (Parent parent : parents) {
      if (parent.isContested()) {
        makeOffers(parent);
        claim(parent);
      }
    }
  }

  /** Weighs again only what can still change. */
  void settle() {
    for (Parent parent : parents) {
      if (parent.isContested() && makeOffers(parent)) {
        claim(parent);
      }
    }
  }

  /**
   * Sets each confidence and each choice. Parents take their best sequences in turn: if each child
   * took its own best parent, both of a doubtful pair could go to the same one.
   */
  void choose() {
    children.forEach(Propagation::setConfidence);
    for (Parent parent : parents) {
      boolean clear = true;
      for (Candidate candidate : parent.candidates) {
        boolean open = candidate.child.chosen == null && candidate.confidence >= negligible;
        clear &= !open || candidate.confidence > CLEAR || candidate.confidence < 1 - CLEAR;
        candidate.offer = open ? 1 / rivalClaims(candidate) : 0;
      }
      if (!clear) {
        lattice.weigh(parent);
        lattice.takeBest();
        for (Candidate candidate : parent.candidates) {
          candidate.child.claims = rivalClaims(candidate) - unlisted(candidate.child);
          candidate.claim = 0;
        }
      }
    }
    children.forEach(Propagation::handOver);
  }

  /** Returns whether an offer differs notably from the one that the parent was last weighed at. */
  private boolean makeOffers(Parent parent) {
    boolean changed = false;
    for (Candidate candidate : parent.candidates) {
      if (candidate.child.startUs >= seenBeforeUs) {
        break;
      }
      double rivals = rivalClaims(candidate);
      if (candidate.claim < negligible * rivals) {
        candidate.offer = 0;
        continue;
      }
      candidate.rivals = rivals;
      // Plain propagation is sure of the better way for two parents to share two children, however
      // slightly better it is. With this factor its beliefs in that case are exact.
      double doubt = Math.sqrt(Math.max(LEAST_DOUBT, rivals / (rivals + candidate.claim)));
      candidate.offer = doubt / rivals;
      double change = candidate.offer / candidate.weighedAtOffer;
      boolean beyondDoubt = candidate.taken > CLEAR && change > 1;
      changed |= change > 0 && !beyondDoubt && Math.max(change, 1 / change) > NOTABLE_CHANGE;
    }
    return changed;
  }

  private double claim(Parent parent) {
    lattice.weigh(parent);
    double moved = 0;
    for (Candidate candidate : parent.candidates) {
      if (candidate.offer > 0) {
        double rivals = candidate.rivals;
        moved += Math.abs(candidate.taken - candidate.claim / (candidate.claim + rivals));
        double odds =
            Math.max(candidate.taken, LEAST_CHANCE) / Math.max(1 - candidate.taken, LEAST_CHANCE);
        candidate.claim = rivals * odds;
        candidate.child.claims = rivals - unlisted(candidate.child) + candidate.claim;
        candidate.weighedAtOffer = candidate.offer;
      }
    }
    return moved;
  }

  /** Shares certainty among the listed parents, as one of them must be chosen. */
  private static void setConfidence(Child child) {
    double claims = 0;
    for (Candidate candidate : child.candidates) {
      claims += candidate.claim;
    }
    child.ownChance = child.ownClaim == 0 ? 0 : child.ownClaim / (child.ownClaim + claims);
    child.stray =
        child.ownClaim > 0 ? child.ownClaim > claims : claims * child.support < STRAY_BELOW;
    for (Candidate candidate : child.candidates) {
      candidate.confidence = candidate.claim / claims;
    }
  }

  /** A child that no parent took goes to its likeliest. */
  private static void handOver(Child child) {
    if (child.chosen == null) {
      Candidate best = child.candidates.get(0);
      for (Candidate candidate : child.candidates) {
        best = candidate.confidence >= best.confidence ? candidate : best;
      }
      child.chosen = best;
    }
    child.chosen.dealt = 1;
    if (!child.stray) {
      child.chosen.parent.taken.add(child);
    }
  }

  private static double unlisted(Child child) {
    return child.ownClaim > 0 ? child.ownClaim : UNLISTED_CLAIM / child.support;
  }

  private static double rivalClaims(Candidate candidate) {
    double rest = candidate.child.claims - candidate.claim;
    if (rest > LEAST_REST * candidate.claim) {
      return unlisted(candidate.child) + rest;
    }
    double claims = unlisted(candidate.child);
    List<Candidate> all = candidate.child.candidates;
    for (int at = 0; at < all.size(); at++) {
      claims += all.get(at) == candidate ? 0 : all.get(at).claim;
    }
    return claims;
  }
}
