package io.chainstitch.cli.faults;

import static io.chainstitch.cli.faults.Patience.await;
import static org.assertj.core.api.Assertions.assertThat;

import io.chainstitch.cli.Invocation;
import io.chainstitch.cli.topics.TestPipeline;
import io.chainstitch.local.Installation;
import io.chainstitch.local.LocalBroker;
import io.chainstitch.local.Ports;
import io.chainstitch.oracle.Oracle;
import io.chainstitch.oracle.Row;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The commands and the jobs over TLS, to a broker that asks for a certificate too. */
@Tag("slow")
class TlsIT {
  private static final String PASSWORD = "store-secret-42";

  @TempDir static Path directory;
  private static LocalBroker broker;
  private static String tlsServers;
  private static Path trusted;
  private static Path stranger;

  /** One self-signed key is the broker's, the client's, and what both trust. */
  @BeforeAll
  static void startBroker() throws Exception {
    trusted = keyStore("trusted");
    stranger = keyStore("stranger");
    tlsServers = Ports.LOOPBACK + ":" + Ports.pick();
    broker =
        LocalBroker.start(
            directory.resolve("kafka"),
            Map.of(
                "listeners",
                "SSL://" + tlsServers,
                "listener.security.protocol.map",
                "PLAINTEXT:PLAINTEXT,CONTROLLER:PLAINTEXT,SSL:SSL",
                "ssl.client.auth",
                "required",
                "ssl.keystore.location",
                trusted.toString(),
                "ssl.keystore.password",
                PASSWORD,
                "ssl.truststore.location",
                trusted.toString(),
                "ssl.truststore.password",
                PASSWORD));
  }

  @AfterAll
  static void stopBroker() {
    broker.close();
  }

  @Test
  void callsGoInAndResultsAndChainsComeOut() throws IOException {
    Path config = config(trusted, trusted);
    List<Row> rows = new Calls(1, 10).next(500);
    Path csv = directory.resolve("calls.csv");
    Files.write(
        csv, Stream.concat(Stream.of(Row.CSV_HEADER), rows.stream().map(Row::toCsv)).toList());
    succeed("topics", "--partitions=1", "--config", config);
    succeed("send", csv, "--config", config);

    Cluster cluster = Cluster.shared();
    List<Job> jobs = new ArrayList<>();
    try {
      for (String module : List.of("edge-detector-job", "assembler-job", "analytics-job")) {
        String jar = Installation.find().jobJar(module).toString();
        jobs.add(Job.submit(cluster, List.of("-p", "1", jar, "--config=" + config)));
      }
      long calls = rows.stream().distinct().count();
      await("the results")
          .until(() -> succeed("read", "results", "--config", config).lines().count() >= calls);
      await("chains").until(() -> !succeed("read", "chains", "--config", config).isEmpty());
      for (Job job : jobs) {
        job.assertNeverRestarted();
      }
    } finally {
      for (Job job : jobs) {
        job.cancel();
      }
    }
    succeed("backfill", "--results-topic=rebuilt", "--config", config);

    TestPipeline plain = new TestPipeline(broker.bootstrapServers(), "tls");
    Pipeline.assertSame(plain.resultsIn("tls.results"), Oracle.DEFAULT.link(rows));
    Pipeline.assertSame(plain.resultsIn("rebuilt"), Oracle.DEFAULT.link(rows));
    assertThat(cluster.taskManagerLog().contains(PASSWORD)).as("the password is logged").isFalse();
  }

  @Test
  void aBrokerThatIsNotTrustedIsRefusedInWords() throws IOException {
    assertRefused(config(trusted, stranger));
  }

  @Test
  void aClientThatIsNotTrustedIsRefusedInWords() throws IOException {
    assertRefused(config(stranger, trusted));
  }

  private static void assertRefused(Path config) throws IOException {
    Invocation command = Invocation.of("topics", "--config", config);
    Invocation job =
        Cluster.shared().launcher().run("flink", "run", Stage.ASSEMBLER.jar(), "--config", config);

    for (Invocation refused : List.of(command, job)) {
      assertThat(refused.status()).isNotZero();
      assertThat(refused.out() + refused.err())
          .containsPattern("SSL|TLS")
          .doesNotContain(PASSWORD, "\tat ");
    }
  }

  private static String succeed(Object... arguments) {
    Invocation run = Invocation.of(arguments);
    assertThat(run.status()).as(run.err()).isZero();
    return run.out();
  }

  private static Path config(Path keys, Path trust) throws IOException {
    return Files.writeString(
        Files.createTempFile(directory, "jobs", ".yaml"),
        """
        bootstrap-servers: %s
        pipeline: tls
        idle-after: 2s
        checkpoint-interval: 1s
        kafka:
          security.protocol: SSL
          ssl.keystore.location: %s
          ssl.keystore.password: %s
          ssl.truststore.location: %s
          ssl.truststore.password: %s
        """
            .formatted(tlsServers, keys, PASSWORD, trust, PASSWORD));
  }

  private static Path keyStore(String name) throws Exception {
    Path store = directory.resolve(name + ".p12");
    ProcessBuilder keytool =
        new ProcessBuilder(Path.of(Installation.java()).resolveSibling("keytool").toString());
    keytool.command().addAll(List.of("-genkeypair", "-keyalg", "RSA", "-dname", "CN=" + name));
    keytool.command().addAll(List.of("-ext", "san=ip:" + Ports.LOOPBACK));
    keytool.command().addAll(List.of("-keystore", store.toString(), "-storepass", PASSWORD));
    assertThat(keytool.start().waitFor()).as("keytool's status").isZero();
    return store;
  }
}
