package io.chainstitch.cli.faults;

import static io.chainstitch.cli.faults.Stage.ASSEMBLER;
import static org.assertj.core.api.Assertions.assertThat;

import io.chainstitch.cli.Invocation;
import io.chainstitch.local.Ports;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** What would put a job into a restart loop is refused by {@code flink run}, in plain words. */
@Tag("slow")
class RefusalIT {
  @Test
  void whatTheBrokersOrTheClientsWouldRefuseIsRefused() throws IOException {
    try (Pipeline pipeline = Pipeline.create(1)) {
      Cluster cluster = pipeline.cluster();
      List<String> right = pipeline.topics().arguments();
      String edges = pipeline.topics().topic("edges");
      String closedPort = Ports.LOOPBACK + ":" + Ports.pick();
      int jobs = cluster.get("/jobs").path("jobs").size();

      // Side by side, since the client waits 10 s for a broker.
      Map.of(
              List.of("--bootstrap-servers=" + closedPort),
              "no Kafka broker answers at " + closedPort,
              with(right, "--edges-topic=" + edges + "s"),
              "the topic " + edges + "s does not exist (" + edges + " does)",
              with(right, "--kafka=acks=1"),
              "Must set acks to all",
              with(right, "--transaction-timeout=1h"),
              "(1h) is over the brokers' transaction.max.timeout.ms (15m)")
          .entrySet()
          .parallelStream()
          .forEach(refusal -> assertRefused(cluster, refusal.getKey(), refusal.getValue()));

      assertThat(cluster.get("/jobs").path("jobs").size()).isEqualTo(jobs);
    }
  }

  @Test
  void aSavepointOfAnotherBackendIsRefused() throws IOException {
    Path saved = Fixtures.all().iterator().next().file("state/assembler");
    List<String> options = List.of("--bootstrap-servers=127.0.0.1:1", "--state-backend=heap");

    assertRefused(Cluster.shared(), options, "--state-backend rocksdb", "-s", saved.toString());
  }

  private static void assertRefused(
      Cluster cluster, List<String> options, String message, String... flinkOptions) {
    Invocation run =
        cluster
            .launcher()
            .run("flink", "run", "-d", List.of(flinkOptions), ASSEMBLER.jar(), options);

    assertThat(run.status()).isEqualTo(2);
    assertThat(run.err()).contains(message).doesNotContain("\tat ");
  }

  private static List<String> with(List<String> options, String more) {
    return Stream.concat(options.stream(), Stream.of(more)).toList();
  }
}
