package io.chainstitch.benchmarks.speed;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.chainstitch.cli.ScratchDirectory;
import io.chainstitch.cli.generate.Traffic;
import io.chainstitch.kafka.Clients;
import io.chainstitch.local.Installation;
import io.chainstitch.local.LocalBroker;
import io.chainstitch.oracle.ClickHouseServer;
import io.chainstitch.process.CommandFailure;
import io.chainstitch.proto.Wire;
import java.io.IOException;
import java.lang.ProcessBuilder.Redirect;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Properties;
import java.util.concurrent.TimeUnit;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** The {@code export} command, timed from outside, on the same cores as Kafka and ClickHouse. */
@Command(
    name = "clickhouse",
    description = "The rate from the results topic into ClickHouse, with the JVM's start.")
public final class ClickHouseCommand extends Scenario {
  private static final int LARGE_TAG_BYTES = 4_000;
  private static final int CALLS_PER_LARGE_CALL = 12;
  private static final int POLL_MS = 50;

  /** Of its queries and its merges. */
  private static final String SERVER_CPU_US =
      "SELECT sum(value) FROM system.events"
          + " WHERE event IN ('UserTimeMicroseconds', 'SystemTimeMicroseconds')";

  private static final String BYTES_ON_DISK =
      "SELECT sum(bytes_on_disk) FROM system.parts WHERE active AND database = '%s'";

  @Option(names = "--calls", paramLabel = "N", description = "Default: 3000000.")
  private int calls = 3_000_000;

  @Mixin private OtherCheckout other = new OtherCheckout();

  @Override
  void measure(ObjectNode figures) throws Exception {
    Path otherRoot = other.root().orElse(null);
    int count = quick ? calls / 3 : calls;
    try (ScratchDirectory dir = new ScratchDirectory();
        ClickHouseServer server = new ClickHouseServer();
        LocalBroker broker = LocalBroker.start(dir.resolve("kafka"))) {
      for (int tagBytes : new int[] {0, LARGE_TAG_BYTES}) {
        String name = tagBytes == 0 ? "with_details" : "with_4_kb_of_tags";
        int size = tagBytes == 0 ? count : count / CALLS_PER_LARGE_CALL;
        String servers = "--bootstrap-servers=" + broker.bootstrapServers();
        DirectCommand.run(DirectCommand.NOWHERE, "topics", servers, "--pipeline=" + name);
        long bytes = fill(broker, name + ".results", Traffic.withDetails(standard(size), tagBytes));
        ObjectNode ours = figures.putObject(name);
        ours.put("calls", size).put("message_bytes", bytes / size);
        Export export = new Export(broker, server, name, size);
        export.measure(Installation.find().launcher(), ours);
        if (otherRoot != null) {
          ObjectNode theirs = ours.putObject("other");
          export.measure(otherRoot.resolve("bin/chainstitch"), theirs);
          OtherCheckout.compare(ours, theirs, "calls_per_s", "cpu_us_per_call");
        }
      }
    }
  }

  /** One pipeline's results, into a database of its name that is dropped afterwards. */
  private record Export(LocalBroker broker, ClickHouseServer server, String name, int count) {
    void measure(Path launcher, ObjectNode figures) throws Exception {
      ProcessHandle kafka = ProcessHandle.of(broker.pid()).orElseThrow();
      long kafkaUs = cpuUs(kafka);
      long serverUs = number(SERVER_CPU_US);
      long began = System.nanoTime();
      long exporterUs = run(launcher);
      double seconds = (System.nanoTime() - began) / 1e9;
      figures.put("seconds", round(seconds)).put("calls_per_s", Math.round(count / seconds));
      figures
          .putObject("cpu_us_per_call")
          .put("exporter", round(exporterUs / (double) count))
          .put("kafka", round((cpuUs(kafka) - kafkaUs) / (double) count))
          .put("clickhouse", round((number(SERVER_CPU_US) - serverUs) / (double) count));
      long stored = number("SELECT count() FROM " + name + ".calls");
      if (stored != count) {
        throw new CommandFailure(stored + " of " + count + " calls arrived");
      }
      figures.put("stored_bytes_per_call", number(BYTES_ON_DISK.formatted(name)) / count);
      // Its merges would go on, and count for the next export.
      server.query("default", "DROP DATABASE " + name + " SYNC");
    }

    /** Returns the exporter's processor time, which can be read only while it lives. */
    private long run(Path launcher) throws Exception {
      Process exporter =
          new ProcessBuilder(
                  launcher.toString(),
                  "export",
                  "--bootstrap-servers=" + broker.bootstrapServers(),
                  "--pipeline=" + name,
                  "--export=clickhouse=" + server.url())
              .redirectOutput(Redirect.DISCARD)
              .redirectError(Redirect.INHERIT)
              .start();
      long usedUs = 0;
      while (!exporter.waitFor(POLL_MS, TimeUnit.MILLISECONDS)) {
        usedUs = Math.max(usedUs, cpuUs(exporter.toHandle()));
      }
      if (exporter.exitValue() != 0) {
        throw new CommandFailure(launcher + " export failed");
      }
      return usedUs;
    }

    private long number(String query) throws Exception {
      return Long.parseLong(server.query("default", query).get(0));
    }

    private static long cpuUs(ProcessHandle process) {
      return process.info().totalCpuDuration().orElse(Duration.ZERO).toNanos() / 1_000;
    }
  }

  /** Each result lists one parent and one child, as the calls of a tree do on average. */
  @SuppressWarnings("FutureReturnValueIgnored") // The calls are counted where they arrive.
  private static long fill(LocalBroker broker, String topic, Traffic traffic) throws IOException {
    Properties client = new Properties();
    client.setProperty("bootstrap.servers", broker.bootstrapServers());
    long bytes = 0;
    String other = "";
    try (KafkaProducer<byte[], byte[]> producer =
        new KafkaProducer<>(Clients.producerProperties(client))) {
      while (traffic.hasNext()) {
        Traffic.TracedCall traced = traffic.next();
        Wire.LinkedCall.Builder result =
            Wire.LinkedCall.newBuilder().mergeFrom(traced.call().toBytes());
        result.addParents(traced.parentId()).setParentCount(1).addChildren(other).setChildCount(1);
        other = result.getId();
        byte[] value = result.build().toByteArray();
        producer.send(new ProducerRecord<>(topic, result.getIdBytes().toByteArray(), value));
        bytes += value.length;
      }
    }
    return bytes;
  }
}
