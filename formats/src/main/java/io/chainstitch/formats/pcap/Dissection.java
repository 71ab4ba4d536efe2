package io.chainstitch.formats.pcap;

import com.google.common.base.Splitter;
import com.google.common.collect.ImmutableList;
import com.google.common.primitives.Longs;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** One TCP packet, as a line of tshark's output. */
final class Dissection {
  /** Parts the values of a field that a packet has several times. No header may hold it. */
  static final char BETWEEN_VALUES = 0x1F;

  static final int FIN = 0x01;
  static final int SYN = 0x02;
  static final int RST = 0x04;
  static final int ACK = 0x10;

  private static final Splitter CELLS = Splitter.on('\t');
  private static final Splitter VALUES = Splitter.on(BETWEEN_VALUES);
  private static final int COLUMNS = TsharkField.values().length;

  final long timeUs;
  final long length;
  private final long flags;
  private final List<String> cells;
  private @Nullable String payload;

  private Dissection(List<String> cells) {
    this.cells = cells;
    String time = last(TsharkField.TIME);
    int dot = time.indexOf('.');
    timeUs =
        parse(
            dot < 0 ? "" : time.substring(0, dot) + (time + "000000").substring(dot + 1, dot + 7));
    length = number(TsharkField.LENGTH);
    flags = Math.max(0, number(TsharkField.FLAGS));
  }

  /** Null for a line that is no whole packet. */
  static @Nullable Dissection of(String line) {
    List<String> cells = CELLS.splitToList(line);
    Dissection packet = cells.size() == COLUMNS ? new Dissection(cells) : null;
    return packet != null && packet.timeUs >= 0 && packet.length >= 0 ? packet : null;
  }

  /** Decimal, or hexadecimal after 0x. It is -1 for anything else. */
  static long parse(String text) {
    Long number =
        text.startsWith("0x") ? Longs.tryParse(text.substring(2), 16) : Longs.tryParse(text);
    return number == null ? -1 : number;
  }

  boolean has(TsharkField column) {
    return !cell(column).isEmpty();
  }

  List<String> all(TsharkField column) {
    return has(column) ? VALUES.splitToList(cell(column)) : ImmutableList.of();
  }

  /** Inside a tunnel, the last value is the inner one. */
  String last(TsharkField column) {
    String cell = cell(column);
    return cell.substring(cell.lastIndexOf(BETWEEN_VALUES) + 1);
  }

  long number(TsharkField column) {
    return parse(last(column));
  }

  boolean is(int flag) {
    return (flags & flag) != 0;
  }

  String source() {
    return last(isIpv6() ? TsharkField.IPV6_SRC : TsharkField.IPV4_SRC);
  }

  String destination() {
    return last(isIpv6() ? TsharkField.IPV6_DST : TsharkField.IPV4_DST);
  }

  /** Whether the capture kept only the packet's start. */
  boolean isCut() {
    return hex().length() / 2 < length;
  }

  /** The data, with one char for each byte. */
  String payload() {
    if (payload == null) {
      payload = start(Integer.MAX_VALUE);
    }
    return payload;
  }

  String start(int mostBytes) {
    String hex = hex();
    char[] bytes = new char[Math.min(mostBytes, hex.length() / 2)];
    for (int at = 0; at < bytes.length; at++) {
      int high = Character.digit(hex.charAt(2 * at), 16);
      bytes[at] = (char) ((high << 4 | Character.digit(hex.charAt(2 * at + 1), 16)) & 0xFF);
    }
    return new String(bytes);
  }

  @SuppressWarnings("EnumOrdinal") // tshark is asked for the columns in their order.
  private String cell(TsharkField column) {
    return cells.get(column.ordinal());
  }

  private String hex() {
    // Some versions of tshark put colons between the bytes.
    String hex = last(TsharkField.PAYLOAD);
    return hex.startsWith(":", 2) ? hex.replace(":", "") : hex;
  }

  private boolean isIpv6() {
    String layers = last(TsharkField.LAYERS);
    return layers.lastIndexOf("ipv6:") > layers.lastIndexOf("ip:");
  }
}
