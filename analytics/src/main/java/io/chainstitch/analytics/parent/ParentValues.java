package io.chainstitch.analytics.parent;

import static io.chainstitch.analytics.parent.KeyIndex.key;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A child repeats values of its parent's request, and the parent's reply repeats the child's.
 *
 * <p>Each place in a kind of child is copied, for a kind of parent, with a chance q. Where a share
 * f of such parents carry the clue, one that does is {@code 1 - q + q / f} times as likely, and one
 * that does not {@code 1 - q} times. The chances are fitted by expectation maximization.
 */
final class ParentValues implements Evidence {
  private static final double FIRST_GUESS = 0.3;
  private static final double SUREST = 0.99;

  /** How often a copied value is in another place than usual, as when a field is left out. */
  private static final double MISPLACED = 0.3;

  private static final int FITS_OF_A_NEW_MODEL = 3;
  private static final int MOST_ADMITTED = 3 * Child.MOST_CANDIDATES;
  private static final double TOO_COMMON = 0.25;
  private static final long COPIED = 1;

  private final ParentIndex index;
  private final ClueIndex clues;
  private final Counts past;
  private final int fits;
  private final KeyMap<Place> byKey = new KeyMap<>();
  private final List<Place> places = new ArrayList<>();

  /** A place in one kind of child, for one kind of parent. */
  private final class Place {
    final long key;
    double chance;
    double seen;
    double copied;

    Place(long key) {
      this.key = key;
      places.add(this);
      reestimate();
    }

    void reestimate() {
      chance = (past.get(key(key, COPIED)) + copied + FIRST_GUESS) / (past.get(key) + seen + 1);
      chance = Math.min(chance, SUREST);
      seen = 0;
      copied = 0;
    }
  }

  /** For each clue of a child, its place, and its rarity if the candidate carries it too. */
  private final class Match {
    final Candidate candidate;
    final Place[] at;
    final double[] rarity;
    double weight;

    Match(Candidate candidate, @Nullable Match before) {
      this.candidate = candidate;
      Clues sent = candidate.child.clues();
      long kind = candidate.parent.kind;
      boolean isAlike = before != null && before.candidate.parent.kind == kind;
      at = before != null && isAlike ? before.at : new Place[sent.size()];
      rarity = new double[sent.size()];
      for (int clue = 0; clue < at.length; clue++) {
        if (!isAlike) {
          long key = key(kind, sent.placeAt(clue));
          at[clue] = byKey.computeIfAbsent(key, () -> new Place(key));
        }
        if (candidate.parent.carries(sent.at(clue))) {
          rarity[clue] = 1 / Math.min(1, clues.share(sent.at(clue), kind));
        }
      }
    }

    /** Values come in groups, such as a latitude and a longitude, so the weaker count half. */
    double weigh() {
      double all = 1;
      double best = 1;
      double worst = 1;
      double elsewhere = 0;
      for (Place place : at) {
        elsewhere = Math.max(elsewhere, MISPLACED * place.chance / at.length);
      }
      for (int clue = 0; clue < at.length; clue++) {
        double factor = Math.max(factor(clue), elsewhere * rarity[clue]);
        all *= factor;
        best = Math.max(best, factor);
        worst = Math.min(worst, factor);
      }
      weight = Math.max(1e-30, Math.min(1e30, Math.sqrt(all * best * worst)));
      return weight;
    }

    double factor(int clue) {
      return 1 - at[clue].chance + at[clue].chance * rarity[clue];
    }

    double copied(int clue) {
      return at[clue].chance * rarity[clue] / factor(clue);
    }
  }

  ParentValues(ParentIndex index, ClueIndex clues, Counts past, boolean isNovel) {
    this.index = index;
    this.clues = clues;
    this.past = past;
    fits = isNovel ? FITS_OF_A_NEW_MODEL : 1;
  }

  @Override
  public void weigh(List<Child> children) {
    if (clues.isEmpty()) {
      return;
    }
    List<Match[]> all = new ArrayList<>();
    for (Child child : children) {
      if (child.clues().size() > 0 && !child.candidates.isEmpty()) {
        admitCarriers(child);
        Match[] matches = new Match[child.candidates.size()];
        for (int at = 0; at < matches.length; at++) {
          matches[at] = new Match(child.candidates.get(at), at == 0 ? null : matches[at - 1]);
        }
        all.add(matches);
      }
    }
    for (int fit = 0; fit < fits; fit++) {
      all.forEach(ParentValues::count);
      places.forEach(Place::reestimate);
    }
    for (Match[] matches : all) {
      for (Match match : matches) {
        match.candidate.weight *= match.weigh();
      }
    }
  }

  @Override
  public void learn(Child child) {
    Candidate chosen = child.chosen;
    if (chosen != null && !clues.isEmpty() && child.clues().size() > 0) {
      Match match = new Match(chosen, null);
      for (int clue = 0; clue < match.at.length; clue++) {
        if (past.observe(match.at[clue].key, chosen.confidence) && match.rarity[clue] > 0) {
          past.observe(key(match.at[clue].key, COPIED), chosen.confidence * match.copied(clue));
        }
      }
    }
  }

  @Override
  public @Nullable String explain(Child child, @Nullable Candidate candidate) {
    if (candidate == null || clues.isEmpty()) {
      return null;
    }
    Match match = new Match(candidate, null);
    int shared = 0;
    for (int clue = 0; clue < match.at.length; clue++) {
      shared += match.factor(clue) > Tie.NOTABLE ? 1 : 0;
    }
    if (shared == 0) {
      return match.weigh() < 1 / Tie.NOTABLE ? "lacks a value that such calls copy" : null;
    }
    return shared == 1 ? "a shared value" : shared + " shared values";
  }

  /** In a crowd, looks parents up by the child's clues, the rarest first. */
  private void admitCarriers(Child child) {
    if (child.unweighed == 0 || child.identified) {
      return;
    }
    List<List<Parent>> carriers = new ArrayList<>();
    for (int clue = 0; clue < child.clues().size(); clue++) {
      carriers.add(clues.carrying(child.clues().at(clue)));
    }
    carriers.removeIf(some -> some.size() > TOO_COMMON * index.parents().size());
    carriers.sort(Comparator.comparingInt(List::size));
    int most = child.candidates.size() + MOST_ADMITTED;
    for (List<Parent> some : carriers) {
      for (Parent parent : index.containing(some, child, most - child.candidates.size())) {
        if (child.candidate(parent) == null && !SharedIds.forbid(parent, child)) {
          child.admit(parent, 1);
        }
      }
    }
  }

  private static void count(Match[] matches) {
    double total = 0;
    for (Match match : matches) {
      total += match.weigh();
    }
    for (Match match : matches) {
      double belief = match.weight / total;
      for (int clue = 0; clue < match.at.length; clue++) {
        match.at[clue].seen += belief;
        match.at[clue].copied += belief * match.copied(clue);
      }
    }
  }
}
