package io.chainstitch.page;

import com.google.common.hash.Hashing;
import com.google.protobuf.InvalidProtocolBufferException;
import io.chainstitch.call.Outcome;
import io.chainstitch.proto.ChainWire.Chain;
import io.chainstitch.proto.ChainWire.Hop;

/** A chain in the live store: its bytes, and what it is ranked by. */
final class HeldChain {
  /** About what this object and its places in sets take, and a call's place in the index. */
  private static final int OWN_BYTES = 200;

  private static final int INDEX_BYTES = 72;

  final long serial;
  final boolean isPreview;
  final long startMs;
  final long totalMs;
  final long endMs;
  final boolean hasRoot;
  final boolean isOwn;
  final boolean hasFailed;
  final long[] calls;
  final int weight;

  /** The pools that hold it. */
  int holders;

  private byte[] bytes = {};

  HeldChain(Chain chain, boolean isPreview, long serial) {
    this.serial = serial;
    this.isPreview = isPreview;
    startMs = chain.getStartAtMs();
    totalMs = chain.getTotalMs();
    hasRoot = chain.getPart() == 0;
    isOwn = chain.getFlagsList().contains(Chain.Flag.OWN);
    calls = new long[chain.getHopsCount()];
    boolean failed = false;
    long lastMs = startMs + totalMs;
    for (int at = 0; at < calls.length; at++) {
      Hop hop = chain.getHops(at);
      calls[at] = keyOf(hop);
      failed |= Outcome.hasFailed(hop);
      lastMs = Math.max(lastMs, hop.getStartAtMs() + hop.getLatencyMsec());
    }
    hasFailed = failed;
    endMs = lastMs;
    weight = OWN_BYTES + chain.getSerializedSize() + INDEX_BYTES * calls.length;
  }

  /** Different calls may share an id, but hardly a start as well. */
  static long keyOf(Hop hop) {
    return Hashing.murmur3_128()
        .newHasher()
        .putUnencodedChars(hop.getId())
        .putLong(hop.getStartAtMs())
        .hash()
        .asLong();
  }

  /** Most of a dense preview is not kept, so the bytes are made only for what is. */
  void keep(Chain chain) {
    bytes = chain.toByteArray();
  }

  /** A number that gives every chain the same chance in a sample. */
  long lot() {
    return calls[0] >>> 1;
  }

  Chain chain() {
    try {
      return Chain.parseFrom(bytes);
    } catch (InvalidProtocolBufferException e) {
      throw new IllegalStateException("a held chain has changed", e);
    }
  }
}
