package io.chainstitch.wire.transport;

import io.chainstitch.wire.packet.Packet;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The addresses and ports that were served most lately, and whether their traffic gave calls. */
final class Servers {
  private static final int MAX_KEPT = 10_000;
  private static final int MAX_NAMED = 100;

  /** An address and a port. With the port 0 it only keeps the address's text. */
  static final class Server {
    private final long high;
    private final long low;
    private final int port;
    private @Nullable String address;
    private long unreadBytes;
    private long reasonBytes;
    private String reason = "";
    private boolean wasNamed;
    boolean hasCalls;

    Server(long high, long low, int port) {
      this.high = high;
      this.low = low;
      this.port = port;
    }

    String address() {
      if (address == null) {
        address = Packet.address(high, low).toString();
      }
      return address;
    }

    /** The reason of the most bytes stands for all. */
    void unread(long bytes, String why) {
      unreadBytes += bytes;
      if (bytes >= reasonBytes) {
        reasonBytes = bytes;
        reason = why;
      }
    }

    @Override
    public boolean equals(@Nullable Object other) {
      return other instanceof Server
          && low == ((Server) other).low
          && high == ((Server) other).high
          && port == ((Server) other).port;
    }

    @Override
    public int hashCode() {
      return Long.hashCode(Connection.hash(high, low, port));
    }
  }

  private final Map<Server, Server> servers = new LinkedHashMap<>(16, 0.75f, true);
  private final Map<Server, Server> clients = new LinkedHashMap<>(16, 0.75f, true);

  Server at(long high, long low, int port) {
    return find(servers, new Server(high, low, port));
  }

  boolean hasCalls(long high, long low, int port) {
    Server server = servers.get(new Server(high, low, port));
    return server != null && server.hasCalls;
  }

  String clientAddress(long high, long low) {
    return find(clients, new Server(high, low, 0)).address();
  }

  /** A line for each that gave no calls and was not named before, from the most bytes down. */
  List<String> takeUnread(Counts counts) {
    List<Server> unread = new ArrayList<>(servers.keySet());
    unread.removeIf(server -> server.hasCalls || server.wasNamed || server.unreadBytes == 0);
    unread.sort(Comparator.comparingLong(server -> -server.unreadBytes));
    List<String> lines = new ArrayList<>();
    for (Server server : unread) {
      server.wasNamed = true;
      counts.add(Counts.Count.SERVERS_UNREAD);
      if (lines.size() < MAX_NAMED) {
        lines.add(
            String.format(
                Locale.ROOT,
                "%,d bytes to and from %s gave no calls: %s",
                server.unreadBytes,
                Ends.name(server.address(), server.port),
                server.reason));
      }
    }
    if (unread.size() > MAX_NAMED) {
      lines.add(unread.size() - MAX_NAMED + " more servers, with fewer bytes, gave no calls");
    }
    return lines;
  }

  private static Server find(Map<Server, Server> kept, Server wanted) {
    Server known = kept.putIfAbsent(wanted, wanted);
    if (kept.size() > MAX_KEPT) {
      kept.remove(kept.keySet().iterator().next());
    }
    return known == null ? wanted : known;
  }
}
