package io.chainstitch.cli.export;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import io.chainstitch.cli.Invocation;
import io.chainstitch.cli.topics.TestPipeline;
import io.chainstitch.export.ExportJob;
import io.chainstitch.json.ProtoJson;
import io.chainstitch.local.Launcher;
import io.chainstitch.local.LiveJobs;
import io.chainstitch.options.UsageException;
import io.chainstitch.oracle.ClickHouseServer;
import io.chainstitch.oracle.Gate;
import io.chainstitch.proto.Wire;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import org.apache.flink.api.common.JobID;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.awaitility.core.ConditionFactory;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The command and the job, from a real broker into a real ClickHouse. */
class ExportIT {
  private static final long START_MS = 1_714_564_800_000L;
  private static final int PARTITIONS = 3;

  @TempDir Path dir;
  private ClickHouseServer server;
  private TestPipeline pipeline;

  @BeforeEach
  void create() throws Exception {
    server = ClickHouseServer.shared();
    pipeline = TestPipeline.create(PARTITIONS);
  }

  @Test
  void exportsARangeOfWhatIsCommittedAndThenARepair() throws Exception {
    String export = "--export=clickhouse=" + server.url();
    try (KafkaProducer<byte[], byte[]> producer =
        pipeline.producer(Map.of("transactional.id", pipeline.name()))) {
      producer.initTransactions();
      producer.beginTransaction();
      producer.send(record("results", 0, result(999).toByteArray())).get();
      producer.abortTransaction();
    }
    write(0, 100);
    pipeline.succeed("export", export, "--from", START_MS + 20, "--to", START_MS + 50);
    assertThat(query("SELECT count(), min(id), max(id) FROM calls")).containsExactly("30\t20\t49");

    try (KafkaProducer<byte[], byte[]> producer = pipeline.producer(Map.of())) {
      producer.send(record("late", 0, result(7).toBuilder().addParents("p").build().toByteArray()));
    }
    pipeline.succeed("export", export, "--results-topic", pipeline.topic("late"));
    pipeline.succeed("export", export);

    assertThat(query("SELECT count(), groupArrayIf(id, parents = ['p']) FROM calls"))
        .containsExactly("100\t['7']");
  }

  @Test
  void writesDeadLettersAndGoesOn() throws Exception {
    String export = "--export=clickhouse=" + server.url();
    pipeline.succeed("export", export);
    query("ALTER TABLE calls_store ADD CONSTRAINT not_13 CHECK id != '13'");
    try (KafkaProducer<byte[], byte[]> producer = pipeline.producer(Map.of())) {
      producer.send(record("results", 0, "junk".getBytes(UTF_8)));
      producer.send(record("results", 0, null));
    }
    write(0, 30);

    Invocation run = pipeline.run("export", export);

    assertThat(run.status()).as(run.err()).isEqualTo(3);
    assertThat(calls(pipeline.name())).isEqualTo(29);
    assertThat(pipeline.succeed("read", "dead-letters").out().lines())
        .hasSize(3)
        .anyMatch(line -> line.contains("not a LinkedCall") && line.contains("junk"))
        .anyMatch(line -> line.contains("not_13") && line.contains("\"partition\":1,\"offset\":4"));
  }

  @Test
  void needsTheDeadLetterTopicOnlyForADeadLetter() throws Exception {
    String export = "--export=clickhouse=" + server.url();
    String missing = "--dead-letters-topic=" + pipeline.topic("missing");
    write(0, 3);
    pipeline.succeed("export", export, missing);
    try (KafkaProducer<byte[], byte[]> producer = pipeline.producer(Map.of())) {
      producer.send(record("results", 0, "junk".getBytes(UTF_8)));
    }

    Invocation run = pipeline.run("export", export, missing, "--kafka=max.block.ms=0");

    assertThat(run.status()).isEqualTo(1);
    assertThat(run.err()).contains(pipeline.topic("missing"), "'chainstitch topics'");
  }

  @Test
  void readsADeadLetterOfVersion1() {
    // As the topic holds it. Never change this.
    String letter =
        "0a026e6f" + "1209702e726573756c7473" + "1801" + "2004" + "3a046a756e6b" + "4004";
    try (KafkaProducer<byte[], byte[]> producer = pipeline.producer(Map.of())) {
      producer.send(record("dead-letters", 0, HexFormat.of().parseHex(letter)));
    }

    assertThat(pipeline.succeed("read", "dead-letters").out())
        .contains(
            "\"reason\":\"no\"",
            "\"topic\":\"p.results\",\"partition\":1,\"offset\":4",
            "junk",
            "\"size_bytes\":4");
  }

  @Test
  void followsOnFromWhereItWasKilledOrStopped() throws Exception {
    ProcessBuilder follower =
        Launcher.in(dir)
            .with("JAVA_OPTS", "-XX:TieredStopAtLevel=1")
            .command(
                "export",
                "--follow",
                "--export=clickhouse=" + server.url() + "#name=ch",
                pipeline.arguments())
            .redirectError(dir.resolve("err").toFile());
    for (int round = 1; round <= 2; round++) {
      int total = 100 * round;
      Process process = follower.start();
      try {
        write(total - 100, total);
        eventually().until(() -> committed("ch") == total);
        assertThat(calls(pipeline.name())).isEqualTo(100);
        query("TRUNCATE TABLE calls_store");
        (round == 1 ? process.destroyForcibly() : stopped(process)).waitFor();
      } finally {
        process.destroyForcibly();
      }
    }
    assertThat(dir.resolve("err")).content().isEmpty();
  }

  @Test
  void theJobCheckpointsAndServesOneDestinationWhileAnotherIsDown() throws Exception {
    String down = pipeline.name() + "_down";
    try (Gate gate = new Gate(server.port());
        LiveJobs flink = new LiveJobs(dir, 2)) {
      List<String> arguments = new ArrayList<>(pipeline.arguments());
      arguments.add("--checkpoint-interval=200ms");
      arguments.add("--state-backend=heap");
      arguments.add("--export=clickhouse=" + server.url() + "#name=up");
      arguments.add("--export=clickhouse=http://" + gate.address() + "#name=down&database=" + down);
      JobID job = flink.start(ExportJob::define, arguments, null);
      write(0, 100);
      eventually().until(() -> committed("up") == 100 && committed("down") == 100);

      gate.shut();
      write(100, 200);
      // Offsets reach the group only from a completed checkpoint.
      eventually().until(() -> committed("up") == 200);
      assertThat(calls(pipeline.name())).isEqualTo(200);
      assertThat(committed("down")).isEqualTo(100);
      Path savepoint = flink.stop(job);
      assertThatThrownBy(() -> flink.start(ExportJob::define, arguments, savepoint))
          .isInstanceOf(UsageException.class)
          .hasMessageContaining(gate.address());

      gate.open();
      query("TRUNCATE TABLE calls_store");
      try (Admin admin = pipeline.admin()) {
        admin.deleteConsumerGroups(List.of(group("up"), group("down"))).all().get();
      }
      arguments.add("--parallelism=2");
      JobID restored = flink.start(ExportJob::define, arguments, savepoint);
      write(200, 300);
      eventually().until(() -> committed("up") == 300 && committed("down") == 300);

      assertThat(calls(down)).isEqualTo(300);
      assertThat(calls(pipeline.name())).as("only what is new").isEqualTo(100);
      flink.cancel(restored);
    }
  }

  /** Results with these numbers as ids, as protobuf and JSON in turn. */
  private void write(int from, int to) {
    try (KafkaProducer<byte[], byte[]> producer = pipeline.producer(Map.of())) {
      for (int n = from; n < to; n++) {
        byte[] value = n % 2 == 0 ? result(n).toByteArray() : ProtoJson.toJson(result(n));
        producer.send(record("results", n % PARTITIONS, value));
      }
    }
  }

  private ProducerRecord<byte[], byte[]> record(String topic, int partition, byte[] value) {
    return new ProducerRecord<>(pipeline.topic(topic), partition, null, value);
  }

  private static Wire.LinkedCall result(int number) {
    return Wire.LinkedCall.newBuilder()
        .setId(String.valueOf(number))
        .setSrcIp("web")
        .setDstIp("db")
        .setStartAtMs(START_MS + number)
        .setEndAtMs(START_MS + number)
        .build();
  }

  private static Process stopped(Process process) {
    process.destroy();
    return process;
  }

  private String group(String destination) {
    return pipeline.name() + ".export." + destination;
  }

  private long committed(String destination) throws Exception {
    try (Admin admin = pipeline.admin()) {
      return admin
          .listConsumerGroupOffsets(group(destination))
          .partitionsToOffsetAndMetadata()
          .get()
          .values()
          .stream()
          .mapToLong(OffsetAndMetadata::offset)
          .sum();
    }
  }

  private long calls(String database) throws IOException, InterruptedException {
    return Long.parseLong(server.query(database, "SELECT count() FROM calls").get(0));
  }

  private List<String> query(String sql) throws Exception {
    return server.query(pipeline.name(), sql);
  }

  private static ConditionFactory eventually() {
    return await().pollInterval(Duration.ofMillis(300)).atMost(Duration.ofMinutes(3));
  }
}
