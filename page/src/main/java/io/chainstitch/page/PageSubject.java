package io.chainstitch.page;

import io.chainstitch.bytes.ByteReader;
import io.chainstitch.bytes.ByteWriter;
import io.chainstitch.call.Services;
import io.chainstitch.proto.ChainWire.Hop;

/** A link, or with an empty source a host. */
record PageSubject(String src, String dst) implements Comparable<PageSubject> {
  static PageSubject host(String address) {
    return new PageSubject("", address);
  }

  /** The name of what served the call, if it has another than its host's. */
  static String service(Hop hop) {
    return hop.hasDstService() || hop.hasDstPort() ? Services.callee(hop) : "";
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
