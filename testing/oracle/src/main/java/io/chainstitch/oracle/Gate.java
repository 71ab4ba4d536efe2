package io.chainstitch.oracle;

import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;

/** A port that leads to a server on loopback. While it is shut, it drops every connection. */
public final class Gate implements AutoCloseable {
  private final ServerSocket listener = new ServerSocket(0, 50, InetAddress.getLoopbackAddress());
  private final Set<Socket> sockets = ConcurrentHashMap.newKeySet();
  private final int behind;
  private volatile boolean shut;

  public Gate(int behind) throws IOException {
    this.behind = behind;
    inBackground(this::listen);
  }

  public String address() {
    return "127.0.0.1:" + listener.getLocalPort();
  }

  public void shut() {
    shut = true;
    sockets.forEach(this::drop);
  }

  public void open() {
    shut = false;
  }

  @Override
  public void close() throws IOException {
    listener.close();
    shut();
  }

  private void listen() {
    while (!listener.isClosed()) {
      Socket client = null;
      try {
        client = listener.accept();
        join(client);
      } catch (IOException e) {
        if (client != null) {
          drop(client);
        }
      }
    }
  }

  private void join(Socket client) throws IOException {
    sockets.add(client);
    if (shut) {
      drop(client);
      return;
    }
    Socket server = new Socket(InetAddress.getLoopbackAddress(), behind);
    inBackground(() -> copy(client, server));
    inBackground(() -> copy(server, client));
  }

  private void copy(Socket from, Socket to) {
    try {
      to.setTcpNoDelay(true);
      from.getInputStream().transferTo(to.getOutputStream());
    } catch (IOException ended) {
      // One side has gone, so the other is dropped too.
    }
    drop(from);
    drop(to);
  }

  private void drop(Socket socket) {
    sockets.remove(socket);
    try {
      socket.close();
    } catch (IOException gone) {
      // That was the aim.
    }
  }

  private static void inBackground(Runnable work) {
    Thread thread = new Thread(work, "gate");
    thread.setDaemon(true);
    thread.start();
  }
}
