package io.chainstitch.page;

import com.google.common.base.Throwables;
import com.google.common.net.InetAddresses;
import io.chainstitch.process.CommandFailure;
import java.net.InetAddress;
import org.eclipse.jetty.server.HttpConfiguration;
import org.eclipse.jetty.server.HttpConnectionFactory;
import org.eclipse.jetty.server.NetworkConnectionLimit;
import org.eclipse.jetty.server.Server;
import org.eclipse.jetty.server.ServerConnector;
import org.eclipse.jetty.server.handler.QoSHandler;
import org.eclipse.jetty.util.component.LifeCycle;
import org.eclipse.jetty.util.thread.QueuedThreadPool;
import org.eclipse.jetty.util.thread.ScheduledExecutorScheduler;

/** Serves a live store's page and its chains over HTTP. Its threads keep no process alive. */
public final class PageServer implements AutoCloseable {
  private static final int MOST_CONNECTIONS = 200;
  private static final int MOST_AT_ONCE = 8;
  private static final int MOST_WAITING = 100;
  private static final int MOST_HEADER_BYTES = 16 << 10;
  private static final long IDLE_MS = 20_000;

  private final Server server;
  private final ServerConnector connector;
  private final InetAddress address;

  /**
   * Starts to listen.
   *
   * @throws CommandFailure if the address is taken, or not this machine's
   */
  public PageServer(LiveStore store, Access access) {
    address = access.address().getAddress();
    QueuedThreadPool threads = new QueuedThreadPool(MOST_AT_ONCE + 8, 2);
    threads.setName("page");
    threads.setDaemon(true);
    server = new Server(threads, new ScheduledExecutorScheduler("page-timer", true), null);
    HttpConfiguration http = new HttpConfiguration();
    http.setSendServerVersion(false);
    http.setRequestHeaderSize(MOST_HEADER_BYTES);
    connector = new ServerConnector(server, 1, 1, new HttpConnectionFactory(http));
    connector.setHost(address.getHostAddress());
    connector.setPort(access.address().getPort());
    connector.setIdleTimeout(IDLE_MS);
    server.addConnector(connector);
    server.addBean(new NetworkConnectionLimit(MOST_CONNECTIONS, server));
    QoSHandler queue = new QoSHandler();
    queue.setMaxRequestCount(MOST_AT_ONCE);
    queue.setMaxSuspendedRequestCount(MOST_WAITING);
    server.setHandler(queue);
    try {
      queue.setHandler(new Routes(store, access));
      server.start();
    } catch (Exception e) {
      close();
      throw new CommandFailure(
          "cannot listen on %s:%d: %s. Choose another address with --listen"
              .formatted(
                  InetAddresses.toUriString(address),
                  access.address().getPort(),
                  Throwables.getRootCause(e).getMessage()),
          e);
    }
  }

  public int port() {
    return connector.getLocalPort();
  }

  /** Where a browser on this machine finds the page. */
  public String url() {
    String host = address.isAnyLocalAddress() ? "127.0.0.1" : InetAddresses.toUriString(address);
    return "http://" + host + ":" + port() + "/";
  }

  @Override
  public void close() {
    // Jetty would give up halfway on a thread that was interrupted.
    boolean wasInterrupted = Thread.interrupted();
    LifeCycle.stop(server);
    if (wasInterrupted) {
      Thread.currentThread().interrupt();
    }
  }
}
