package io.chainstitch.oracle;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.InputStream;
import java.net.URLEncoder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** A real ClickHouse on loopback. Besides {@code default}, it has a writer and a reader. */
public final class ClickHouseServer implements AutoCloseable {
  public static final String WRITER = "writer:s3cret";
  public static final String READER = "reader:s3cret";

  private static final String CONFIG =
      """
      <clickhouse>
        <listen_host>127.0.0.1</listen_host>
        <http_port>%d</http_port>
        <users_config>config.xml</users_config>
        <profiles><default/><reading><readonly>2</readonly></reading></profiles>
        <users>
          <default><password/><profile>default</profile></default>
          <writer><password>s3cret</password><profile>default</profile></writer>
          <reader><password>s3cret</password><profile>reading</profile></reader>
          %s
        </users>
        %s
      </clickhouse>
      """;

  private static @Nullable ClickHouseServer shared;

  private final Path library = ServerProcess.installed("node_modules/@chdb/*/libchdb.so");
  private final Path python = Programs.find("python3");
  private final ServerProcess process = new ServerProcess();

  public ClickHouseServer() throws IOException, InterruptedException {
    this("", "");
  }

  /** With more settings and users, as XML. */
  public ClickHouseServer(String settings, String users) throws IOException, InterruptedException {
    try (InputStream script = ClickHouseServer.class.getResourceAsStream("clickhouse.py")) {
      Files.copy(script, process.directory().resolve("clickhouse.py"));
    }
    Files.writeString(
        process.directory().resolve("config.xml"), CONFIG.formatted(port(), users, settings));
    start();
  }

  /** One for all the tests of a JVM, which keep apart by their databases. */
  public static synchronized ClickHouseServer shared() throws IOException, InterruptedException {
    if (shared == null) {
      shared = new ClickHouseServer();
    }
    return shared;
  }

  public int port() {
    return process.port();
  }

  public String url() {
    return process.url();
  }

  /** The lines of the answer, whose columns are parted by tabs and not escaped. */
  public List<String> query(String database, String sql) throws IOException, InterruptedException {
    return query(database, sql, Map.of());
  }

  public List<String> query(String database, String sql, Map<String, String> parameters)
      throws IOException, InterruptedException {
    StringBuilder path = new StringBuilder("/?default_format=TSVRaw&database=" + database);
    parameters.forEach(
        (name, value) -> path.append("&param_" + name + "=" + URLEncoder.encode(value, UTF_8)));
    return process.post(path.toString(), sql).lines().toList();
  }

  public void kill() {
    process.kill();
  }

  /** With the same port and data. */
  public void start() throws IOException, InterruptedException {
    process.start(
        List.of(python.toString(), "clickhouse.py", library.toString(), "data", "config.xml"),
        "/?query=SELECT+1");
  }

  @Override
  public void close() {
    process.close();
  }
}
