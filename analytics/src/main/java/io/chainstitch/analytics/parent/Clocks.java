package io.chainstitch.analytics.parent;

import io.chainstitch.bytes.ByteReader;
import io.chainstitch.bytes.ByteWriter;
import io.chainstitch.call.Call;
import io.chainstitch.call.Details;
import io.chainstitch.link.Rule;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;

/**
 * Brings the calls that other hosts timed to this host's clock.
 *
 * <p>A call that was seen at both ends gives the offset between two clocks. Otherwise a {@link
 * ClockFit} estimates it, and is believed as far as a {@link ClockTrial} bears it out. So where
 * clocks agree, nothing moves.
 */
final class Clocks {
  /** Two clocks that are each 50 ms off. */
  static final long REACH_MS = 100;

  private static final int MOST_STORED = 256;
  private static final int MOST_FITTED = 4_000;

  /** What was learned of times does not outlast a greater change. */
  private static final long SLIGHT_US = 2_000;

  /** What to add to the times of each clock, with the one that was set last at the end. */
  private final Map<Long, Long> movesUs = new LinkedHashMap<>();

  private final RecentCalls recent = new RecentCalls();

  /** How far the callee's clock is ahead of the caller's, if the ways there and back are alike. */
  static long measuredUs(Call call) {
    Details both = call.details();
    long startUs = both.hasMicros() ? both.startUs() : Micros.ofMs(call.startMs());
    long endUs = both.hasMicros() ? both.endUs() : Micros.ofMs(call.endMs());
    return (both.calleeStartUs() - startUs + both.calleeEndUs() - endUs) / 2;
  }

  static long median(List<Long> measuresUs) {
    Collections.sort(measuresUs);
    return measuresUs.get(measuresUs.size() / 2);
  }

  /** The clock that may have timed a call. One that is said to have done so is kept apart. */
  static long clockOf(HostCall call) {
    return clockOf(call, !call.call.details().seenAt().isEmpty());
  }

  private static long clockOf(HostCall call, boolean stated) {
    return KeyIndex.key(call.peer().hashCode(), (call instanceof Child ? 2 : 0) + (stated ? 1 : 0));
  }

  /**
   * Moves the calls, and leaves the children in sending order. Returns whether an offset has
   * changed by much.
   *
   * @param triesCrowds whether to look for a wrong clock though every call has a parent
   */
  boolean correct(
      Rule rule,
      List<Parent> parents,
      List<Child> children,
      Predicate<Child> isDue,
      boolean triesCrowds) {
    measure(parents, children);
    if (!movesUs.isEmpty()) {
      move(parents, children, movesUs);
    }
    if (children.stream().allMatch(Clocks::isOfOneCapture)) {
      return false;
    }
    if (!triesCrowds
        && movesUs.isEmpty()
        && children.stream().allMatch(child -> child.parentCount > 0)) {
      return false;
    }
    List<Child> due = new ArrayList<>();
    children.stream().filter(isDue).limit(MOST_FITTED).forEach(due::add);
    ParentIndex index = new ParentIndex(rule, parents);
    if (!triesCrowds && due.stream().allMatch(index::isContained)) {
      return false;
    }
    List<Parent> received = new ArrayList<>(parents);
    if (!due.stream().allMatch(index::isContained)) {
      recent.addTo(received, due);
    }
    Map<Long, Long> changesUs = fit(rule, received, due, triesCrowds);
    changesUs.forEach((clock, byUs) -> set(clock, movesUs.getOrDefault(clock, 0L) + byUs));
    move(parents, children, movesUs);
    return changesUs.values().stream().anyMatch(byUs -> Math.abs(byUs) > SLIGHT_US);
  }

  /** The changes that the calls bear out. It leaves them moved in any way. */
  private Map<Long, Long> fit(
      Rule rule, List<Parent> parents, List<Child> children, boolean triesCrowds) {
    move(parents, children, movesUs);
    ParentIndex index = new ParentIndex(rule, parents);
    ClockTrial trial = new ClockTrial(index, children, triesCrowds);
    Map<Long, Long> best = Collections.emptyMap();
    if (!trial.isWorthAFit()) {
      return best;
    }
    long bestLost = Long.MAX_VALUE;
    for (Map<Long, Long> changesUs : ClockFit.of(index, trial.withoutLateWork(index))) {
      if (changesUs.isEmpty() || bestLost == 0) {
        continue;
      }
      Map<Long, Long> tried = new HashMap<>(movesUs);
      changesUs.forEach((clock, byUs) -> tried.merge(clock, byUs, Long::sum));
      move(parents, children, tried);
      ParentIndex moved = new ParentIndex(rule, parents);
      changesUs.keySet().retainAll(trial.borneOut(moved, changesUs.keySet()));
      long lost = trial.stillLost(moved);
      if (!changesUs.isEmpty() && lost < bestLost / 2) {
        best = changesUs;
        bestLost = lost;
      }
    }
    return best;
  }

  void read(ByteReader in) {
    for (int left = in.readVarInt(); left > 0; left--) {
      movesUs.put(in.readSignedVarLong(), in.readSignedVarLong());
    }
    recent.read(in);
  }

  void write(ByteWriter out) {
    out.writeVarLong(Math.min(movesUs.size(), MOST_STORED));
    movesUs.entrySet().stream()
        .skip(Math.max(0, movesUs.size() - MOST_STORED))
        .forEach(move -> out.writeSignedVarLong(move.getKey()).writeSignedVarLong(move.getValue()));
    recent.write(out);
  }

  /** Calls seen at both ends give the offset for those of their link that the peer alone saw. */
  private void measure(List<Parent> parents, List<Child> children) {
    Map<Long, List<Long>> measures = new LinkedHashMap<>();
    List<HostCall> calls = new ArrayList<>(parents);
    calls.addAll(children);
    for (HostCall call : calls) {
      if (call.call.details().hasCalleeMicros()) {
        long aheadUs = measuredUs(call.call);
        measures
            .computeIfAbsent(clockOf(call, true), unused -> new ArrayList<>())
            .add(call instanceof Child ? -aheadUs : aheadUs);
      }
    }
    for (int at = 0; at < calls.size() && !measures.isEmpty(); at++) {
      HostCall call = calls.get(at);
      List<Long> ofClock = call.mayBeTimedByPeer() ? measures.remove(clockOf(call)) : null;
      if (ofClock != null) {
        long medianUs = Micros.inexact(median(ofClock));
        set(clockOf(call), Math.abs(medianUs) <= Micros.ofMs(REACH_MS) ? medianUs : 0);
      }
    }
  }

  /** One capture has one clock. Several give the ends that they saw, or both. */
  static boolean isOfOneCapture(Child child) {
    Details details = child.call.details();
    return !details.protocol().isEmpty() && details.seenAt().isEmpty();
  }

  private void set(long clock, long moveUs) {
    movesUs.remove(clock);
    if (moveUs != 0) {
      movesUs.put(clock, moveUs);
    }
  }

  private static void move(List<Parent> parents, List<Child> children, Map<Long, Long> movesUs) {
    parents.forEach(parent -> move(parent, movesUs));
    children.forEach(child -> move(child, movesUs));
    children.sort(Child.SENDING_ORDER);
  }

  private static void move(HostCall call, Map<Long, Long> movesUs) {
    if (call.mayBeTimedByPeer()) {
      call.moveTo(movesUs.getOrDefault(clockOf(call), 0L));
    }
  }
}
