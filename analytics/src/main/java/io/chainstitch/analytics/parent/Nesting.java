package io.chainstitch.analytics.parent;

import static io.chainstitch.analytics.parent.KeyIndex.key;

import io.chainstitch.call.Call;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Where services share a machine, a call's grandparents contain it too, and carry its values. So a
 * candidate is all but ruled out if a call of its own request lies between the two. That is not so
 * for kinds that are seen to overlap in part, as the calls of a fan-out do.
 */
final class Nesting implements Evidence {
  private static final double ALL_BUT_RULED_OUT = 1e-4;
  private static final double SIDE_BY_SIDE = 0.1;
  private static final int MOST_TRIED = 8;
  private static final long OVERLAPPING = 1;

  private final ParentIndex index;
  private final ClueIndex clues;

  /** For a call to the host itself, the calls around it that share its values. */
  private final Map<Call, List<Parent>> above = new HashMap<>();

  private final Tally pairs = new Tally();
  private final Set<Candidate> outer = new HashSet<>();

  Nesting(ParentIndex index, ClueIndex clues) {
    this.index = index;
    this.clues = clues;
  }

  @Override
  public void weigh(List<Child> children) {
    if (clues.isEmpty()) {
      return;
    }
    for (Child child : children) {
      if (child.call.srcHost().equals(child.call.dstHost())) {
        List<Parent> related = new ArrayList<>();
        child.candidates.stream()
            .filter(Candidate::isFavoured)
            .forEach(candidate -> related.add(candidate.parent));
        above.put(child.call, related);
      }
    }
    if (!above.isEmpty()) {
      children.forEach(this::countOverlaps);
      children.forEach(this::weigh);
    }
  }

  @Override
  public @Nullable String explain(Child child, @Nullable Candidate candidate) {
    return outer.contains(candidate) ? "it was waiting for a call that contains this one" : null;
  }

  /** One that only overlaps is of another request, if one of its kind contains the child. */
  private void countOverlaps(Child child) {
    for (Candidate candidate : child.candidates) {
      pairs.add(key(candidate.parent.kind, child.kind), candidate.isFavoured() ? 1 : 0);
    }
    for (int at = 0; at < child.clues().size(); at++) {
      int clue = child.clues().at(at);
      if (!clues.isRare(clue)) {
        continue;
      }
      for (Parent other : index.lastStarted(clues.carrying(clue), child.toMs, MOST_TRIED)) {
        if (other.startUs < child.endUs
            && child.startUs < other.endUs
            && (other.startUs <= child.startUs) != (other.endUs >= child.endUs)
            && child.candidates.stream()
                .noneMatch(one -> one.parent.kind == other.kind && one.parent.carries(clue))) {
          pairs.add(key(key(other.kind, child.kind), OVERLAPPING), 1);
        }
      }
    }
  }

  private void weigh(Child child) {
    for (Candidate inner : child.candidates) {
      long pair = key(inner.parent.kind, child.kind);
      if (inner.parent.startUs > child.startUs || inner.parent.endUs < child.endUs) {
        // Only whole milliseconds put it inside, and one clock timed both.
        boolean isExact = Micros.isFine(inner.parent.startUs & child.startUs);
        boolean isLocal = above.containsKey(inner.parent.call) && above.containsKey(child.call);
        inner.weight *= isExact && isLocal ? ALL_BUT_RULED_OUT : 1;
        continue;
      } else if (pairs.get(key(pair, OVERLAPPING)) > SIDE_BY_SIDE * pairs.get(pair)) {
        continue;
      }
      for (Parent parent : above.getOrDefault(inner.parent.call, Collections.emptyList())) {
        Candidate candidate = child.candidate(parent);
        if (candidate != null && outer.add(candidate)) {
          candidate.weight *= ALL_BUT_RULED_OUT;
        }
      }
    }
  }
}
