package io.chainstitch.traffic.sflow;

import io.chainstitch.wire.decode.Bytes;
import io.chainstitch.wire.packet.Packet;
import io.chainstitch.wire.packet.Packets;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.util.Arrays;

/** Finds the sFlow datagrams in a pcap or pcapng file: those to its usual port, or that look it. */
public final class Capture {
  /** Takes a datagram, the number of its packet from 1, and when it was captured. */
  public interface Listener {
    void accept(byte[] datagram, long packet, long timeMs);
  }

  private static final int SFLOW_PORT = 6_343;

  private final Packets packets;
  private final Listener listener;

  public Capture(InputStream in, Listener listener) {
    // A filter on the port lets only the first fragment of a datagram through.
    packets = Packets.withFirstFragments(in);
    this.listener = listener;
  }

  /** Throws {@link EOFException}, after the whole packets, if the file is cut short. */
  public void read() throws IOException {
    for (Packet packet = packets.next(); packet != null; packet = packets.next()) {
      Bytes data = packet.payload;
      // The version, and then the type of an IPv4 or an IPv6 address.
      boolean looksIt = data.i32(0) == Datagram.VERSION && (data.i32(4) == 1 || data.i32(4) == 2);
      if (packet.protocol == Packet.UDP
          && packet.hasTransport
          && (looksIt || packet.dstPort == SFLOW_PORT)) {
        listener.accept(
            Arrays.copyOfRange(data.array(), data.from(), data.to()),
            packets(),
            packet.timeUs / 1_000);
      }
    }
  }

  /** The packets read so far, of any kind. */
  public long packets() {
    return packets.frames();
  }
}
