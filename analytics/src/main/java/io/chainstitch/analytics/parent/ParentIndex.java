package io.chainstitch.analytics.parent;

import io.chainstitch.bytes.ByteReader;
import io.chainstitch.call.Call;
import io.chainstitch.link.Rule;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * Finds the parents to weigh for a child: the calls behind the ids in its list, as far as trace ids
 * allow. Different calls may share an id.
 */
final class ParentIndex {
  /** Bounds the search where many requests share a trace id, as when a client sends a fixed one. */
  private static final int MOST_TRIED_OF_A_TRACE = 1_024;

  private final Rule rule;
  private final KeyMap<List<Parent>> byIdHash = new KeyMap<>();
  private final Map<String, List<Parent>> byTrace = new HashMap<>();

  /** The parents are in list order. */
  ParentIndex(Rule rule, List<Parent> parents) {
    this.rule = rule;
    for (Parent parent : parents) {
      long key = KeyIndex.key(parent.call.idHash(), 0);
      List<Parent> namesakes = byIdHash.get(key);
      (namesakes != null ? namesakes : byIdHash.put(key, new ArrayList<>(1))).add(parent);
      if (!parent.traceId.isEmpty()) {
        byTrace.computeIfAbsent(parent.traceId, unused -> new ArrayList<>(1)).add(parent);
      }
    }
  }

  /**
   * Puts the child's possible parents into {@code found}, which is empty, and sets how many others
   * it has. Returns false if one may be missing that is due in a later step.
   */
  boolean find(Child child, List<Parent> found) {
    boolean all = true;
    for (ByteReader ids = child.parentIds(); ids.hasMore(); ) {
      int length = ids.skipBytes();
      all &= addLatest(ids.array(), ids.position() - length, ids.position(), child, found);
    }
    child.unweighed = child.parentCount - found.size();
    String traceId = child.call.details().traceId();
    if (traceId.isEmpty() || child.parentCount == 0) {
      return all;
    }
    List<Parent> ofTrace = ofTrace(traceId, child);
    if (!ofTrace.isEmpty()) {
      found.clear();
      found.addAll(ofTrace);
      child.unweighed = ofTrace.size() < Child.MOST_CANDIDATES ? 0 : child.unweighed;
      return all;
    }
    // As many of those that are not listed will have another trace id.
    int listed = found.size();
    found.removeIf(parent -> !parent.traceId.isEmpty());
    if (listed > 0) {
      child.unweighed = (int) ((long) child.unweighed * found.size() / listed);
    }
    return all && listed == child.parentCount;
  }

  /** The list holds only the last parents to start, and on a busy host these may not be in it. */
  private List<Parent> ofTrace(String traceId, Child child) {
    List<Parent> all = byTrace.getOrDefault(traceId, Collections.emptyList());
    List<Parent> found = new ArrayList<>(1);
    int at = startingBy(all, child);
    int first = Math.max(0, at - MOST_TRIED_OF_A_TRACE);
    while (--at >= first && found.size() < Child.MOST_CANDIDATES) {
      if (rule.contains(all.get(at).call, child.call)) {
        found.add(all.get(at));
      }
    }
    Collections.reverse(found);
    return found;
  }

  private boolean addLatest(byte[] id, int from, int to, Child child, List<Parent> found) {
    List<Parent> namesakes = byIdHash.get(KeyIndex.key(Call.idHash(id, from, to), 0));
    if (namesakes == null) {
      return false;
    }
    for (int at = startingBy(namesakes, child) - 1; at >= 0; at--) {
      Parent parent = namesakes.get(at);
      if (parent.call.hasId(id, from, to)
          && rule.contains(parent.call, child.call)
          && (namesakes.size() == 1 || !found.contains(parent))) {
        return found.add(parent);
      }
    }
    return false;
  }

  /** How many of the parents start early enough for the child. */
  private int startingBy(List<Parent> parents, Child child) {
    long timeMs = child.call.startMs() + rule.clockSkewMs();
    int low = 0;
    int high = parents.size();
    while (low < high) {
      int middle = (low + high) >>> 1;
      if (parents.get(middle).call.startMs() <= timeMs) {
        low = middle + 1;
      } else {
        high = middle;
      }
    }
    return low;
  }
}
