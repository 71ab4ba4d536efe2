package io.chainstitch.oracle;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;

/** A real Alertmanager on loopback, which tells nobody. */
public final class AlertmanagerServer implements AutoCloseable {
  private final Path program =
      Programs.lookFor("alertmanager").orElseGet(() -> Programs.find("prometheus-alertmanager"));
  private final ServerProcess process = new ServerProcess();

  public AlertmanagerServer() throws IOException, InterruptedException {
    Files.writeString(
        process.directory().resolve("config.yml"),
        "route: {receiver: nobody}\nreceivers: [{name: nobody}]\n");
    start();
  }

  public int port() {
    return process.port();
  }

  public String url() {
    return process.url();
  }

  /** The active alerts of one pipeline, as a JSON array. */
  public String active(String pipeline) throws IOException, InterruptedException {
    return process.get("/api/v2/alerts?filter=pipeline%3D" + pipeline).strip();
  }

  /** On the same port. Alertmanager stores no alerts, so it comes back with none. */
  public void restart() throws IOException, InterruptedException {
    process.kill();
    start();
  }

  @Override
  public void close() {
    process.close();
  }

  private void start() throws IOException, InterruptedException {
    process.start(
        List.of(
            program.toString(),
            "--config.file=config.yml",
            "--storage.path=.",
            "--web.listen-address=127.0.0.1:" + port(),
            "--cluster.listen-address="),
        "/api/v2/alerts");
  }
}
