package io.chainstitch.page;

import io.chainstitch.bytes.ByteReader;
import io.chainstitch.bytes.ByteWriter;
import io.chainstitch.proto.FigureWire.Figure;
import java.util.Comparator;
import org.jspecify.annotations.Nullable;

/** A link, or with an empty source a host or a service. */
record PageSubject(String src, String dst, boolean isService) implements Comparable<PageSubject> {
  private static final Comparator<PageSubject> ORDER =
      Comparator.comparing(PageSubject::dst)
          .thenComparing(PageSubject::src)
          .thenComparing(PageSubject::isService);

  static PageSubject host(String address) {
    return new PageSubject("", address, false);
  }

  static PageSubject service(String name) {
    return new PageSubject("", name, true);
  }

  static PageSubject link(String src, String dst) {
    return new PageSubject(src, dst, false);
  }

  /** Null for the other kinds. The page counts operations from the hops. */
  static @Nullable PageSubject of(Figure figure) {
    return switch (figure.getKind()) {
      case "host" -> host(figure.getDstIp());
      case "service" -> service(figure.getService());
      case "link" -> link(figure.getSrcIp(), figure.getDstIp());
      default -> null;
    };
  }

  static PageSubject read(ByteReader in) {
    return new PageSubject(in.readString(), in.readString(), in.readVarInt() == 1);
  }

  boolean isHost() {
    return src.isEmpty() && !isService;
  }

  void write(ByteWriter out) {
    out.writeString(src).writeString(dst).writeVarLong(isService ? 1 : 0);
  }

  @Override
  public int compareTo(PageSubject other) {
    return ORDER.compare(this, other);
  }
}
