package io.chainstitch.wire.packet;

import com.google.common.collect.ImmutableList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * Joins the fragments of IP packets. One that stays incomplete is a packet that was not captured.
 */
final class Fragments {
  private static final int MAX_PACKETS = 256;
  private static final int MAX_PACKET_BYTES = 65_535;
  private static final long PATIENCE_US = 5_000_000;

  private static final class Parts {
    final BitSet filled = new BitSet();
    byte[] bytes = {};
    int length = -1;
    long firstUs;
  }

  private final Map<List<Long>, Parts> incomplete = new LinkedHashMap<>();

  /** True if this was the last one missing. The packet is then the whole. */
  boolean complete(Packet packet) {
    int count = packet.payload.to() - packet.transportFrom;
    int end = packet.fragmentOffset + count;
    if (packet.missingBytes > 0 || end > MAX_PACKET_BYTES) {
      return false;
    }
    for (Iterator<Parts> all = incomplete.values().iterator(); all.hasNext(); all.remove()) {
      if (packet.timeUs - all.next().firstUs < PATIENCE_US && incomplete.size() < MAX_PACKETS) {
        break;
      }
    }
    long id = (long) packet.fragmentId << Byte.SIZE | packet.protocol;
    List<Long> key =
        ImmutableList.of(packet.srcHigh, packet.srcLow, packet.dstHigh, packet.dstLow, id);
    Parts parts = incomplete.computeIfAbsent(key, unused -> new Parts());
    parts.firstUs = parts.filled.isEmpty() ? packet.timeUs : parts.firstUs;
    if (end > parts.bytes.length) {
      parts.bytes = Arrays.copyOf(parts.bytes, Math.min(2 * end, MAX_PACKET_BYTES));
    }
    System.arraycopy(
        packet.payload.array(), packet.transportFrom, parts.bytes, packet.fragmentOffset, count);
    parts.filled.set(packet.fragmentOffset, end);
    parts.length = packet.hasMoreFragments ? parts.length : end;
    if (parts.length < 0 || parts.filled.nextClearBit(0) < parts.length) {
      return false;
    }
    incomplete.remove(key);
    packet.fragmentOffset = 0;
    packet.hasMoreFragments = false;
    packet.payload.wrap(parts.bytes, 0, parts.length);
    packet.readTransport();
    return true;
  }
}
