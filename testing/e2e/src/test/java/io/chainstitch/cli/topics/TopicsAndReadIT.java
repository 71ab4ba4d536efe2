package io.chainstitch.cli.topics;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.protobuf.Message;
import io.chainstitch.cli.Invocation;
import io.chainstitch.local.Launcher;
import io.chainstitch.proto.ChainWire;
import io.chainstitch.proto.Wire;
import java.io.BufferedReader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.Config;
import org.apache.kafka.clients.admin.NewPartitions;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.config.ConfigResource;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

@Timeout(value = 180, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class TopicsAndReadIT {
  private final TestPipeline pipeline = TestPipeline.create(2);

  @TempDir Path directory;

  @Test
  void topicsCompactsTheRulesAndLeavesWhatExists() throws Exception {
    Invocation again =
        pipeline.succeed(
            "topics",
            "--late-topic",
            pipeline.topic("tardy"),
            "--topic-config",
            "retention.ms=60000");

    assertThat(again.err())
        .contains("exists   " + pipeline.topic("calls") + " (2 partitions)")
        .contains("exists   " + pipeline.topic("rules") + " (1 partition)")
        .contains("created  " + pipeline.topic("tardy") + " (5 partitions)");
    assertThat(setting("rules", "cleanup.policy")).isEqualTo("compact");
    assertThat(setting("tardy", "retention.ms")).isEqualTo("60000");
    assertThat(setting("calls", "retention.ms")).isNotEqualTo("60000");
  }

  @Test
  void topicsSaysWhyTheBrokerRefuses() {
    Invocation refused =
        pipeline.run("topics", "--late-topic", pipeline.topic("tardy"), "--replication-factor", 3);

    assertThat(refused.status()).isEqualTo(1);
    assertThat(refused.err()).contains("cannot create", "replication factor").hasLineCount(3);
  }

  @Test
  void readEndsAtWhatIsCommittedWhileATransactionIsOpen() throws Exception {
    try (KafkaProducer<byte[], byte[]> producer =
        pipeline.producer(Map.of("transactional.id", pipeline.name()))) {
      producer.initTransactions();
      for (String fate : List.of("committed", "aborted", "open")) {
        producer.beginTransaction();
        producer.send(record("results", 0, call(fate, "a", "b").toByteArray())).get();
        if (fate.equals("committed")) {
          producer.commitTransaction();
        } else if (fate.equals("aborted")) {
          producer.abortTransaction();
        }
      }

      assertThat(pipeline.succeed("read", "results").out()).hasLineCount(1).contains("committed");
    }
  }

  @Test
  void edgesAreFilteredByTheAddressThatTheyAreAtInAnySpelling() {
    Wire.LinkedCall a = call("a", "10.0.0.1", "2001:DB8:0:0:0:0:0:2");
    Wire.LinkedCall b = call("b", "2001:db8::2", "10.0.0.3");
    write(
        "edges",
        Wire.EdgeRecord.newBuilder().setSent(a).build(),
        Wire.EdgeRecord.newBuilder().setReceived(a).build(),
        Wire.EdgeRecord.newBuilder().setSent(b).build(),
        Wire.EdgeRecord.newBuilder().setMarker(Wire.Marker.newBuilder().setKeyGroups(1)).build());

    assertThat(pipeline.succeed("read", "edges").out()).hasLineCount(4);
    assertThat(pipeline.succeed("read", "edges", "--ip", "2001:db8:0::0002").out().lines())
        .satisfiesExactly(
            line -> assertThat(line).contains("\"received\"", "\"id\":\"a\""),
            line -> assertThat(line).contains("\"sent\"", "\"id\":\"b\""));
    assertThat(pipeline.succeed("read", "edges", "--id", "a").out()).hasLineCount(2);
    assertThat(pipeline.succeed("read", "edges", "--id", "b", "--ip", "10.0.0.1").out()).isEmpty();
  }

  @Test
  void aChainIsFoundByAnyOfItsHops() {
    ChainWire.Hop.Builder hop = ChainWire.Hop.newBuilder().setId("leaf");
    write(
        "chains",
        ChainWire.Chain.newBuilder().setRootId("wanted").addHops(hop).build(),
        ChainWire.Chain.newBuilder().setRootId("other").build());

    assertThat(pipeline.succeed("read", "chains", "--id", "leaf").out())
        .hasLineCount(1)
        .contains("wanted");
  }

  @Test
  void aForeignRecordIsNamedAndTheRestArePrinted() {
    try (KafkaProducer<byte[], byte[]> producer = pipeline.producer(Map.of())) {
      producer.send(record("results", 1, "{broken".getBytes(UTF_8)));
      producer.send(record("results", 1, call("good", "a", "b").toByteArray()));
    }

    Invocation read = pipeline.run("read", "results");

    assertThat(read.status()).isEqualTo(3);
    assertThat(read.out()).hasLineCount(1).contains("good");
    assertThat(read.err()).contains("partition 1 offset 0");
  }

  @Test
  void aMissingTopicIsNamedWithItsNeighbour() {
    Invocation read = pipeline.run("read", "late", "--late-topic", pipeline.topic("latte"));

    assertThat(read.status()).isEqualTo(1);
    assertThat(read.err()).contains("latte does not exist", pipeline.topic("late") + " does");
  }

  @Test
  void theJobsFileOfOptionsServesHereTooButSkipsNothing() throws Exception {
    pipeline.succeed("topics", "--results-topic", pipeline.topic("other"));
    write("other", call("kept", "a", "b"));
    Path config =
        Files.writeString(
            directory.resolve("jobs.yaml"),
            "max-disorder: 1m\nresults-topic: %s\nkafka:\n  auto.offset.reset: latest\n"
                .formatted(pipeline.topic("other")));

    assertThat(pipeline.succeed("read", "results", "--config", config).out()).contains("kept");
  }

  @Test
  void followGoesOnIntoNewPartitions() throws Exception {
    write("results", call("before", "a", "b"));
    Process follower =
        Launcher.in(directory).command("read", "results", "--follow", pipeline.arguments()).start();
    try (Admin admin = pipeline.admin()) {
      BufferedReader lines = follower.inputReader();
      assertThat(lines.readLine()).contains("before");

      admin
          .createPartitions(Map.of(pipeline.topic("results"), NewPartitions.increaseTo(3)))
          .all()
          .get();
      try (KafkaProducer<byte[], byte[]> producer = pipeline.producer(Map.of())) {
        producer.send(record("results", 2, call("after", "a", "b").toByteArray()));
      }

      assertThat(lines.readLine()).contains("after");
    } finally {
      follower.destroyForcibly();
    }
  }

  private String setting(String suffix, String key) throws Exception {
    ConfigResource topic = new ConfigResource(ConfigResource.Type.TOPIC, pipeline.topic(suffix));
    try (Admin admin = pipeline.admin()) {
      Config config = admin.describeConfigs(List.of(topic)).all().get().get(topic);
      return config.get(key).value();
    }
  }

  private void write(String suffix, Message... messages) {
    try (KafkaProducer<byte[], byte[]> producer = pipeline.producer(Map.of())) {
      for (Message message : messages) {
        producer.send(record(suffix, 0, message.toByteArray()));
      }
    }
  }

  private ProducerRecord<byte[], byte[]> record(String suffix, int partition, byte[] value) {
    return new ProducerRecord<>(pipeline.topic(suffix), partition, null, value);
  }

  private static Wire.LinkedCall call(String id, String src, String dst) {
    return Wire.LinkedCall.newBuilder().setId(id).setSrcIp(src).setDstIp(dst).build();
  }
}
