package io.chainstitch.kafka;

import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.Properties;
import org.apache.kafka.clients.consumer.ConsumerConfig;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.common.PartitionInfo;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.TimeoutException;
import org.apache.kafka.common.errors.TopicAuthorizationException;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Reads {@link Witness}es back, to tell what became of their transactions. */
final class WitnessReader implements AutoCloseable {
  /** What became of a transaction. */
  enum Fate {
    COMMITTED,
    ABORTED,
    /** It, or an earlier one in its partition, is still open. */
    HIDDEN,
    /** Its record is gone, with its topic or by retention, or may not be read. */
    UNKNOWN
  }

  private static final Logger LOG = LoggerFactory.getLogger(WitnessReader.class);
  private static final Duration READ_LIMIT = Duration.ofMinutes(1);
  private static final Duration POLL = Duration.ofMillis(100);

  private final KafkaConsumer<byte[], byte[]> committed;
  private final KafkaConsumer<byte[], byte[]> all;
  private final long patientUntilNanos;

  /** Waits for open transactions to end, as other subtasks commit them, for so long in all. */
  WitnessReader(Properties user, Duration patience) {
    patientUntilNanos = System.nanoTime() + patience.toNanos();
    Properties config = Clients.consumerProperties(user);
    config.remove(ConsumerConfig.GROUP_ID_CONFIG);
    config.setProperty(ConsumerConfig.AUTO_OFFSET_RESET_CONFIG, "none");
    config.setProperty(ConsumerConfig.ALLOW_AUTO_CREATE_TOPICS_CONFIG, "false");
    committed = new KafkaConsumer<>(config);
    config.setProperty(ConsumerConfig.ISOLATION_LEVEL_CONFIG, "read_uncommitted");
    all = new KafkaConsumer<>(config);
  }

  Fate fateOf(Witness witness) throws InterruptedException {
    TopicPartition partition = witness.partition();
    List<TopicPartition> only = Collections.singletonList(partition);
    try {
      List<PartitionInfo> partitions = all.partitionsFor(partition.topic());
      if (partitions == null || partitions.size() <= partition.partition()) {
        return unknown(witness, "there is no such partition any more");
      }
      if (witness.offset() < all.beginningOffsets(only).getOrDefault(partition, 0L)
          || witness.offset() >= all.endOffsets(only).getOrDefault(partition, 0L)
          // In a topic that was made anew or compacted, the offset may hold no record.
          || !sees(all, witness)) {
        return unknown(witness, "it no longer has that record");
      }
      while (committed.endOffsets(only).getOrDefault(partition, 0L) <= witness.offset()) {
        if (System.nanoTime() - patientUntilNanos > 0) {
          return Fate.HIDDEN;
        }
        Thread.sleep(POLL.toMillis());
      }
      return sees(committed, witness) ? Fate.COMMITTED : Fate.ABORTED;
    } catch (TopicAuthorizationException e) {
      return unknown(witness, "the ACLs do not allow this user to read it");
    }
  }

  @Override
  public void close() {
    try {
      committed.close(Duration.ZERO);
    } finally {
      all.close(Duration.ZERO);
    }
  }

  private static boolean sees(KafkaConsumer<byte[], byte[]> consumer, Witness witness) {
    long deadline = System.nanoTime() + READ_LIMIT.toNanos();
    consumer.assign(Collections.singletonList(witness.partition()));
    consumer.seek(witness.partition(), witness.offset());
    try {
      while (consumer.position(witness.partition()) <= witness.offset()) {
        List<ConsumerRecord<byte[], byte[]>> read =
            consumer.poll(POLL).records(witness.partition());
        if (!read.isEmpty()) {
          return read.get(0).offset() == witness.offset();
        }
        if (System.nanoTime() - deadline > 0) {
          throw new TimeoutException("Kafka does not send " + witness);
        }
      }
      return false;
    } finally {
      consumer.unsubscribe();
    }
  }

  private static Fate unknown(Witness witness, String why) {
    LOG.warn("Cannot tell whether {} was committed: {}", witness, why);
    return Fate.UNKNOWN;
  }
}
