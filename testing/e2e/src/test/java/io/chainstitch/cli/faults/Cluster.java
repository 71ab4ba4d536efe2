package io.chainstitch.cli.faults;

import static com.google.common.base.Preconditions.checkState;
import static io.chainstitch.cli.faults.Patience.await;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.google.common.io.MoreFiles;
import com.google.common.io.RecursiveDeleteOption;
import io.chainstitch.local.ClusterSettings;
import io.chainstitch.local.Launcher;
import io.chainstitch.local.Ports;
import io.chainstitch.local.Service;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.net.Proxy;
import java.net.URI;
import java.net.URLConnection;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;

/** The local cluster that these tests break, with a {@link Relay} to its broker. */
final class Cluster implements AutoCloseable {
  private static final ObjectMapper JSON = new ObjectMapper();
  private static final int REST_TIMEOUT_MS = 60_000;

  private static Cluster shared;

  private final Path directory = Files.createTempDirectory("chainstitch-faults");
  private final Launcher launcher = Launcher.in(directory);
  private final int brokerPort = Ports.pick();
  private final Relay relay;
  private final String flinkUrl;
  private boolean closed;

  /** Prepares a cluster, which {@link #start} starts. */
  Cluster(String... flinkConfLines) throws IOException {
    int relayedPort = Ports.pick();
    relay = new Relay(relayedPort);
    ClusterSettings.write(
        home(),
        brokerPort,
        Map.of(
            "listeners",
            "RELAYED://" + Ports.LOOPBACK + ":" + relayedPort,
            "advertised.listeners",
            "PLAINTEXT://" + bootstrapServers() + ",RELAYED://" + relay.address(),
            "listener.security.protocol.map",
            "PLAINTEXT:PLAINTEXT,CONTROLLER:PLAINTEXT,RELAYED:PLAINTEXT",
            "transaction.abort.timed.out.transaction.cleanup.interval.ms",
            "1000"),
        List.of(flinkConfLines));
    flinkUrl = launcher.cluster().flinkUrl();
  }

  /** The one cluster of this JVM, whole again if an earlier test left it broken. */
  static synchronized Cluster shared() throws IOException {
    if (shared == null) {
      shared = new Cluster();
      Runtime.getRuntime().addShutdownHook(new Thread(shared::close));
    }
    shared.relay.drop();
    for (Service service : Service.values()) {
      if (shared.launcher.cluster().pid(service).isEmpty()) {
        shared.start();
      }
    }
    return shared;
  }

  /** Starts what is not running. */
  synchronized void start() {
    // After Ctrl-C the tests go on for a moment, and must not bring the processes back.
    checkState(!closed, "the cluster is closed");
    // These processes are too short-lived for the optimizing compiler to pay.
    launcher.with("JAVA_TOOL_OPTIONS", "-XX:TieredStopAtLevel=1").succeed("cluster", "start");
  }

  /** {@code kill -9}. */
  void kill(Service service) throws IOException {
    long pid = launcher.cluster().pid(service).orElseThrow();
    ProcessHandle.of(pid).orElseThrow().destroyForcibly();
    await("the end of " + service).until(() -> launcher.cluster().pid(service).isEmpty());
  }

  Launcher launcher() {
    return launcher;
  }

  Relay relay() {
    return relay;
  }

  Path home() {
    return directory.resolve("home");
  }

  String bootstrapServers() {
    return Ports.LOOPBACK + ":" + brokerPort;
  }

  String taskManagerLog() throws IOException {
    return Files.readString(home().resolve("logs/taskmanager.log"));
  }

  /** Asks Flink's REST API. */
  JsonNode get(String path) throws IOException {
    URLConnection rest = URI.create(flinkUrl + path).toURL().openConnection(Proxy.NO_PROXY);
    rest.setReadTimeout(REST_TIMEOUT_MS);
    try (InputStream in = rest.getInputStream()) {
      return JSON.readTree(in);
    }
  }

  @Override
  public synchronized void close() {
    closed = true;
    try (relay) {
      launcher.cluster().stop();
      MoreFiles.deleteRecursively(directory, RecursiveDeleteOption.ALLOW_INSECURE);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
