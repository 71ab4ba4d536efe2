package io.chainstitch.analytics.figures;

import com.google.common.math.LongMath;
import io.chainstitch.bytes.ByteReader;
import io.chainstitch.bytes.ByteWriter;
import io.chainstitch.proto.FigureWire.Figure;
import io.chainstitch.proto.FigureWire.TopEntry;
import java.util.HashMap;
import java.util.Map;
import java.util.function.Consumer;

/**
 * The calls and time of some links in one top window: the first step of ranking.
 *
 * <p>A shard has the whole count of each of its links, in both directions. So the best links and
 * peers of all are among the best of their own shard, and a host's distinct callers add up over the
 * shards. A host with a million callers is thus spread out, and no task holds them all.
 */
final class LinkTotals implements Aggregate {
  private final Map<Subject, Totals> links = new HashMap<>();
  private final int top;

  LinkTotals(int top) {
    this.top = top;
  }

  void add(Subject link, long calls, long totalMs) {
    Totals totals = links.computeIfAbsent(link, unused -> new Totals());
    totals.calls += calls;
    totals.totalMs = LongMath.saturatedAdd(totals.totalMs, totalMs);
  }

  @Override
  public void merge(ByteReader in) {
    while (in.hasMore()) {
      add(Subject.read(in), in.readVarLong(), in.readVarLong());
    }
  }

  @Override
  public void writeTo(ByteWriter out) {
    links.forEach(
        (link, totals) -> {
          link.writeTo(out);
          out.writeVarLong(totals.calls).writeVarLong(totals.totalMs);
        });
  }

  @Override
  public void close(Slot slot, Consumer<Figure> figures, Consumer<Partial> partials) {
    Ranking byCalls = new Ranking(TopTable.LINKS_BY_CALLS, top);
    Ranking byTime = new Ranking(TopTable.LINKS_BY_TOTAL_MS, top);
    Sharded<HostTotals> hosts = new Sharded<>(() -> new HostTotals(top));
    links.forEach(
        (link, totals) -> {
          TopEntry entry =
              TopEntry.newBuilder()
                  .setSrcIp(link.src())
                  .setDstIp(link.dst())
                  .setCalls(totals.calls)
                  .setTotalMs(totals.totalMs)
                  .build();
          byCalls.offer(entry);
          byTime.offer(entry);
          addToHosts(link, totals.calls, hosts);
        });
    partials.accept(byCalls.toPartial(slot.window));
    partials.accept(byTime.toPartial(slot.window));
    hosts.sendTo(Stage.HOSTS, slot.window, partials);
  }

  private void addToHosts(Subject link, long calls, Sharded<HostTotals> hosts) {
    Subject caller = Subject.host(link.src());
    Subject callee = Subject.host(link.dst());
    Totals back = links.get(Subject.link(/* src= */ link.dst(), /* dst= */ link.src()));
    long callsBack = back == null ? 0 : back.calls;
    long callsBothWays = caller.equals(callee) ? calls : calls + callsBack;
    hosts.shardOf(callee).addCaller(callee, calls);
    hosts.shardOf(callee).addPeer(callee, peer(link.src(), callsBothWays, calls, callsBack));
    // Where calls go back too, that link adds the caller's entry.
    if (back == null) {
      hosts.shardOf(caller).addPeer(caller, peer(link.dst(), calls, 0, calls));
    }
  }

  private static TopEntry peer(String address, long calls, long callsIn, long callsOut) {
    return TopEntry.newBuilder()
        .setPeer(address)
        .setCalls(calls)
        .setCallsIn(callsIn)
        .setCallsOut(callsOut)
        .build();
  }

  private static final class Totals {
    long calls;
    long totalMs;
  }
}
