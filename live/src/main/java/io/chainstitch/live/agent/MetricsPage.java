package io.chainstitch.live.agent;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import java.io.IOException;
import java.net.HttpURLConnection;
import java.net.InetSocketAddress;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.LongSupplier;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Numbers for Prometheus, at {@code /metrics}. They tell nothing of any call. */
public final class MetricsPage implements AutoCloseable {
  private record Metric(String name, String type, String help, LongSupplier value) {
    String text() {
      return "# HELP %1$s %2$s\n# TYPE %1$s %3$s\n%1$s "
              .formatted("chainstitch_agent_" + name, help, type)
          + (value.getAsLong() + "\n");
    }
  }

  private final List<Metric> metrics = new CopyOnWriteArrayList<>();
  private @Nullable HttpServer server;

  public void counter(String name, String help, LongSupplier value) {
    metrics.add(new Metric(name + "_total", "counter", help, value));
  }

  public void gauge(String name, String help, LongSupplier value) {
    metrics.add(new Metric(name, "gauge", help, value));
  }

  /** Returns the port. */
  public int listen(InetSocketAddress address) throws IOException {
    // The server has one thread, which a client that stalls would otherwise keep.
    System.setProperty("sun.net.httpserver.maxReqTime", "5");
    server = HttpServer.create(address, 0);
    server.createContext("/metrics", this::answer);
    server.start();
    return server.getAddress().getPort();
  }

  @Override
  public void close() {
    if (server != null) {
      server.stop(0);
    }
  }

  private void answer(HttpExchange exchange) throws IOException {
    try (exchange) {
      byte[] body =
          metrics.stream().map(Metric::text).collect(Collectors.joining()).getBytes(UTF_8);
      exchange.getResponseHeaders().add("Content-Type", "text/plain; version=0.0.4");
      exchange.sendResponseHeaders(HttpURLConnection.HTTP_OK, body.length);
      exchange.getResponseBody().write(body);
    }
  }
}
