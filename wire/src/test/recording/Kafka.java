import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ExecutionException;
import org.apache.kafka.clients.admin.AdminClient;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.clients.consumer.ConsumerRecords;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.protocol.Errors;
import org.apache.kafka.common.serialization.StringDeserializer;
import org.apache.kafka.common.serialization.StringSerializer;

/** Kafka's own clients: a broker and a new topic. */
final class Kafka {
  private Kafka() {}

  public static void main(String[] args) throws Exception {
    Said.said("also", "ApiVersions", "Metadata", "DescribeCluster", "InitProducerId", "FindCoordinator", "JoinGroup", "SyncGroup",
        "Heartbeat", "LeaveGroup", "OffsetFetch", "ListOffsets", "GetTelemetrySubscriptions", "OffsetForLeaderEpoch");
    try (AdminClient admin = AdminClient.create(Map.of("bootstrap.servers", args[0]))) {
      admin.createTopics(List.of(new NewTopic(args[1], 1, (short) 1))).all().get();
      Said.said("CreateTopics", "");
    }
    Thread.sleep(3000);
    produce(args[0], args[1]);
    Map<String, Object> settings =
        Map.of("bootstrap.servers", args[0], "group.id", args[1], "auto.offset.reset", "earliest",
            "enable.auto.commit", "false", "fetch.max.wait.ms", "200");
    try (var consumer = new KafkaConsumer<>(settings, new StringDeserializer(), new StringDeserializer())) {
      consumer.subscribe(List.of(args[1]));
      ConsumerRecords<String, String> records = consumer.poll(Duration.ofMinutes(2));
      Said.said("Fetch", "OK", "", records.iterator().next().key());
      // These fetches only wait.
      consumer.poll(Duration.ofSeconds(1));
      consumer.commitSync();
      Said.said("OffsetCommit", "OK");
    }
  }

  private static void produce(String broker, String topic) throws Exception {
    int key = 417;
    for (String compression : List.of("none", "gzip", "snappy", "lz4", "zstd")) {
      try (KafkaProducer<String, String> producer = producer(broker, compression, "1")) {
        String order = "{\"sku\":\"A-113\",\"password\":\"hush-1\",\"note\":\"" + Said.LONG + "\"}";
        ProducerRecord<String, String> record = new ProducerRecord<>(topic, "" + key, order);
        record.headers().add("traceparent", Said.TRACEPARENT.getBytes("UTF-8"));
        producer.send(record).get();
        Said.said("Produce " + topic, "OK", key++ + " A-113", "", Said.TRACE);
      }
    }
    try (KafkaProducer<String, String> producer = producer(broker, "none", "1")) {
      ProducerRecord<String, String> tooLong = new ProducerRecord<>(topic, Said.LONG.repeat(3));
      Exception error = Said.thrown(ExecutionException.class, () -> producer.send(tooLong).get());
      Said.said("Produce " + topic, Errors.forException(error.getCause()).code() + " failed");
    }
    try (KafkaProducer<String, String> producer = producer(broker, "none", "0")) {
      producer.send(new ProducerRecord<>(topic, "fresh")).get();
      Said.said("Produce " + topic, "", "fresh");
    }
  }

  private static KafkaProducer<String, String> producer(String broker, String compression, String acks) {
    Map<String, Object> settings = Map.of("bootstrap.servers", broker, "compression.type", compression, "acks", acks);
    return new KafkaProducer<>(settings, new StringSerializer(), new StringSerializer());
  }
}
