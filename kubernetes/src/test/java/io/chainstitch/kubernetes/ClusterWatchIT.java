package io.chainstitch.kubernetes;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.chainstitch.call.Call;
import io.chainstitch.call.Details;
import io.chainstitch.formats.Inventory;
import io.chainstitch.oracle.ServerProcess;
import io.fabric8.kubernetes.api.model.Pod;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.function.UnaryOperator;
import org.awaitility.Awaitility;
import org.awaitility.core.ConditionFactory;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Against Kubernetes' own API server. The test plays the kubelet and the controllers. */
class ClusterWatchIT {
  private static ApiServer server;
  private static ClusterWatch watch;

  @BeforeAll
  static void start() throws Exception {
    server = new ApiServer();
    // The watch has the chart's rights, and the server checks the chart's objects.
    helm("lint", "--strict");
    await().ignoreExceptions().untilAsserted(() -> helm("upgrade", "--install", "reader"));
    server.service(
        "cart",
        "clusterIP: 10.96.1.1, clusterIPs: [10.96.1.1, 'fd00:96::101'], ipFamilyPolicy: RequireDualStack");
    Pod first = server.pod("cart-1", "", "10.1.0.1", "fd00:1::1");
    Pod second = server.pod("cart-2", "", "10.1.0.2", "fd00:1::2");
    server.slice("cart", "IPv4", 8080, first, second);
    server.slice("cart", "IPv6", 8080, first, second);
    server.service("cart-admin", "clusterIP: 10.96.1.2");
    server.slice("cart-admin", "IPv4", 9090, first, second);
    server.service("stock", "clusterIP: 10.96.1.3");
    server.slice("stock", "IPv4", 7000, server.pod("stock-1", "", "10.1.0.3"));
    server.service("db", "clusterIP: None");
    server.slice("db", "IPv4", 5432, server.pod("db-0", "", "10.1.0.4"));
    server.service("dns", "clusterIP: 10.96.1.5");
    server.slice("dns", "IPv4", 53, server.pod("dns-1", "hostNetwork: true,", "192.0.2.10"));
    server.pod("loner", "", "10.1.0.6");
    watch =
        await()
            .ignoreExceptions()
            .until(() -> ClusterWatch.start(server.kubeconfig("reader")), it -> true);
  }

  @AfterAll
  static void stop() throws Exception {
    for (AutoCloseable each : new AutoCloseable[] {watch, server}) {
      if (each != null) {
        each.close();
      }
    }
  }

  @Test
  void podsServicesAndNodesAreNamedAsTheClusterHasThem() {
    assertNamesOfTheCluster(watch.names()::apply);
  }

  @Test
  void thePrintedInventoryGivesTheSameNamesAndLinksAVirtualAddress(@TempDir Path directory)
      throws Exception {
    Inventory inventory =
        Inventory.load(Files.writeString(directory.resolve("i.yaml"), watch.inventory()));

    assertNamesOfTheCluster(inventory::apply);
    assertThat(inventory.apply(call("a", "10.96.1.1", 80, now())).dstHost())
        .isEqualTo(inventory.apply(call("10.1.0.2", "b", 80, now())).srcHost());
  }

  @Test
  void aCallToAServiceWithOneEndpointGoesToThatEndpoint() {
    Call named = watch.names().apply(call("10.1.0.1", "10.96.1.3", 80, now()));

    assertThat(named.dstIp()).isEqualTo("10.1.0.3");
    assertThat(named.details().dstPort()).isEqualTo(7000);
    assertThat(named.details().dstService()).isEqualTo("stock.default");
    assertThat(watch.names().apply(call("a", "10.96.1.1", 80, now())).dstIp())
        .isEqualTo("10.96.1.1");
  }

  @Test
  void replicasStayApartUntilACallIsKnownOnlyByTheirVirtualAddress() {
    UnaryOperator<Call> names = watch.names().linkingVirtualAddresses();
    assertThat(names.apply(call("10.1.0.2", "b", 80, now())).srcHost()).isEqualTo("10.1.0.2");

    String host = names.apply(call("a", "10.96.1.1", 80, now())).dstHost();

    assertThat(names.apply(call("10.1.0.2", "b", 80, now())).srcHost()).isEqualTo(host);
    assertThat(names.apply(call("10.1.0.3", "b", 80, now())).srcHost()).isEqualTo("10.1.0.3");
  }

  @Test
  void aReusedAddressHasTheNameThatItHadAtTheTime() {
    Pod old = server.pod("old-1", "", "10.1.1.1");
    server.slice("old", "IPv4", 80, old);
    await().until(() -> callee("10.1.1.1", now()), "old.default"::equals);
    long thenMs = now();

    server.delete(old);
    server.slice("new", "IPv4", 80, server.pod("new-1", "", "10.1.1.1"));

    await().until(() -> callee("10.1.1.1", now()), "new.default"::equals);
    assertThat(callee("10.1.1.1", thenMs)).isEqualTo("old.default");
  }

  @Test
  @Tag("slow")
  void whatChangedWhileTheServerWasAwayIsLearnedAfterwards() throws Exception {
    Pod old = server.pod("before", "", "10.1.2.1");
    await().until(() -> callee("10.1.2.1", now()), "before.default"::equals);
    long beforeMs = now();
    server.kill();
    await().until(() -> !watch.isCurrent() && now() > beforeMs + 2_000);
    assertThat(callee("10.1.2.1", now())).isEqualTo("before.default");

    // A server that starts anew has no events from before, so the old watch has expired.
    int elsewhere = ServerProcess.freePort();
    server.start(elsewhere);
    server.delete(old);
    server.pod("after", "", "10.1.2.1");
    long unseenMs = now();
    server.kill();
    server.start(server.port());

    await().until(() -> watch.isCurrent() && callee("10.1.2.1", unseenMs).equals("after.default"));
    assertThat(callee("10.1.2.1", beforeMs)).isEqualTo("before.default");
    assertThat(watch.inventory()).doesNotContain("before.default");
  }

  @Test
  void aMissingRightOrAWrongFileIsNamed(@TempDir Path directory) throws Exception {
    assertThatThrownBy(() -> ClusterWatch.start(server.kubeconfig("stranger")))
        .hasMessageContainingAll("pods", "ClusterRole");
    assertThatThrownBy(() -> ClusterWatch.start(server.kubeconfig("nobody")))
        .hasMessageContaining("login");
    assertThatThrownBy(() -> ClusterWatch.start(directory.resolve("none")))
        .hasMessageContaining("no such file");
    Path junk = Files.writeString(directory.resolve("junk"), "token: [hush");
    assertThatThrownBy(() -> ClusterWatch.start(junk))
        .hasMessageContaining("junk")
        .hasMessageNotContaining("hush");
  }

  private static void assertNamesOfTheCluster(UnaryOperator<Call> names) {
    """
    10.1.0.1 8080 cart.default
    FD00:1:0::2 8080 cart.default
    10.96.1.1 80 cart.default
    fd00:96::101 80 cart.default
    10.1.0.2 9090 cart-admin.default
    10.1.0.4 5432 db.default
    10.1.0.6 80 loner.default
    192.0.2.10 53 dns.default
    192.0.2.10 22\s
    """
        .lines()
        .map(line -> line.split(" ", -1))
        .forEach(
            it ->
                assertThat(
                        names
                            .apply(call("a", it[0], Integer.parseInt(it[1]), now()))
                            .details()
                            .dstService())
                    .as(it[0] + " at " + it[1])
                    .isEqualTo(it[2]));
    assertThat(names.apply(call("10.1.0.1", "b", 80, now())).details().srcService())
        .isEqualTo("cart.default");
    assertThat(names.apply(call("192.0.2.10", "b", 80, now())).details().srcService()).isEmpty();
  }

  private static void helm(String... words) throws Exception {
    List<String> command = new ArrayList<>(List.of(words));
    command.add(0, ServerProcess.installed("kubernetes/bin/helm").toString());
    command.add(System.getProperty("chainstitch.root") + "/deploy/helm/chainstitch-agent");
    command.add("--set=image=chainstitch,config.bootstrap-servers=kafka:9092,secret=kafka");
    command.add("--kubeconfig=" + server.kubeconfig("admin"));
    Process helm = new ProcessBuilder(command).redirectErrorStream(true).start();
    String output = new String(helm.getInputStream().readAllBytes());
    assertThat(helm.waitFor()).as(output).isZero();
  }

  private static String callee(String address, long atMs) {
    return watch.names().apply(call("a", address, 80, atMs)).details().dstService();
  }

  private static Call call(String from, String to, int port, long atMs) {
    return Details.builder().dstPort(port).attachTo(Call.of("id", from, to, atMs, 1));
  }

  private static long now() {
    return System.currentTimeMillis();
  }

  private static ConditionFactory await() {
    return Awaitility.await().pollDelay(Duration.ZERO).atMost(Duration.ofMinutes(2));
  }
}
