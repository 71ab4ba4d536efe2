package io.chainstitch.analytics.parent;

import com.google.common.primitives.Doubles;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.PriorityQueue;
import org.jspecify.annotations.Nullable;

/**
 * Estimates the offsets of the clocks that timed a host's calls, jointly.
 *
 * <p>With the right offsets, children lie inside received calls, and those of one parent mostly do
 * not overlap. Both are counted for every possible move, for one clock and for each pair. Clocks
 * are then moved in turn to their best places, from several starts. That is tried for the callees'
 * clocks and for the callers'.
 */
final class ClockFit {
  private static final int MOST_CLOCKS = 48;

  /** So many pairs of calls within reach of each other are counted. */
  private static final int MOST_PAIRS = 500_000;

  private static final int STARTS = 4;
  private static final int ROUNDS = 4;

  /** A second parent that contains a child, and an overlap, beside a first parent. */
  private static final double FURTHER_PARENT = 0.3;

  private static final double OVERLAP = -0.25;

  /** For each call. */
  private static final double COST_OF_A_MS = 0.002;

  /** Overlaps only choose among the moves that put all but this share as well inside. */
  private static final double MOST_LOST = 0.02;

  private static final double MOST_LEFT_OUT = 0.005;
  private static final double RULED_OUT = Double.POSITIVE_INFINITY;
  private static final double COST_OF_A_CLOCK = 0.3;

  private final List<Clock> clocks = new ArrayList<>();
  private final Map<Long, Clock> byKey = new HashMap<>();

  private static final class Clock {
    final long key;
    final long movedUs;
    final Profile alone = new Profile();

    /** The children that have a parent, of so many that depend on this clock. */
    final Profile inside = new Profile();

    int children;
    private double @Nullable [] allowed;

    /** By this clock's move less the other's. */
    final Map<Clock, Profile> beside = new LinkedHashMap<>();

    int calls;
    int move;
    int bestMove;
    boolean placed;

    Clock(long key, long movedUs) {
      this.key = key;
      this.movedUs = movedUs;
    }

    /** Its own scores, without the moves that leave more children outside than the best does. */
    double[] allowed() {
      if (allowed == null) {
        double[] scores = alone.scores().clone();
        double most = Doubles.max(inside.scores());
        double fewest = most - MOST_LEFT_OUT * children - 2 * Math.sqrt(children - most) - 0.5;
        for (int move = -Profile.STEPS; move <= Profile.STEPS; move++) {
          scores[Profile.STEPS + move] -= inside.at(move) < fewest ? RULED_OUT : doubt(move);
        }
        double least = Doubles.max(scores) - MOST_LOST * calls - 1;
        Arrays.setAll(scores, at -> scores[at] < least ? -RULED_OUT : scores[at]);
        allowed = scores;
      }
      return allowed;
    }

    /** Under a steady load, a move by whole periods fits nearly as well as the true one. */
    double doubt(int move) {
      return COST_OF_A_MS * calls * Math.abs(movedUs + move * Profile.STEP_US) / Micros.PER_MS;
    }
  }

  /**
   * By how much more to move the callees' clocks, or else the callers', the likelier answer first.
   * The children are in sending order.
   */
  static List<Map<Long, Long>> of(ParentIndex index, List<Child> all) {
    List<Child> children = all.subList(0, affordable(index, all));
    ClockFit callees = new ClockFit(children);
    ClockFit callers = new ClockFit(index.parents());
    for (Child child : children) {
      List<Parent> near = withinReach(index, child);
      near.removeIf(parent -> parent.call.equals(child.call));
      Collections.reverse(near);
      callees.countParents(child, near);
      callers.countChild(child, near, index);
    }
    callees.countOverlaps(children);
    callees.solve();
    callers.solve();
    return callers.gain() > callees.gain()
        ? Arrays.asList(callers.movesUs(), callees.movesUs())
        : Arrays.asList(callees.movesUs(), callers.movesUs());
  }

  /**
   * How many of the first children to count. A crowded host has fewer, each with all its
   * neighbours: leaving out some of those would hide the moves that lead to them, and the true one
   * may be there.
   */
  private static int affordable(ParentIndex index, List<Child> children) {
    PriorityQueue<Long> reachesMs = new PriorityQueue<>();
    int size = 0;
    for (long pairs = 0; size < children.size() && pairs < MOST_PAIRS; size++) {
      Child child = children.get(size);
      reachesMs.add(child.toMs + Clocks.REACH_MS);
      while (reachesMs.element() < child.fromMs) {
        reachesMs.remove();
      }
      pairs += Math.max(reachesMs.size(), withinReach(index, child).size());
    }
    return size;
  }

  private static List<Parent> withinReach(ParentIndex index, Child child) {
    return index.around(child.fromMs + Clocks.REACH_MS, child.toMs - Clocks.REACH_MS, MOST_PAIRS);
  }

  private Map<Long, Long> movesUs() {
    Map<Long, Long> movesUs = new LinkedHashMap<>();
    for (Clock clock : clocks) {
      if (clock.bestMove != 0) {
        movesUs.put(clock.key, clock.bestMove * Profile.STEP_US);
      }
    }
    return movesUs;
  }

  private ClockFit(List<? extends HostCall> calls) {
    Map<Long, Integer> counts = new LinkedHashMap<>();
    Map<Long, Long> movedUs = new HashMap<>();
    for (HostCall call : calls) {
      if (call.mayBeTimedByPeer()) {
        counts.merge(Clocks.clockOf(call), 1, Integer::sum);
        movedUs.put(Clocks.clockOf(call), call.movedUs);
      }
    }
    counts.entrySet().stream()
        .sorted(Map.Entry.<Long, Integer>comparingByValue().reversed())
        .limit(MOST_CLOCKS)
        .forEach(
            count -> {
              Clock clock = new Clock(count.getKey(), movedUs.getOrDefault(count.getKey(), 0L));
              clock.calls = count.getValue();
              clocks.add(clock);
              byKey.put(clock.key, clock);
            });
  }

  private @Nullable Clock clockOf(HostCall call) {
    return call.mayBeTimedByPeer() ? byKey.get(Clocks.clockOf(call)) : null;
  }

  /** The parents are in order of start. */
  private void countParents(Child child, List<Parent> near) {
    Clock clock = clockOf(child);
    if (clock != null) {
      count(clock, child, near, 1, true);
    }
  }

  private void countChild(Child child, List<Parent> near, ParentIndex index) {
    Map<Clock, List<Parent>> byClock = new LinkedHashMap<>();
    Clock holder = null;
    int holders = 0;
    for (Parent parent : near) {
      Clock clock = clockOf(parent);
      if (clock != null) {
        byClock.computeIfAbsent(clock, unused -> new ArrayList<>()).add(parent);
      }
      if (index.contains(parent, child) && (holders == 0 || clock != holder)) {
        holders++;
        holder = clock;
      }
    }
    for (Map.Entry<Clock, List<Parent>> some : byClock.entrySet()) {
      boolean needsThem = holders == 0 || (holders == 1 && holder == some.getKey());
      count(some.getKey(), child, some.getValue(), -1, needsThem);
    }
  }

  /** Adds the moves of the child, or with a sign of -1 of the parents, that put it inside one. */
  private static void count(
      Clock clock, Child child, List<Parent> parents, int sign, boolean needsThem) {
    clock.children += needsThem ? 1 : 0;
    long countedToUs = Long.MIN_VALUE;
    for (Parent parent : parents) {
      long fromUs = parent.startUs - child.startUs - blurUs(parent.startUs, child.startUs);
      long toUs = parent.endUs - child.endUs + blurUs(parent.endUs, child.endUs);
      clock.alone.add(fromUs, toUs, sign, FURTHER_PARENT);
      if (needsThem) {
        clock.alone.add(Math.max(fromUs, countedToUs), toUs, sign, 1 - FURTHER_PARENT);
        clock.inside.add(Math.max(fromUs, countedToUs), toUs, sign, 1);
      }
      countedToUs = fromUs < toUs ? Math.max(countedToUs, toUs) : countedToUs;
    }
  }

  private void countOverlaps(List<Child> children) {
    Clock[] of = children.stream().map(this::clockOf).toArray(Clock[]::new);
    for (int first = 0; first < of.length; first++) {
      Child one = children.get(first);
      for (int next = first + 1; next < of.length; next++) {
        Child other = children.get(next);
        if (other.fromMs - one.toMs > Clocks.REACH_MS) {
          break;
        }
        if (of[first] != of[next]) {
          long fromUs = other.startUs - one.endUs + blurUs(other.startUs, one.endUs);
          long toUs = other.endUs - one.startUs - blurUs(other.endUs, one.startUs);
          countOverlap(of[first], of[next], fromUs, toUs, 1);
          countOverlap(of[next], of[first], fromUs, toUs, -1);
        }
      }
    }
  }

  private static void countOverlap(
      @Nullable Clock clock, @Nullable Clock other, long fromUs, long toUs, int sign) {
    if (clock != null) {
      (other == null ? clock.alone : clock.beside.computeIfAbsent(other, unused -> new Profile()))
          .add(fromUs, toUs, sign, OVERLAP);
    }
  }

  /** Times in whole milliseconds that are equal may be in either order. */
  private static long blurUs(long oneUs, long otherUs) {
    return Micros.isFine(oneUs & otherUs) ? 0 : Micros.PER_MS / 2;
  }

  private void solve() {
    double best = score();
    for (int start = 0; start <= Math.min(STARTS, clocks.size()); start++) {
      // The first start is where the clocks are. The others place them one by one.
      for (Clock clock : clocks) {
        clock.move = 0;
        clock.placed = start == 0;
      }
      boolean changed = true;
      for (int round = 0; round < ROUNDS && changed; round++) {
        changed = false;
        for (int at = 0; at < clocks.size(); at++) {
          changed |= place(clocks.get((at + Math.max(0, start - 1)) % clocks.size()));
        }
      }
      if (score() > best) {
        best = score();
        clocks.forEach(clock -> clock.bestMove = clock.move);
      }
    }
  }

  private static boolean place(Clock clock) {
    double[] scores = clock.allowed().clone();
    clock.beside.forEach(
        (other, profile) -> {
          for (int move = -Profile.STEPS; other.placed && move <= Profile.STEPS; move++) {
            scores[Profile.STEPS + move] += profile.at(move - other.move);
          }
        });
    int move = Profile.best(scores, (int) (-clock.movedUs / Profile.STEP_US), clock.calls);
    boolean changed = move != clock.move || !clock.placed;
    clock.move = move;
    clock.placed = true;
    return changed;
  }

  /**
   * The calls of a fan-out overlap more with the right offsets, which is no reason against those.
   */
  private double gain() {
    double inside = 0;
    double apart = 0;
    for (Clock clock : clocks) {
      inside += clock.alone.at(clock.bestMove) - clock.alone.at(0);
      inside -= clock.bestMove == 0 ? 0 : COST_OF_A_CLOCK;
      for (Map.Entry<Clock, Profile> pair : clock.beside.entrySet()) {
        Profile overlaps = pair.getValue();
        apart += (overlaps.at(clock.bestMove - pair.getKey().bestMove) - overlaps.at(0)) / 2;
      }
    }
    return inside + Math.max(0, apart);
  }

  private double score() {
    double score = 0;
    for (Clock clock : clocks) {
      score +=
          clock.alone.at(clock.move)
              - clock.doubt(clock.move)
              - (clock.move == 0 ? 0 : COST_OF_A_CLOCK);
      for (Map.Entry<Clock, Profile> pair : clock.beside.entrySet()) {
        score += pair.getValue().at(clock.move - pair.getKey().move) / 2;
      }
    }
    return score;
  }
}
