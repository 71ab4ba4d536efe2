package io.chainstitch.traffic.sflow;

import io.chainstitch.call.Ip;
import io.chainstitch.wire.packet.Packet;

/** The ends of a sampled packet. Its ports are 0 where it has none, or they were cut off. */
public final class SampledPacket {
  public static final int NO_VNI = Packet.NO_VNI;

  public final Ip src;
  public final Ip dst;
  int srcPort;
  int dstPort;
  int srcVni = NO_VNI;
  int dstVni = NO_VNI;

  SampledPacket(Ip src, Ip dst) {
    this.src = src;
    this.dst = dst;
  }

  public int portAt(Ip end) {
    return end.equals(src) ? srcPort : dstPort;
  }

  /** The two differ where the switch routed it from one virtual network to another. */
  public int vniAt(Ip end) {
    return end.equals(src) ? srcVni : dstVni;
  }
}
