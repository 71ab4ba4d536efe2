package io.chainstitch.export.traces;

import io.chainstitch.proto.ChainWire.Chain;
import io.chainstitch.proto.ChainWire.Hop;
import java.util.ArrayList;
import java.util.List;

/** Chains for the tests of traces. */
final class Chains {
  /** Recent, since Zipkin and Jaeger search back from now. */
  static final long START_MS = System.currentTimeMillis() - 60_000;

  private Chains() {}

  static Hop.Builder hop(String id, String parent, int depth, String from, String to) {
    return Hop.newBuilder()
        .setId(id)
        .setParentId(parent)
        .setDepth(depth)
        .setSrcIp(from)
        .setDstIp(to)
        .setStartAtMs(START_MS + depth)
        .setLatencyMsec(100 - 2L * depth)
        .setConfidence(1);
  }

  static Chain of(Hop.Builder... hops) {
    Chain.Builder chain =
        Chain.newBuilder()
            .setRootId(hops[0].getId())
            .setStartAtMs(hops[0].getStartAtMs())
            .setTotalMs(hops[0].getLatencyMsec())
            .setHopCount(hops.length);
    List.of(hops).forEach(chain::addHops);
    return chain.build();
  }

  /** Two calls share the id b, and only the second has a child. Each hop's tag n is its place. */
  static Chain checkout(String service) {
    return of(
        hop("a", "", 0, "10.0.0.1", "10.0.0.2")
            .setDstService(service)
            .setOperation("post /checkout")
            .putTags("n", "0"),
        hop("b", "a", 1, "10.0.0.2", "db")
            .setLatencyMsec(0)
            .setConfidence(0.75)
            .putTags("n", "1")
            .putTags("error", "none"),
        hop("b", "a", 1, "10.0.0.2", "2001:db8::1")
            .setStartAtUs((START_MS + 1) * 1_000 + 250)
            .setEndAtUs((START_MS + 99) * 1_000 + 500)
            .setConfidence(0.5)
            .putTags("n", "2"),
        hop("c", "b", 2, "2001:db8::1", "fe80::1%eth9")
            .setError(true)
            .setStatus("503")
            .putTags("n", "3"));
  }

  /** A proxy and the application behind it, on one machine. */
  static Chain onOneMachine(String id) {
    Hop.Builder app = hop("b", id, 1, "10.0.0.2", "10.0.0.2").setDstPort(8080).putTags("n", "1");
    app.setProtocol("grpc").setConnection("c7").addRivalsBuilder().setId("z").setConfidence(0.25);
    return of(hop(id, "", 0, "10.0.0.1", "10.0.0.2").setDstPort(80).putTags("n", "0"), app);
  }

  /** The chain cut before each of these places. */
  static List<Chain> cut(Chain whole, int... places) {
    List<Chain> parts = new ArrayList<>();
    for (int part = 0; part <= places.length; part++) {
      int from = part == 0 ? 0 : places[part - 1];
      int to = part == places.length ? whole.getHopsCount() : places[part];
      parts.add(
          whole.toBuilder()
              .addFlags(Chain.Flag.TRUNCATED)
              .setPart(part)
              .clearHops()
              .addAllHops(whole.getHopsList().subList(from, to))
              .build());
    }
    return parts;
  }
}
