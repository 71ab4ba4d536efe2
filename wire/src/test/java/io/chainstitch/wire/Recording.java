package io.chainstitch.wire;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import com.google.common.net.InetAddresses;
import io.chainstitch.wire.Capture.Frame;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;

/** Makes up a capture. Each packet comes a millisecond after the last. Texts have a char a byte. */
public final class Recording {
  public static final long START_US = 1_714_564_800_000_000L;
  public static final String CLIENT = "10.0.0.1";
  public static final String SERVER = "10.0.0.2";

  private static final int FIN = 0x01;
  private static final int SYN = 0x02;
  private static final int RST = 0x04;
  private static final int ACK = 0x10;

  private final List<Frame> frames = new ArrayList<>();
  private final Random random = new Random(1);
  private long nowUs = START_US;
  private int nextPort = 40_000;
  private boolean isDropping;

  /** One pair of ports. */
  public final class Link {
    private final String[] addresses;
    private final int[] ports;
    private final int[] next = {random.nextInt(), random.nextInt()};
    private final boolean isTcp;

    private Link(String client, String server, int port, boolean isTcp) {
      addresses = new String[] {client, server};
      ports = new int[] {1_024 + (nextPort++ - 1_024) % 64_000, port};
      this.isTcp = isTcp;
    }

    public Link send(String data) {
      return send(data.getBytes(ISO_8859_1));
    }

    public Link send(byte[] data) {
      return packet(0, ACK, data);
    }

    public Link reply(String data) {
      return reply(data.getBytes(ISO_8859_1));
    }

    public Link reply(byte[] data) {
      return packet(1, ACK, data);
    }

    /** The next packet arrives, but is not captured. */
    public Link dropped() {
      isDropping = true;
      return this;
    }

    public Link pause(long ms) {
      nowUs += 1_000 * ms;
      return this;
    }

    public Link syn() {
      return packet(0, SYN, new byte[0]);
    }

    public Link accept() {
      return packet(1, SYN | ACK, new byte[0]).packet(0, ACK, new byte[0]);
    }

    public Link clientCloses() {
      return packet(0, FIN | ACK, new byte[0]);
    }

    public Link serverCloses() {
      return packet(1, FIN | ACK, new byte[0]);
    }

    public Link serverResets() {
      return packet(1, RST | ACK, new byte[0]);
    }

    public Link close() {
      return clientCloses().serverCloses();
    }

    private Link packet(int side, int flags, byte[] data) {
      byte[] src = InetAddresses.forString(addresses[side]).getAddress();
      byte[] dst = InetAddresses.forString(addresses[1 - side]).getAddress();
      int length = (isTcp ? 20 : 8) + data.length;
      byte protocol = (byte) (isTcp ? 6 : 17);
      ByteBuffer out = ByteBuffer.allocate(14 + (src.length == 4 ? 20 : 40) + length).position(12);
      if (src.length == 4) {
        out.putChar((char) 0x0800).putInt(0x4500 << 16 | 20 + length).putChar((char) frames.size());
        out.putChar((char) 0).put((byte) 64).put(protocol).putChar((char) 0);
      } else {
        out.putChar((char) 0x86DD)
            .putInt(6 << 28)
            .putChar((char) length)
            .put(protocol)
            .put((byte) 64);
      }
      out.put(src).put(dst).putChar((char) ports[side]).putChar((char) ports[1 - side]);
      if (isTcp) {
        out.putInt(next[side]).putInt(flags == SYN ? 0 : next[1 - side]);
        out.putChar((char) (5 << 12 | flags)).putInt(0xFFFF << 16).putChar((char) 0);
      } else {
        out.putInt(length << 16);
      }
      next[side] += data.length + ((flags & (SYN | FIN)) == 0 ? 0 : 1);
      nowUs += 1_000;
      if (!isDropping) {
        frames.add(new Frame(nowUs, out.put(data).array()));
      }
      isDropping = false;
      return this;
    }
  }

  public Link connect(int port) {
    return connect(CLIENT, SERVER, port);
  }

  public Link connect(String client, String server, int port) {
    return older(client, server, port).syn().accept();
  }

  /** A connection whose opening is not in the capture. */
  public Link older(int port) {
    return older(CLIENT, SERVER, port);
  }

  public Link older(String client, String server, int port) {
    return new Link(client, server, port, true);
  }

  public Link udp(int port) {
    return udp(SERVER, port);
  }

  public Link udp(String server, int port) {
    return new Link(CLIENT, server, port, false);
  }

  /** The time of the last packet. */
  public long nowUs() {
    return nowUs;
  }

  public Capture capture() {
    return new Capture(Capture.ETHERNET, new ArrayList<>(frames));
  }
}
