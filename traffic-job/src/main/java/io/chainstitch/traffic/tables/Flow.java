package io.chainstitch.traffic.tables;

import com.google.common.math.LongMath;
import io.chainstitch.bytes.ByteReader;
import io.chainstitch.bytes.ByteWriter;
import io.chainstitch.call.Ip;
import io.chainstitch.traffic.sflow.SampledPacket;
import java.util.Comparator;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** What went to and from an inside address, port and VNI. Those three are its identity. */
final class Flow implements Comparable<Flow> {
  private static final Comparator<Flow> ORDER =
      Comparator.<Flow, Ip>comparing(flow -> flow.address)
          .thenComparingInt(flow -> flow.port)
          .thenComparingInt(flow -> flow.vni);

  final Ip address;
  final int port;
  final int vni;
  long bytes;
  long samples;

  Flow(Ip address, int port, int vni, long bytes, long samples) {
    this.address = address;
    this.port = port;
    this.vni = vni;
    this.bytes = bytes;
    this.samples = samples;
  }

  static Flow read(ByteReader in) {
    return new Flow(
        Ip.read(in),
        in.readVarInt(),
        in.readVarInt() + SampledPacket.NO_VNI,
        in.readVarLong(),
        in.readVarLong());
  }

  void writeTo(ByteWriter out) {
    address.writeTo(out);
    out.writeVarLong(port)
        .writeVarLong((long) vni - SampledPacket.NO_VNI)
        .writeVarLong(bytes)
        .writeVarLong(samples);
  }

  /** The same counts, with less to tell them apart by. */
  Flow as(int otherPort, int otherVni) {
    return new Flow(address, otherPort, otherVni, bytes, samples);
  }

  void addTo(Map<Flow, Flow> sums) {
    Flow sum = sums.putIfAbsent(this, this);
    if (sum != null) {
      sum.bytes = LongMath.saturatedAdd(sum.bytes, bytes);
      sum.samples += samples;
    }
  }

  @Override
  public int compareTo(Flow other) {
    return ORDER.compare(this, other);
  }

  @Override
  public boolean equals(@Nullable Object other) {
    if (!(other instanceof Flow)) {
      return false;
    }
    Flow that = (Flow) other;
    return port == that.port && vni == that.vni && address.equals(that.address);
  }

  @Override
  public int hashCode() {
    return (address.hashCode() * 92_821 + port) * 92_821 + vni;
  }
}
