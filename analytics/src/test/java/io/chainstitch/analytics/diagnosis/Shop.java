package io.chainstitch.analytics.diagnosis;

import io.chainstitch.proto.ChainWire.Chain;
import io.chainstitch.proto.ChainWire.Hop;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.Consumer;

/**
 * Made-up chains, ten a second: web calls cart, ads and mail in turn, and cart calls db. A batch
 * job calls ads too. Each call takes about 10 ms of its own, until a fault changes it.
 */
public final class Shop {
  private static final Map<String, List<String>> CALLEES =
      Map.of("web", List.of("cart", "ads", "mail"), "cart", List.of("db"));

  private final Random random;
  private final Consumer<Hop.Builder> fault;

  /** The fault sees each hop before its latency is set, and may change its self time or details. */
  public Shop(long seed, Consumer<Hop.Builder> fault) {
    this.random = new Random(seed);
    this.fault = fault;
  }

  public static void slow(Hop.Builder hop, long addedMs) {
    hop.setSelfMs(hop.getSelfMs() + addedMs);
  }

  public List<Chain> chains(long fromMs, long toMs) {
    List<Chain> chains = new ArrayList<>();
    for (long ms = fromMs; ms < toMs; ms += 100) {
      Chain.Builder chain = Chain.newBuilder().setStartAtMs(ms);
      Hop.Builder root =
          ms % 500 == 0 ? call(chain, "batch", "ads", 0, ms) : call(chain, "user", "web", 0, ms);
      chain.setRootId(root.getId()).setTotalMs(root.getLatencyMsec());
      chains.add(chain.setHopCount(chain.getHopsCount()).build());
    }
    return chains;
  }

  private Hop.Builder call(Chain.Builder chain, String src, String dst, int depth, long startMs) {
    Hop.Builder hop = chain.addHopsBuilder().setId(chain.getStartAtMs() + "-" + dst);
    hop.setSrcIp(src).setDstIp(dst).setDepth(depth).setStartAtMs(startMs);
    hop.setSelfMs(Math.round(10 * Math.exp(random.nextGaussian() / 2)));
    hop.setOperation(random.nextInt(20) == 0 ? "write" : "read");
    hop.putTags("zone", "z" + random.nextInt(4)).putTags("request", hop.getId());
    fault.accept(hop);
    long endMs = startMs + hop.getSelfMs();
    for (String callee : CALLEES.getOrDefault(dst, List.of())) {
      Hop.Builder child = call(chain, dst, callee, depth + 1, endMs);
      endMs += child.getLatencyMsec();
      if (child.getError()) {
        hop.setError(true);
      }
    }
    return hop.setLatencyMsec(endMs - startMs);
  }
}
