package io.chainstitch.analytics.parent;

import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Weighs the sequences of children that one parent could have, by a forward and a backward pass.
 *
 * <p>The candidates come in order of start. Each node of the beam either lets one pass, which costs
 * nothing, or takes it, which makes an arc to a new node. Any node may be the last.
 */
final class Lattice {
  /**
   * A path that is not followed counts as if it had gone on this well, beside those that are. To
   * count it as impossible would make the beam's mistakes into certainties for the other parents.
   */
  private static final double BENEFIT_OF_DOUBT = 0.3;

  private static final double LEAST_TAUGHT = 0.02;
  private static final double RESCALE_AT = 1e100;

  private final HostModel model;
  private final long seenBeforeUs;
  private final Effort effort;
  private final List<Node> nodes = new ArrayList<>();
  private final List<Arc<Node>> arcs = new ArrayList<>();

  /** Each of its nodes adds at most one for a candidate. */
  private final Node[] beam;

  private final int beamWidth;
  private final double hopeless;
  private int beamSize;

  private static final class Node {
    final Track track;

    /** The weight of all the paths to here, and of the best one. */
    double reach;

    double bestReach;
    @Nullable Arc<Node> bestArc;
    double rank;

    /** The chance that it was given when it left the beam. */
    double abandoned;

    /** Times a reach, the chance of ending here. */
    double ending;

    double chance;

    Node(Track track) {
      this.track = track;
    }
  }

  Lattice(HostModel model, long seenBeforeUs, Effort effort, Pace pace) {
    beamWidth = Math.min(effort.beamWidth(), pace.widestBeam);
    hopeless = pace.hopeless;
    beam = new Node[2 * beamWidth];
    this.model = model;
    this.seenBeforeUs = seenBeforeUs;
    this.effort = effort;
  }

  /** Sets the chance that each candidate is taken, at its offer. */
  void weigh(Parent parent) {
    nodes.clear();
    arcs.clear();

    Node first = new Node(new Track(model, parent));
    first.reach = 1;
    first.bestReach = 1;
    nodes.add(first);
    beam[0] = first;
    beamSize = 1;
    for (Candidate candidate : parent.candidates) {
      candidate.taken = 0;
      if (candidate.offer > 0) {
        extend(candidate, narrow(candidate.child.startUs));
      }
    }
    double total = 0;
    double withAbandoned = 1;
    for (Node node : nodes) {
      node.ending = node.track.outlook(seenBeforeUs);
      total += node.ending * node.reach;
      withAbandoned += node.abandoned;
    }
    for (Node node : nodes) {
      node.ending /= total * withAbandoned;
      node.chance = node.ending * node.reach + node.abandoned / withAbandoned;
    }
    for (int at = arcs.size() - 1; at >= 0; at--) {
      Arc<Node> arc = arcs.get(at);
      double chance = arc.to.chance * arc.share;
      arc.from.chance += chance;
      arc.candidate.taken += chance;
    }
    effort.spend(nodes.size() + arcs.size());
  }

  /**
   * Shows the model each move of the parent that was just weighed, by the square of its chance. On
   * a crowded host, a mass of faint guesses would otherwise drown the few clear cases.
   */
  void teach(Parent parent, boolean withFinish) {
    for (Arc<Node> arc : arcs) {
      double chance = arc.to.chance * arc.share;
      if (chance > LEAST_TAUGHT) {
        model.observeNext(
            arc.from.track.progress, arc.candidate.child, chance * chance, parent.clarity);
      }
    }
    for (Node node : nodes) {
      double chance = node.ending * node.reach;
      if (withFinish && chance > LEAST_TAUGHT) {
        model.observeFinish(node.track.progress, parent.endUs, chance * chance, parent.clarity);
      }
    }
  }

  /** Chooses the parent that was just weighed for each child of its best sequence. */
  void takeBest() {
    Node best = nodes.get(0);
    for (Node node : nodes) {
      best = node.ending * node.bestReach > best.ending * best.bestReach ? node : best;
    }
    for (Arc<Node> arc = best.bestArc; arc != null; arc = arc.from.bestArc) {
      arc.candidate.child.chosen = arc.candidate;
    }
  }

  private void extend(Candidate candidate, double allRanks) {
    Child child = candidate.child;
    int firstNode = nodes.size();
    int firstArc = arcs.size();
    double hopeOfAWeight = beam[0].track.guessFrom(child.endUs) / allRanks;
    for (int at = 0; at < beamSize; at++) {
      Node from = beam[at];
      double weight =
          candidate.offer * from.track.favour(candidate) * from.track.startDensity(child);
      double hope = from.reach * weight * hopeOfAWeight;
      if (hope < hopeless) {
        candidate.taken += BENEFIT_OF_DOUBT * hope;
        continue;
      }
      Expectation.Move move = from.track.move(child);
      weight *= move.childChance(child);
      hope = from.reach * weight * hopeOfAWeight;
      if (hope < hopeless) {
        candidate.taken += BENEFIT_OF_DOUBT * hope;
        continue;
      }
      Node to = nodeFor(from.track, child, move, firstNode);
      Arc<Node> arc = new Arc<>(from, to, candidate, from.reach * weight);
      arcs.add(arc);
      arc.to.reach += arc.share;
      if (from.bestReach * weight > arc.to.bestReach) {
        arc.to.bestReach = from.bestReach * weight;
        arc.to.bestArc = arc;
      }
    }
    for (int at = firstArc; at < arcs.size(); at++) {
      arcs.get(at).share /= arcs.get(at).to.reach;
    }
    for (int at = firstNode; at < nodes.size(); at++) {
      beam[beamSize++] = nodes.get(at);
    }
  }

  private Node nodeFor(Track from, Child child, Expectation.Move move, int firstNode) {
    ParentProgress made = from.progress.after(child);
    for (int at = firstNode; at < nodes.size(); at++) {
      Track track = nodes.get(at).track;
      if (track.progress.mergesWith(made) && track.isTiedLike(from, child)) {
        return nodes.get(at);
      }
    }
    Node node = new Node(from.after(child, move, made));
    nodes.add(node);
    return node;
  }

  /** Keeps the nodes that look best at this time, and returns the sum of all ranks. */
  private double narrow(long nowUs) {
    double allRanks = 0;
    for (int at = 0; at < beamSize; at++) {
      Node node = beam[at];
      node.rank = node.reach * node.track.outlook(nowUs);
      allRanks += node.rank;
      // The beam is short and nearly in order.
      int place = at;
      for (; place > 0 && beam[place - 1].rank < node.rank; place--) {
        beam[place] = beam[place - 1];
      }
      beam[place] = node;
    }
    double least = beam[0].rank * hopeless;
    while (beamSize > beamWidth || beam[beamSize - 1].rank < least) {
      Node node = beam[--beamSize];
      node.abandoned = BENEFIT_OF_DOUBT * node.rank / allRanks;
    }
    if (allRanks < RESCALE_AT) {
      return allRanks;
    }
    // A parent of many children would overflow. Ranks cannot run down, as passing is free.
    for (Node node : nodes) {
      node.reach /= allRanks;
      node.bestReach /= allRanks;
    }
    return 1;
  }
}
