package io.chainstitch.analytics.figures;

import io.chainstitch.bytes.ByteReader;
import io.chainstitch.bytes.ByteWriter;
import io.chainstitch.proto.FigureWire.Figure;
import io.chainstitch.proto.FigureWire.TopEntry;
import java.util.HashMap;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Consumer;

/** The number of callers and the busiest peers of some hosts in one top window. */
final class HostTotals implements Aggregate {
  private final Map<Subject, Totals> hosts = new HashMap<>();
  private final int top;

  HostTotals(int top) {
    this.top = top;
  }

  /** Counts one more distinct caller, who made so many calls. */
  void addCaller(Subject host, long calls) {
    Totals totals = of(host);
    totals.callers++;
    totals.calls += calls;
  }

  void addPeer(Subject host, TopEntry peer) {
    of(host).peers.offer(peer);
  }

  @Override
  public void merge(ByteReader in) {
    while (in.hasMore()) {
      Totals totals = of(Subject.read(in));
      totals.callers += in.readVarLong();
      totals.calls += in.readVarLong();
      totals.peers.merge(in.readSection());
    }
  }

  @Override
  public void writeTo(ByteWriter out) {
    hosts.forEach(
        (host, totals) -> {
          ByteWriter peers = new ByteWriter();
          totals.peers.writeTo(peers);
          host.writeTo(out);
          out.writeVarLong(totals.callers).writeVarLong(totals.calls);
          out.writeBytes(peers.toByteArray());
        });
  }

  @Override
  public void close(Slot slot, Consumer<Figure> figures, Consumer<Partial> partials) {
    Ranking byCallers = new Ranking(TopTable.HOSTS_BY_CALLERS, top);
    for (Map.Entry<Subject, Totals> entry : new TreeMap<>(hosts).entrySet()) {
      String address = entry.getKey().dst();
      Totals totals = entry.getValue();
      figures.accept(totals.peers.toFigure(slot.window).setHost(address).build());
      if (totals.callers > 0) {
        byCallers.offer(
            TopEntry.newBuilder()
                .setDstIp(address)
                .setCallers(totals.callers)
                .setCalls(totals.calls)
                .build());
      }
    }
    if (!byCallers.isEmpty()) {
      partials.accept(byCallers.toPartial(slot.window));
    }
  }

  private Totals of(Subject host) {
    return hosts.computeIfAbsent(host, unused -> new Totals(top));
  }

  private static final class Totals {
    final Ranking peers;
    long callers;
    long calls;

    Totals(int top) {
      peers = new Ranking(TopTable.PEERS_BY_CALLS, top);
    }
  }
}
