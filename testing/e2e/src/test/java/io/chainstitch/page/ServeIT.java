package io.chainstitch.page;

import static io.chainstitch.page.Samples.NOON;
import static io.chainstitch.page.Samples.chain;
import static io.chainstitch.page.Samples.hop;
import static io.chainstitch.page.Samples.host;
import static io.chainstitch.page.Samples.turn;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.chainstitch.cli.Invocation;
import io.chainstitch.cli.Main;
import io.chainstitch.json.ProtoJson;
import io.chainstitch.local.LocalBroker;
import io.chainstitch.local.Ports;
import io.chainstitch.local.TestBroker;
import java.io.IOException;
import java.io.InputStream;
import java.net.URI;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.awaitility.core.ThrowingRunnable;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ServeIT {
  private final String pipeline = TestBroker.newPipeline();
  private String servers;
  private Thread serve;
  private int port;

  @AfterEach
  void stop() throws InterruptedException {
    if (serve != null) {
      serve.interrupt();
      serve.join();
    }
  }

  @Test
  void catchesUpOnTheLatestSpanOfOldCallsAndNoMore() throws IOException {
    servers = TestBroker.bootstrapServers();
    createTopics();
    long yesterday = System.currentTimeMillis() - Duration.ofDays(1).toMillis();
    try (KafkaProducer<byte[], byte[]> producer = producer()) {
      // The failure would stay on the page, had it been read.
      byte[] ancient = chain(hop("ancient", "a", "b", NOON, 5).setError(true)).toByteArray();
      producer.send(new ProducerRecord<>(pipeline + ".chains", 0, yesterday, null, ancient));
      for (int at = 0; at < 90_000; at++) {
        byte[] chain = chain(hop("c" + at, "a", "b", NOON + 50L * at, 5)).toByteArray();
        producer.send(new ProducerRecord<>(pipeline + ".chains", 0, yesterday, null, chain));
      }
      byte[] window = ProtoJson.toJson(host("b", 449, 200, 5));
      producer.send(new ProducerRecord<>(pipeline + ".metrics", 1, yesterday, null, window));
      producer.send(
          new ProducerRecord<>(pipeline + ".alerts", turn("old", "b", 0, 0, "info").toByteArray()));
      producer.send(new ProducerRecord<>(pipeline + ".chains", 1, null, "{oops".getBytes(UTF_8)));
    }

    start();

    eventually(
        () -> {
          assertThat(rootIds(1)).containsExactly("c89999");
          JsonNode data = get("page");
          assertThat(data.at("/chain_totals/chains").asInt()).isEqualTo(36_000);
          assertThat(data.at("/all_totals/0").asInt()).isEqualTo(200);
          assertThat(data.get("alerts").findValuesAsText("rule")).containsExactly("old");
          assertThat(Samples.rootIds(data).contains("ancient")).isFalse();
          assertThat(warnings()).contains("cannot be decoded: 1").doesNotContain("catching up");
        });
    assertThat(rootIds(20_000)).hasSize(10_000).doesNotHaveDuplicates();
    assertThat(get("status").get("idle_ms").asLong())
        .isGreaterThan(Duration.ofHours(23).toMillis());
  }

  @Test
  @Tag("slow")
  void waitsForItsTopicsAndOutlastsTheBroker(@TempDir Path directory) throws IOException {
    try (LocalBroker broker = LocalBroker.start(directory)) {
      servers = broker.bootstrapServers();
      start();
      eventually(() -> assertThat(warnings()).contains("does not exist"));
      createTopics();
      send("before", NOON);
      eventually(() -> assertThat(rootIds(9)).containsExactly("before"));

      broker.kill();
      eventually(() -> assertThat(warnings()).contains("cannot read Kafka"));
      assertThat(rootIds(9)).containsExactly("before");
      broker.restart();
      send("after", NOON + 1);

      eventually(() -> assertThat(rootIds(9)).containsExactly("after", "before"));
      assertThat(warnings()).isEqualTo("[]");
    }
  }

  @Test
  void anAddressThatOthersCanReachNeedsAToken() {
    Invocation refused = Invocation.of("serve", "--listen", "0.0.0.0:7411");

    assertThat(refused.status()).isEqualTo(2);
    assertThat(refused.err()).contains("needs --token");
  }

  private void createTopics() {
    Invocation topics =
        Invocation.of(
            "topics", "--partitions", 2, "--pipeline", pipeline, "--bootstrap-servers", servers);
    assertThat(topics.status()).isZero();
  }

  private void start() throws IOException {
    port = Ports.pick();
    String[] args = {
      "serve", "--listen=127.0.0.1:" + port, "--pipeline", pipeline, "--bootstrap-servers", servers
    };
    serve = new Thread(() -> Main.execute(args));
    serve.start();
  }

  private void send(String id, long startMs) {
    try (KafkaProducer<byte[], byte[]> producer = producer()) {
      byte[] chain = chain(hop(id, "a", "b", startMs, 5)).toByteArray();
      producer.send(new ProducerRecord<>(pipeline + ".chains", chain));
    }
  }

  private List<String> rootIds(int limit) throws IOException {
    return get("chains?limit=" + limit).findValuesAsText("root_id");
  }

  private String warnings() throws IOException {
    return get("status").get("warnings").toString();
  }

  private JsonNode get(String path) throws IOException {
    try (InputStream in =
        URI.create("http://127.0.0.1:" + port + "/api/" + path).toURL().openStream()) {
      return new ObjectMapper().readTree(in);
    }
  }

  private KafkaProducer<byte[], byte[]> producer() {
    return new KafkaProducer<>(
        Map.of("bootstrap.servers", servers, "enable.idempotence", "true"),
        new ByteArraySerializer(),
        new ByteArraySerializer());
  }

  private static void eventually(ThrowingRunnable assertion) {
    await()
        .atMost(Duration.ofMinutes(2))
        .pollInterval(Duration.ofMillis(500))
        .ignoreExceptionsInstanceOf(IOException.class)
        .untilAsserted(assertion);
  }
}
