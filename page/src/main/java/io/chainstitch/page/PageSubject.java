package io.chainstitch.page;

import io.chainstitch.bytes.ByteReader;
import io.chainstitch.bytes.ByteWriter;
import io.chainstitch.proto.FigureWire.Figure;
import org.jspecify.annotations.Nullable;

/** A link, or with an empty source a host. */
record PageSubject(String src, String dst) implements Comparable<PageSubject> {
  static PageSubject host(String address) {
    return new PageSubject("", address);
  }

  /** Null for the other kinds. The page counts services and operations from the hops. */
  static @Nullable PageSubject of(Figure figure) {
    return switch (figure.getKind()) {
      case "host" -> host(figure.getDstIp());
      case "link" -> new PageSubject(figure.getSrcIp(), figure.getDstIp());
      default -> null;
    };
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
