package io.chainstitch.kafka;

import java.time.Duration;
import java.util.Collection;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Properties;
import java.util.concurrent.ExecutionException;
import org.apache.kafka.clients.admin.AdminClient;
import org.apache.kafka.clients.admin.DescribeTopicsOptions;
import org.apache.kafka.clients.consumer.ConsumerConfig;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.InterruptException;
import org.apache.kafka.common.errors.TimeoutException;
import org.apache.kafka.common.errors.UnknownTopicOrPartitionException;

/**
 * Asks the brokers what a topic holds now. The reading consumer cannot: its metadata is cached, its
 * requests queue behind its fetches, and it does not see what open transactions have written.
 */
final class TopicProbe implements AutoCloseable {
  private static final Duration TIMEOUT = Duration.ofSeconds(5);

  /** An old record may have to come from a cold disk, or from remote storage. */
  private static final Duration FETCH_TIMEOUT = Duration.ofSeconds(15);

  private static final Duration POLL = Duration.ofMillis(20);

  private final Properties config;
  private final AdminClient admin;
  private KafkaConsumer<byte[], byte[]> uncommitted;

  TopicProbe(Properties user) {
    config = Clients.consumerProperties(user);
    config.setProperty(ConsumerConfig.ISOLATION_LEVEL_CONFIG, "read_uncommitted");
    config.setProperty(ConsumerConfig.AUTO_OFFSET_RESET_CONFIG, "none");
    config.remove(ConsumerConfig.GROUP_ID_CONFIG);
    // It wants one record at a time, and at once. A fetch brings a whole batch in any case.
    config.setProperty(ConsumerConfig.MAX_POLL_RECORDS_CONFIG, "1");
    config.setProperty(ConsumerConfig.MAX_PARTITION_FETCH_BYTES_CONFIG, "4096");
    config.setProperty(ConsumerConfig.FETCH_MAX_WAIT_MS_CONFIG, "0");
    uncommitted = new KafkaConsumer<>(config);
    admin = Clients.admin(user);
  }

  /** Zero if there is no such topic. */
  int partitionCount(String topic) {
    DescribeTopicsOptions options = new DescribeTopicsOptions().timeoutMs((int) TIMEOUT.toMillis());
    try {
      return admin
          .describeTopics(Collections.singleton(topic), options)
          .all()
          .get()
          .values()
          .iterator()
          .next()
          .partitions()
          .size();
    } catch (InterruptedException e) {
      throw new InterruptException(e);
    } catch (ExecutionException e) {
      if (e.getCause() instanceof UnknownTopicOrPartitionException) {
        return 0;
      }
      throw e.getCause() instanceof KafkaException
          ? (KafkaException) e.getCause()
          : new KafkaException(e);
    }
  }

  long beginning(TopicPartition partition) {
    return uncommitted
        .beginningOffsets(Collections.singleton(partition), TIMEOUT)
        .getOrDefault(partition, 0L);
  }

  /** The offsets after the last records written, committed or not. */
  Map<TopicPartition, Long> ends(Collection<TopicPartition> partitions) {
    return uncommitted.endOffsets(partitions, TIMEOUT);
  }

  /** The first record from this offset on and before the end, committed or not. */
  Optional<ConsumerRecord<byte[], byte[]>> firstRecord(
      TopicPartition partition, long offset, long end) {
    long deadline = System.nanoTime() + FETCH_TIMEOUT.toNanos();
    uncommitted.assign(Collections.singleton(partition));
    uncommitted.seek(partition, offset);
    while (uncommitted.position(partition, TIMEOUT) < end) {
      List<ConsumerRecord<byte[], byte[]>> read = uncommitted.poll(POLL).records(partition);
      if (!read.isEmpty()) {
        return Optional.of(read.get(0)).filter(record -> record.offset() < end);
      } else if (System.nanoTime() - deadline > 0) {
        throw new TimeoutException("offset " + offset + " of " + partition + " does not come");
      }
    }
    return Optional.empty();
  }

  /** Drops the leader epochs that the consumer has seen, and would insist on. */
  void forget() {
    uncommitted.close(Duration.ZERO);
    uncommitted = new KafkaConsumer<>(config);
  }

  @Override
  public void close() {
    try {
      admin.close(Duration.ZERO);
    } finally {
      uncommitted.close(Duration.ZERO);
    }
  }
}
