package io.chainstitch.cli.faults;

import static org.assertj.core.api.Assertions.assertThat;

import io.chainstitch.cli.topics.TestPipeline;
import io.chainstitch.json.ProtoJson;
import io.chainstitch.oracle.Row;
import io.chainstitch.proto.Wire;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Future;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.clients.producer.RecordMetadata;

/** A producer of calls, which outlasts a dead broker. It writes protobuf and JSON by turns. */
final class Sender implements AutoCloseable {
  private final KafkaProducer<byte[], byte[]> producer;
  private final String topic;
  private int sent;
  private volatile Exception failure;

  Sender(TestPipeline topics, Map<String, Object> settings) {
    Map<String, Object> all = new HashMap<>(settings);
    all.putAll(Map.of("delivery.timeout.ms", 600_000, "reconnect.backoff.max.ms", 100));
    all.put("linger.ms", 20);
    // If a new partition refuses the first batch and takes the second, the first is stuck for good.
    all.put("max.in.flight.requests.per.connection", 1);
    producer = topics.producer(all);
    topic = topics.topic("calls");
  }

  static Wire.Call message(Row row) {
    Wire.Call.Builder call =
        Wire.Call.newBuilder().setId(row.id()).setSrcIp(row.src()).setDstIp(row.dst());
    return call.setStartAtMs(row.start())
        .setLatencyMsec(row.latency())
        .setEndAtMs(row.end())
        .build();
  }

  KafkaProducer<byte[], byte[]> producer() {
    return producer;
  }

  /** Sends round-robin, and waits until the broker has it all. */
  void send(List<Row> rows) {
    int partitions = producer.partitionsFor(topic).size();
    for (int i = 0; i < rows.size(); i++) {
      send(i % partitions, rows.get(i));
    }
    flush();
  }

  void send(int partition, Row row) {
    // Protobuf leaves a latency of 0 out, and the detector would derive another from the end.
    boolean json = sent++ % 2 == 0 || row.latency() == 0;
    send(topic, partition, json ? ProtoJson.toJson(message(row)) : message(row).toByteArray());
  }

  Future<RecordMetadata> send(String toTopic, int partition, byte[] value) {
    return producer.send(
        new ProducerRecord<>(toTopic, partition, null, value),
        (written, e) -> failure = e == null ? failure : e);
  }

  void flush() {
    producer.flush();
    assertThat(failure).isNull();
  }

  @Override
  public void close() {
    producer.close(Duration.ZERO);
  }
}
