package io.chainstitch.oracle;

import java.net.InetAddress;
import java.net.UnknownHostException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** Writes sFlow v5 datagrams in each of the forms that the specification gives a sample. */
public final class Sflow {
  public static final int NO_VNI = -1;

  private static final int UDP = 17;
  private static final int TCP = 6;

  /** How a sample shows its packet. */
  public enum Form {
    ETHERNET,
    VLAN,
    QINQ,
    IP_HEADER,
    IP_FIELDS
  }

  /** The addresses are literals of one family. With a VNI, the packet is inside VXLAN. */
  public record Flow(
      String src,
      String dst,
      int srcPort,
      int dstPort,
      int vni,
      int frameBytes,
      int rate,
      int input,
      int output) {}

  private Sflow() {}

  public static byte[] datagram(String agent, int sequence, List<byte[]> samples) {
    byte[] address = address(agent);
    return join(
        ints(5, address.length == 4 ? 1 : 2),
        address,
        ints(0, sequence, 0, samples.size()),
        join(samples.toArray(byte[][]::new)));
  }

  /** A flow sample, with a record of switch data before the one that counts. */
  public static byte[] sample(Flow flow, Form form, boolean expanded) {
    byte[] head =
        expanded
            ? ints(1, 0, flow.input, flow.rate, 0, 0, 0, flow.input, 0, flow.output)
            : ints(1, flow.input, flow.rate, 0, 0, flow.input, flow.output);
    return tagged(
        expanded ? 3 : 1, join(head, ints(2), tagged(1_001, ints(7, 0, 7, 0)), record(flow, form)));
  }

  /** A sample or a record: its format, its length, and its bytes padded to a multiple of four. */
  public static byte[] tagged(int format, byte[] body) {
    return join(ints(format), opaque(body));
  }

  /** A pcap file of datagrams from one address to the usual port, a second apart. */
  public static byte[] capture(long firstMs, List<byte[]> datagrams) {
    List<byte[]> parts = new ArrayList<>(List.of(ints(0xA1B2C3D4, 0x20004, 0, 0, 65_535, 1)));
    long timeMs = firstMs;
    for (byte[] datagram : datagrams) {
      byte[] frame =
          ethernet(Form.ETHERNET, ip("192.0.2.1", "192.0.2.100", UDP, udp(6_343, datagram)));
      parts.add(
          join(
              ints(
                  (int) (timeMs / 1_000),
                  (int) (timeMs % 1_000) * 1_000,
                  frame.length,
                  frame.length),
              frame));
      timeMs += 1_000;
    }
    return join(parts.toArray(byte[][]::new));
  }

  public static byte[] ints(int... values) {
    ByteBuffer out = ByteBuffer.allocate(4 * values.length);
    Arrays.stream(values).forEach(out::putInt);
    return out.array();
  }

  public static byte[] join(byte[]... parts) {
    ByteBuffer out = ByteBuffer.allocate(Arrays.stream(parts).mapToInt(part -> part.length).sum());
    Arrays.stream(parts).forEach(out::put);
    return out.array();
  }

  private static byte[] record(Flow flow, Form form) {
    byte[] src = address(flow.src);
    if (form == Form.IP_FIELDS && flow.vni == NO_VNI) {
      return tagged(
          src.length == 4 ? 3 : 4,
          join(
              ints(flow.frameBytes, TCP),
              src,
              address(flow.dst),
              ints(flow.srcPort, flow.dstPort, 0, 0)));
    }
    byte[] packet =
        ip(flow.src, flow.dst, TCP, ints(flow.srcPort << 16 | flow.dstPort, 1, 1, 0x5010_0200, 0));
    if (flow.vni != NO_VNI) {
      byte[] tunnelled = join(ints(0x0800_0000, flow.vni << 8), ethernet(Form.ETHERNET, packet));
      packet = ip("172.16.0.1", "172.16.0.2", UDP, udp(4_789, tunnelled));
    }
    int kind = form != Form.IP_HEADER ? 1 : packet[0] >> 4 == 4 ? 11 : 12;
    byte[] header = kind == 1 ? ethernet(form, packet) : packet;
    return tagged(1, join(ints(kind, flow.frameBytes, 4), opaque(header)));
  }

  private static byte[] ethernet(Form form, byte[] packet) {
    byte[] tags =
        form == Form.QINQ
            ? ints(0x88A8_0005, 0x8100_0007)
            : form == Form.VLAN ? ints(0x8100_0007) : ints();
    byte[] type = packet[0] >> 4 == 4 ? new byte[] {8, 0} : new byte[] {(byte) 0x86, (byte) 0xDD};
    return join(new byte[12], tags, type, packet);
  }

  /** An IPv6 packet has a header of destination options. */
  private static byte[] ip(String src, String dst, int protocol, byte[] payload) {
    byte[] from = address(src);
    return from.length == 4
        ? join(
            ints(0x4500_0000 | (20 + payload.length), 0, 64 << 24 | protocol << 16),
            from,
            address(dst),
            payload)
        : join(
            ints(0x6000_0000, (8 + payload.length) << 16 | 60 << 8 | 64),
            from,
            address(dst),
            ints(protocol << 24 | 0x0104, 0),
            payload);
  }

  private static byte[] udp(int port, byte[] payload) {
    return join(ints(50_000 << 16 | port, (8 + payload.length) << 16), payload);
  }

  private static byte[] opaque(byte[] body) {
    return join(ints(body.length), body, new byte[-body.length & 3]);
  }

  private static byte[] address(String literal) {
    if (!literal.matches("[\\d.]+|.*:.*")) {
      throw new IllegalArgumentException(literal + " is not a literal");
    }
    try {
      return InetAddress.getByName(literal).getAddress();
    } catch (UnknownHostException e) {
      throw new IllegalArgumentException(e);
    }
  }
}
