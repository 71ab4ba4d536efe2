package io.chainstitch.traffic.tables;

import com.google.common.math.LongMath;
import io.chainstitch.bytes.ByteReader;
import io.chainstitch.bytes.ByteWriter;
import io.chainstitch.bytes.Codec;
import io.chainstitch.proto.TrafficWire.TrafficEntry;
import io.chainstitch.proto.TrafficWire.TrafficTable;
import io.chainstitch.top.Best;
import io.chainstitch.traffic.sflow.SampledPacket;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import java.util.function.ToLongFunction;

/**
 * The leaders of a sheet among some of its addresses. All sums of an address are in one shard, so
 * the best of the shards' best are exact. A tenant spans shards, so all of them are kept.
 */
public final class Standings {
  /** Of a shard's owners that the file cannot name, only the heaviest are worth a request. */
  private static final int MOST_ASKED = 2_000;

  private final Sheet sheet;
  private final List<Flow> addresses = new ArrayList<>();
  private final List<Flow> endpoints = new ArrayList<>();
  private final List<Flow> unnamed = new ArrayList<>();
  private final Map<String, Long> tenants = new TreeMap<>();

  public Standings(Sheet sheet) {
    this.sheet = sheet;
  }

  /** Ranks all the sums of one shard. */
  public static Standings rank(Sheet sheet, List<ByteReader> sums, int top, Tenants names) {
    Map<Flow, Flow> byEndpoint = new HashMap<>();
    Map<Flow, Flow> byOwner = new HashMap<>();
    for (ByteReader in : sums) {
      while (in.hasMore()) {
        Flow flow = Flow.read(in);
        flow.as(flow.port, SampledPacket.NO_VNI).addTo(byEndpoint);
        flow.as(0, flow.vni).addTo(byOwner);
      }
    }
    Standings standings = new Standings(sheet);
    Map<Flow, Flow> byAddress = new HashMap<>();
    List<Flow> unnamed = new ArrayList<>();
    for (Flow owner : byOwner.keySet()) {
      owner.as(0, SampledPacket.NO_VNI).addTo(byAddress);
      if (names.mustAsk(owner)) {
        unnamed.add(owner);
      } else {
        standings.credit(names.byFile(owner), owner.bytes);
      }
    }
    unnamed.sort(Comparator.<Flow>comparingLong(flow -> -flow.bytes).thenComparing(flow -> flow));
    for (Flow owner : unnamed) {
      if (standings.unnamed.size() < MOST_ASKED) {
        standings.unnamed.add(owner);
      } else {
        standings.credit(names.giveUp(owner), owner.bytes);
      }
    }
    standings.addresses.addAll(best(byAddress.keySet(), top, flow -> flow.bytes));
    standings.endpoints.addAll(best(byEndpoint.keySet(), top, flow -> flow.samples));
    return standings;
  }

  public Sheet sheet() {
    return sheet;
  }

  /** A copy in which every owner is named. It completes within the lookup's time limit. */
  public CompletableFuture<Standings> named(Tenants names) {
    return names
        .ask(unnamed)
        .thenApply(
            found -> {
              Standings copy = new Standings(sheet);
              copy.add(this);
              for (int at = 0; at < found.size(); at++) {
                copy.credit(found.get(at), unnamed.get(at).bytes);
              }
              return copy;
            });
  }

  /** Adds the standings of another shard, whose owners are named. */
  public void add(Standings other) {
    addresses.addAll(other.addresses);
    endpoints.addAll(other.endpoints);
    other.tenants.forEach(this::credit);
  }

  public List<TrafficTable> tables(int top) {
    Best<Map.Entry<String, Long>> heaviest =
        new Best<>(top, Map.Entry::getValue, Map.Entry.comparingByKey());
    tenants.entrySet().forEach(heaviest::offer);
    return Arrays.asList(
        table(
            "addresses_by_bytes",
            best(addresses, top, flow -> flow.bytes),
            flow -> entryAt(flow).setBytes(flow.bytes)),
        table(
            "endpoints_by_samples",
            best(endpoints, top, flow -> flow.samples),
            flow -> entryAt(flow).setPort(flow.port).setSamples(flow.samples)),
        table(
            "tenants_by_bytes",
            heaviest.toList(),
            tenant ->
                TrafficEntry.newBuilder().setTenant(tenant.getKey()).setBytes(tenant.getValue())));
  }

  private void credit(String tenant, long bytes) {
    tenants.merge(tenant, bytes, LongMath::saturatedAdd);
  }

  private <T> TrafficTable table(String by, List<T> rows, Function<T, TrafficEntry.Builder> entry) {
    TrafficTable.Builder table =
        TrafficTable.newBuilder()
            .setKind("top")
            .setUplink(sheet.uplink)
            .setWindowStartMs(sheet.startMs)
            .setWindowEndMs(sheet.endMs)
            .setBy(by);
    rows.forEach(row -> table.addEntries(entry.apply(row)));
    return table.build();
  }

  private static TrafficEntry.Builder entryAt(Flow flow) {
    return TrafficEntry.newBuilder().setAddress(flow.address.toString());
  }

  private static List<Flow> best(Collection<Flow> flows, int top, ToLongFunction<Flow> score) {
    Best<Flow> best = new Best<>(top, score, Comparator.naturalOrder());
    flows.forEach(best::offer);
    return best.toList();
  }

  /** Standings in state and between tasks. */
  public static final class Format implements Codec<Standings> {
    private static final long serialVersionUID = 1L;

    @Override
    public void write(Standings standings, ByteWriter out) {
      standings.sheet.writeTo(out);
      for (List<Flow> flows : standings.lists()) {
        out.writeVarLong(flows.size());
        flows.forEach(flow -> flow.writeTo(out));
      }
      out.writeVarLong(standings.tenants.size());
      standings.tenants.forEach((tenant, bytes) -> out.writeString(tenant).writeVarLong(bytes));
    }

    @Override
    public Standings read(ByteReader in, int version) {
      Standings standings = new Standings(Sheet.read(in));
      for (List<Flow> flows : standings.lists()) {
        for (int left = in.readVarInt(); left > 0; left--) {
          flows.add(Flow.read(in));
        }
      }
      for (int left = in.readVarInt(); left > 0; left--) {
        standings.credit(in.readString(), in.readVarLong());
      }
      return standings;
    }
  }

  private List<List<Flow>> lists() {
    return Arrays.asList(addresses, endpoints, unnamed);
  }
}
