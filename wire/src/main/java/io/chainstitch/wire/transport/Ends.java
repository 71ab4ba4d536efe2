package io.chainstitch.wire.transport;

import com.google.common.net.HostAndPort;

/** Who called whom, on which connection. */
public final class Ends {
  public final String client;
  public final int clientPort;
  public final String server;
  public final int serverPort;

  /** A short name, which another connection on the same ports does not have. */
  public final String connection;

  public Ends(String client, int clientPort, String server, int serverPort, String connection) {
    this.client = client;
    this.clientPort = clientPort;
    this.server = server;
    this.serverPort = serverPort;
    this.connection = connection;
  }

  static String name(String address, int port) {
    return HostAndPort.fromParts(address, port).toString();
  }
}
