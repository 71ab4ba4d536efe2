package io.chainstitch.cli.faults;

import io.chainstitch.local.Ports;
import java.io.DataInputStream;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.ByteBuffer;
import org.apache.kafka.common.protocol.ApiKeys;

/**
 * A way to the tests' broker that can hold back one kind of request. It makes certain what a kill
 * would hit only by luck, such as the moment between a checkpoint and its commit.
 */
final class Relay implements AutoCloseable {
  private final ServerSocket server;
  private final int brokerPort;

  private ApiKeys holding;
  private int held;
  private boolean dropping;

  Relay(int brokerPort) throws IOException {
    this.brokerPort = brokerPort;
    server = new ServerSocket(Ports.pick(), 0, InetAddress.getByName(Ports.LOOPBACK));
    inBackground(this::accept);
  }

  String address() {
    return Ports.LOOPBACK + ":" + server.getLocalPort();
  }

  /** The option that takes a job through this relay. */
  String option() {
    return "--bootstrap-servers=" + address();
  }

  /** Holds requests of this kind from now on. */
  synchronized void hold(ApiKeys kind) {
    holding = kind;
    dropping = false;
  }

  synchronized boolean isHoldingAny() {
    return held > 0;
  }

  /** Lets the held requests through. */
  synchronized void release() {
    holding = null;
    notifyAll();
  }

  /** Closes the connections of the held requests, which the broker so never sees. */
  synchronized void drop() {
    dropping = true;
    release();
  }

  @Override
  public void close() throws IOException {
    drop();
    server.close();
  }

  private void accept() throws IOException {
    while (!server.isClosed()) {
      Socket client = server.accept();
      inBackground(() -> passRequests(client));
    }
  }

  private void passRequests(Socket client) throws IOException, InterruptedException {
    try (client;
        Socket broker = new Socket(Ports.LOOPBACK, brokerPort)) {
      client.setTcpNoDelay(true);
      broker.setTcpNoDelay(true);
      inBackground(() -> passAnswers(broker, client));
      DataInputStream requests = new DataInputStream(client.getInputStream());
      while (true) {
        // A request is its size, and then starts with its kind.
        int size = requests.readInt();
        ByteBuffer request = ByteBuffer.allocate(Integer.BYTES + size).putInt(size);
        requests.readFully(request.array(), Integer.BYTES, size);
        if (!awaitTurn(request.getShort())) {
          return;
        }
        broker.getOutputStream().write(request.array());
      }
    }
  }

  private static void passAnswers(Socket broker, Socket client) throws IOException {
    try (client) {
      broker.getInputStream().transferTo(client.getOutputStream());
    }
  }

  private synchronized boolean awaitTurn(short kind) throws InterruptedException {
    if (holding == null || holding.id != kind) {
      return true;
    }
    held++;
    while (holding != null) {
      wait();
    }
    held--;
    return !dropping;
  }

  private static void inBackground(Pump pump) {
    Thread thread =
        new Thread(
            () -> {
              try {
                pump.run();
              } catch (IOException | InterruptedException closed) {
                // One end has gone, which the other finds out from its own socket.
              }
            },
            "relay");
    thread.setDaemon(true);
    thread.start();
  }

  private interface Pump {
    void run() throws IOException, InterruptedException;
  }
}
