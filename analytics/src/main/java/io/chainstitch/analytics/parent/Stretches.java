package io.chainstitch.analytics.parent;

import static io.chainstitch.analytics.parent.KeyIndex.key;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * Finds the links on which a connection belongs to one request, as PHP's do, and makes one child of
 * the calls on each.
 *
 * <p>A link qualifies when nearly all its connections have several calls, lie within one received
 * call, and then fall silent. A pool's connections outlast the requests that borrow them.
 */
final class Stretches {
  /** A connection is over once it has been silent for twice the link's longest pause, or this. */
  private static final long SHORTEST_SILENCE_MS = Steps.LOOKAHEAD_MS;

  private static final long LONGEST_SILENCE_MS = Steps.LENGTH_MS;

  /** One long request, such as a stream, spans a whole pool. */
  private static final int MOST_FOR_A_PARENT = 4;

  private static final double FEWEST_CONNECTIONS = 8;
  private static final double NEARLY_ALL = 0.9;
  private static final long CALLS = 1;
  private static final long WHOLE_CALLS = 2;
  private static final long CONNECTIONS = 3;
  private static final long WHOLE_CONNECTIONS = 4;

  private final ParentIndex index;
  private final Counts past;
  private final long stepEndMs;

  Stretches(ParentIndex index, Counts past, long stepEndMs) {
    this.index = index;
    this.past = past;
    this.stepEndMs = stepEndMs;
  }

  /** The children, which are in sending order, with each stretch as its first call. */
  List<Child> join(List<Child> children) {
    Map<Long, Map<String, List<Child>>> links = new LinkedHashMap<>();
    for (Child child : children) {
      String connection = child.call.details().connection();
      if (!connection.isEmpty()) {
        links
            .computeIfAbsent(key(10, Peers.serviceOf(child.call)), unused -> new LinkedHashMap<>())
            .computeIfAbsent(connection, unused -> new ArrayList<>(1))
            .add(child);
      }
    }
    if (links.isEmpty()) {
      return children;
    }
    links.forEach((link, connections) -> join(link, connections.values()));
    List<Child> firsts = new ArrayList<>(children);
    firsts.removeIf(child -> child.follows);
    return firsts;
  }

  private void join(long link, Iterable<List<Child>> connections) {
    long silenceMs = SHORTEST_SILENCE_MS;
    for (List<Child> calls : connections) {
      for (int at = 1; at < calls.size(); at++) {
        silenceMs = Math.max(silenceMs, 2 * (calls.get(at).fromMs - calls.get(at - 1).toMs));
      }
    }
    long overBeforeMs = stepEndMs - Math.min(silenceMs, LONGEST_SILENCE_MS);
    Map<Parent, Integer> spanned = new HashMap<>();
    for (List<Child> calls : connections) {
      count(link, calls, overBeforeMs, spanned);
    }
    if (sum(link, CONNECTIONS) >= FEWEST_CONNECTIONS
        && sum(link, WHOLE_CONNECTIONS) >= NEARLY_ALL * sum(link, CONNECTIONS)
        && sum(link, WHOLE_CALLS) >= NEARLY_ALL * sum(link, CALLS)) {
      for (List<Child> calls : connections) {
        Child first = joinSpanned(calls);
        first.mayGoOn = first.toMs >= overBeforeMs;
      }
    }
  }

  private void count(
      long link, List<Child> calls, long overBeforeMs, Map<Parent, Integer> spanned) {
    Child first = calls.get(0);
    Child last = calls.get(calls.size() - 1);
    Parent parent = index.firstToEndAround(first, last);
    boolean whole =
        parent != null
            && calls.size() > 1
            && spanned.merge(parent, 1, Integer::sum) <= MOST_FOR_A_PARENT;
    // One with no parent at its start or its end is a poll, or is cut by the recording.
    boolean tells =
        parent != null
            ? last.toMs < overBeforeMs
            : index.isContained(first) && index.isContained(last);
    if (tells) {
      past.observe(key(link, CALLS), calls.size());
      past.observe(key(link, WHOLE_CALLS), whole ? calls.size() : 0);
      past.observe(key(link, CONNECTIONS), 1);
      past.observe(key(link, WHOLE_CONNECTIONS), whole ? 1 : 0);
    }
  }

  /** Cuts where no received call spans them or their ids differ, and returns the last stretch. */
  private Child joinSpanned(List<Child> calls) {
    Child first = calls.get(0);
    for (Child next : calls.subList(1, calls.size())) {
      if (index.spans(first, next)
          && first.call.details().traceId().equals(next.call.details().traceId())) {
        first.add(next);
      } else {
        first = next;
      }
    }
    return first;
  }

  private double sum(long link, long what) {
    return past.withTrial(key(link, what));
  }
}
