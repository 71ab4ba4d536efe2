package io.chainstitch.analytics.parent;

import static io.chainstitch.analytics.parent.KeyIndex.key;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * Finds the links on which a connection belongs to one request, as PHP's do, and makes one child of
 * the calls on each.
 *
 * <p>A <em>run</em> is the calls on a connection, one after another, between two silences. A link
 * qualifies when nearly all its runs have several calls and lie within one received call. A pool's
 * runs outlast the requests that borrow them, or are single calls.
 */
final class Stretches {
  /** Less than the lookahead, so a stretch that is due has been seen to end. */
  private static final long SILENCE_MS = 1_000;

  private static final double FEWEST_RUNS = 8;
  private static final double NEARLY_ALL = 0.9;
  private static final long WHOLE = 1;

  private Stretches() {}

  /**
   * The children, which are in sending order, with each stretch as its first call.
   *
   * @param settleBeforeMs a run that ends before this time is counted, as the next step lacks it
   */
  static List<Child> join(
      List<Child> children, ParentIndex index, Counts past, long settleBeforeMs) {
    List<List<Child>> runs = runs(children);
    for (List<Child> run : runs) {
      Child first = run.get(0);
      Child last = run.get(run.size() - 1);
      boolean spanned = index.spans(first, last);
      // A run with no parent at its start or its end is a poll, or is cut by the recording.
      if (spanned
          ? last.fromMs < settleBeforeMs
          : index.isContained(first) && index.isContained(last)) {
        past.observe(link(first), run.size());
        past.observe(key(link(first), WHOLE), spanned && run.size() > 1 ? run.size() : 0);
        past.observe(key(link(first), 2), 1);
        past.observe(key(link(first), 3), spanned && run.size() > 1 ? 1 : 0);
      }
    }
    boolean joined = false;
    for (List<Child> run : runs) {
      if (run.size() > 1 && qualifies(link(run.get(0)), past)) {
        joined = true;
        join(run, index);
      }
    }
    if (!joined) {
      return children;
    }
    List<Child> firsts = new ArrayList<>(children);
    firsts.removeIf(child -> child.follows);
    return firsts;
  }

  private static boolean qualifies(long link, Counts past) {
    double runs = past.withTrial(key(link, 2));
    return runs >= FEWEST_RUNS
        && past.withTrial(key(link, 3)) >= NEARLY_ALL * runs
        && past.withTrial(key(link, WHOLE)) >= NEARLY_ALL * past.withTrial(link);
  }

  private static List<List<Child>> runs(List<Child> children) {
    List<List<Child>> runs = new ArrayList<>();
    Map<String, List<Child>> open = new HashMap<>();
    for (Child child : children) {
      String connection = child.call.details().connection();
      if (connection.isEmpty()) {
        continue;
      }
      List<Child> run = open.get(connection);
      if (run == null || !continues(run.get(run.size() - 1), child)) {
        run = new ArrayList<>(1);
        runs.add(run);
        open.put(connection, run);
      }
      run.add(child);
    }
    return runs;
  }

  private static boolean continues(Child last, Child next) {
    return last.server == next.server && next.fromMs - last.toMs < SILENCE_MS;
  }

  /** A run is cut where no received call spans it, or where its ids differ. */
  private static void join(List<Child> run, ParentIndex index) {
    Child first = run.get(0);
    for (Child next : run.subList(1, run.size())) {
      if (index.spans(first, next)
          && first.call.details().traceId().equals(next.call.details().traceId())) {
        first.add(next);
      } else {
        first = next;
      }
    }
  }

  private static long link(Child child) {
    return key(10, Peers.serviceOf(child.call));
  }
}
