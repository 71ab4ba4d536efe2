package io.chainstitch.local;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assumptions.assumeThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.google.common.io.MoreFiles;
import io.chainstitch.cli.Invocation;
import io.chainstitch.cli.topics.TestPipeline;
import io.chainstitch.oracle.Oracle;
import io.chainstitch.oracle.Row;
import java.io.IOException;
import java.io.InputStream;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.MethodOrderer;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestMethodOrder;
import org.junit.jupiter.api.io.TempDir;

/**
 * An operator's first hour: the tarball in a path with a space, the cluster, and jobs over SASL.
 */
@TestMethodOrder(MethodOrderer.OrderAnnotation.class)
@Tag("long")
class ClusterIT {
  private static final String SECRET = "opensesame42";
  private static final String LOGIN =
      "org.apache.kafka.common.security.plain.PlainLoginModule required";
  private static final List<Row> CALLS =
      List.of(
          Row.call("id1").from(1).to(2).between(1000, 1500),
          Row.call("id2").from(2).to(3).between(1100, 1300),
          Row.call("id3").from(3).to(4).between(1120, 1220));

  @TempDir static Path directory;
  private static Path unpacked;
  private static Launcher chainstitch;
  private static LocalCluster cluster;
  private static TestPipeline pipeline;
  private static String saslServers;

  @BeforeAll
  static void unpackAndStart() throws Exception {
    unpacked = unpackTarball(Files.createDirectory(directory.resolve("my programs")));
    chainstitch =
        Launcher.in(directory)
            .at(unpacked.resolve("bin/chainstitch"))
            .with("CHAINSTITCH_HOME", directory.resolve("my home"));
    cluster = chainstitch.cluster();
    saslServers = BrokerFiles.address(Ports.pick());
    Map<String, String> sasl =
        Map.of(
            "listeners",
            "SASL://" + saslServers,
            "listener.security.protocol.map",
            "PLAINTEXT:PLAINTEXT,CONTROLLER:PLAINTEXT,SASL:SASL_PLAINTEXT",
            "sasl.enabled.mechanisms",
            "PLAIN",
            "listener.name.sasl.plain.sasl.jaas.config",
            LOGIN + " user_ops=\"" + SECRET + "\";");
    cluster.home().broker().configure(Ports.pick(), Ports.pick(), sasl);
    chainstitch.succeed("cluster", "start");
    pipeline = new TestPipeline(cluster.bootstrapServers(), "chainstitch");
  }

  @AfterAll
  static void stop() throws IOException {
    cluster.stop();
  }

  @Test
  @Order(1)
  void statusNamesThreeProcessesAndEightSlotsAreReady() throws IOException {
    JsonNode status =
        new ObjectMapper().readTree(chainstitch.succeed("cluster", "status", "--json").out());

    assertThat(status.get("bootstrap_servers").asText()).isEqualTo(cluster.bootstrapServers());
    assertThat(status.get("flink_url").asText()).isEqualTo(cluster.flinkUrl());
    assertThat(List.of("kafka", "jobmanager", "taskmanager"))
        .map(name -> status.get("pids").get(name).asLong())
        .containsExactlyElementsOf(pids())
        .doesNotHaveDuplicates();
    assertThat(rest("/overview")).contains("\"slots-available\":8");
  }

  @Test
  @Order(2)
  void everyPortIsOnLoopback() throws IOException {
    assumeThat(Path.of("/proc/net/tcp")).as("Linux's table of sockets").exists();

    for (long pid : pids()) {
      assertThat(listeningAddresses(pid)).isNotEmpty().allMatch(hex -> hex.endsWith("0100007F"));
    }
  }

  @Test
  @Order(3)
  void theJobJarsLinkCallsOverSasl() throws IOException {
    Path config =
        Files.writeString(
            directory.resolve("jobs.yaml"),
            """
            bootstrap-servers: %s
            idle-after: 1s
            checkpoint-interval: 500ms
            kafka:
              security.protocol: SASL_PLAINTEXT
              sasl.mechanism: PLAIN
              sasl.jaas.config: %s
            """
                .formatted(saslServers, jaas(SECRET)));
    pipeline.succeed("topics");
    pipeline.send(CALLS);

    List<String> submit = List.of("flink", "run", "-d", "-p", "1");
    chainstitch.succeed(submit, unpacked.resolve("jobs/edge-detector-job.jar"), "--config", config);
    chainstitch.succeed(
        submit,
        unpacked.resolve("jobs/assembler-job.jar"),
        saslFlags(SECRET),
        "--checkpoint-interval",
        "500ms");

    awaitResults(CALLS);
    assertThat(chainstitch.succeed("read", "results", "--config", config).out()).hasLineCount(3);
  }

  @Test
  @Order(4)
  void aWrongPasswordIsRefusedAtSubmissionAndNotShown() {
    Invocation refused =
        chainstitch.run(
            "flink", "run", unpacked.resolve("jobs/assembler-job.jar"), saslFlags("not-" + SECRET));

    assertThat(refused.status()).isEqualTo(2);
    assertThat(refused.out() + refused.err())
        .contains("Authentication failed")
        .doesNotContain(SECRET, "\tat ");
  }

  @Test
  @Order(5)
  void theSecretIsInNoLogAndNoPageOfTheWebUi() throws IOException {
    List<String> pages = new ArrayList<>(List.of("/jobmanager/config", "/jobs/overview"));
    for (JsonNode job : new ObjectMapper().readTree(rest("/jobs")).get("jobs")) {
      Stream.of("", "/config", "/plan", "/exceptions", "/accumulators", "/checkpoints/config")
          .forEach(page -> pages.add("/jobs/" + job.get("id").asText() + page));
    }
    assertThat(pages).hasSize(14).allSatisfy(page -> assertThat(rest(page)).doesNotContain(SECRET));
    assertThat(cluster.home().log("client")).content().contains("Program Arguments");
    try (Stream<Path> logs = Files.list(cluster.home().log("client").getParent())) {
      assertThat(logs)
          .allSatisfy(log -> assertThat(log).content(ISO_8859_1).doesNotContain(SECRET));
    }
  }

  @Test
  @Order(6)
  void kafkasConsoleConsumerPrintsResultsWithTheFormatter() {
    Invocation printed =
        chainstitch.succeed(
            "console-consumer",
            List.of("--topic", "chainstitch.results", "--from-beginning", "--max-messages", 3),
            List.of("--isolation-level", "read_committed"),
            List.of("--formatter", "io.chainstitch.formatter.JsonFormatter"));

    assertThat(printed.out().lines())
        .containsExactlyInAnyOrderElementsOf(
            pipeline.succeed("read", "results").out().lines().toList());
  }

  @Test
  @Order(7)
  @Tag("slow")
  void startRestartsWhatDiedAndTheJobsGoOn() throws IOException {
    List<Long> before = pids();
    String servers = cluster.bootstrapServers();
    for (Service service : List.of(Service.KAFKA, Service.TASKMANAGER)) {
      ProcessHandle.of(cluster.pid(service).orElseThrow()).orElseThrow().destroyForcibly();
    }

    assertThat(chainstitch.succeed("cluster", "start").err())
        .contains("Started kafka, taskmanager.", servers);

    assertThat(pids()).filteredOn(before::contains).containsExactly(before.get(1));
    List<Row> later = CALLS.stream().map(call -> call.shiftedBy(600_000)).toList();
    pipeline.send(later);
    awaitResults(Stream.concat(CALLS.stream(), later.stream()).toList());
  }

  @Test
  @Order(8)
  void stopEndsAllThree() throws IOException {
    List<Long> before = pids();

    chainstitch.succeed("cluster", "stop");

    assertThat(before)
        .allMatch(pid -> ProcessHandle.of(pid).flatMap(it -> it.info().commandLine()).isEmpty());
    Invocation status = chainstitch.run("cluster", "status", "--json");
    assertThat(status.status()).isEqualTo(1);
    assertThat(status.out()).contains("\"kafka\":null,\"jobmanager\":null,\"taskmanager\":null");
  }

  private static void awaitResults(List<Row> calls) {
    await()
        .atMost(Duration.ofMinutes(3))
        .pollInterval(Duration.ofSeconds(1))
        .untilAsserted(
            () ->
                assertThat(pipeline.resultsIn(pipeline.topic("results")))
                    .containsExactlyInAnyOrderElementsOf(Oracle.DEFAULT.link(calls)));
  }

  private static List<String> saslFlags(String password) {
    return List.of(
        "--bootstrap-servers",
        saslServers,
        "--kafka",
        "security.protocol=SASL_PLAINTEXT",
        "--kafka",
        "sasl.mechanism=PLAIN",
        "--kafka",
        "sasl.jaas.config=" + jaas(password));
  }

  private static String jaas(String password) {
    return LOGIN + " username=\"ops\" password=\"" + password + "\";";
  }

  private static List<Long> pids() throws IOException {
    List<Long> pids = new ArrayList<>();
    for (Service service : Service.values()) {
      pids.add(cluster.pid(service).orElseThrow());
    }
    return pids;
  }

  private static String rest(String path) throws IOException {
    try (InputStream page = URI.create(cluster.flinkUrl() + path).toURL().openStream()) {
      return new String(page.readAllBytes(), ISO_8859_1);
    }
  }

  /** As the kernel writes them: in hexadecimal, and with the bytes of each word reversed. */
  private static List<String> listeningAddresses(long pid) throws IOException {
    List<String> sockets = new ArrayList<>();
    for (Path descriptor : MoreFiles.listFiles(Path.of("/proc/" + pid + "/fd"))) {
      try {
        sockets.add(Files.readSymbolicLink(descriptor).toString());
      } catch (NoSuchFileException closedMeanwhile) {
        // A listening socket stays open.
      }
    }
    List<String> addresses = new ArrayList<>();
    for (Path table : List.of(Path.of("/proc/net/tcp"), Path.of("/proc/net/tcp6"))) {
      for (String line : Files.exists(table) ? Files.readAllLines(table) : List.<String>of()) {
        String[] fields = line.strip().split("\\s+");
        if (fields[3].equals("0A") && sockets.contains("socket:[" + fields[9] + "]")) {
          addresses.add(fields[1].split(":")[0]);
        }
      }
    }
    return addresses;
  }

  private static Path unpackTarball(Path into) throws Exception {
    Path target = Path.of(System.getProperty("chainstitch.root"), "cli", "target");
    String name = "chainstitch-" + System.getProperty("chainstitch.version");
    ProcessBuilder tar =
        new ProcessBuilder("tar", "xzf", target.resolve(name + ".tar.gz").toString());
    assertThat(tar.directory(into.toFile()).start().waitFor()).isZero();
    return into.resolve(name);
  }
}
