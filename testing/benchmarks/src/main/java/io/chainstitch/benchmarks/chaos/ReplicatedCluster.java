package io.chainstitch.benchmarks.chaos;

import com.google.common.io.Resources;
import io.chainstitch.benchmarks.rig.FlinkRest;
import io.chainstitch.local.Installation;
import io.chainstitch.local.NodeCommands;
import io.chainstitch.local.Service;
import io.chainstitch.oracle.ClickHouseServer;
import io.chainstitch.oracle.ServerProcess;
import io.chainstitch.process.Cleanup;
import io.chainstitch.process.CommandFailure;
import java.io.IOException;
import java.lang.ProcessBuilder.Redirect;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.Callable;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.stream.Stream;

/**
 * Kafka, Flink with ZooKeeper, ClickHouse, the agent and {@code serve}, each a node of a network.
 */
final class ReplicatedCluster implements AutoCloseable {
  static final List<String> FLINK =
      List.of("jobmanager-1", "jobmanager-2", "taskmanager-1", "taskmanager-2");
  static final List<String> NODES =
      Stream.concat(
              Stream.of(
                  Network.HUB, "broker-1", "broker-2", "broker-3", "zookeeper", "agent", "serve"),
              FLINK.stream())
          .toList();
  static final String TOKEN = "chaos";
  static final String PAGE = Network.address("serve") + ":7411";
  static final String AGENT_METRICS = Network.address("agent") + ":7412";

  /** How a command ended, and what it printed. */
  record Ending(int status, String output, Path file) {}

  /** No process lives long enough for the optimizing compiler or the verifier to pay. */
  private static final List<String> QUICK_JVM =
      List.of(
          "-XX:+UseSerialGC",
          "-XX:TieredStopAtLevel=1",
          "-XX:ReservedCodeCacheSize=160m",
          "-XX:+UnlockDiagnosticVMOptions",
          "-XX:-BytecodeVerificationRemote");

  private static final String LEADS = "Start SessionDispatcherLeaderProcess";
  private static final int PATIENCE_IN_DETECTIONS = 20;
  private static final long POLL_MS = 500;

  private final Path directory;
  private final long detectMs;
  private final Path java8 = ServerProcess.installed("jdk8/bin/java");
  private final Network network = new Network();
  private final KafkaNodes brokers;
  private final ClickHouseServer clickHouse =
      new ClickHouseServer("<listen_host>" + Network.address(Network.HUB) + "</listen_host>", "");
  private final NodeCommands client;
  private final Map<String, NodeCommands> jobManagers = new LinkedHashMap<>();
  private final List<Node> nodes = new CopyOnWriteArrayList<>();
  private final List<Cleanup> cleanups = new ArrayList<>();

  ReplicatedCluster(Path directory, long detectMs) throws Exception {
    this.directory = directory;
    this.detectMs = detectMs;
    brokers = new KafkaNodes(detectMs);
    client = flinkCommands(Network.HUB);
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
    Path zooKeeperSettings =
        Files.write(directory.resolve("zoo.cfg"), settings("zoo.cfg", "zookeeper"));
    add("zookeeper", () -> zooKeeper.zooKeeper(zooKeeperSettings));
    for (int id = 1; id <= KafkaNodes.COUNT; id++) {
      List<String> broker =
          brokers.command(id, directory.resolve("broker-" + id), QUICK_JVM).command();
      add("broker-" + id, () -> new ProcessBuilder(new ArrayList<>(broker)));
    }
    for (int id = 1; id <= 2; id++) {
      NodeCommands jobManager = flinkCommands("jobmanager-" + id);
      jobManagers.put("jobmanager-" + id, jobManager);
      add("jobmanager-" + id, jobManager::jobManager);
      add("taskmanager-" + id, flinkCommands("taskmanager-" + id)::taskManager);
    }
  }

  void startAgentAndServe(Capture capture) throws Exception {
    String spool = "--spool=" + directory.resolve("spool");
    add(
        "agent",
        () ->
            chainstitch(
                "agent", "-", spool, CallStream.CLUE_KEY, "--metrics-listen=" + AGENT_METRICS),
        agent -> new Thread(() -> capture.feed(agent)).start());
    add("serve", () -> chainstitch("serve", "--listen=" + PAGE, "--token=" + TOKEN));
  }

  long detectMs() {
    return detectMs;
  }

  Network network() {
    return network;
  }

  String clickHouseUrl() {
    return "http://" + Network.address(Network.HUB) + ":" + clickHouse.port();
  }

  List<String> pipelineOptions() {
    return List.of(
        "--bootstrap-servers=" + brokers.bootstrapServers(), "--pipeline=" + Jobs.PIPELINE);
  }

  KafkaNodes brokers() {
    return brokers;
  }

  ClickHouseServer clickHouse() {
    return clickHouse;
  }

  Node node(String name) {
    return nodes.stream().filter(node -> node.name().equals(name)).findAny().orElseThrow();
  }

  /** The JobManager that took the lead last. Flink's REST API does not say; its logs do. */
  String flinkLeader() throws IOException {
    String latest = "";
    String leader = "jobmanager-1";
    for (Map.Entry<String, NodeCommands> jobManager : jobManagers.entrySet()) {
      Path log = jobManager.getValue().log(Service.JOBMANAGER);
      if (!Files.exists(log)) {
        continue;
      }
      try (Stream<String> lines = Files.lines(log, StandardCharsets.ISO_8859_1)) {
        // A line starts with its time.
        String last = lines.filter(line -> line.contains(LEADS)).reduce("", (a, b) -> b);
        if (last.compareTo(latest) > 0) {
          latest = last;
          leader = jobManager.getKey();
        }
      }
    }
    return leader;
  }

  FlinkRest leadersRest() throws IOException {
    return new FlinkRest("http://" + Network.address(flinkLeader()) + ":8081");
  }

  /** Whether a job's counter is known to be above 0. */
  boolean hasCounted(String job, String counter) {
    try {
      return leadersRest().sum(job, counter) > 0;
    } catch (IOException unknown) {
      return false;
    }
  }

  /** Runs Flink's client. */
  Ending flink(List<String> arguments) throws IOException, InterruptedException {
    return run(client.client(arguments));
  }

  /** One of the product's commands, for the pipeline on this cluster. */
  ProcessBuilder chainstitch(String... arguments) {
    ProcessBuilder command = launcher(arguments);
    command.command().addAll(pipelineOptions());
    command.environment().put("JAVA_OPTS", String.join(" ", QUICK_JVM));
    return command;
  }

  static ProcessBuilder launcher(String... arguments) {
    ProcessBuilder command = new ProcessBuilder(Installation.find().launcher().toString());
    command.command().addAll(List.of(arguments));
    return command;
  }

  void succeed(ProcessBuilder command) throws IOException, InterruptedException {
    Ending ending = run(command);
    if (ending.status() != 0) {
      throw new CommandFailure("a command failed; what it printed is in " + ending.file());
    }
  }

  void await(String what, Callable<Boolean> condition) throws Exception {
    Instant deadline = Instant.now().plus(patience());
    for (boolean isLast = false; !condition.call(); isLast = Instant.now().isAfter(deadline)) {
      if (isLast) {
        throw new CommandFailure("waited " + patience().toSeconds() + " s in vain for " + what);
      }
      supervise();
    }
  }

  /** Starts the nodes that have ended by themselves, and waits a moment. */
  void supervise() throws Exception {
    for (Node node : nodes) {
      if (node.reviveIfEnded()) {
        Trial.log(node.name() + " had ended by itself, and is started again");
      }
    }
    Thread.sleep(POLL_MS);
  }

  @Override
  public void close() {
    cleanups.forEach(Cleanup::close);
    clickHouse.close();
  }

  private Duration patience() {
    return Duration.ofMillis(PATIENCE_IN_DETECTIONS * detectMs);
  }

  @SuppressWarnings("try")
  private Ending run(ProcessBuilder command) throws IOException, InterruptedException {
    Path output = Files.createTempFile(directory, "command", ".out");
    Process process = command.redirectErrorStream(true).redirectOutput(output.toFile()).start();
    try (Cleanup end = Cleanup.of(process::destroyForcibly)) {
      boolean hasEnded = process.waitFor(patience().toMillis(), TimeUnit.MILLISECONDS);
      return new Ending(hasEnded ? process.exitValue() : -1, Files.readString(output), output);
    }
  }

  private void add(String name, Supplier<ProcessBuilder> command) throws Exception {
    add(name, command, process -> {});
  }

  /** Starts a command in its node's namespace. It writes to {@code NAME.out}. */
  private void add(String name, Supplier<ProcessBuilder> command, Consumer<Process> started)
      throws Exception {
    Redirect output = Redirect.appendTo(directory.resolve(name + ".out").toFile());
    Callable<ProcessHandle> starter =
        () -> {
          ProcessBuilder builder = network.at(name, command.get());
          // It would keep Flink's metrics on loopback, which no other node can reach.
          builder.command().remove("io.chainstitch.loopback.LoopbackMain");
          Process process = builder.redirectErrorStream(true).redirectOutput(output).start();
          started.accept(process);
          return process.toHandle();
        };
    add(new Node(name, starter.call(), starter));
  }

  private void add(Node node) {
    cleanups.add(Cleanup.of(node::close));
    nodes.add(node);
  }

  private NodeCommands flinkCommands(String name) throws IOException {
    return new NodeCommands(directory.resolve(name), java8, settings("flink-conf.yaml", name));
  }

  private List<String> settings(String resource, String node) throws IOException {
    return Resources.toString(
            Objects.requireNonNull(getClass().getResource(resource)), StandardCharsets.UTF_8)
        .replace("@HOME@", directory.toString())
        .replace("@ADDRESS@", Network.address(node))
        .replace("@ZOOKEEPER@", Network.address("zookeeper"))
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
