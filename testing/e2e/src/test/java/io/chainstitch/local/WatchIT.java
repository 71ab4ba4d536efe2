package io.chainstitch.local;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.google.common.collect.Streams;
import com.sun.net.httpserver.HttpServer;
import io.chainstitch.cli.Invocation;
import io.chainstitch.kubernetes.ApiServer;
import io.chainstitch.oracle.Programs;
import java.io.IOException;
import java.io.InputStream;
import java.net.InetSocketAddress;
import java.net.Proxy;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import org.awaitility.Awaitility;
import org.awaitility.core.ConditionFactory;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The command as a process, seen through its page's API. */
class WatchIT {
  private static final ObjectMapper JSON = new ObjectMapper();
  private static final Path EXAMPLES = Path.of(System.getProperty("chainstitch.root"), "examples");

  @TempDir private Path directory;
  private int port;
  private final List<String> received = new CopyOnWriteArrayList<>();
  private HttpServer other;
  private Process watch;

  @BeforeEach
  void startAnotherServer() throws IOException {
    port = Ports.pick();
    other = HttpServer.create(new InetSocketAddress(Ports.LOOPBACK, 0), 0);
    other.createContext(
        "/",
        exchange -> {
          try (exchange) {
            received.add(new String(exchange.getRequestBody().readAllBytes(), UTF_8));
            exchange.sendResponseHeaders(200, -1);
          }
        });
    other.start();
  }

  @AfterEach
  void stop() throws InterruptedException {
    if (watch != null) {
      watch.destroy();
      watch.waitFor();
    }
    other.stop(0);
  }

  @Test
  void aCaptureGivesTheChainsThatRunGivesAndThePageStays() throws Exception {
    String capture = "pcap=" + EXAMPLES.resolve("shop.pcap");
    Path file = directory.resolve("chains.jsonl");
    Invocation.of("run", "--direct", capture, "--chains", file);
    List<JsonNode> right =
        JSON.readerFor(JsonNode.class).<JsonNode>readValues(file.toFile()).readAll();

    start(capture);
    await().until(() -> log().contains("The input has ended"));

    assertThat(get(port, "/api/chains?limit=10000"))
        .isNotEmpty()
        .containsExactlyInAnyOrderElementsOf(right);
  }

  @Test
  void thePageSaysWhatACaptureLacks() throws Exception {
    byte[] whole = Files.readAllBytes(EXAMPLES.resolve("shop.pcap"));
    Path half = Files.write(directory.resolve("half.pcap"), Arrays.copyOf(whole, whole.length / 2));

    start("pcap=" + half);
    await().until(() -> log().contains("The input has ended"));

    String leftOut = log().replaceFirst("(?s).*does not hold their reply: (\\d+).*", "$1");
    assertThat(get(port, "/api/page").path("unread"))
        .map(JsonNode::asText)
        .contains("Requests whose reply the capture does not hold: " + leftOut + ".");
  }

  @Test
  void aLineOfAnOpenPipeShowsAndASlowParentReplacesItsChain() throws Exception {
    start("-", "--input-format=envoy");
    long nowMs = System.currentTimeMillis();

    log("10.0.0.2", "10.0.0.3", nowMs - 9_000, 50);
    await().until(() -> hops().equals(List.of(1)));
    log("10.0.0.1", "10.0.0.2", nowMs - 9_010, 9_000);

    await().until(() -> hops().equals(List.of(2)));
  }

  @Test
  void alertsReachTheirChannelWhileTheInputIsOpen() throws Exception {
    start(
        "-",
        "--rules=" + EXAMPLES.resolve("incident-rules.yaml"),
        "--max-disorder=1s",
        "--export=webhook=http://127.0.0.1:" + other.getAddress().getPort() + "#max-age=off");

    Files.copy(EXAMPLES.resolve("incident.csv"), watch.getOutputStream());
    watch.getOutputStream().flush();

    await().until(() -> received.stream().anyMatch(body -> body.contains("gateway is slow")));
    assertThat(log()).contains(" started [");
  }

  @Test
  void anInterfaceIsCapturedWithoutThePagesOwnTraffic() throws Exception {
    Programs.find("tcpdump");
    int otherPort = other.getAddress().getPort();
    start("--interface=lo", "--filter=tcp port " + port + " or tcp port " + otherPort);

    await()
        .until(
            () -> {
              get(otherPort, "/hello");
              return hops().size() > 10;
            });

    assertThat(get(port, "/api/chains").findValuesAsText("operation")).containsOnly("GET /hello");
  }

  @Test
  void aClusterNamesTheCallsAndLinksAServicesAddressToItsPods() throws Exception {
    try (ApiServer cluster = new ApiServer()) {
      cluster.service("cart", "clusterIP: 10.96.1.1");
      cluster.slice(
          "cart", "IPv4", 80, cluster.pod("a", "", "10.1.0.1"), cluster.pod("b", "", "10.1.0.2"));
      List<String> kubernetes =
          List.of("--kubernetes", "--kubeconfig=" + cluster.kubeconfig("admin"));
      Invocation inventory = Launcher.in(directory).succeed("inventory", kubernetes);
      start("-", "--input-format=envoy", kubernetes.get(0), kubernetes.get(1));
      long nowMs = System.currentTimeMillis();

      log("10.1.0.2", "10.0.0.3", nowMs + 2, 5);
      log("10.0.0.1", "10.96.1.1", nowMs, 10);

      await().until(() -> hops().equals(List.of(2)));
      assertThat(get(port, "/api/chains").findValuesAsText("dst_service"))
          .containsExactly("cart.default");
      assertThat(inventory.out()).contains("cart.default", "10.1.0.2", "reached_at");
      assertThat(inventory.err()).isEmpty();
    }
  }

  private void start(String... arguments) throws IOException {
    watch =
        Launcher.in(directory)
            .command("watch", "--listen=127.0.0.1:" + port, List.of(arguments))
            .redirectError(directory.resolve("log").toFile())
            .start();
    await().until(() -> log().contains("The page is at"));
  }

  private void log(String from, String to, long startMs, long latencyMs) throws IOException {
    String line =
        ("{\"start_time\":\"%s\",\"duration\":%d,\"downstream_remote_address\":\"%s:5\","
                + "\"upstream_host\":\"%s:80\",\"method\":\"GET\",\"path\":\"/\",\"response_code\":200}\n")
            .formatted(Instant.ofEpochMilli(startMs), latencyMs, from, to);
    watch.getOutputStream().write(line.getBytes(UTF_8));
    watch.getOutputStream().flush();
  }

  private String log() throws IOException {
    return Files.readString(directory.resolve("log"));
  }

  private List<Integer> hops() throws IOException {
    return Streams.stream(get(port, "/api/chains"))
        .map(chain -> chain.path("hops").size())
        .toList();
  }

  private static JsonNode get(int port, String path) throws IOException {
    URI uri = URI.create("http://127.0.0.1:" + port + path);
    try (InputStream in = uri.toURL().openConnection(Proxy.NO_PROXY).getInputStream()) {
      return JSON.readTree(in);
    }
  }

  private ConditionFactory await() {
    return Awaitility.await()
        .atMost(Duration.ofMinutes(1))
        .failFast(() -> assertThat(watch.isAlive()).as(log()).isTrue());
  }
}
