package io.chainstitch.wire.packet;

import io.chainstitch.call.Ip;
import io.chainstitch.wire.decode.Bytes;
import java.nio.ByteBuffer;

/** The headers of one IP packet, read from as much of a frame as was captured. It is reused. */
public final class Packet {
  public static final int ETHERNET = 1;
  public static final int RAW_IP = 101;

  public static final int TCP = 6;
  public static final int UDP = 17;
  public static final int NO_VNI = -1;

  public static final int FIN = 0x01;
  public static final int SYN = 0x02;
  public static final int RST = 0x04;
  public static final int ACK = 0x10;

  /** What a frame turned out to hold. */
  public enum Content {
    IP,
    /** Such as ARP. */
    OTHER,
    /** It ends before its addresses, or its header is none of IP's. */
    UNREADABLE,
    UNKNOWN_LINK
  }

  /** Which way it passed the machine that captured it. Only Linux's own headers say. */
  public enum Way {
    UNKNOWN,
    IN,
    OUT,
    LOOPBACK
  }

  private static final int ICMP = 1;
  private static final int IP_IN_IP = 4;
  private static final int IPV6_IN_IP = 41;
  private static final int GRE = 47;
  private static final int ICMP6 = 58;
  private static final int SCTP = 132;
  private static final int IPV4_TYPE = 0x0800;
  private static final int IPV6_TYPE = 0x86DD;
  private static final int ETHERNET_TYPE = 0x6558;
  private static final int VXLAN_PORT = 4_789;
  private static final int LINUX_VXLAN_PORT = 8_472;
  private static final int GENEVE_PORT = 6_081;
  private static final int NFLOG_PAYLOAD = 9;

  /** What follows the last header that was read. */
  public final Bytes payload = new Bytes();

  public long timeUs;
  public Way way = Way.UNKNOWN;
  public long srcHigh;
  public long srcLow;
  public long dstHigh;
  public long dstLow;
  public int protocol;

  /** They are 0 where the packet has none, or they are cut off. */
  public int srcPort;

  public int dstPort;
  public int sequence;
  public int acknowledged;
  public int flags;
  public int vni;

  /** Whether the whole header of TCP or UDP was there. */
  public boolean hasTransport;

  /** How many bytes at its end were not captured. */
  public int missingBytes;

  /** Where in the payload's array IP's headers end. */
  int transportFrom;

  int fragmentId;
  int fragmentOffset;
  boolean hasMoreFragments;

  /** Reads a frame of one of the link types that tcpdump writes on Linux, the BSDs and macOS. */
  public Content read(int linkType, byte[] frame, int from, int to) {
    Bytes in = payload.wrap(frame, from, to);
    way = Way.UNKNOWN;
    vni = NO_VNI;
    switch (linkType) {
      case ETHERNET:
        return readType(ETHERNET_TYPE, 0);
      case 0:
      case 108:
        in.skip(Integer.BYTES);
        return readIp();
      case 12:
      case 14:
      case RAW_IP:
      case 228:
      case 229:
        return readIp();
      case 113:
        way = way(in.u16(2), in.u16(0));
        return readType(in.u16(14), 16);
      case 276:
        way = way(in.u16(8), in.u8(10));
        return readType(in.u16(0), 20);
      case 239:
        return readNflog();
      default:
        return Content.UNKNOWN_LINK;
    }
  }

  /** Whether it is VXLAN or Geneve, which name a network, or its header is cut off. */
  public boolean isOverlay() {
    if (protocol != UDP || fragmentOffset > 0) {
      return false;
    }
    boolean isCut = payload.size() < Long.BYTES;
    return (dstPort == VXLAN_PORT || dstPort == LINUX_VXLAN_PORT)
        ? isCut || (payload.u8(0) & 0x08) != 0
        : dstPort == GENEVE_PORT && payload.u8(0) >> 6 == 0;
  }

  public boolean isTunnel() {
    return protocol == IP_IN_IP || protocol == IPV6_IN_IP || protocol == GRE || isOverlay();
  }

  /** Becomes the packet that this tunnel's carries. */
  public Content enter() {
    Bytes in = payload;
    if (protocol == UDP) {
      vni = in.u24(4);
      return dstPort == GENEVE_PORT
          ? readType(in.u16(2), 8 + 4 * (in.u8(0) & 0x3F))
          : readType(ETHERNET_TYPE, 8);
    } else if (protocol != GRE) {
      return readIp();
    }
    // A checksum, a key and a number may each follow. Mirrored frames have ERSPAN's header too.
    int header = 4 + 4 * Integer.bitCount(in.u8(0) & 0xB0);
    if (in.u16(2) == 0x88BE) {
      return readType(ETHERNET_TYPE, header + ((in.u8(0) & 0x10) == 0 ? 0 : 8));
    } else if (in.u16(2) == 0x22EB) {
      return readType(ETHERNET_TYPE, header + 12 + 8 * (in.u8(header + 11) & 1));
    }
    return readType(in.u16(2), header);
  }

  /**
   * If this is ICMP's word that a port is closed or forbidden, it becomes the packet that was
   * refused, of which the ports and the sequence number are known.
   */
  public boolean enterRefused() {
    int code = payload.u8(1);
    boolean isRefusal =
        protocol == ICMP
            ? payload.u8(0) == 3 && (code == 3 || code == 9 || code == 10 || code == 13)
            : protocol == ICMP6 && payload.u8(0) == 1 && (code == 1 || code == 4);
    payload.skip(Long.BYTES);
    return isRefusal && readIp() == Content.IP && protocol == TCP;
  }

  /** Whether it goes to a group, or to all. Nobody in particular is then called. */
  public boolean isForMany() {
    boolean isV4 = dstHigh == 0 && dstLow >>> Integer.SIZE == 0xFFFF;
    return isV4 ? (int) dstLow >>> 28 >= 0xE : dstHigh >>> 56 == 0xFF;
  }

  public boolean has(int flag) {
    return (flags & flag) != 0;
  }

  public Ip src() {
    return address(srcHigh, srcLow);
  }

  public Ip dst() {
    return address(dstHigh, dstLow);
  }

  public static boolean hasPorts(int protocol) {
    return protocol == TCP || protocol == UDP || protocol == SCTP;
  }

  /** IPv4 is in its mapped form. */
  public static Ip address(long high, long low) {
    return Ip.read(ByteBuffer.allocate(16).putLong(0, high).putLong(Long.BYTES, low), false);
  }

  boolean isFragment() {
    return hasMoreFragments || fragmentOffset > 0;
  }

  /** The payload is what follows IP's headers. */
  void readTransport() {
    Bytes in = payload;
    boolean hasPorts = hasPorts(protocol) && fragmentOffset == 0 && in.size() >= Integer.BYTES;
    srcPort = hasPorts ? in.u16(0) : 0;
    dstPort = hasPorts ? in.u16(2) : 0;
    hasTransport = false;
    if (hasPorts && protocol == TCP) {
      sequence = in.i32(4);
      acknowledged = in.i32(8);
      flags = in.u8(13);
      int header = 4 * (in.u8(12) >> 4);
      // Options that were cut off do no harm.
      hasTransport = header >= 20 && in.size() > 13 && header <= in.size() + missingBytes;
      missingBytes -= hasTransport ? Math.max(0, header - in.size()) : 0;
      in.skip(header);
    } else if (hasPorts && protocol == UDP) {
      hasTransport = in.size() >= Long.BYTES;
      in.skip(Long.BYTES);
    }
  }

  private static Way way(int device, int packetType) {
    return device == 772 ? Way.LOOPBACK : packetType == 4 ? Way.OUT : Way.IN;
  }

  /** Reads what has this EtherType and starts at the offset, under any tags and labels. */
  private Content readType(int etherType, int offset) {
    Bytes in = payload;
    int type = etherType;
    int at = offset;
    while (at <= in.size()) {
      if (type == IPV4_TYPE || type == IPV6_TYPE) {
        in.skip(at);
        return readIp();
      } else if (type == ETHERNET_TYPE) {
        type = in.u16(at + 12);
        at += 14;
      } else if (type == 0x8100 || type == 0x88A8 || type == 0x9100) {
        type = in.u16(at + 2);
        at += 4;
      } else if (type == 0x8847) {
        // MPLS does not say what follows its last label.
        int version = in.u8(at + 4) >> 4;
        type = (in.u8(at + 2) & 1) == 0 ? type : version == 4 || version == 6 ? IPV4_TYPE : 0;
        at += 4;
      } else if (type == 0x8864) {
        type = in.u16(at + 6) == 0x21 || in.u16(at + 6) == 0x57 ? IPV4_TYPE : 0;
        at += 8;
      } else {
        return Content.OTHER;
      }
    }
    return Content.UNREADABLE;
  }

  /** Its attributes are in the byte order of the machine that captured, and have small types. */
  private Content readNflog() {
    Bytes in = payload;
    for (in.skip(4); in.size() >= 4; ) {
      boolean isLittleEndian = in.u8(2) != 0 && in.u8(2) != 0x80;
      int length = isLittleEndian ? in.u16le(0) : in.u16(0);
      if ((isLittleEndian ? in.u16le(2) : in.u16(2)) == NFLOG_PAYLOAD) {
        in.wrap(in, 4, length - 4);
        return readIp();
      }
      in.skip(Math.max(4, length + (-length & 3)));
    }
    return Content.OTHER;
  }

  private Content readIp() {
    Bytes in = payload;
    int first = in.u8(0);
    if (first >> 4 == 4 && (first & 0xF) >= 5 && in.size() >= 20) {
      fragmentId = in.u16(4);
      fragmentOffset = 8 * (in.u16(6) & 0x1FFF);
      hasMoreFragments = (in.u8(6) & 0x20) != 0;
      protocol = in.u8(9);
      srcHigh = 0;
      dstHigh = 0;
      srcLow = 0xFFFFL << Integer.SIZE | in.u32(12);
      dstLow = 0xFFFFL << Integer.SIZE | in.u32(16);
      endAt(in.u16(2));
      in.skip(4L * (first & 0xF));
    } else if (first >> 4 == 6 && in.size() >= 40) {
      readIpv6();
    } else {
      return Content.UNREADABLE;
    }
    transportFrom = in.from();
    readTransport();
    return Content.IP;
  }

  private void readIpv6() {
    Bytes in = payload;
    protocol = in.u8(6);
    srcHigh = in.i64(8);
    srcLow = in.i64(16);
    dstHigh = in.i64(24);
    dstLow = in.i64(32);
    fragmentOffset = 0;
    hasMoreFragments = false;
    endAt(in.u16(4) == 0 ? 0 : 40 + in.u16(4));
    in.skip(40);
    // Hop-by-hop, routing, fragment, authentication and destination headers may come first.
    while ((protocol == 0 || protocol == 43 || protocol == 44 || protocol == 51 || protocol == 60)
        && in.size() >= Long.BYTES
        && !isFragment()) {
      int length = protocol == 44 ? 8 : protocol == 51 ? 4 * in.u8(1) + 8 : 8 * in.u8(1) + 8;
      if (protocol == 44) {
        fragmentOffset = in.u16(2) & ~7;
        hasMoreFragments = (in.u8(3) & 1) != 0;
        fragmentId = in.i32(4);
      }
      protocol = in.u8(0);
      in.skip(length);
    }
  }

  /** A frame may be padded. A packet that the card has yet to split may state no length. */
  private void endAt(int length) {
    missingBytes = Math.max(0, length - payload.size());
    if (length > 0) {
      payload.wrap(payload, 0, length);
    }
  }
}
