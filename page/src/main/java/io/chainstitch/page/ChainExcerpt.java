package io.chainstitch.page;

import io.chainstitch.proto.ChainWire.Chain;
import io.chainstitch.proto.ChainWire.Hop;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Comparator;
import java.util.Deque;
import java.util.List;
import java.util.PriorityQueue;
import java.util.Queue;

/** Cuts a huge chain down to the hops that explain its time, each still under its own parent. */
final class ChainExcerpt {
  /** About 400 hops with short ids. */
  static final int MAX_BYTES = 32_000;

  private ChainExcerpt() {}

  /** All hops of a small chain; else the critical path, then the slowest. None keeps its tags. */
  static Chain of(Chain whole) {
    Chain chain = withoutTags(whole);
    if (chain.getSerializedSize() <= MAX_BYTES) {
      return chain;
    }
    List<Hop> hops = chain.getHopsList();
    List<List<Integer>> children = childrenOfEach(hops);
    Queue<Integer> frontier =
        new PriorityQueue<>(
            Comparator.<Integer, Boolean>comparing(at -> !hops.get(at).getCritical())
                .thenComparingLong(at -> -hops.get(at).getLatencyMsec())
                .thenComparingInt(at -> at));
    frontier.add(0);
    BitSet kept = new BitSet();
    for (int bytes = 0; bytes < MAX_BYTES && !frontier.isEmpty(); ) {
      int next = frontier.remove();
      kept.set(next);
      bytes += hops.get(next).getSerializedSize();
      frontier.addAll(children.get(next));
    }
    return chain.toBuilder()
        .setHopCount(Math.max(chain.getHopCount(), hops.size()))
        .clearHops()
        .addAllHops(kept.stream().mapToObj(hops::get).toList())
        .build();
  }

  /** Tags would crowd the chains out, and may hold what a page that is passed around should not. */
  private static Chain withoutTags(Chain chain) {
    if (chain.getHopsList().stream().allMatch(hop -> hop.getTagsCount() == 0)) {
      return chain;
    }
    Chain.Builder bare = chain.toBuilder();
    bare.getHopsBuilderList().forEach(Hop.Builder::clearTags);
    return bare.build();
  }

  /** By depth and position, since different calls may share an id. */
  private static List<List<Integer>> childrenOfEach(List<Hop> hops) {
    List<List<Integer>> children = new ArrayList<>();
    Deque<Integer> ancestors = new ArrayDeque<>();
    for (int at = 0; at < hops.size(); at++) {
      while (ancestors.size() > Math.max(0, hops.get(at).getDepth())) {
        ancestors.pop();
      }
      if (!ancestors.isEmpty()) {
        children.get(ancestors.element()).add(at);
      }
      children.add(new ArrayList<>());
      ancestors.push(at);
    }
    return children;
  }
}
