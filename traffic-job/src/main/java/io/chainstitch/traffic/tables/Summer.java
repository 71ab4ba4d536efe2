package io.chainstitch.traffic.tables;

import io.chainstitch.bytes.ByteWriter;
import io.chainstitch.call.Ip;
import io.chainstitch.traffic.sflow.Datagram;
import io.chainstitch.traffic.sflow.Sample;
import io.chainstitch.traffic.sflow.SampledPacket;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.function.IntUnaryOperator;

/** Sums samples where they are read, in bounded memory, so that only sums are shuffled. */
public final class Summer {
  private static final int MOST_FLOWS = 50_000;

  /** Takes some of a shard's sums, in the form that {@link Standings#rank} reads. */
  public interface Sums {
    void accept(int shard, Sheet sheet, byte[] sums);
  }

  private final Network network;
  private final long windowMs;
  private final IntUnaryOperator shardOfHash;
  private final Consumer<Fate> fates;
  private final Sums out;
  private final TreeMap<Sheet, Map<Flow, Flow>> sheets = new TreeMap<>();
  private int flows;

  public Summer(
      Network network,
      long windowMs,
      IntUnaryOperator shardOfHash,
      Consumer<Fate> fates,
      Sums out) {
    this.network = network;
    this.windowMs = windowMs;
    this.shardOfHash = shardOfHash;
    this.fates = fates;
    this.out = out;
  }

  public static long windowEndMs(long timeMs, long windowMs) {
    return timeMs - Math.floorMod(timeMs, windowMs) + windowMs;
  }

  /** Counts a datagram's samples. They are late if their window ended at or before the frontier. */
  public void add(Datagram datagram, long timeMs, long frontierMs) {
    List<Network.Uplink> uplinks = network.uplinksOf(datagram.agent());
    long endMs = windowEndMs(timeMs, windowMs);
    datagram.readSamples(
        sample -> fates.accept(endMs <= frontierMs ? Fate.LATE : add(sample, uplinks, endMs)),
        () -> fates.accept(Fate.UNREADABLE));
  }

  /** Passes on the sums of the windows that end at or before this time. */
  public void flushUntil(long timeMs) {
    while (!sheets.isEmpty() && sheets.firstKey().endMs <= timeMs) {
      Map.Entry<Sheet, Map<Flow, Flow>> first = sheets.pollFirstEntry();
      Map<Integer, ByteWriter> shards = new HashMap<>();
      for (Flow flow : first.getValue().keySet()) {
        int shard = shardOfHash.applyAsInt(flow.address.hashCode());
        flow.writeTo(shards.computeIfAbsent(shard, unused -> new ByteWriter()));
      }
      flows -= first.getValue().size();
      shards.forEach((shard, sums) -> out.accept(shard, first.getKey(), sums.toByteArray()));
    }
  }

  private Fate add(Sample sample, List<Network.Uplink> uplinks, long endMs) {
    SampledPacket packet = sample.packet();
    if (uplinks.isEmpty() || packet == null) {
      return uplinks.isEmpty() ? Fate.UNKNOWN_AGENT : Fate.NOT_IP;
    }
    Fate fate = Fate.EAST_WEST;
    for (int at = 0; at < uplinks.size(); at++) {
      Network.Uplink uplink = uplinks.get(at);
      Ip inside = uplink.insideAddress(sample, packet);
      if (inside != null && !isCounted(uplink.name, uplinks.subList(0, at), sample, packet)) {
        Map<Flow, Flow> sums =
            sheets.computeIfAbsent(
                new Sheet(uplink.name, endMs - windowMs, endMs), unused -> new HashMap<>());
        flows -= sums.size();
        new Flow(inside, packet.portAt(inside), packet.vniAt(inside), sample.bytes(), 1)
            .addTo(sums);
        flows += sums.size();
        fate = Fate.ON_UPLINK;
      }
    }
    if (flows >= MOST_FLOWS) {
      flushUntil(Long.MAX_VALUE);
    }
    return fate;
  }

  private static boolean isCounted(
      String name, List<Network.Uplink> earlier, Sample sample, SampledPacket packet) {
    for (Network.Uplink uplink : earlier) {
      if (uplink.name.equals(name) && uplink.insideAddress(sample, packet) != null) {
        return true;
      }
    }
    return false;
  }
}
