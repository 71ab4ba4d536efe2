package io.chainstitch.formats.pcap;

import com.google.common.base.Joiner;
import java.io.IOException;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Consumer;
import java.util.function.ObjLongConsumer;

/**
 * The open connections of one capture, and what the user should hear of those that gave no calls.
 */
final class Connections implements Dialog.Listener {
  private static final int MAX_CONNECTIONS = 100_000;
  private static final int MAX_PORTS_NAMED = 5;
  private static final long SILENCE_US = 1_000_000;

  private final ObjLongConsumer<Exchange> calls;
  private final Consumer<String> notes;

  /** The one that was used longest ago comes first. */
  private final Map<Long, Connection> open = new LinkedHashMap<>(16, 0.75f, true);

  private final Set<Long> tlsPorts = new TreeSet<>();
  private final Set<Long> http2Ports = new TreeSet<>();
  private final Set<String> said = new TreeSet<>();
  private long lastFrame;
  private long nowUs;
  private long sweptUs;
  private long ended;
  private long lost;
  private boolean hasData;
  private boolean hasCutPackets;

  Connections(ObjLongConsumer<Exchange> calls, Consumer<String> notes) {
    this.calls = calls;
    this.notes = notes;
  }

  void read(Dissection packet) {
    lastFrame = packet.number(TsharkField.FRAME);
    nowUs = packet.timeUs;
    if (Math.abs(nowUs - sweptUs) > SILENCE_US) {
      sweptUs = nowUs;
      silenceBefore(nowUs - SILENCE_US);
    }
    long key = packet.number(TsharkField.CONNECTION);
    Connection connection = open.computeIfAbsent(key, unused -> new Connection(packet, this));
    if (!connection.read(packet)) {
      open.remove(key);
    } else if (open.size() > MAX_CONNECTIONS) {
      Iterator<Connection> all = open.values().iterator();
      all.next().close(nowUs, false);
      all.remove();
    }
    hasData |= packet.length > 0;
    hasCutPackets |= packet.isCut();
    if (!connection.isUnderstood() && packet.length > 0) {
      if (isTls(packet)) {
        remember(connection.serverPort(), tlsPorts);
      } else if (!connection.sawOpening() && Http2.startsWithReply(packet)) {
        remember(packet.number(TsharkField.SRC_PORT), http2Ports);
      }
    }
  }

  long lastFrame() {
    return lastFrame;
  }

  /** A live capture has had no packet for a while. */
  void pause() {
    silenceBefore(Long.MAX_VALUE);
    advise();
  }

  /** Says what cannot be read, once. A live capture has no end to wait for. */
  void advise() {
    if (!tlsPorts.isEmpty() && said.add("tls")) {
      notes.accept("the traffic to " + name(tlsPorts) + " is TLS, which cannot be read");
    }
    if (!http2Ports.isEmpty() && said.add("http2")) {
      notes.accept(olderHttp2());
    }
    if (hasCutPackets && said.add("cut")) {
      notes.accept(
          "it holds only the start of some packets, so calls are missing or end early; capture with -s 0");
    }
  }

  void finish() throws IOException {
    open.values().forEach(connection -> connection.close(nowUs, false));
    if (ended + lost == 0 && !http2Ports.isEmpty()) {
      throw new IOException(olderHttp2());
    }
    if (ended + lost == 0 && !tlsPorts.isEmpty()) {
      throw new IOException(
          ("its traffic, to "
                  + name(tlsPorts)
                  + ", is encrypted with TLS; capture behind the proxy")
              + " that ends TLS, or read that proxy's log with --input-format nginx or envoy");
    }
    advise();
    if (lost > 0) {
      notes.accept("requests left out because the capture does not hold their reply: " + lost);
    } else if (ended == 0 && hasData) {
      throw new IOException(
          "it holds no request in HTTP, gRPC, PostgreSQL, MySQL, Redis, MongoDB or CQL that can be read");
    }
  }

  @Override
  public void ended(Exchange exchange, long endUs) {
    ended++;
    // Packets from several queues of a card can be stamped a little out of order.
    calls.accept(exchange, Math.max(endUs, exchange.startUs));
  }

  @Override
  public void lost(Exchange exchange) {
    lost++;
  }

  private String olderHttp2() {
    return ("the traffic to "
            + name(http2Ports)
            + " looks like HTTP/2 on connections that are older")
        + (" than the capture; to read it, pass --decode-as "
            + http2Ports.iterator().next()
            + "=http2");
  }

  private void silenceBefore(long timeUs) {
    for (Connection connection : open.values()) {
      if (connection.lastUs < timeUs) {
        connection.silence();
      }
    }
  }

  /** A record starts with its type, from 20 to 23, and a version from 3.0 to 3.3. */
  private static boolean isTls(Dissection packet) {
    String start = packet.start(3);
    return start.length() == 3
        && start.charAt(0) >= 20
        && start.charAt(0) <= 23
        && start.charAt(1) == 3
        && start.charAt(2) <= 3;
  }

  private static void remember(long port, Set<Long> ports) {
    if (ports.size() < MAX_PORTS_NAMED) {
      ports.add(port);
    }
  }

  private static String name(Set<Long> ports) {
    return (ports.size() == 1 ? "port " : "ports ") + Joiner.on(", ").join(ports);
  }
}
