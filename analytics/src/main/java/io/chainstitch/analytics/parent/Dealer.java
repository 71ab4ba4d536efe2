package io.chainstitch.analytics.parent;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Pools the children that two parents have taken, and deals them out again in the best way.
 *
 * <p>Propagation is at its worst when two parents compete for a whole run of children. A search
 * over both at once finds such exchanges, and never makes the choices less likely than they were.
 */
final class Dealer {
  private static final double HOPELESS = 1e-5;

  private static final double LEAST_SHARE = 1e-9;

  /** Ties stay as the propagation left them, which is first come, first served. */
  private static final double INERTIA = 1.02;

  private static final Comparator<Node> BEST_FIRST = (a, b) -> Double.compare(b.rank, a.rank);

  private final HostModel model;
  private final long seenBeforeUs;
  private final Effort effort;
  private final List<Child> pool = new ArrayList<>();
  private final List<Arc<Node>> arcs = new ArrayList<>();
  private List<Node> beam = new ArrayList<>();

  /** A track, with its step to the child at hand, which many nodes share. */
  private final class Hand {
    final Track track;
    @Nullable Child tried;
    Hand after = this;
    double weight;

    Hand(Track track) {
      this.track = track;
    }

    Hand take(Candidate candidate) {
      Child child = candidate.child;
      if (tried != child) {
        ParentProgress progress = track.progress;
        tried = child;
        Expectation.Move move = track.move(child);
        after = new Hand(track.after(child, move, progress.after(child)));
        weight =
            track.startDensity(child)
                * track.favour(candidate)
                * move.childChance(child)
                * Overtaking.weight(progress, child);
      }
      return after;
    }
  }

  private static final class Node {
    final Hand one;
    final Hand other;
    double reach;
    double bestReach;
    @Nullable Arc<Node> bestArc;
    double rank;
    double chance;

    /** The present choices lead here, so it stays in the beam. */
    boolean present;

    Node(Hand one, Hand other) {
      this.one = one;
      this.other = other;
    }

    double outlook(long nowUs) {
      return one.track.outlook(nowUs) * other.track.outlook(nowUs);
    }
  }

  Dealer(HostModel model, long seenBeforeUs, Effort effort) {
    this.model = model;
    this.seenBeforeUs = seenBeforeUs;
    this.effort = effort;
  }

  /** Returns whether any child has changed hands. */
  boolean deal(Parent one, Parent other) {
    pool.clear();
    pool.addAll(one.taken);
    pool.addAll(other.taken);
    pool.sort(Child.SENDING_ORDER);
    arcs.clear();
    beam.clear();
    Node first = new Node(hand(one), hand(other));
    first.reach = 1;
    first.bestReach = 1;
    first.present = true;
    beam.add(first);
    for (Child child : pool) {
      narrow(child.startUs);
      extend(child, child.candidate(one), child.candidate(other));
    }
    Node best = finish();
    for (Child child : pool) {
      noteOdds(child.candidate(one), child.candidate(other));
    }
    effort.spend(arcs.size());
    boolean changed = false;
    for (Arc<Node> arc = best.bestArc; arc != null; arc = arc.from.bestArc) {
      changed |= arc.candidate.child.chosen != arc.candidate;
      arc.candidate.child.chosen = arc.candidate;
    }
    if (!changed) {
      return false;
    }
    one.taken.clear();
    other.taken.clear();
    for (Child child : pool) {
      requireNonNull(child.chosen).parent.taken.add(child);
    }
    Overtaking.noteWaits(one);
    Overtaking.noteWaits(other);
    return true;
  }

  private Hand hand(Parent parent) {
    return new Hand(new Track(model, parent));
  }

  private void extend(Child child, @Nullable Candidate toOne, @Nullable Candidate toOther) {
    List<Node> next = new ArrayList<>();
    int firstArc = arcs.size();
    for (Node from : beam) {
      if (toOne != null) {
        Node to = nodeFor(from.one.take(toOne), from.other, child, next);
        link(from, to, toOne, from.one.weight);
      }
      if (toOther != null) {
        Node to = nodeFor(from.one, from.other.take(toOther), child, next);
        link(from, to, toOther, from.other.weight);
      }
    }
    for (int at = firstArc; at < arcs.size(); at++) {
      arcs.get(at).share /= arcs.get(at).to.reach;
    }
    beam = next;
  }

  private static Node nodeFor(Hand one, Hand other, Child child, List<Node> nodes) {
    for (Node node : nodes) {
      if (node.one.track.progress.mergesWith(one.track.progress)
          && node.other.track.progress.mergesWith(other.track.progress)
          && node.one.track.isTiedLike(one.track, child)
          && node.other.track.isTiedLike(other.track, child)) {
        return node;
      }
    }
    Node node = new Node(one, other);
    nodes.add(node);
    return node;
  }

  private void link(Node from, Node to, Candidate candidate, double weight) {
    Arc<Node> arc = new Arc<>(from, to, candidate, from.reach * weight);
    arcs.add(arc);
    candidate.taken = 0;
    to.reach += arc.share;
    boolean unchanged = candidate.child.chosen == candidate;
    to.present |= from.present && unchanged;
    double bestReach = from.bestReach * weight * (unchanged ? INERTIA : 1);
    if (to.bestArc == null || bestReach > to.bestReach) {
      to.bestReach = bestReach;
      to.bestArc = arc;
    }
  }

  private void narrow(long nowUs) {
    for (Node node : beam) {
      node.rank = beam.size() == 1 ? 1 : node.reach * node.outlook(nowUs);
    }
    beam.sort(BEST_FIRST);
    double least = beam.get(0).rank * HOPELESS;
    double scale = beam.get(0).reach;
    for (int at = beam.size() - 1; at >= 0; at--) {
      Node node = beam.get(at);
      // Long sequences would run down to zero.
      node.reach = Math.max(node.reach / scale, 1e-200);
      node.bestReach /= scale;
      if (!node.present && (at >= effort.beamWidth() || node.rank < least)) {
        beam.remove(at);
      }
    }
  }

  /** Weighs each candidate, and returns the end of the best path. */
  private Node finish() {
    Node best = beam.get(0);
    for (Node node : beam) {
      node.chance = node.reach * node.outlook(seenBeforeUs);
      if (node.bestReach * node.outlook(seenBeforeUs)
          > best.bestReach * best.outlook(seenBeforeUs)) {
        best = node;
      }
    }
    for (int at = arcs.size() - 1; at >= 0; at--) {
      Arc<Node> arc = arcs.get(at);
      double chance = arc.to.chance * arc.share;
      arc.from.chance += chance;
      arc.candidate.taken += chance;
    }
    return best;
  }

  /** Sets the rival's chance beside that of the parent that had the child before the deal. */
  private static void noteOdds(@Nullable Candidate one, @Nullable Candidate other) {
    if (one != null && other != null) {
      Candidate holder = one.child.chosen == one ? one : other;
      Candidate rival = holder == one ? other : one;
      double least = LEAST_SHARE * (one.taken + other.taken);
      rival.dealt = holder.dealt * rival.taken / Math.max(holder.taken, least);
    }
  }
}
