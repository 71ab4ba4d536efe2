package io.chainstitch.export.api;

import com.google.common.hash.Hashing;
import io.chainstitch.bytes.ByteWriter;
import io.chainstitch.proto.ChainWire.Chain;
import io.chainstitch.proto.ChainWire.Hop;
import io.chainstitch.proto.Wire.LinkedCall;
import java.util.HashSet;
import java.util.Set;

/**
 * A number for each call, from what tells it from a repeat. It is the same in a result and in a
 * hop, and in every release: destinations store it, and replace an old record by it.
 */
public final class CallKeys {
  private CallKeys() {}

  public static long of(LinkedCall call) {
    ByteWriter identity = new ByteWriter(128);
    identity.writeString(call.getId()).writeString(call.getSrcIp()).writeString(call.getDstIp());
    identity.writeVarLong(call.getStartAtMs()).writeVarLong(call.getLatencyMsec());
    identity.writeVarLong(call.getStartAtUs()).writeVarLong(call.getEndAtUs());
    // An end may be off by 1 ms. A hop has none, so the usual one is left out.
    if (call.getEndAtMs() != call.getStartAtMs() + call.getLatencyMsec()
        && call.getEndAtUs() == 0) {
      identity.writeVarLong(call.getEndAtMs());
    }
    return hash(identity);
  }

  /** One for each hop, all different, and none 0. */
  public static long[] of(Chain chain) {
    long[] keys = new long[chain.getHopsCount()];
    Set<Long> taken = new HashSet<>();
    for (int at = 0; at < keys.length; at++) {
      Hop hop = chain.getHops(at);
      ByteWriter identity = new ByteWriter(128);
      identity.writeString(hop.getId()).writeString(hop.getSrcIp()).writeString(hop.getDstIp());
      identity.writeVarLong(hop.getStartAtMs()).writeVarLong(hop.getLatencyMsec());
      identity.writeVarLong(hop.getStartAtUs()).writeVarLong(hop.getEndAtUs());
      long key = hash(identity);
      while (key == 0 || !taken.add(key)) {
        key++;
      }
      keys[at] = key;
    }
    return keys;
  }

  public static long hash(ByteWriter bytes) {
    return Hashing.farmHashFingerprint64().hashBytes(bytes.array(), 0, bytes.size()).asLong();
  }
}
