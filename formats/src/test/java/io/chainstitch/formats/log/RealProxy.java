package io.chainstitch.formats.log;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.awaitility.Awaitility.await;

import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import io.chainstitch.oracle.Programs;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;

/**
 * Runs a real proxy between a client and a server, each on an address of its own in 127/8. The
 * server notes when it worked on each path, which is what the calls are compared with.
 */
public final class RealProxy implements AutoCloseable {
  public static final String CLIENT = "127.0.42.1";
  public static final String PROXY = "127.0.42.2";
  public static final String SERVER = "127.0.42.3";

  private static final Duration PATIENCE = Duration.ofMinutes(1);

  /** The port of the proxy and of the server. */
  public final int port;

  /** By path: when the server began and when it started its reply, in epoch milliseconds. */
  public final Map<String, long[]> served = new ConcurrentHashMap<>();

  private final Path home;
  private final HttpServer server;
  private final ExecutorService threads = Executors.newCachedThreadPool();
  private Process process;

  public RealProxy(Path home) throws IOException {
    this.home = home;
    server = HttpServer.create(new InetSocketAddress(SERVER, 0), 0);
    port = server.getAddress().getPort();
    server.createContext("/", this::serve);
    server.setExecutor(threads);
    server.start();
  }

  public static String manual(String page) throws IOException {
    return Files.readString(root().resolve("docs").resolve(page));
  }

  public static Path root() {
    return Path.of(System.getProperty("chainstitch.root"));
  }

  /** Writes a file for the proxy, with the number in place of PORT. */
  public void write(String name, String content) throws IOException {
    Files.writeString(home.resolve(name), content.replace("PORT", "" + port));
  }

  /** Both its streams go to one file, as a container's do. Its clock is far from UTC. */
  public void start(String program, String... arguments) throws IOException {
    List<String> command = new ArrayList<>(List.of(Programs.find(program).toString()));
    List.of(arguments).forEach(argument -> command.add(argument.replace("PORT", "" + port)));
    ProcessBuilder builder = new ProcessBuilder(command).directory(home.toFile());
    builder.environment().putAll(Map.of("TZ", "XYZ-5:30", "HOME", home.toString()));
    process =
        builder.redirectErrorStream(true).redirectOutput(home.resolve("out").toFile()).start();
    await().atMost(PATIENCE).ignoreExceptions().until(() -> get("/ready").contains(" 200 "));
  }

  public String get(String path) {
    return get(PROXY, path);
  }

  public String get(String host, String path) {
    try (Socket socket = send(host, path)) {
      return new String(socket.getInputStream().readAllBytes(), UTF_8);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Returns once the request is sent. */
  public Socket send(String host, String path) throws IOException {
    Socket socket = new Socket();
    socket.bind(new InetSocketAddress(CLIENT, 0));
    socket.connect(new InetSocketAddress(host, port));
    socket.setSoTimeout((int) PATIENCE.toMillis());
    String request = "GET %s HTTP/1.1\r\nHost: %s:%d\r\nConnection: close\r\n\r\n";
    socket.getOutputStream().write(request.formatted(path, host, port).getBytes(UTF_8));
    return socket;
  }

  /** Returns once the server is at work on the request. */
  public Socket sendUntilServed(String path) throws IOException {
    Socket socket = send(PROXY, path);
    await()
        .atMost(PATIENCE)
        .pollInterval(Duration.ofMillis(5))
        .until(() -> served.containsKey(path));
    return socket;
  }

  /** All that the proxy has written, once that has each of these. */
  public String logWith(String... texts) throws IOException {
    Path out = home.resolve("out");
    await()
        .atMost(PATIENCE)
        .until(() -> List.of(texts).stream().allMatch(Files.readString(out)::contains));
    return Files.readString(out);
  }

  @Override
  public void close() {
    if (process != null) {
      process.destroy();
      process.onExit().join();
    }
    server.stop(0);
    threads.shutdownNow();
  }

  private void serve(HttpExchange exchange) throws IOException {
    String path = exchange.getRequestURI().getPath();
    long[] times = {System.currentTimeMillis(), 0};
    served.put(path, times);
    try {
      Thread.sleep(path.startsWith("/slow") ? 500 : path.startsWith("/hang") ? 30_000 : 10);
    } catch (InterruptedException e) {
      return;
    }
    times[1] = System.currentTimeMillis();
    exchange.sendResponseHeaders(
        path.startsWith("/broken") ? 503 : 200, path.equals("/cut") ? 9 : 2);
    exchange.getResponseBody().write("ok".getBytes(UTF_8));
    exchange.getResponseBody().flush();
    if (path.equals("/cut")) {
      throw new IOException("makes the server close the connection");
    }
    exchange.close();
  }
}
