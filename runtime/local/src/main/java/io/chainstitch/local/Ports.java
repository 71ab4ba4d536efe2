package io.chainstitch.local;

import com.google.common.net.InetAddresses;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.util.HashSet;
import java.util.Set;
import java.util.concurrent.ThreadLocalRandom;

/** Free ports on loopback. */
public final class Ports {
  public static final String LOOPBACK = "127.0.0.1";

  // Below the range that systems hand to outgoing connections. A port in that range can be taken
  // while its server is down, even by a client that is trying to reconnect to it.
  private static final int FIRST = 10_000;
  private static final int END = 32_768;
  private static final int ATTEMPTS = 1_000;
  private static final Set<Integer> HANDED_OUT = new HashSet<>();

  private Ports() {}

  /** A port that is free now, and that this process has not been given before. */
  public static synchronized int pick() throws IOException {
    for (int attempt = 0; attempt < ATTEMPTS; attempt++) {
      int port = ThreadLocalRandom.current().nextInt(FIRST, END);
      if (isFree(port) && HANDED_OUT.add(port)) {
        return port;
      }
    }
    throw new IOException("cannot listen on any port of " + LOOPBACK);
  }

  static boolean isFree(int port) {
    try (ServerSocket socket = new ServerSocket()) {
      socket.bind(new InetSocketAddress(InetAddresses.forString(LOOPBACK), port));
      return true;
    } catch (IOException taken) {
      return false;
    }
  }
}
