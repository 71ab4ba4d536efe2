package io.chainstitch.analytics.parent;

import static io.chainstitch.analytics.parent.KeyIndex.key;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Ties a call to the one before it on its connection. How often the two share a parent is learned
 * for each pair of kinds, so a transaction holds together, and a pool's next borrower starts anew.
 */
final class Connections implements Evidence {
  private static final long TOGETHER = 1;
  private static final long BY_CHANCE = 2;

  /** Until so many have been seen, a pair counts for little. */
  private static final double UNDECIDED = 4;

  /** A pool lends its newest connection first, which only repeats what timing says. */
  private static final double BY_TIMING = 3;

  private static final int FITS = 30;

  private final Counts past;
  private final KeyMap<Pair> byKey = new KeyMap<>();
  private final List<Pair> pairs = new ArrayList<>();

  /** One kind of call after another, with this step's cases. */
  private final class Pair {
    final long key;
    final List<Child> children = new ArrayList<>();
    final List<Tie> ties = new ArrayList<>();
    double seen;
    double together;
    double byChance;

    Pair(long key) {
      this.key = key;
      pairs.add(this);
    }

    double chance() {
      return (past.get(key(key, BY_CHANCE)) + byChance + UNDECIDED / 4) / all();
    }

    double share() {
      return (past.get(key(key, TOGETHER)) + together + UNDECIDED * chance()) / all();
    }

    double all() {
      return past.get(key) + seen + UNDECIDED;
    }

    double fullOdds() {
      return share() / Math.max(1 - share(), 1e-3) * (1 - chance()) / chance();
    }

    double odds() {
      double odds = fullOdds();
      return odds > 1 ? Math.max(1, odds / BY_TIMING) : Math.min(1, odds * BY_TIMING);
    }

    /**
     * Expectation maximization on what the search believed without these ties. Where it never
     * doubts that the two go together, however unsure it is, they do.
     */
    void fit() {
      double[] beliefs = new double[ties.size()];
      for (int at = 0; at < beliefs.length; at++) {
        Tie tie = ties.get(at);
        beliefs[at] =
            scaled(belief(tie.earlier, children.get(at)), tie.isNotable() ? 1 / tie.odds : 1);
        byChance += chanceOf(tie.earlier, children.get(at));
        together += beliefs[at];
        seen++;
      }
      for (int fit = 0; fit < FITS; fit++) {
        double odds = fullOdds();
        together = 0;
        for (double belief : beliefs) {
          together += scaled(belief, odds);
        }
      }
    }
  }

  Connections(Counts past) {
    this.past = past;
  }

  @Override
  public void weigh(List<Child> children) {
    Map<String, Child> latest = new HashMap<>();
    for (Child child : children) {
      String connection = child.call.details().connection();
      Child earlier = connection.isEmpty() ? null : latest.put(connection, child);
      if (earlier != null
          && earlier.server == child.server
          && earlier.toMs <= child.fromMs
          && child.containers > 1
          && !child.candidates.isEmpty()
          && !earlier.candidates.isEmpty()) {
        long key = keyOf(earlier, child);
        Pair pair = byKey.computeIfAbsent(key, () -> new Pair(key));
        Tie tie = new Tie(this, earlier, pair.odds());
        pair.children.add(child);
        pair.ties.add(tie);
        child.tie(tie);
      }
    }
  }

  @Override
  public boolean reconsider() {
    int changed = 0;
    for (Pair pair : pairs) {
      pair.fit();
      double odds = pair.odds();
      for (int at = 0; at < pair.ties.size(); at++) {
        Tie tie = pair.ties.get(at);
        if (odds / tie.odds > Tie.NOTABLE || tie.odds / odds > Tie.NOTABLE) {
          changed += pair.children.get(at).candidates.size() > 1 ? 1 : 0;
          tie.odds = odds;
        }
      }
    }
    return changed > UNDECIDED;
  }

  @Override
  public void learn(Child child) {
    for (Tie tie : child.ties) {
      Candidate before = tie.earlier.chosen;
      if (tie.source == this && child.chosen != null && before != null) {
        long pair = keyOf(tie.earlier, child);
        if (past.observe(pair, 1)) {
          past.observe(key(pair, TOGETHER), before.parent == child.chosen.parent ? 1 : 0);
          past.observe(key(pair, BY_CHANCE), chanceOf(tie.earlier, child));
        }
      }
    }
  }

  @Override
  public @Nullable String explain(Child child, @Nullable Candidate candidate) {
    if (candidate != null && !child.followers.isEmpty()) {
      return "one connection for all " + (child.followers.size() + 1) + " calls";
    }
    String sibling = Tie.siblingUnder(candidate, this);
    return sibling == null ? null : "the connection of its child " + sibling;
  }

  /** How far the search believes that the two have one parent. */
  private static double belief(Child earlier, Child child) {
    double belief = 0;
    for (Candidate ours : child.candidates) {
      Candidate theirs = earlier.candidate(ours.parent);
      belief += theirs == null ? 0 : theirs.confidence * ours.confidence;
    }
    return Math.min(1, belief);
  }

  /** The chance of that, if the child had any of the calls that contain it. */
  private static double chanceOf(Child earlier, Child child) {
    boolean lasts = earlier.chosen != null && earlier.chosen.parent.toMs >= child.toMs;
    return lasts ? 1.0 / child.containers : 0;
  }

  private static double scaled(double chance, double odds) {
    return chance * odds / (chance * odds + 1 - chance);
  }

  private static long keyOf(Child earlier, Child child) {
    return key(key(9, earlier.last().kind), child.kind);
  }
}
