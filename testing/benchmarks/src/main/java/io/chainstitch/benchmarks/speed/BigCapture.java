package io.chainstitch.benchmarks.speed;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.PriorityQueue;
import java.util.Random;
import java.util.zip.GZIPInputStream;

/** Writes a capture of any length, in Ethernet and IPv4. */
final class BigCapture {
  private static final long START_US = 1_714_564_800_000_000L;
  private static final int IP_AT = 14;
  private static final int TRANSPORT_AT = 34;
  private static final int SYN = 0x02;
  private static final int ACK = 0x10;
  private static final int FIN = 0x01;

  private static final int GATEWAYS = 8;
  private static final int POOL = 64;
  private static final int CALLS_OF_A_CONNECTION = 500;
  private static final long BETWEEN_REQUESTS_US = 400;

  @SuppressWarnings("ArrayRecordComponent") // Frames are never compared.
  private record Frame(long timeUs, long order, byte[] bytes) {}

  private final OutputStream out;
  private final long wanted;
  private final Random random = new Random(Scenario.SEED);
  private final ByteBuffer header = ByteBuffer.allocate(24).order(ByteOrder.LITTLE_ENDIAN);
  private final PriorityQueue<Frame> coming =
      new PriorityQueue<>(Comparator.comparingLong(Frame::timeUs).thenComparingLong(Frame::order));
  private long made;
  private long written;
  private int ports;

  BigCapture(OutputStream out, long packets) throws IOException {
    this.out = out;
    wanted = packets;
    out.write(
        header.putInt(0xA1B2C3D4).putInt(0x40002).putLong(0).putInt(1 << 18).putInt(1).array());
  }

  /**
   * Clients call gateways, which call two services each, with JSON on connections that are kept.
   */
  void writeHttp() throws IOException {
    Connection[] pools = new Connection[3 * GATEWAYS * POOL];
    for (long request = 0; written < wanted; request++) {
      long nowUs = START_US + request * BETWEEN_REQUESTS_US;
      int slot = (int) (request % (GATEWAYS * POOL));
      int gateway = 0x0A000100 + slot % GATEWAYS;
      for (int tier = 0; tier < 3; tier++) {
        Connection kept = pools[3 * slot + tier];
        if (kept == null || kept.calls == CALLS_OF_A_CONNECTION) {
          if (kept != null) {
            kept.add(nowUs, 0, FIN | ACK, "").add(nowUs, 1, FIN | ACK, "");
          }
          int client = tier == 0 ? 0x0A010000 + slot : gateway;
          pools[3 * slot + tier] = new Connection(client, gateway + 256 * tier, nowUs);
        }
      }
      int cart = 1_000 + random.nextInt(900_000);
      long cartUs = nowUs + 200 + random.nextInt(200);
      long stockUs =
          pools[3 * slot + 1].call("/cart/" + cart, cart, cartUs, 500 + random.nextInt(1_500));
      long endUs =
          pools[3 * slot + 2].call(
              "/stock?cart=" + cart, cart, stockUs + 100, 500 + random.nextInt(2_500));
      pools[3 * slot].call("/checkout/" + cart, cart, nowUs + 50, endUs + 100 - nowUs);
      while (!coming.isEmpty() && coming.peek().timeUs <= nowUs) {
        Frame next = coming.remove();
        write(next.timeUs, next.bytes);
      }
    }
  }

  /**
   * A real recording over and over, each time between other hosts and with its pauses cut short.
   */
  void repeat(Path recording) throws IOException {
    List<byte[]> frames = new ArrayList<>();
    try (InputStream in = new GZIPInputStream(Files.newInputStream(recording))) {
      ByteBuffer file = ByteBuffer.wrap(in.readAllBytes()).order(ByteOrder.LITTLE_ENDIAN);
      for (file.position(24); file.hasRemaining(); ) {
        byte[] frame = new byte[file.getInt(file.position() + 8)];
        file.position(file.position() + 16).get(frame);
        if (frame[IP_AT] == 0x45) {
          frames.add(frame);
        }
      }
    }
    char serverPort = ByteBuffer.wrap(frames.get(0)).getChar(TRANSPORT_AT + 2);
    for (int copy = 0; written < wanted; copy++) {
      int shift = random.nextInt();
      for (byte[] original : frames) {
        ByteBuffer frame = ByteBuffer.wrap(original.clone());
        int toServer = frame.getChar(TRANSPORT_AT) == serverPort ? 0 : 4;
        frame.putInt(IP_AT + 16 - toServer, 0x0A010000 + copy % 50_000);
        frame.putInt(IP_AT + 12 + toServer, 0x0A000100 + copy % GATEWAYS);
        if (frame.get(IP_AT + 9) == 6) {
          frame.putInt(TRANSPORT_AT + 4, frame.getInt(TRANSPORT_AT + 4) + shift);
          frame.putInt(TRANSPORT_AT + 8, frame.getInt(TRANSPORT_AT + 8) + shift);
        } else {
          // With the same DNS id, the copies would be one request, seen many times.
          frame.putChar(TRANSPORT_AT + 8, (char) (frame.getChar(TRANSPORT_AT + 8) + copy));
        }
        write(START_US + 100 * written, frame.array());
      }
    }
  }

  private void write(long timeUs, byte[] frame) throws IOException {
    if (written++ < wanted) {
      header.clear().putInt((int) (timeUs / 1_000_000)).putInt((int) (timeUs % 1_000_000));
      out.write(header.putInt(frame.length).putInt(frame.length).array(), 0, 16);
      out.write(frame);
    }
  }

  private final class Connection {
    private final int[] addresses;
    private final int[] portPair = {20_000 + ports++ % 40_000, 8_080};
    private final int[] next = {random.nextInt(), random.nextInt()};
    int calls;

    Connection(int client, int server, long nowUs) {
      addresses = new int[] {client, server};
      add(nowUs, 0, SYN, "").add(nowUs, 1, SYN | ACK, "").add(nowUs, 0, ACK, "");
    }

    /** Returns its end. Most replies are acknowledged by a packet of their own. */
    long call(String target, int cart, long startUs, long tookUs) {
      String body =
          "{\"cart\":" + cart + ",\"items\":" + random.nextInt(9) + ",\"currency\":\"EUR\"}";
      add(
          startUs,
          0,
          ACK,
          "GET "
              + target
              + " HTTP/1.1\r\nHost: shop.internal:8080\r\n"
              + "User-Agent: okhttp/4.12.0\r\nAccept: application/json\r\nAccept-Encoding: gzip\r\n\r\n");
      add(
          startUs + tookUs,
          1,
          ACK,
          "HTTP/1.1 200 OK\r\nServer: nginx\r\nDate: Wed, 01 May 2024 12:00:00 GMT\r\n"
              + ("Content-Type: application/json\r\nContent-Length: "
                  + body.length()
                  + "\r\n\r\n"
                  + body));
      if (++calls % 4 > 0) {
        add(startUs + tookUs + 20, 0, ACK, "");
      }
      return startUs + tookUs;
    }

    Connection add(long timeUs, int side, int flags, String data) {
      ByteBuffer frame = ByteBuffer.allocate(TRANSPORT_AT + 20 + data.length()).position(12);
      frame.putChar((char) 0x0800).putInt(0x4500 << 16 | (40 + data.length())).putInt(0x4000);
      frame.putInt(0x4006 << 16).putInt(addresses[side]).putInt(addresses[1 - side]);
      frame.putChar((char) portPair[side]).putChar((char) portPair[1 - side]);
      frame.putInt(next[side]).putInt(flags == SYN ? 0 : next[1 - side]);
      frame.putChar((char) (5 << 12 | flags)).putInt(0xFFFF << 16).putChar((char) 0);
      next[side] += data.length() + ((flags & (SYN | FIN)) == 0 ? 0 : 1);
      coming.add(new Frame(timeUs, made++, frame.put(data.getBytes(ISO_8859_1)).array()));
      return this;
    }
  }
}
