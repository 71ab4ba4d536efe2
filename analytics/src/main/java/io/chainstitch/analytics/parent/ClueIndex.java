package io.chainstitch.analytics.parent;

import static io.chainstitch.analytics.parent.KeyIndex.key;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;

/** Which of a host's received calls carry a clue, in their requests or their replies. */
final class ClueIndex {
  /** A clue that was seen once is taken to be in this many other calls. */
  private static final double UNSEEN = 0.2;

  /** The share among all parents counts as so many parents of one kind. */
  private static final double BROADER = 4;

  private static final double RARE = 0.03;

  private final int size;
  private final KeyMap<List<Parent>> carriers = new KeyMap<>();
  private final Tally ofKinds = new Tally();

  /** The parents are in the order of their numbers. */
  ClueIndex(List<Parent> parents) {
    size = parents.size();
    for (Parent parent : parents) {
      int[] clues = parent.clues();
      if (clues.length > 0) {
        ofKinds.add(parent.kind, 1);
      }
      for (int clue : clues) {
        carriers.computeIfAbsent(key(0, clue), () -> new ArrayList<>(2)).add(parent);
        ofKinds.add(key(parent.kind, clue), 1);
      }
    }
  }

  boolean isEmpty() {
    return carriers.size() == 0;
  }

  List<Parent> carrying(int clue) {
    List<Parent> parents = carriers.get(key(0, clue));
    return parents == null ? Collections.emptyList() : parents;
  }

  /** Whether some parent carries it, and few do. */
  boolean isRare(int clue) {
    return !carrying(clue).isEmpty() && share(clue) <= RARE;
  }

  /** For a clue that a parent carries, the chance that any other does. */
  double share(int clue) {
    return (carrying(clue).size() - 1 + UNSEEN) / size;
  }

  /** The same, among the parents of that one's kind. */
  double share(int clue, long kind) {
    double others = ofKinds.get(key(kind, clue)) - 1 + BROADER * share(clue);
    return Math.max(UNSEEN / size, others / (ofKinds.get(kind) - 1 + BROADER));
  }
}
