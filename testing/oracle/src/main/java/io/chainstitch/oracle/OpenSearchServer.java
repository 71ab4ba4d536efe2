package io.chainstitch.oracle;

import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/** A real OpenSearch on loopback, with only the module that HTTP needs. */
public final class OpenSearchServer implements AutoCloseable {
  private final HttpClient client = HttpClient.newHttpClient();
  private final ServerProcess process = new ServerProcess();
  private final Path home = process.directory();
  private final int port = process.port();

  public OpenSearchServer() throws Exception {
    Path installed = Programs.find("opensearch").toRealPath().resolveSibling("..").normalize();
    for (String directory : List.of("bin", "config", "modules", "plugins", "tmp")) {
      Files.createDirectory(home.resolve(directory));
    }
    Files.copy(
        installed.resolve("config/log4j2.properties"), home.resolve("config/log4j2.properties"));
    Files.write(
        home.resolve("config/opensearch.yml"),
        List.of(
            "network.host: 127.0.0.1",
            "http.port: " + port,
            "transport.port: 0",
            "discovery.type: single-node",
            "cluster.routing.allocation.disk.threshold_enabled: false"));
    try (Stream<Path> all = Files.walk(home)) {
      for (Path path : all.toList()) {
        Files.setPosixFilePermissions(path, PosixFilePermissions.fromString("rwxrwxrwx"));
      }
    }
    Files.createSymbolicLink(home.resolve("lib"), installed.resolve("lib"));
    Path module = Files.createDirectory(home.resolve("modules/transport-netty4"));
    try (Stream<Path> files = Files.list(installed.resolve("modules/transport-netty4"))) {
      for (Path file : files.toList()) {
        Files.copy(file, module.resolve(file.getFileName()));
      }
    }
    start();
  }

  public int port() {
    return port;
  }

  public void start() throws Exception {
    List<String> command = new ArrayList<>();
    if (System.getProperty("user.name").equals("root")) {
      // It must be run as an ordinary user.
      command.addAll(List.of("setpriv", "--reuid=65534", "--regid=65534", "--clear-groups"));
    }
    command.addAll(
        List.of(
            Path.of(System.getProperty("java.home"), "bin", "java").toString(),
            "-Xmx512m",
            "-XX:TieredStopAtLevel=1",
            "-XX:+UseSerialGC",
            "-Djava.security.manager=allow",
            "-Dlog4j2.disable.jmx=true",
            "-Djava.io.tmpdir=" + home.resolve("tmp"),
            "-Dopensearch.path.home=" + home,
            "-Dopensearch.path.conf=" + home.resolve("config"),
            "-Dopensearch.distribution.type=tar",
            "-cp",
            home.resolve("lib").toRealPath() + "/*",
            "org.opensearch.bootstrap.OpenSearch"));
    process.start(command, "/_cluster/health?wait_for_status=yellow");
  }

  public String call(String method, String path, String json)
      throws IOException, InterruptedException {
    HttpRequest request =
        HttpRequest.newBuilder(URI.create("http://127.0.0.1:" + port + "/" + path))
            .header("Content-Type", "application/json")
            .method(method, HttpRequest.BodyPublishers.ofString(json))
            .build();
    return client.send(request, HttpResponse.BodyHandlers.ofString()).body();
  }

  public void kill() {
    process.kill();
  }

  @Override
  public void close() {
    process.close();
  }
}
