package io.chainstitch.analytics.parent;

import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * Decides whether moved clocks are real: calls that had no parent must find one, far more often
 * than they would by chance. Any move gives some of a host's polls a parent. Where none lacks one,
 * {@link Crowding} decides.
 */
final class ClockTrial {
  /** At the edges of a recording calls lack parents too, but only at a moment or two. */
  private static final int FEWEST_MOMENTS = 3;

  private static final long MOMENT_MS = 2 * Clocks.REACH_MS;

  /** The logarithm of how much likelier the calls must be with the offsets than by chance. */
  private static final double CONVINCING = 6;

  private static final double FOR_EACH_CLOCK = 0.5;
  private static final double SMOOTHING = 0.25;

  private final Map<Long, List<Child>> links = new LinkedHashMap<>();
  private final Set<Child> lost = new HashSet<>();
  private final Map<Long, Crowding> crowds = new HashMap<>();
  private final List<Child> children;

  /** Takes the calls before the move. */
  ClockTrial(ParentIndex index, List<Child> children, boolean triesCrowds) {
    this.children = children;
    for (Child child : children) {
      links.computeIfAbsent(Clocks.clockOf(child), unused -> new ArrayList<>()).add(child);
      if (!index.isContained(child)) {
        lost.add(child);
      }
    }
    if (triesCrowds) {
      links.forEach((clock, calls) -> crowds.put(clock, new Crowding(index, calls)));
    }
  }

  boolean isWorthAFit() {
    return moments(lost) >= FEWEST_MOMENTS
        || crowds.values().stream().anyMatch(Crowding::isSuspect);
  }

  /** The calls to fit: moving the others would only hide that they outlive their requests. */
  List<Child> withoutLateWork(ParentIndex index) {
    Set<Child> late = new HashSet<>();
    for (List<Child> calls : links.values()) {
      if (LateWork.isAllOf(calls, index)) {
        late.addAll(calls);
      }
    }
    List<Child> others = new ArrayList<>(children);
    others.removeIf(late::contains);
    return others;
  }

  /** Those of the moved clocks that are real, given the calls after the move. */
  Set<Long> borneOut(ParentIndex moved, Set<Long> clocks) {
    Set<Long> real = new HashSet<>(clocks);
    Set<Child> found = new HashSet<>();
    double surprise = 0;
    boolean mendsACrowd = false;
    for (Map.Entry<Long, List<Child>> link : links.entrySet()) {
      List<Child> calls = link.getValue();
      List<Child> helped = new ArrayList<>(calls);
      helped.removeIf(child -> !lost.contains(child));
      int before = helped.size();
      helped.removeIf(child -> !moved.isContained(child));
      double after = (double) calls.stream().filter(child -> !moved.isContained(child)).count();
      Crowding crowd = crowds.get(link.getKey());
      if (crowd != null && after <= before && crowd.isMendedBy(moved)) {
        mendsACrowd = true;
      } else if (3 * after > before && before - after < 5 * Math.sqrt(before + after)) {
        real.remove(link.getKey());
      } else if (before > after) {
        found.addAll(helped);
        double byChance =
            calls.stream()
                .mapToDouble(
                    child -> moved.chanceOfOutside(child, 0, Long.MIN_VALUE, Long.MAX_VALUE))
                .sum();
        surprise += after < byChance ? surprise(calls.size(), after, byChance) - FOR_EACH_CLOCK : 0;
      }
    }
    boolean convincing =
        surprise > CONVINCING && moments(found) >= FEWEST_MOMENTS && stillLost(moved) < lost.size();
    return convincing || mendsACrowd ? real : Collections.emptySet();
  }

  long stillLost(ParentIndex moved) {
    return children.stream().filter(child -> !moved.isContained(child)).count();
  }

  private static double surprise(int calls, double lost, double byChance) {
    return lost * StrictMath.log((lost + SMOOTHING) / (byChance + SMOOTHING))
        + (calls - lost)
            * StrictMath.log((calls - lost + SMOOTHING) / (calls - byChance + SMOOTHING));
  }

  private int moments(Set<Child> some) {
    int moments = 0;
    long nextMs = Long.MIN_VALUE;
    for (Child child : children) {
      if (some.contains(child) && child.fromMs >= nextMs) {
        moments++;
        nextMs = child.fromMs + MOMENT_MS;
      }
    }
    return moments;
  }
}
