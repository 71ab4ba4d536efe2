package io.chainstitch.benchmarks.chaos;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.net.InetAddresses;
import io.chainstitch.oracle.DetailedRow;
import io.chainstitch.oracle.Row;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;

/** A growing packet capture, with an HTTP connection for each call, and the agent's feed of it. */
final class Capture {
  private static final int RAW_IP = 101;
  private static final byte[] HEADER =
      ByteBuffer.allocate(24)
          .putLong(0xA1B2C3D4_00020004L)
          .putLong(0)
          .putInt(0xFFFF)
          .putInt(RAW_IP)
          .array();
  private static final int PORT = 8_080;
  private static final int FIN = 0x01;
  private static final int SYN = 0x02;
  private static final int ACK = 0x10;

  private final List<byte[]> connections = Collections.synchronizedList(new ArrayList<>());
  private final Random random = new Random(0);
  private volatile int fedFrom;
  private volatile int spooled;

  /** Returns the call as a reader of the capture should see it. */
  DetailedRow add(Row call, long request) {
    Connection tcp = new Connection(call, 20_000 + connections.size() % 40_000);
    tcp.send(0, call.start(), SYN, "");
    tcp.send(1, call.start(), SYN | ACK, "");
    tcp.send(0, call.start(), ACK, "GET /orders/" + request + " HTTP/1.1\r\n\r\n");
    tcp.send(1, call.end(), ACK | FIN, "HTTP/1.1 200 OK\r\nContent-Length: 0\r\n\r\n");
    tcp.send(0, call.end(), ACK | FIN, "");
    connections.add(tcp.packets.toByteArray());
    Row seen =
        Row.call(call.start() + "000-" + tcp.ports[0])
            .from(call.src())
            .to(call.dst())
            .between(call.start(), call.end());
    return new DetailedRow(seen, call.dst() + ":" + PORT, "GET /orders/{id}", "200", "");
  }

  /** The agent that is being fed has spooled so many calls, and must not lose them. */
  void noteSpooled(int calls) {
    spooled = fedFrom + calls;
  }

  /** Feeds a new agent from the first call that none is known to have spooled, until it dies. */
  void feed(Process agent) {
    int first = spooled;
    fedFrom = first;
    try (OutputStream out = agent.getOutputStream()) {
      out.write(HEADER);
      for (int next = first; agent.isAlive(); Thread.sleep(50)) {
        while (next < connections.size()) {
          out.write(connections.get(next++));
        }
        out.flush();
      }
    } catch (IOException | InterruptedException killed) {
      // Its successor gets a feed of its own.
    }
  }

  void writeTo(OutputStream out) throws IOException {
    out.write(HEADER);
    for (byte[] connection : connections) {
      out.write(connection);
    }
  }

  /** End 0 is the client, and end 1 the server. */
  private final class Connection {
    final ByteArrayOutputStream packets = new ByteArrayOutputStream();
    final int[] ports;
    private final List<String> hosts;
    private final int[] sequences = {random.nextInt(), random.nextInt()};

    Connection(Row call, int clientPort) {
      hosts = List.of(call.src(), call.dst());
      ports = new int[] {clientPort, PORT};
    }

    void send(int from, long timeMs, int flags, String text) {
      int to = 1 - from;
      int length = 40 + text.length();
      ByteBuffer packet = ByteBuffer.allocate(16 + length);
      packet.putInt((int) (timeMs / 1_000)).putInt((int) (timeMs % 1_000 * 1_000));
      packet.putInt(length).putInt(length);
      packet.putInt(0x4500_0000 | length).putLong(0x0000_4000_4006_0000L);
      packet.put(InetAddresses.forString(hosts.get(from)).getAddress());
      packet.put(InetAddresses.forString(hosts.get(to)).getAddress());
      packet.putInt(ports[from] << 16 | ports[to]);
      packet.putInt(sequences[from]).putInt(flags == SYN ? 0 : sequences[to]);
      packet.putInt(0x5000_FFFF | flags << 16).putInt(0).put(text.getBytes(UTF_8));
      sequences[from] += text.length() + Integer.bitCount(flags & (SYN | FIN));
      packets.writeBytes(packet.array());
    }
  }
}
