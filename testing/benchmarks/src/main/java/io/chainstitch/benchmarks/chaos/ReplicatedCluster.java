package io.chainstitch.benchmarks.chaos;

import com.fasterxml.jackson.databind.JsonNode;
import com.google.common.io.Resources;
import io.chainstitch.benchmarks.rig.FlinkRest;
import io.chainstitch.local.NodeCommands;
import io.chainstitch.local.Ports;
import io.chainstitch.local.Service;
import io.chainstitch.oracle.ClickHouseServer;
import io.chainstitch.oracle.ServerProcess;
import io.chainstitch.process.Cleanup;
import io.chainstitch.process.CommandFailure;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import java.util.stream.Stream;

/** Three brokers, ZooKeeper, two JobManagers, two TaskManagers and ClickHouse, on loopback. */
final class ReplicatedCluster implements AutoCloseable {
  static final List<String> NODES =
      List.of(
          "broker-1",
          "broker-2",
          "broker-3",
          "zookeeper",
          "jobmanager-1",
          "jobmanager-2",
          "taskmanager-1",
          "taskmanager-2",
          "clickhouse");

  /** No process lives long enough for the optimizing compiler or the verifier to pay. */
  private static final List<String> QUICK_JVM =
      List.of(
          "-XX:+UseSerialGC",
          "-XX:TieredStopAtLevel=1",
          "-XX:ReservedCodeCacheSize=160m",
          "-XX:+UnlockDiagnosticVMOptions",
          "-XX:-BytecodeVerificationRemote");

  private static final String LEADS = "Start SessionDispatcherLeaderProcess";
  private static final long COMMAND_LIMIT_MINUTES = 4;

  private final Path directory;
  private final long detectMs;
  private final Path java8 = ServerProcess.installed("jdk8/bin/java");
  private final int zooKeeperPort = Ports.pick();
  private final KafkaNodes brokers;
  private final ClickHouseServer clickHouse = new ClickHouseServer();
  private final NodeCommands client;
  private final Map<String, NodeCommands> jobManagers = new LinkedHashMap<>();
  private final List<Node> nodes = new CopyOnWriteArrayList<>();
  private final List<Cleanup> cleanups = new ArrayList<>();

  ReplicatedCluster(Path directory, long detectMs) throws Exception {
    this.directory = directory;
    this.detectMs = detectMs;
    brokers = new KafkaNodes(detectMs);
    client = flinkCommands("client");
  }

  /** Returns before the processes serve. */
  void start() throws Exception {
    add(
        new Node(
            "clickhouse",
            clickHouseProcess(),
            () -> {
              clickHouse.start();
              return clickHouseProcess();
            }));
    NodeCommands zooKeeper = flinkCommands("zookeeper");
    Path zooKeeperSettings = Files.write(directory.resolve("zoo.cfg"), settings("zoo.cfg"));
    add("zookeeper", () -> zooKeeper.zooKeeper(zooKeeperSettings));
    for (int id = 1; id <= KafkaNodes.COUNT; id++) {
      ProcessBuilder broker = brokers.command(id, directory.resolve("broker-" + id), QUICK_JVM);
      add("broker-" + id, () -> broker);
    }
    for (int id = 1; id <= 2; id++) {
      NodeCommands jobManager = flinkCommands("jobmanager-" + id);
      jobManagers.put("jobmanager-" + id, jobManager);
      add("jobmanager-" + id, jobManager::jobManager);
      add("taskmanager-" + id, flinkCommands("taskmanager-" + id)::taskManager);
    }
  }

  KafkaNodes brokers() {
    return brokers;
  }

  ClickHouseServer clickHouse() {
    return clickHouse;
  }

  List<Node> nodes() {
    return nodes;
  }

  Node node(String name) {
    return nodes.stream().filter(node -> node.name().equals(name)).findAny().orElseThrow();
  }

  /** The JobManager that took the lead last. Flink's REST API does not say; its logs do. */
  Node flinkLeader() throws IOException {
    String latest = "";
    String leader = "jobmanager-1";
    for (Map.Entry<String, NodeCommands> jobManager : jobManagers.entrySet()) {
      Path log = jobManager.getValue().log(Service.JOBMANAGER);
      try (Stream<String> lines = Files.lines(log, StandardCharsets.ISO_8859_1)) {
        // A line starts with its time.
        String last = lines.filter(line -> line.contains(LEADS)).reduce("", (a, b) -> b);
        if (last.compareTo(latest) > 0) {
          latest = last;
          leader = jobManager.getKey();
        }
      }
    }
    return node(leader);
  }

  /** Either JobManager passes a question on to the leader. Empty if neither has an answer. */
  Optional<JsonNode> askFlink(String path) {
    for (NodeCommands jobManager : jobManagers.values()) {
      try {
        return Optional.of(new FlinkRest(jobManager.flinkUrl()).get(path));
      } catch (IOException down) {
        // The other may be up.
      }
    }
    return Optional.empty();
  }

  /** Runs Flink's client, and returns what it printed. */
  String flink(List<String> arguments) throws IOException, InterruptedException {
    return run(client.client(arguments));
  }

  /** Runs a command to its end, and returns what it printed. */
  @SuppressWarnings("try")
  String run(ProcessBuilder command) throws IOException, InterruptedException {
    Path output = Files.createTempFile(directory, "command", ".out");
    Process process = command.redirectErrorStream(true).redirectOutput(output.toFile()).start();
    try (Cleanup end = Cleanup.of(process::destroyForcibly)) {
      if (!process.waitFor(COMMAND_LIMIT_MINUTES, TimeUnit.MINUTES) || process.exitValue() != 0) {
        throw new CommandFailure("a command failed; what it printed is in " + output);
      }
      return Files.readString(output);
    }
  }

  @Override
  public void close() {
    cleanups.forEach(Cleanup::close);
    clickHouse.close();
  }

  private void add(String name, Supplier<ProcessBuilder> command) throws Exception {
    add(Node.start(name, directory, command));
  }

  private void add(Node node) {
    cleanups.add(Cleanup.of(node::close));
    nodes.add(node);
  }

  private NodeCommands flinkCommands(String name) throws IOException {
    return new NodeCommands(directory.resolve(name), java8, settings("flink-conf.yaml"));
  }

  private List<String> settings(String resource) throws IOException {
    return Resources.toString(
            Objects.requireNonNull(getClass().getResource(resource)), StandardCharsets.UTF_8)
        .replace("@HOME@", directory.toString())
        .replace("@ZOOKEEPER_PORT@", String.valueOf(zooKeeperPort))
        .replace("@DETECT_MS@", String.valueOf(detectMs))
        .replace("@PATIENCE_MS@", String.valueOf(5 * detectMs))
        .replace("@QUICK_JVM@", String.join(" ", QUICK_JVM))
        .lines()
        .toList();
  }

  private static ProcessHandle clickHouseProcess() {
    return ProcessHandle.current()
        .children()
        .filter(child -> child.info().commandLine().orElse("").contains("clickhouse.py"))
        .findAny()
        .orElseThrow(() -> new CommandFailure("ClickHouse has ended at its start"));
  }
}
