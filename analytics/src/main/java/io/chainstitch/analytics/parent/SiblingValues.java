package io.chainstitch.analytics.parent;

import static io.chainstitch.analytics.parent.KeyIndex.key;

import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A child repeats a value that its parent never carried, from an earlier sibling: a row's key from
 * a reply, or a number that the host made up for both. The tie counts by the value's rarity, and by
 * how often that place in that kind of child holds such a repeat.
 */
final class SiblingValues implements Evidence {
  private static final double UNSEEN = 0.2;
  private static final double SUREST = 10_000;
  private static final long REPEATED = 8;

  private final Counts past;

  private static final class Repeat {
    final Child earlier;
    final Child child;
    final int clue;
    final long place;

    Repeat(Child earlier, Child child, int at) {
      this.earlier = earlier;
      this.child = child;
      clue = child.clues().at(at);
      place = child.clues().placeAt(at);
    }
  }

  SiblingValues(Counts past) {
    this.past = past;
  }

  @Override
  public void weigh(List<Child> children) {
    KeyMap<Child[]> latest = new KeyMap<>();
    Tally seen = new Tally();
    List<Repeat> repeats = new ArrayList<>();
    for (Child child : children) {
      Clues clues = child.clues();
      for (int at = 0; at < clues.size(); at++) {
        Child[] last = latest.computeIfAbsent(key(0, clues.at(at)), () -> new Child[1]);
        boolean isRepeat = last[0] != null && mayRepeat(last[0], child, clues.at(at));
        if (isRepeat) {
          repeats.add(new Repeat(last[0], child, at));
          past.observe(key(REPEATED, clues.placeAt(at)), 1);
        }
        past.observe(clues.placeAt(at), 1);
        last[0] = child;
        seen.add(key(child.kind, clues.at(at)), 1);
        seen.add(key(0, clues.at(at)), 1);
      }
      seen.add(child.kind, 1);
    }
    for (Repeat repeat : repeats) {
      Child child = repeat.child;
      double others = Math.max(0, past.withTrial(key(REPEATED, repeat.place)) - 1);
      double copied = others / Math.max(1, past.withTrial(repeat.place));
      double byChance =
          Math.max(
              (seen.get(key(0, repeat.clue)) - 2 + UNSEEN) / children.size(),
              (seen.get(key(child.kind, repeat.clue)) - 1) / seen.get(child.kind));
      if (copied / byChance > Tie.NOTABLE) {
        tie(child, repeat.earlier, Math.min(SUREST, copied / byChance));
      }
    }
  }

  @Override
  public @Nullable String explain(Child child, @Nullable Candidate candidate) {
    String sibling = Tie.siblingUnder(candidate, this);
    return sibling == null ? null : "a value from its child " + sibling;
  }

  /** A child keeps only its strongest tie of this kind, as its values are not independent. */
  private void tie(Child child, Child earlier, double odds) {
    child.ties = new ArrayList<>(child.ties);
    child.ties.removeIf(tie -> tie.source == this && tie.odds < odds);
    if (child.ties.stream().noneMatch(tie -> tie.source == this)) {
      child.tie(new Tie(this, earlier, odds));
    }
  }

  /** A value that a candidate carries is left to {@link ParentValues}. */
  private static boolean mayRepeat(Child earlier, Child child, int clue) {
    boolean shareAParent = child.unweighed > 0;
    for (Candidate candidate : child.candidates) {
      if (candidate.parent.carries(clue)) {
        return false;
      }
      shareAParent |= candidate.parent.fromMs <= earlier.fromMs;
    }
    return shareAParent;
  }
}
