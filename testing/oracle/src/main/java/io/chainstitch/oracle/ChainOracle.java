package io.chainstitch.oracle;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * Checks by brute force all that must hold of chains, whichever parents were chosen, where clocks
 * agree. No two calls may differ in their ends alone, because a hop does not show its end.
 */
public final class ChainOracle {
  private final Oracle rule;
  private final Map<Row, Result> unseen = new HashMap<>();
  private final List<String> faults = new ArrayList<>();

  /** A chain with all its parts in one. */
  public record Chain(
      String rootId,
      long start,
      long total,
      int hopCount,
      boolean overlong,
      boolean own,
      List<Hop> hops) {}

  /** The call's end is its start plus its latency. */
  public record Hop(
      Row call, String parentId, double confidence, long self, int depth, boolean critical) {}

  private ChainOracle(Oracle rule) {
    this.rule = rule;
  }

  /** What is wrong with these chains of these calls. */
  public static List<String> faults(Oracle rule, Collection<Row> calls, List<Chain> chains) {
    ChainOracle oracle = new ChainOracle(rule);
    for (Result result : rule.link(calls)) {
      Row call = result.call();
      oracle.unseen.put(call.between(call.start(), call.start() + call.latency()), result);
    }
    chains.forEach(oracle::check);
    oracle.unseen.keySet().forEach(call -> oracle.faults.add(call + " is in no chain"));
    return oracle.faults;
  }

  private void check(Chain chain) {
    List<Hop> hops = chain.hops();
    List<Result> results = new ArrayList<>();
    for (Hop hop : hops) {
      Result result = unseen.remove(hop.call());
      if (result == null) {
        faults.add(hop + " is no call, or is in a second chain");
        return;
      }
      results.add(result);
    }
    Hop root = hops.get(0);
    expect(root, root.depth() == 0 && root.parentId().isEmpty() && root.critical(), "is no root");
    expect(root, chain.rootId().equals(root.call().id()), "is not the root that is named");
    expect(root, chain.start() == root.call().start(), "does not start with its chain");
    expect(root, chain.total() == root.call().latency(), "does not last as long as its chain");
    expect(root, chain.hopCount() == hops.size(), "has a chain of another size");
    boolean overlong = hops.stream().anyMatch(hop -> hop.call().latency() > rule.maxLatency());
    expect(root, chain.overlong() == overlong, "has the wrong flag for overlong calls");
    Result top = results.get(0);
    boolean cycle = results.stream().anyMatch(other -> rule.isParent(other.call(), top.call()));
    // A client may be on the machine that it calls, and its requests are not flagged.
    boolean byItself = chain.own() || root.call().src().equals(root.call().dst());
    expect(root, top.parentCount() == 0 || cycle || byItself, "has a parent, and is in no cycle");
    for (int at = 0; at < hops.size(); at++) {
      checkHop(hops, results, at);
    }
  }

  private void checkHop(List<Hop> hops, List<Result> results, int at) {
    Hop hop = hops.get(at);
    expect(hop, hop.confidence() >= 0 && hop.confidence() <= 1, "has no chance as its confidence");
    if (at > 0) {
      expect(hop, hop.depth() > 0 && hop.depth() <= hops.get(at - 1).depth() + 1, "is misplaced");
    }
    List<Hop> children = new ArrayList<>();
    BitSet own = new BitSet();
    own.set(0, (int) hop.call().latency());
    for (int next = at + 1; next < hops.size() && hops.get(next).depth() > hop.depth(); next++) {
      Hop child = hops.get(next);
      if (child.depth() == hop.depth() + 1) {
        Result linked = results.get(next);
        expect(child, child.parentId().equals(hop.call().id()), "is not under its parent");
        expect(child, linked.parents().contains(child.parentId()), "has an unlisted parent");
        expect(child, rule.isParent(results.get(at).call(), linked.call()), "breaks the rule");
        expect(
            child,
            children.isEmpty()
                || children.get(children.size() - 1).call().start() <= child.call().start(),
            "comes after a later sibling");
        long offset = child.call().start() - hop.call().start();
        own.clear((int) Math.max(0, offset), (int) Math.max(0, offset + child.call().latency()));
        children.add(child);
      }
    }
    expect(hop, hop.self() == own.cardinality(), "has not the self time " + own.cardinality());
    checkCriticalPath(hop, children);
  }

  /** Walks back from the hop's end, always to the first of the children that ended last. */
  private void checkCriticalPath(Hop hop, List<Hop> children) {
    List<Hop> others = new ArrayList<>(children);
    long until = hop.critical() ? Long.MAX_VALUE : Long.MIN_VALUE;
    while (true) {
      Hop last = null;
      for (Hop child : others) {
        long end = child.call().end();
        if (end <= until && (last == null || end > last.call().end())) {
          last = child;
        }
      }
      if (last == null) {
        break;
      }
      expect(last, last.critical(), "is left off the critical path");
      others.remove(last);
      until = last.call().start();
    }
    others.forEach(child -> expect(child, !child.critical(), "is not on the critical path"));
  }

  private void expect(Hop hop, boolean holds, String otherwise) {
    if (!holds) {
      faults.add(hop + " " + otherwise);
    }
  }
}
