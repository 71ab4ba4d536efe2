package io.chainstitch.page;

import static io.chainstitch.page.Samples.chain;
import static io.chainstitch.page.Samples.dataOf;
import static io.chainstitch.page.Samples.hop;
import static io.chainstitch.page.Samples.host;
import static io.chainstitch.page.Samples.page;
import static io.chainstitch.page.Samples.rootIds;
import static io.chainstitch.page.Samples.startOf;
import static io.chainstitch.page.Samples.turn;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.google.protobuf.Message;
import io.chainstitch.cli.Invocation;
import io.chainstitch.json.ProtoJson;
import io.chainstitch.local.TestBroker;
import io.chainstitch.proto.AlertWire.Alert;
import io.chainstitch.proto.ChainWire.Chain;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ReportCommandIT {
  private static final String PIPELINE = TestBroker.newPipeline();
  private static final List<Message> MESSAGES =
      List.of(
          chain(hop("ends before", "a", "b", startOf(3) - 6, 5)),
          chain(hop("ends on the start", "a", "b", startOf(3) - 5, 5)),
          chain(hop("ends on the end", "a", "b", startOf(5) - 5, 5)),
          host("b", 2, 1, 5),
          host("b", 3, 10, 5),
          host("b", 4, 100, 5),
          host("b", 5, 1_000, 5),
          turn("over before", "b", 0, 0, "warning"),
          turn("over before", "b", 0, 2, "ok"),
          turn("spans it", "b", 1, 1, "warning"),
          turn("spans it", "b", 1, 7, "ok"),
          turn("starts after", "b", 5, 5, "warning"));

  @TempDir private Path directory;

  @BeforeAll
  static void fillTopics() {
    assertThat(run(PIPELINE, "topics", "--partitions", 2).status()).isZero();
    try (KafkaProducer<byte[], byte[]> producer = producer()) {
      int sent = 0;
      for (Message message : MESSAGES) {
        String topic =
            message instanceof Chain
                ? ".chains"
                : message instanceof Alert ? ".alerts" : ".metrics";
        int partition = message instanceof Alert ? 0 : sent % 2;
        byte[] value = sent++ % 3 == 0 ? ProtoJson.toJson(message) : message.toByteArray();
        producer.send(new ProducerRecord<>(PIPELINE + topic, partition, null, value));
      }
    }
  }

  @Test
  void writesThePageOfEverythingInTheTopics() throws IOException {
    Invocation report = report(PIPELINE);

    assertThat(report.status()).isZero();
    assertThat(report.out()).isEmpty();
    assertThat(report.err()).contains("3 chains, 4 figures and 5 alert messages");
    assertThat(written()).isEqualTo(dataOf(page("pipeline " + PIPELINE, MESSAGES)));
  }

  @Test
  void aRangeKeepsWhatEndedInItAndTheAlertsThatWereOpen() throws IOException {
    report(PIPELINE, "--from", "2024-05-01T12:00:30Z", "--to", startOf(5));

    JsonNode data = written();
    assertThat(rootIds(data)).containsExactly("ends on the start");
    assertThat(data.at("/all_totals/0").asInt()).isEqualTo(110);
    assertThat(data.get("alerts").findValuesAsText("rule")).containsExactly("spans it");
    assertThat(data.at("/alerts/0").has("ended_ms")).isFalse();
  }

  @Test
  void anEmptyRangeSaysWhereTheChainsAre() {
    Invocation report = report(PIPELINE, "--from", "2025-01-01");

    assertThat(report.status()).isZero();
    assertThat(report.err()).contains("no calls in it", "from 2024-05-01T12:00:29.999Z");
  }

  @Test
  void aForeignRecordIsNamedAndSkipped() throws IOException {
    String pipeline = TestBroker.newPipeline();
    run(pipeline, "topics", "--partitions", 1);
    try (KafkaProducer<byte[], byte[]> producer = producer()) {
      producer.send(new ProducerRecord<>(pipeline + ".chains", "{oops".getBytes(UTF_8)));
      producer.send(new ProducerRecord<>(pipeline + ".chains", MESSAGES.get(0).toByteArray()));
    }

    Invocation report = report(pipeline);

    assertThat(report.status()).isEqualTo(3);
    assertThat(report.err()).contains(pipeline + ".chains partition 0 offset 0");
    assertThat(rootIds(written())).containsExactly("ends before");
  }

  @Test
  void aMistakeLeavesTheOldPageAlone() throws IOException {
    Path old = Files.writeString(directory.resolve("page.html"), "old");

    Invocation missing = report("nowhere");
    Invocation backwards = report(PIPELINE, "--from", 2, "--to", 1);

    assertThat(missing.status()).isEqualTo(1);
    assertThat(missing.err()).contains("nowhere.metrics").doesNotContain("Exception");
    assertThat(backwards.status()).isEqualTo(2);
    assertThat(old).hasContent("old");
    assertThat(directory.toFile().list()).containsExactly("page.html");
  }

  private JsonNode written() throws IOException {
    return dataOf(Files.readString(directory.resolve("page.html")));
  }

  private Invocation report(String pipeline, Object... options) {
    List<Object> args = new ArrayList<>(List.of("report", "--out", directory.resolve("page.html")));
    args.addAll(List.of(options));
    return run(pipeline, args.toArray());
  }

  private static Invocation run(String pipeline, Object... command) {
    List<Object> args = new ArrayList<>(List.of(command));
    args.addAll(
        List.of("--pipeline", pipeline, "--bootstrap-servers", TestBroker.bootstrapServers()));
    return Invocation.of(args.toArray());
  }

  private static KafkaProducer<byte[], byte[]> producer() {
    return new KafkaProducer<>(
        Map.of("bootstrap.servers", TestBroker.bootstrapServers(), "enable.idempotence", "true"),
        new ByteArraySerializer(),
        new ByteArraySerializer());
  }
}
