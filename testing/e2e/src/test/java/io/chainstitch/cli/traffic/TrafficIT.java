package io.chainstitch.cli.traffic;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.chainstitch.cli.topics.TestPipeline;
import io.chainstitch.local.Launcher;
import io.chainstitch.local.LiveJobs;
import io.chainstitch.oracle.Sflow;
import io.chainstitch.oracle.TrafficOracle;
import io.chainstitch.traffic.TrafficJob;
import java.net.DatagramPacket;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import org.apache.flink.api.common.JobID;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.awaitility.core.ConditionFactory;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The collector and the job, on a real broker. */
class TrafficIT {
  /** A window's start, recent enough for the broker to keep its records. */
  private static final long START_MS = System.currentTimeMillis() / 120_000 * 120_000 - 3_600_000;

  @TempDir private Path directory;
  private final TestPipeline pipeline = TestPipeline.create(3);

  @Test
  void theTablesAreExactThroughACrashARescaleANewNetworkFileAndADeadTenantService()
      throws Exception {
    TrafficOracle oracle = new TrafficOracle(1);
    String withSouth =
        TrafficOracle.NETWORK.replace(
            "tenants:", "  - {name: south, agent: 192.0.2.9, pool: 10.0.0.0/24}\ntenants:");
    send(oracle, 0, 15_000);
    try (ServerSocket mute = new ServerSocket(0, 50, InetAddress.getLoopbackAddress());
        LiveJobs flink = new LiveJobs(directory, 3)) {
      String lookup = "--tenant-lookup=http://127.0.0.1:" + mute.getLocalPort();
      // Its windows wait for the service for good, and yet its checkpoints must complete.
      JobID first =
          flink.start(
              TrafficJob::define,
              arguments(
                  TrafficOracle.NETWORK,
                  "--parallelism=2",
                  "--idle-after=1h",
                  lookup,
                  "--tenant-timeout=1h"),
              null);
      soon(flink, first).until(() -> read("rejects").size() == 1);
      Path checkpoint = flink.cancel(first);
      assertThat(read("traffic")).isEmpty();

      send(oracle, 15_000, 20_000);
      JobID second =
          flink.start(
              TrafficJob::define,
              arguments(
                  withSouth,
                  "--parallelism=3",
                  "--idle-after=3s",
                  lookup,
                  "--tenant-timeout=300ms"),
              checkpoint);
      soon(flink, second)
          .until(
              () ->
                  read("traffic").stream().filter(table -> !table.contains("south")).count()
                          >= oracle.tables().size()
                      && read("rejects").size() == 2);
    }

    assertThat(read("traffic"))
        .anyMatch(table -> table.contains("south"))
        .filteredOn(table -> !table.contains("south"))
        .containsExactlyInAnyOrderElementsOf(oracle.tables());
    assertThat(read("rejects"))
        .hasSize(2)
        .allMatch(reject -> reject.contains("not sFlow version 5"));
  }

  @Test
  void theCollectorStampsWhatArrivesAndCountsWhatDoesNot() throws Exception {
    Path log = directory.resolve("collect.log");
    Process collector =
        Launcher.in(directory)
            .command("collect", "--listen=127.0.0.1:0", pipeline.arguments())
            .redirectError(log.toFile())
            .start();
    long beganMs = System.currentTimeMillis();
    try (DatagramSocket socket = new DatagramSocket(0, InetAddress.getLoopbackAddress());
        LiveJobs flink = new LiveJobs(directory, 1)) {
      await().atMost(Duration.ofMinutes(2)).until(() -> Files.readString(log).contains("\n"));
      int port =
          Integer.parseInt(
              Files.readString(log).replaceFirst("(?s)listening on 127.0.0.1:(\\d+).*", "$1"));
      byte[] sample =
          Sflow.sample(
              new Sflow.Flow("10.0.0.1", "10.9.9.9", 80, 80, Sflow.NO_VNI, 100, 8, 3, 4),
              Sflow.Form.VLAN,
              false);
      for (byte[] datagram :
          List.of(
              new byte[] {1},
              Sflow.datagram("192.0.2.1", 7, List.of()),
              Sflow.datagram("192.0.2.1", 10, List.of(sample)))) {
        socket.send(
            new DatagramPacket(datagram, datagram.length, InetAddress.getLoopbackAddress(), port));
      }
      JobID job =
          flink.start(
              TrafficJob::define,
              arguments(
                  TrafficOracle.NETWORK, "--top-window=1s", "--max-disorder=2s", "--idle-after=1s"),
              null);
      soon(flink, job).until(() -> read("traffic").size() == 3);
    } finally {
      collector.destroy();
      collector.waitFor();
    }

    String table = read("traffic").get(0);
    assertThat(table).contains("{\"address\":\"10.0.0.1\",\"bytes\":800}");
    assertThat(
            Long.parseLong(
                Pattern.compile("\\d{13}").matcher(table).results().toList().get(1).group()))
        .isBetween(beganMs, System.currentTimeMillis());
    assertThat(Files.readString(log))
        .contains("received: 3, written: 3, failed: 0, not sFlow: 1, missing from sequences: 2");
  }

  /** Datagrams 20 ms apart, and then a message that is none. */
  private void send(TrafficOracle oracle, int from, int to) {
    try (KafkaProducer<byte[], byte[]> producer = pipeline.producer(Map.of())) {
      for (int at = from; at < to; at++) {
        long timeMs = START_MS + 20L * at;
        producer.send(
            new ProducerRecord<>(
                pipeline.topic("sflow"), at % 3, timeMs, null, oracle.datagram(timeMs)));
      }
      producer.send(new ProducerRecord<>(pipeline.topic("sflow"), 0, null, new byte[64]));
    }
  }

  private List<String> arguments(String network, String... more) throws Exception {
    List<String> arguments = new ArrayList<>(pipeline.arguments());
    arguments.add("--network=" + Files.writeString(directory.resolve("network.yaml"), network));
    arguments.addAll(List.of("--checkpoint-interval=300ms", "--key-groups=12"));
    arguments.addAll(List.of(more));
    return arguments;
  }

  private List<String> read(String topic) {
    return pipeline.succeed("read", topic).out().lines().toList();
  }

  private static ConditionFactory soon(LiveJobs flink, JobID job) {
    return await()
        .atMost(Duration.ofMinutes(3))
        .pollInterval(Duration.ofMillis(500))
        .failFast(() -> flink.checkRunning(job));
  }
}
