package io.chainstitch.oracle;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.PathMatcher;
import java.time.Duration;
import java.util.Comparator;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** An HTTP server in a process and a directory of its own, both gone when this JVM is. */
public final class ServerProcess implements AutoCloseable {
  private static final Duration PATIENCE = Duration.ofMinutes(5);
  private static final HttpClient CLIENT =
      HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();

  private final Path directory = Files.createTempDirectory("chainstitch-server");
  private final int port = freePort();
  private @Nullable Process process;

  public ServerProcess() throws IOException {
    Runtime.getRuntime().addShutdownHook(new Thread(this::close));
  }

  /** A file that {@code .ci/servers} has installed, by a glob. */
  public static Path installed(String glob) throws IOException {
    String home = System.getProperty("user.home") + "/.cache/chainstitch";
    Path root = Path.of(System.getenv().getOrDefault("CHAINSTITCH_SERVERS", home));
    PathMatcher matcher = root.getFileSystem().getPathMatcher("glob:" + glob);
    try (Stream<Path> files = Files.isDirectory(root) ? Files.walk(root, 4) : Stream.empty()) {
      return files
          .filter(file -> matcher.matches(root.relativize(file)))
          .findFirst()
          .orElseThrow(() -> Programs.missing(root + "/" + glob + " (from .ci/servers)"));
    }
  }

  public static int freePort() throws IOException {
    try (ServerSocket socket = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
      return socket.getLocalPort();
    }
  }

  public Path directory() {
    return directory;
  }

  public int port() {
    return port;
  }

  public String url() {
    return "http://127.0.0.1:" + port;
  }

  /** Returns once the path answers. */
  public void start(List<String> command, String path) throws IOException, InterruptedException {
    Path log = directory.resolve("output.log");
    Process started =
        new ProcessBuilder(command)
            .directory(directory.toFile())
            .redirectErrorStream(true)
            .redirectOutput(log.toFile())
            .start();
    process = started;
    long deadline = System.nanoTime() + PATIENCE.toNanos();
    while (!answers(path)) {
      if (started.waitFor(100, TimeUnit.MILLISECONDS) || System.nanoTime() > deadline) {
        throw new IOException(command + " did not start: " + Files.readString(log));
      }
    }
  }

  /** The body of the answer, or an exception unless it is a success. */
  public String get(String path) throws IOException, InterruptedException {
    return send(HttpRequest.newBuilder(URI.create(url() + path)));
  }

  public String post(String path, String body) throws IOException, InterruptedException {
    return send(
        HttpRequest.newBuilder(URI.create(url() + path))
            .POST(HttpRequest.BodyPublishers.ofString(body)));
  }

  /** As a crash would: the directory stays. */
  public void kill() {
    if (process != null) {
      process.destroyForcibly().onExit().join();
    }
  }

  @Override
  public synchronized void close() {
    kill();
    if (Files.exists(directory)) {
      try (Stream<Path> files = Files.walk(directory)) {
        files.sorted(Comparator.reverseOrder()).forEach(file -> file.toFile().delete());
      } catch (IOException e) {
        throw new UncheckedIOException(e);
      }
    }
  }

  private boolean answers(String path) throws InterruptedException {
    try {
      get(path);
      return true;
    } catch (IOException notYet) {
      return false;
    }
  }

  private static String send(HttpRequest.Builder request) throws IOException, InterruptedException {
    HttpResponse<String> answer =
        CLIENT.send(request.timeout(PATIENCE).build(), HttpResponse.BodyHandlers.ofString());
    if (answer.statusCode() / 100 != 2) {
      throw new IOException("HTTP " + answer.statusCode() + ": " + answer.body());
    }
    return answer.body();
  }
}
