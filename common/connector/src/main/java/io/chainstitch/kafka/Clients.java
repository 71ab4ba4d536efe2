package io.chainstitch.kafka;

import io.chainstitch.options.JobOptions;
import java.util.HashSet;
import java.util.Properties;
import java.util.Set;
import net.jpountz.util.Native;
import org.apache.kafka.clients.admin.AdminClient;
import org.apache.kafka.clients.admin.AdminClientConfig;
import org.apache.kafka.clients.consumer.ConsumerConfig;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.producer.ProducerConfig;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.slf4j.LoggerFactory;

/** Settings for each kind of Kafka client: the project's defaults, under the user's properties. */
public final class Clients {
  static final int BATCH_BYTES = 128 << 10;

  private Clients() {}

  /** Left to itself, lz4 uses its slower Java code under any class loader but the system's. */
  static void useNativeLz4() {
    try {
      Native.load();
    } catch (LinkageError | UnsupportedOperationException e) {
      LoggerFactory.getLogger(Clients.class).info("No native lz4 here: {}", e.toString());
    }
  }

  public static AdminClient admin(Properties user) {
    return AdminClient.create(withUser(new Properties(), user, AdminClientConfig.configNames()));
  }

  /** A consumer of committed records, to be assigned its partitions. */
  public static KafkaConsumer<byte[], byte[]> consumer(Properties user) {
    return new KafkaConsumer<>(consumerProperties(user));
  }

  public static Properties consumerProperties(Properties user) {
    Properties config = new Properties();
    config.setProperty(
        ConsumerConfig.KEY_DESERIALIZER_CLASS_CONFIG, ByteArrayDeserializer.class.getName());
    config.setProperty(
        ConsumerConfig.VALUE_DESERIALIZER_CLASS_CONFIG, ByteArrayDeserializer.class.getName());
    config.setProperty(ConsumerConfig.ISOLATION_LEVEL_CONFIG, "read_committed");
    config.setProperty(ConsumerConfig.ENABLE_AUTO_COMMIT_CONFIG, "false");
    config.setProperty(ConsumerConfig.AUTO_OFFSET_RESET_CONFIG, "earliest");
    config.setProperty(ConsumerConfig.ALLOW_AUTO_CREATE_TOPICS_CONFIG, "false");
    config.setProperty(ConsumerConfig.MAX_POLL_RECORDS_CONFIG, "500");
    config.setProperty(ConsumerConfig.RECEIVE_BUFFER_CONFIG, "-1");
    // A partition that is resumed waits for the fetch in flight, so that one must not linger.
    config.setProperty(ConsumerConfig.FETCH_MAX_WAIT_MS_CONFIG, "100");
    return withUser(config, user, ConsumerConfig.configNames());
  }

  public static Properties producerProperties(Properties user) {
    Properties config = new Properties();
    config.setProperty(
        ProducerConfig.KEY_SERIALIZER_CLASS_CONFIG, ByteArraySerializer.class.getName());
    config.setProperty(
        ProducerConfig.VALUE_SERIALIZER_CLASS_CONFIG, ByteArraySerializer.class.getName());
    config.setProperty(ProducerConfig.ENABLE_IDEMPOTENCE_CONFIG, "true");
    // Output is not visible before its checkpoint anyway, so full batches cost no latency.
    config.setProperty(ProducerConfig.LINGER_MS_CONFIG, "100");
    config.setProperty(ProducerConfig.BATCH_SIZE_CONFIG, String.valueOf(BATCH_BYTES));
    config.setProperty(ProducerConfig.COMPRESSION_TYPE_CONFIG, "lz4");
    config.setProperty(ProducerConfig.SEND_BUFFER_CONFIG, "-1");
    // Every transaction starts with a few retries, while the last one's markers are written.
    config.setProperty(ProducerConfig.RETRY_BACKOFF_MS_CONFIG, "20");
    return withUser(config, user, ProducerConfig.configNames());
  }

  /** A producer's settings for a job's transactions, but for their id. */
  static Properties transactionalProperties(JobOptions options) {
    Properties config = producerProperties(options.pipeline().clientProperties());
    config.setProperty(
        ProducerConfig.TRANSACTION_TIMEOUT_CONFIG, String.valueOf(options.transactionTimeoutMs()));
    return config;
  }

  /** Leaves out the keys of the other kinds of client, which this one would warn about. */
  private static Properties withUser(Properties config, Properties user, Set<String> own) {
    Set<String> foreign = new HashSet<>(ProducerConfig.configNames());
    foreign.addAll(ConsumerConfig.configNames());
    foreign.removeAll(own);
    for (String key : user.stringPropertyNames()) {
      if (!foreign.contains(key)) {
        config.setProperty(key, user.getProperty(key));
      }
    }
    SecretProvider.install(config);
    return config;
  }
}
