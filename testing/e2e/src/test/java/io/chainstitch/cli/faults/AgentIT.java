package io.chainstitch.cli.faults;

import static io.chainstitch.cli.faults.Patience.await;
import static io.chainstitch.cli.faults.TwoHosts.BACK;
import static io.chainstitch.cli.faults.TwoHosts.FRONT;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.sun.net.httpserver.HttpServer;
import io.chainstitch.cli.Invocation;
import io.chainstitch.kubernetes.ApiServer;
import io.chainstitch.local.Launcher;
import io.chainstitch.local.Ports;
import io.chainstitch.options.Topic;
import io.chainstitch.oracle.Programs;
import io.chainstitch.proto.Wire;
import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.net.InetSocketAddress;
import java.net.Proxy;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Real agents and tcpdump, with the real broker and jobs behind them. */
@Tag("long")
class AgentIT {
  private static final int REQUESTS = 100;
  private static final File SHOP =
      new File(System.getProperty("chainstitch.root"), "examples/shop.pcap");

  @TempDir private Path directory;

  @Test
  void twoAgentsThatAreCutOffAndKilledGiveEachCallOneResult() throws Exception {
    Programs.find("tcpdump");
    try (TwoHosts hosts = new TwoHosts();
        Pipeline pipeline = Pipeline.create(3)) {
      // No broker listens on a namespace's own loopback, so for these it is down.
      List<Process> agents =
          List.of(
              hosts.start(FRONT, agent(pipeline, FRONT, "--interface=any")),
              hosts.start(BACK, agent(pipeline, BACK, "--interface=cable")));
      for (String host : List.of(FRONT, BACK)) {
        await("an agent").until(() -> log(host).contains("metrics on"));
      }
      hosts.order(REQUESTS);
      for (String host : List.of(FRONT, BACK)) {
        await("all calls in the spool")
            .until(
                () -> spooled(host, "GET /order/") + spooled(host, "GET /stock/") == 2 * REQUESTS);
      }
      agents.forEach(TwoHosts::kill);

      // The copy is the spool of an agent that died after it sent, and before it noted that.
      Files.createDirectory(directory.resolve("copy"));
      for (Path file : files(FRONT)) {
        Files.copy(file, directory.resolve("copy").resolve(file.getFileName()));
      }
      for (String spool : List.of(FRONT, BACK, "copy")) {
        Process next = agent(pipeline, spool, "-").redirectInput(new File("/dev/null")).start();
        assertThat(next.waitFor()).as(log(spool)).isZero();
      }
      pipeline.start();
      pipeline.awaitRecords(Topic.RESULTS, 2 * REQUESTS);
      pipeline.awaitCommits();

      List<Wire.LinkedCall> results =
          pipeline.committed().messages(Topic.RESULTS, Wire.LinkedCall.getDefaultInstance());
      assertThat(results.stream().map(Wire.LinkedCall::getId))
          .hasSize(2 * REQUESTS)
          .doesNotHaveDuplicates();
      assertThat(results)
          .filteredOn(call -> call.getOperation().equals("GET /stock/{id}"))
          .hasSize(REQUESTS)
          .allMatch(
              call ->
                  call.getSrcIp().equals(BACK)
                      && call.getParentCount() > 0
                      && call.hasCalleeStartAtUs());
    }
  }

  @Test
  void anAgentLeavesOutItsOwnTrafficAndShowsItsCounts() throws Exception {
    Path promtool = Programs.find("promtool");
    Programs.find("tcpdump");
    try (Pipeline pipeline = Pipeline.create(1)) {
      int port = Ports.pick();
      String broker = pipeline.topics().bootstrapServers().replaceFirst(".*:", "");
      // Of the broker's traffic, only the agent's is captured: no job runs, and nobody reads.
      pipeline.sender().close();
      String filter =
          "--filter=tcp port "
              + broker
              + " or tcp port "
              + port
              + " or tcp port "
              + URI.create(pipeline.cluster().launcher().cluster().flinkUrl()).getPort();
      Process agent =
          agent(pipeline, "own", "--interface=lo", filter, "--metrics-listen=127.0.0.1:" + port)
              .start();
      try {
        await("an agent")
            .failFast(() -> !agent.isAlive())
            .until(() -> log("own").contains("metrics on"));
        // Each request to Flink is a call, which makes the agent write to the broker.
        await("deliveries")
            .until(
                () ->
                    pipeline.cluster().get("/config").isObject()
                        && metrics(port).matches("(?s).*\n\\w+delivered_total \\d{2,}\n.*"));
        assertThat(metrics(port)).contains("chainstitch_agent_capture_requests_left_out_total ");
        Process check = new ProcessBuilder(promtool.toString(), "check", "metrics").start();
        try (var in = check.getOutputStream()) {
          in.write(metrics(port).getBytes(UTF_8));
        }
        assertThat(check.waitFor())
            .as(new String(check.getErrorStream().readAllBytes(), UTF_8))
            .isZero();
      } finally {
        agent.destroy();
        agent.waitFor();
      }

      assertThat(pipeline.committed().messages(Topic.CALLS, Wire.Call.getDefaultInstance()))
          .anyMatch(call -> call.getOperation().equals("GET /config"))
          .noneMatch(call -> call.getOperation().toLowerCase().matches(".*(produce|metrics).*"));
      assertThat(log("own")).containsPattern("spooled: (\\d+), delivered: \\1, dropped: 0");
    }
  }

  @Test
  void anAgentLeavesOutTheLocalClustersTraffic() throws Exception {
    Programs.find("tcpdump");
    HttpServer application = HttpServer.create(new InetSocketAddress(Ports.LOOPBACK, 0), 0);
    application.createContext(
        "/",
        exchange -> {
          try (exchange) {
            exchange.sendResponseHeaders(200, -1);
          }
        });
    application.start();
    try (Pipeline pipeline = Pipeline.create(1)) {
      Launcher launcher = pipeline.cluster().launcher();
      int port = application.getAddress().getPort();
      String filter =
          "--filter=tcp port %d or tcp port %d"
              .formatted(port, URI.create(launcher.cluster().flinkUrl()).getPort());
      Process agent =
          launcher
              .command(
                  "agent",
                  "--spool=" + directory.resolve("local"),
                  pipeline.topics().arguments(),
                  "--interface=lo",
                  filter)
              .redirectError(directory.resolve("local.log").toFile())
              .start();
      try {
        await("calls")
            .failFast(() -> !agent.isAlive())
            .until(
                () -> {
                  pipeline.cluster().get("/config");
                  metrics(port);
                  return pipeline.committed().values(Topic.CALLS).size() >= 5;
                });
      } finally {
        agent.destroy();
        agent.waitFor();
      }

      assertThat(pipeline.committed().messages(Topic.CALLS, Wire.Call.getDefaultInstance()))
          .allMatch(call -> call.getDstPort() == port);
    } finally {
      application.stop(0);
    }
  }

  @Test
  void aKubernetesClusterNamesBothEndsOfTheCalls() throws Exception {
    String tcpdump = Programs.find("tcpdump").toString();
    try (TwoHosts hosts = new TwoHosts();
        ApiServer cluster = new ApiServer();
        Pipeline pipeline = Pipeline.create(1)) {
      cluster.pod("front", "", FRONT);
      cluster.service("orders", "clusterIP: 10.96.1.1");
      cluster.slice("orders", "IPv4", 8080, cluster.pod("back", "", BACK));
      // The agent runs outside the namespaces, where it reaches the API server and the broker.
      Process capture =
          hosts.start(BACK, new ProcessBuilder(tcpdump, "-i", "cable", "-U", "-w", "-"));
      assertThat(capture.errorReader().readLine()).contains("listening on");
      Process agent =
          agent(
                  pipeline,
                  "named",
                  "-",
                  "--kubernetes",
                  "--kubeconfig=" + cluster.kubeconfig("admin"))
              .start();
      try {
        await("an agent")
            .failFast(() -> !agent.isAlive())
            .until(() -> log("named").contains("metrics on"));
        hosts.order(3);
        await("all calls")
            .until(
                () -> {
                  InputStream packets = capture.getInputStream();
                  agent.getOutputStream().write(packets.readNBytes(packets.available()));
                  agent.getOutputStream().flush();
                  return pipeline.committed().values(Topic.CALLS).size() == 6;
                });
      } finally {
        agent.destroy();
        agent.waitFor();
      }

      assertThat(pipeline.committed().messages(Topic.CALLS, Wire.Call.getDefaultInstance()))
          .map(call -> call.getSrcService() + " > " + call.getDstService())
          .containsOnly("front.default > orders.default", "orders.default > front.default");
    }
  }

  @Test
  void aCaptureOnStandardInputIsDeliveredWhole() throws Exception {
    try (Pipeline pipeline = Pipeline.create(2)) {
      Process agent = agent(pipeline, "shop", "-").redirectInput(SHOP).start();

      assertThat(agent.waitFor()).as(log("shop")).isZero();
      assertThat(pipeline.committed().values(Topic.CALLS))
          .hasSize((int) Invocation.of("run", "--direct", "pcap=" + SHOP).out().lines().count());
    }
  }

  @Test
  void aWrongInterfaceOrFilterIsNamed() {
    Programs.find("tcpdump");
    List<String> agent = List.of("agent", "--spool=spool", "--bootstrap-servers=127.0.0.1:1");

    Invocation device = Launcher.in(directory).run(agent, "--interface=nothing0");
    Invocation filter = Launcher.in(directory).run(agent, "--interface=lo", "--filter=port banana");

    assertThat(List.of(device.status(), filter.status())).containsOnly(1);
    assertThat(device.err()).contains("cannot capture on", "nothing0");
    assertThat(filter.err()).containsAnyOf("banana", "setcap");
  }

  private ProcessBuilder agent(Pipeline pipeline, String spool, String... more) {
    return Launcher.in(directory)
        .command("agent", "--spool=" + spool, pipeline.topics().arguments(), List.of(more))
        .redirectError(directory.resolve(spool + ".log").toFile());
  }

  private String log(String spool) throws IOException {
    return Files.readString(directory.resolve(spool + ".log"));
  }

  private int spooled(String spool, String text) throws IOException {
    int count = 0;
    for (Path file : files(spool)) {
      count += (new String(Files.readAllBytes(file), UTF_8) + " ").split(text).length - 1;
    }
    return count;
  }

  private List<Path> files(String spool) throws IOException {
    try (Stream<Path> all = Files.list(directory.resolve(spool))) {
      return all.toList();
    }
  }

  private static String metrics(int port) throws IOException {
    URI page = URI.create("http://127.0.0.1:" + port + "/metrics");
    try (InputStream in = page.toURL().openConnection(Proxy.NO_PROXY).getInputStream()) {
      return new String(in.readAllBytes(), UTF_8);
    }
  }
}
