package io.chainstitch.cli.faults;

import static io.chainstitch.cli.faults.Patience.await;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.chainstitch.local.Launcher;
import io.chainstitch.local.Ports;
import io.chainstitch.local.Service;
import io.chainstitch.options.Topic;
import io.chainstitch.oracle.Oracle;
import io.chainstitch.proto.ChainWire.Chain;
import java.io.IOException;
import java.io.InputStream;
import java.net.ConnectException;
import java.net.Proxy;
import java.net.URI;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

/** {@code up} and {@code down}, on a cluster of their own. */
@Tag("slow")
class UpIT {
  @Test
  @Timeout(value = 15, unit = TimeUnit.MINUTES)
  void nothingIsLostOrRepeatedThroughADownAndACrash() throws IOException {
    String listen = Ports.LOOPBACK + ":" + Ports.pick();
    try (Cluster cluster = new Cluster()) {
      Launcher launcher = cluster.launcher().with("JAVA_TOOL_OPTIONS", "-XX:TieredStopAtLevel=1");
      List<String> up =
          List.of(
              "up",
              "--listen",
              listen,
              "--checkpoint-interval=1s",
              "--window=7s",
              "--max-links=10000");
      assertThat(launcher.run(up, "--max-lnks=3").err()).contains("did you mean --max-links");

      assertThat(launcher.succeed(up, "--idle-after=off").out())
          .contains(listen, cluster.bootstrapServers());
      try (Pipeline pipeline = new Pipeline(cluster, "chainstitch", Pipeline.PARTITIONS)) {
        feed(pipeline);
        assertThat(launcher.succeed(up).err()).contains("chainstitch assembler is running");
        assertThat(cluster.get("/jobs").path("jobs")).hasSize(3);
        launcher.succeed("down");
        assertThat(launcher.run("cluster", "status").status()).isEqualTo(1);
        assertThatThrownBy(() -> chainsOn(listen)).isInstanceOf(ConnectException.class);

        launcher.succeed(up, "--idle-after=off");
        feed(pipeline);
        for (Service service : Service.values()) {
          cluster.kill(service);
        }
        launcher.succeed(up, "--idle-after=2s");

        pipeline.awaitAllResults();
        long calls = pipeline.expected().stream().distinct().count();
        await("all chains").until(() -> hops(pipeline), hops -> hops >= calls);
        await("chains on the page").until(() -> chainsOn(listen).contains("hops"));
        Job.named(cluster, "chainstitch analytics").awaitCheckpoints(3);
        Pipeline.assertSame(pipeline.results(), Oracle.DEFAULT.link(pipeline.expected()));
        assertThat(hops(pipeline)).isEqualTo(calls);
      }
    }
  }

  /** Sends calls, of which the jobs write a part and hold the rest. */
  private static void feed(Pipeline pipeline) {
    int before = pipeline.committed().values(Topic.RESULTS).size();
    pipeline.send(pipeline.calls().next(8_000));
    pipeline.awaitRecords(Topic.RESULTS, before + 1_000);
  }

  private static long hops(Pipeline pipeline) throws IOException {
    return pipeline.committed().messages(Topic.CHAINS, Chain.getDefaultInstance()).stream()
        .mapToLong(Chain::getHopsCount)
        .sum();
  }

  private static String chainsOn(String listen) throws IOException {
    try (InputStream in =
        URI.create("http://" + listen + "/api/chains?limit=1")
            .toURL()
            .openConnection(Proxy.NO_PROXY)
            .getInputStream()) {
      return new String(in.readAllBytes(), UTF_8);
    }
  }
}
