package io.chainstitch.export.clickhouse;

import static io.chainstitch.export.clickhouse.Records.call;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.chainstitch.export.api.Feed;
import io.chainstitch.export.testing.Exporting;
import io.chainstitch.export.testing.Front;
import io.chainstitch.oracle.ClickHouseServer;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.UUID;
import java.util.stream.Collectors;
import org.apache.zookeeper.server.DataTree;
import org.apache.zookeeper.server.ServerCnxnFactory;
import org.apache.zookeeper.server.ZooKeeperServer;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * Two real servers and ZooKeeper, used with exactly the manual's grants. These servers have no
 * queue for ON CLUSTER, so a proxy stands in for that. Their replicated tables join in ZooKeeper
 * but stay read-only, so where rows are sent the proxy takes the replication out of the engine.
 */
class ReplicasIT {
  private static final String ON_CLUSTER = " ON CLUSTER 'main'";
  private static final String CONFIG =
      """
      <tcp_port>%d</tcp_port>
      <macros><shard>1</shard><replica>r%d</replica></macros>
      <zookeeper><node><host>127.0.0.1</host><port>%d</port></node></zookeeper>
      <remote_servers><main><shard><internal_replication>true</internal_replication>
        <replica><host>127.0.0.1</host><port>%d</port></replica>
        <replica><host>127.0.0.1</host><port>%d</port></replica>
      </shard></main></remote_servers>
      """;
  private static final List<ClickHouseServer> REPLICAS = new ArrayList<>();

  @TempDir private static Path keeperData;
  private static ServerCnxnFactory keeper;

  private static int[] ports;
  private static String users;

  private boolean secondIsDown;
  private boolean replicated;

  @BeforeAll
  static void start() throws Exception {
    keeper = ServerCnxnFactory.createFactory(new InetSocketAddress("127.0.0.1", 0), 10);
    keeper.startup(new ZooKeeperServer(keeperData.toFile(), keeperData.toFile(), 2_000));
    List<String> grants =
        Files.readAllLines(Path.of(System.getProperty("chainstitch.root"), "docs/clickhouse.md"))
            .stream()
            .filter(line -> line.startsWith("GRANT "))
            .map(line -> "<query>" + line.replace(" TO writer;", "") + "</query>")
            .toList();
    users = user("single", grants.subList(0, 2)) + user("exact", grants);
    // These are closed at times, so they lie below the ports that connections are given.
    ports =
        new Random().ints(20_000, 30_000).filter(ReplicasIT::isFree).distinct().limit(2).toArray();
    REPLICAS.add(emptyReplica(0));
    REPLICAS.add(emptyReplica(1));
  }

  @AfterEach
  void clear() throws Exception {
    setSecondDown(false);
    query(0, "DROP DATABASE IF EXISTS chainstitch SYNC");
    query(1, "DROP DATABASE IF EXISTS chainstitch SYNC");
  }

  @AfterAll
  static void stop() {
    REPLICAS.forEach(ClickHouseServer::close);
    keeper.shutdown();
  }

  @Test
  void theManualsGrantsDoForOneServer() throws Exception {
    for (String retention : List.of("7d", "off")) {
      String url = "http://single@127.0.0.1:" + REPLICAS.get(0).port() + "#retention=" + retention;
      try (Exporting export = new Exporting("clickhouse", url, "chainstitch")) {
        export.route().check();
        Records.sendOneOfEach(export);
        export.finish();

        assertThat(export.warnings).isEmpty();
      }
    }

    assertThat(query(0, "SELECT tag_region FROM chainstitch.calls")).containsExactly("east");
  }

  @Test
  void addsTagsWhileAReplicaIsDownOrEmpty() throws Exception {
    try (Front first = front(0);
        Exporting export = exporting(first)) {
      export.route().check();

      setSecondDown(true);
      export.send(Feed.CALLS, List.of(call("x").putTags("region", "east").build())).finish();
      assertThat(query(0, "SELECT tag_region FROM chainstitch.calls")).containsExactly("east");

      setSecondDown(false);
      query(1, "DROP DATABASE chainstitch SYNC");
      export.send(Feed.CALLS, List.of(call("y").putTags("zone", "a").build())).finish();
      assertThat(query(0, "SELECT max(tag_zone) FROM chainstitch.calls")).containsExactly("a");
      assertThat(export.warnings).isEmpty();
    }
  }

  @Test
  void makesNoStoreThatAReplicaWhichIsDownMayHave() throws Exception {
    try (Front first = front(0);
        Exporting export = exporting(first)) {
      setSecondDown(true);

      assertThatThrownBy(export.route()::check).hasMessageContaining("connection");
      assertThat(query(0, "SHOW TABLES FROM chainstitch")).isEmpty();
    }
  }

  @Test
  void aReplicaThatComesBackEmptyJoinsTheOtherWithItsColumns() throws Exception {
    replicated = true;
    try (Front first = front(0);
        Exporting export = exporting(first)) {
      export.route().check();
    }
    // As a replica that has been at work leaves it.
    DataTree nodes = keeper.getZooKeeperServer().getZKDatabase().getDataTree();
    for (String path : query(1, "SELECT replica_path FROM system.replicas")) {
      nodes.setData(path + "/log_pointer", new byte[] {'1'}, 1, 0, 0);
    }
    REPLICAS.get(1).close();
    REPLICAS.set(1, emptyReplica(1));

    try (Front second = front(1);
        Exporting export = exporting(second)) {
      assertThatThrownBy(export.route()::check).hasMessageContaining("SYSTEM DROP REPLICA");
      query(0, "SYSTEM DROP REPLICA 'r1' FROM DATABASE chainstitch");
      export.route().check();
    }

    String paths = "SELECT table, zookeeper_path FROM system.replicas ORDER BY table";
    assertThat(query(1, paths)).hasSize(4).isEqualTo(query(0, paths));
    assertThat(query(1, "DESCRIBE chainstitch.calls").toString()).contains("tag_earlier");
  }

  private static boolean isFree(int port) {
    try (ServerSocket socket = new ServerSocket(port, 1, InetAddress.getLoopbackAddress())) {
      return socket.isBound();
    } catch (IOException taken) {
      return false;
    }
  }

  private static ClickHouseServer emptyReplica(int n) throws Exception {
    String config = CONFIG.formatted(ports[n], n, keeper.getLocalPort(), ports[0], ports[1]);
    ClickHouseServer replica = new ClickHouseServer(config, users);
    replica.query("default", "SYSTEM START LISTEN TCP");
    return replica;
  }

  private void setSecondDown(boolean down) throws Exception {
    secondIsDown = down;
    query(1, "SYSTEM " + (down ? "STOP" : "START") + " LISTEN TCP");
  }

  private static Exporting exporting(Front front) {
    String url = "http://" + front.address() + "?user=exact#cluster=main";
    Exporting export = new Exporting("clickhouse", url, "chainstitch");
    export.afterPause = waitedMs -> assertThat(export.warnings).isEmpty();
    return export;
  }

  private Front front(int replica) throws Exception {
    Front front = new Front(REPLICAS.get(replica).port());
    front.rule = request -> request.holds(ON_CLUSTER) ? onEachReplica(request) : null;
    return front;
  }

  /** As the queue does: one UUID for all, and the first error. */
  private Front.Answer onEachReplica(Front.Request request) {
    String sql = new String(request.body(), UTF_8);
    boolean needsUuid = sql.startsWith("CREATE TABLE") && !sql.contains(" UUID '");
    String own = sql.replace(ON_CLUSTER, needsUuid ? " UUID '" + UUID.randomUUID() + "'" : "");
    if (!replicated) {
      own = own.replaceFirst("Replicated(\\w+\\()'[^']*', '[^']*', ", "$1");
    } else if (needsUuid) {
      own = own.replace("INDEX by_time", "tag_earlier String, INDEX by_time");
    }
    Front.Request onward =
        new Front.Request("POST", request.path(), request.headers(), own.getBytes(UTF_8));
    List<Front.Answer> answers =
        REPLICAS.subList(0, secondIsDown ? 1 : 2).stream()
            .map(replica -> Front.pass(onward, replica.port()))
            .toList();
    if (secondIsDown && !request.path().contains("output_mode=null_status_on_timeout")) {
      return new Front.Answer(408, "TIMEOUT_EXCEEDED: there is 1 unfinished host");
    }
    return answers.stream().filter(it -> it.status() != 200).findFirst().orElse(answers.get(0));
  }

  private static String user(String name, List<String> grants) {
    return grants.stream()
        .collect(
            Collectors.joining(
                "",
                "<" + name + "><password/><profile>default</profile><grants>",
                "</grants></" + name + ">"));
  }

  private static List<String> query(int replica, String sql) throws Exception {
    return REPLICAS.get(replica).query("default", sql);
  }
}
