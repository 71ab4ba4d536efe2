package io.chainstitch.benchmarks.speed;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.chainstitch.cli.ScratchDirectory;
import io.chainstitch.cli.generate.Traffic;
import io.chainstitch.kafka.Clients;
import io.chainstitch.local.LocalBroker;
import io.chainstitch.oracle.ClickHouseServer;
import io.chainstitch.process.CommandFailure;
import io.chainstitch.proto.Wire;
import java.io.IOException;
import java.util.Properties;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** The {@code export} command, timed from outside, on the same cores as Kafka and ClickHouse. */
@Command(
    name = "clickhouse",
    description = "The rate from the results topic into ClickHouse, with the JVM's start.")
public final class ClickHouseCommand extends Scenario {
  private static final int LARGE_TAG_BYTES = 4_000;
  private static final int CALLS_PER_LARGE_CALL = 12;

  @Option(names = "--calls", paramLabel = "N", description = "Default: 3000000.")
  private int calls = 3_000_000;

  @Override
  void measure(ObjectNode figures) throws Exception {
    int count = quick ? calls / 3 : calls;
    try (ScratchDirectory dir = new ScratchDirectory();
        ClickHouseServer server = new ClickHouseServer();
        LocalBroker broker = LocalBroker.start(dir.resolve("kafka"))) {
      export(figures.putObject("with_details"), "small", count, 0, broker, server);
      int fewer = count / CALLS_PER_LARGE_CALL;
      export(
          figures.putObject("with_4_kb_of_tags"), "large", fewer, LARGE_TAG_BYTES, broker, server);
    }
  }

  private static void export(
      ObjectNode figures,
      String name,
      int count,
      int tagBytes,
      LocalBroker broker,
      ClickHouseServer server)
      throws Exception {
    String servers = "--bootstrap-servers=" + broker.bootstrapServers();
    String pipeline = "--pipeline=" + name;
    DirectCommand.run(DirectCommand.NOWHERE, "topics", servers, pipeline);
    long bytes = fill(broker, name + ".results", Traffic.withDetails(standard(count), tagBytes));
    long began = System.nanoTime();
    DirectCommand.run(
        DirectCommand.NOWHERE, "export", servers, pipeline, "--export=clickhouse=" + server.url());
    double seconds = (System.nanoTime() - began) / 1e9;
    long stored = Long.parseLong(server.query(name, "SELECT count() FROM calls").get(0));
    if (stored != count) {
      throw new CommandFailure(stored + " of " + count + " calls arrived");
    }
    String onDisk =
        "SELECT sum(bytes_on_disk) FROM system.parts WHERE active AND database = currentDatabase()";
    figures
        .put("calls", count)
        .put("message_bytes", bytes / count)
        .put("seconds", round(seconds))
        .put("calls_per_s", Math.round(count / seconds))
        .put("stored_bytes_per_call", Long.parseLong(server.query(name, onDisk).get(0)) / count);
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
