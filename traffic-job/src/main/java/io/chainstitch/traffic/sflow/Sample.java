package io.chainstitch.traffic.sflow;

import static io.chainstitch.traffic.sflow.Datagram.opaque;
import static io.chainstitch.traffic.sflow.Datagram.skip;
import static io.chainstitch.traffic.sflow.Datagram.unsigned;
import static io.chainstitch.traffic.sflow.SampledPacket.NO_VNI;

import com.google.common.math.LongMath;
import io.chainstitch.call.Ip;
import io.chainstitch.wire.packet.Packet;
import io.chainstitch.wire.packet.Packet.Content;
import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;

/** One flow sample: a packet that stands for as many as its sampling rate. */
public final class Sample {
  private static final int RAW_HEADER = 1;
  private static final int ETHERNET_DATA = 2;
  private static final int IPV4_DATA = 3;
  private static final int IPV6_DATA = 4;
  private static final int EGRESS_VNI = 1_029;
  private static final int INGRESS_VNI = 1_030;
  private static final int VNI_BITS = 24;
  private static final int HEADER_OF_ETHERNET = 1;
  private static final int HEADER_OF_IPV4 = 11;
  private static final int HEADER_OF_IPV6 = 12;
  private static final int COMPACT_INDEX_BITS = 30;
  private static final long NO_INTERFACE = -1;

  private final long rate;
  private final long input;
  private final long output;
  private long frameBytes;
  private @Nullable SampledPacket packet;

  /** Throws {@link BufferUnderflowException} if it is unreadable. */
  Sample(ByteBuffer in, boolean expanded) {
    skip(in, expanded ? 12 : 8);
    rate = unsigned(in);
    skip(in, 8);
    input = readInterface(in, expanded);
    output = readInterface(in, expanded);
    ByteBuffer[] records = new ByteBuffer[IPV6_DATA + 1];
    int ingress = NO_VNI;
    int egress = NO_VNI;
    for (long left = unsigned(in); left > 0; left--) {
      int format = in.getInt();
      ByteBuffer record = opaque(in);
      if (format > 0 && format < records.length && records[format] == null) {
        records[format] = record;
      } else if (format == INGRESS_VNI) {
        ingress = readVni(record);
      } else if (format == EGRESS_VNI) {
        egress = readVni(record);
      }
    }
    readPacket(records);
    // A switch that wraps or unwraps the packet itself samples it bare, and names its network
    // apart.
    if (packet != null && packet.srcVni == NO_VNI) {
      packet.srcVni = ingress != NO_VNI ? ingress : egress;
      packet.dstVni = egress != NO_VNI ? egress : ingress;
    }
    if (rate == 0) {
      throw new BufferUnderflowException();
    }
  }

  /** Null for a frame that holds no IP, such as ARP. */
  public @Nullable SampledPacket packet() {
    return packet;
  }

  public long bytes() {
    return LongMath.saturatedMultiply(frameBytes, rate);
  }

  public boolean passed(long ifIndex) {
    return input == ifIndex || output == ifIndex;
  }

  /** The other formats say that the packet was dropped, or left by several interfaces. */
  private static long readInterface(ByteBuffer in, boolean expanded) {
    long first = unsigned(in);
    long value = expanded ? unsigned(in) : first;
    return (expanded ? first : first >> COMPACT_INDEX_BITS) == 0 ? value : NO_INTERFACE;
  }

  /** A tunnel that has no key says 0, and GRE's key can be too long for one. */
  private static int readVni(ByteBuffer record) {
    int vni = record.remaining() < Integer.BYTES ? 0 : record.getInt();
    return vni == 0 || vni >>> VNI_BITS != 0 ? NO_VNI : vni;
  }

  /** A header says most: only it shows what is inside a tunnel. */
  private void readPacket(ByteBuffer[] records) {
    boolean isV4 = records[IPV4_DATA] != null;
    ByteBuffer fields = records[isV4 ? IPV4_DATA : IPV6_DATA];
    if (records[RAW_HEADER] != null && readHeader(records[RAW_HEADER])) {
      return;
    }
    if (fields == null) {
      throw new BufferUnderflowException();
    }
    long ipBytes = unsigned(fields);
    if (frameBytes == 0) {
      frameBytes = records[ETHERNET_DATA] != null ? unsigned(records[ETHERNET_DATA]) : ipBytes;
    }
    int protocol = fields.getInt();
    packet = new SampledPacket(Ip.read(fields, isV4), Ip.read(fields, isV4));
    if (Packet.hasPorts(protocol)) {
      packet.srcPort = fields.getInt() & 0xFFFF;
      packet.dstPort = fields.getInt() & 0xFFFF;
    }
  }

  /** False for a header of a kind that is not known here. */
  private boolean readHeader(ByteBuffer in) {
    int kind = in.getInt();
    frameBytes = unsigned(in);
    if (kind != HEADER_OF_ETHERNET && kind != HEADER_OF_IPV4 && kind != HEADER_OF_IPV6) {
      return false;
    }
    skip(in, Integer.BYTES);
    ByteBuffer header = opaque(in);
    Packet read = new Packet();
    int link = kind == HEADER_OF_ETHERNET ? Packet.ETHERNET : Packet.RAW_IP;
    int from = header.arrayOffset() + header.position();
    Content content = read.read(link, header.array(), from, from + header.remaining());
    content = content == Content.IP && read.isOverlay() ? read.enter() : content;
    if (content == Content.UNREADABLE) {
      throw new BufferUnderflowException();
    }
    if (content == Content.IP) {
      packet = new SampledPacket(read.src(), read.dst());
      packet.srcPort = read.srcPort;
      packet.dstPort = read.dstPort;
      packet.srcVni = read.vni;
      packet.dstVni = read.vni;
    }
    return true;
  }
}
