package io.chainstitch.analytics.chain;

import io.chainstitch.call.Call;
import io.chainstitch.link.DirectLinker;
import io.chainstitch.link.LinkedCall;
import io.chainstitch.link.Rule;
import io.chainstitch.oracle.ChainOracle;
import io.chainstitch.oracle.Oracle;
import io.chainstitch.oracle.Row;
import io.chainstitch.proto.ChainWire.Chain;
import io.chainstitch.proto.ChainWire.Hop;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** From rows to chains, and from chains to what the oracle checks. */
public final class Chaining {
  private Chaining() {}

  static List<LinkedCall> link(Rule rule, List<Row> rows) {
    return DirectLinker.linkAll(
        rule,
        rows.stream()
            .map(
                row ->
                    Call.of(row.id(), row.src(), row.dst(), row.start(), row.latency(), row.end()))
            .toList());
  }

  public static List<Chain> direct(Rule rule, List<Row> rows) {
    return chains(rule, link(rule, rows));
  }

  public static List<Chain> ofCalls(Rule rule, List<Call> calls) {
    return chains(rule, DirectLinker.linkAll(rule, calls));
  }

  private static List<Chain> chains(Rule rule, List<LinkedCall> results) {
    List<Chain> chains = new ArrayList<>();
    DirectChains direct = new DirectChains(rule, chains::add);
    results.forEach(direct::add);
    direct.finish();
    return chains;
  }

  /** The hops of calls that have ids of their own. */
  public static Map<String, Hop> hopsById(List<Chain> chains) {
    Map<String, Hop> hops = new HashMap<>();
    chains.forEach(chain -> chain.getHopsList().forEach(hop -> hops.put(hop.getId(), hop)));
    return hops;
  }

  static List<String> faults(Rule rule, List<Row> rows, List<Chain> chains) {
    List<ChainOracle.Chain> wholes = new ArrayList<>();
    for (Chain chain : chains) {
      if (chain.getPart() == 0) {
        wholes.add(
            new ChainOracle.Chain(
                chain.getRootId(),
                chain.getStartAtMs(),
                chain.getTotalMs(),
                chain.getHopCount(),
                chain.getFlagsList().contains(Chain.Flag.OVERLONG),
                chain.getFlagsList().contains(Chain.Flag.OWN),
                new ArrayList<>()));
      }
      chain.getHopsList().forEach(hop -> wholes.get(wholes.size() - 1).hops().add(of(hop)));
    }
    Oracle oracle = new Oracle(rule.maxLatencyMs(), rule.clockSkewMs(), rule.maxLinks());
    return ChainOracle.faults(oracle, rows, wholes);
  }

  private static ChainOracle.Hop of(Hop hop) {
    Row call =
        Row.call(hop.getId())
            .from(hop.getSrcIp())
            .to(hop.getDstIp())
            .between(hop.getStartAtMs(), hop.getStartAtMs() + hop.getLatencyMsec());
    return new ChainOracle.Hop(
        call,
        hop.getParentId(),
        hop.getConfidence(),
        hop.getSelfMs(),
        hop.getDepth(),
        hop.getCritical());
  }
}
