package io.chainstitch.analytics.parent;

import com.google.common.primitives.Doubles;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Estimates the offsets of the clocks that timed a host's calls, jointly.
 *
 * <p>With the right offsets, children lie inside received calls, and those of one parent mostly do
 * not overlap. Both are counted for every possible move, for one clock and for each pair. Clocks
 * are then moved in turn to their best places, from several starts. That is tried for the callees'
 * clocks and for the callers', and the better gain for the clocks that it moves wins.
 */
final class ClockFit {
  private static final int MOST_CLOCKS = 48;
  private static final int MOST_NEIGHBOURS = 128;
  private static final int STARTS = 4;
  private static final int ROUNDS = 4;

  /** A second parent that contains a child, and an overlap, beside a first parent. */
  private static final double FURTHER_PARENT = 0.3;

  private static final double OVERLAP = -0.25;

  /** For each call. */
  private static final double COST_OF_A_MS = 0.002;

  /** Overlaps only choose among the moves that put all but this share as well inside. */
  private static final double MOST_LOST = 0.02;

  private static final double COST_OF_A_CLOCK = 0.3;

  private final List<Clock> clocks = new ArrayList<>();
  private final Map<Long, Clock> byKey = new HashMap<>();

  private static final class Clock {
    final long key;
    final long movedUs;
    final Profile alone = new Profile();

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

    /** Under a steady load, a move by whole periods fits nearly as well as the true one. */
    double doubt(int move) {
      return COST_OF_A_MS * calls * Math.abs(movedUs + move * Profile.STEP_US) / Micros.PER_MS;
    }
  }

  /** By how much more to move each clock that should be. The children are in sending order. */
  static Map<Long, Long> of(ParentIndex index, List<Child> children) {
    ClockFit callees = new ClockFit(children);
    ClockFit callers = new ClockFit(index.parents());
    for (Child child : children) {
      List<Parent> near =
          index.around(
              child.fromMs + Clocks.REACH_MS, child.toMs - Clocks.REACH_MS, MOST_NEIGHBOURS);
      near.removeIf(parent -> parent.call.equals(child.call));
      Collections.reverse(near);
      callees.countParents(child, near);
      callers.countChild(child, near, index);
    }
    callees.countOverlaps(children);
    callees.solve();
    callers.solve();
    Map<Long, Long> movesUs = new LinkedHashMap<>();
    for (Clock clock : (callers.gain() > callees.gain() ? callers : callees).clocks) {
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
      count(clock.alone, child, near, 1, 1 - FURTHER_PARENT);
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
      count(some.getKey().alone, child, some.getValue(), -1, needsThem ? 1 - FURTHER_PARENT : 0);
    }
  }

  /** Adds the moves of the child, or with a sign of -1 of the parents, that put it inside one. */
  private static void count(
      Profile profile, Child child, List<Parent> parents, int sign, double forTheFirst) {
    long countedToUs = Long.MIN_VALUE;
    for (Parent parent : parents) {
      long fromUs = parent.startUs - child.startUs - blurUs(parent.startUs, child.startUs);
      long toUs = parent.endUs - child.endUs + blurUs(parent.endUs, child.endUs);
      profile.add(fromUs, toUs, sign, FURTHER_PARENT);
      profile.add(Math.max(fromUs, countedToUs), toUs, sign, forTheFirst);
      countedToUs = fromUs < toUs ? Math.max(countedToUs, toUs) : countedToUs;
    }
  }

  private void countOverlaps(List<Child> children) {
    Clock[] of = children.stream().map(this::clockOf).toArray(Clock[]::new);
    for (int first = 0; first < of.length; first++) {
      Child one = children.get(first);
      for (int next = first + 1; next < Math.min(of.length, first + MOST_NEIGHBOURS); next++) {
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
    double[] scores = clock.alone.scores().clone();
    for (int move = -Profile.STEPS; move <= Profile.STEPS; move++) {
      scores[Profile.STEPS + move] -= clock.doubt(move);
    }
    double least = Doubles.max(scores) - MOST_LOST * clock.calls - 1;
    for (int at = 0; at < scores.length; at++) {
      scores[at] = scores[at] < least ? Double.NEGATIVE_INFINITY : scores[at];
    }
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
