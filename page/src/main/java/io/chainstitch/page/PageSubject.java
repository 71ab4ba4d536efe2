package io.chainstitch.page;

import io.chainstitch.bytes.ByteReader;
import io.chainstitch.bytes.ByteWriter;
import io.chainstitch.call.Addresses;
import io.chainstitch.proto.ChainWire.Hop;

/** A link, or with an empty source a host. */
record PageSubject(String src, String dst) implements Comparable<PageSubject> {
  static PageSubject host(String address) {
    return new PageSubject("", address);
  }

  /** The host that made the call, as the figures name it. */
  static String caller(Hop hop) {
    return hop.hasSrcHost() ? hop.getSrcHost() : Addresses.canonical(hop.getSrcIp());
  }

  static String callee(Hop hop) {
    return hop.hasDstHost() ? hop.getDstHost() : Addresses.canonical(hop.getDstIp());
  }

  static PageSubject read(ByteReader in) {
    return new PageSubject(in.readString(), in.readString());
  }

  boolean isHost() {
    return src.isEmpty();
  }

  void write(ByteWriter out) {
    out.writeString(src).writeString(dst);
  }

  @Override
  public int compareTo(PageSubject other) {
    int byDst = dst.compareTo(other.dst);
    return byDst != 0 ? byDst : src.compareTo(other.src);
  }
}
