package io.chainstitch.kafka;

import com.google.common.collect.Lists;
import io.chainstitch.progress.Brokers;
import io.chainstitch.progress.InputRecord;
import io.chainstitch.progress.PartitionId;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import java.util.Properties;
import java.util.function.Supplier;
import org.apache.kafka.clients.consumer.ConsumerConfig;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.ConsumerRecords;
import org.apache.kafka.clients.consumer.InvalidOffsetException;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.consumer.OffsetAndTimestamp;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.RetriableException;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A reader's dealings with Kafka. Its clients are made when they are first needed. */
public final class KafkaBrokers implements Brokers, AutoCloseable {
  static final Duration POLL = Duration.ofMillis(20);

  private static final Logger LOG = LoggerFactory.getLogger(KafkaBrokers.class);
  private static final Duration TIMEOUT = Duration.ofSeconds(10);

  private final Properties user;
  private @Nullable TopicProbe probe;
  private @Nullable KafkaConsumer<byte[], byte[]> consumer;

  /** The client can throw its news of a cut log from any call, and throws it only once. */
  private @Nullable InvalidOffsetException untold;

  public KafkaBrokers(Properties user) {
    this.user = user;
  }

  @Override
  public int partitionCount(String topic) throws NoAnswerException {
    return ask(() -> probe().partitionCount(topic));
  }

  @Override
  public void reconnect() {
    closeConsumer();
    probe().forget();
  }

  @Override
  public long beginning(PartitionId id) throws NoAnswerException {
    return ask(() -> probe().beginning(inKafka(id)));
  }

  @Override
  public Map<PartitionId, Long> ends(Collection<PartitionId> ids) throws NoAnswerException {
    List<TopicPartition> partitions = Lists.transform(new ArrayList<>(ids), KafkaBrokers::inKafka);
    Map<PartitionId, Long> ends = new HashMap<>();
    ask(() -> probe().ends(partitions)).forEach((partition, end) -> ends.put(idOf(partition), end));
    return ends;
  }

  @Override
  public long committedEnd(PartitionId id) throws NoAnswerException {
    return ask(() -> consumer().endOffsets(Collections.singleton(inKafka(id)), TIMEOUT))
        .getOrDefault(inKafka(id), 0L);
  }

  @Override
  public OptionalLong offsetAt(PartitionId id, long timestampMs) throws NoAnswerException {
    Map<TopicPartition, Long> time = Collections.singletonMap(inKafka(id), timestampMs);
    OffsetAndTimestamp first =
        ask(() -> consumer().offsetsForTimes(time, TIMEOUT)).get(inKafka(id));
    return first == null ? OptionalLong.empty() : OptionalLong.of(first.offset());
  }

  @Override
  public @Nullable InputRecord firstRecord(PartitionId id, long offset, long end)
      throws NoAnswerException {
    return ask(() -> probe().firstRecord(inKafka(id), offset, end))
        .map(record -> copy(id, record))
        .orElse(null);
  }

  /** Takes a new client: the old one ignores a topic whose leader epochs have gone back. */
  @Override
  public void readFrom(Map<PartitionId, Long> offsets) {
    closeConsumer();
    if (!offsets.isEmpty()) {
      consumer().assign(Lists.transform(new ArrayList<>(offsets.keySet()), KafkaBrokers::inKafka));
      offsets.forEach((id, offset) -> consumer().seek(inKafka(id), offset));
    }
  }

  @Override
  public void pauseOnly(Collection<PartitionId> ids) {
    if (consumer != null) {
      List<TopicPartition> paused = new ArrayList<>();
      List<TopicPartition> running = new ArrayList<>();
      for (TopicPartition partition : consumer.assignment()) {
        (ids.contains(idOf(partition)) ? paused : running).add(partition);
      }
      consumer.pause(paused);
      consumer.resume(running);
    }
  }

  @Override
  public Map<PartitionId, List<InputRecord>> poll() throws NoAnswerException {
    if (untold != null) {
      throw new NoAnswerException(untold.toString());
    }
    ConsumerRecords<byte[], byte[]> records = ask(() -> consumer().poll(POLL));
    Map<PartitionId, List<InputRecord>> fetched = new HashMap<>();
    for (TopicPartition partition : records.partitions()) {
      PartitionId id = idOf(partition);
      fetched.put(id, Lists.transform(records.records(partition), record -> copy(id, record)));
    }
    return fetched;
  }

  @Override
  public OptionalLong position(PartitionId id) throws NoAnswerException {
    try {
      return OptionalLong.of(consumer().position(inKafka(id), Duration.ZERO));
    } catch (RetriableException e) {
      return OptionalLong.empty();
    } catch (InvalidOffsetException e) {
      throw new NoAnswerException(e.toString());
    }
  }

  /** Leaves a receipt with the job's {@link Group}, without waiting. */
  public void commitLater(Receipt receipt) {
    try {
      if (!receipt.cursors.isEmpty()) {
        consumer().commitAsync(receipt.toOffsets(), null);
      }
    } catch (InvalidOffsetException e) {
      untold = e;
    }
  }

  public void commit(Receipt receipt) {
    try {
      if (!receipt.cursors.isEmpty()) {
        consumer().commitSync(receipt.toOffsets(), TIMEOUT);
      }
    } catch (KafkaException e) {
      LOG.warn(
          "The last offsets of {} were not committed to the group: {}",
          receipt.cursors.keySet(),
          e.toString());
    }
  }

  @Override
  public void close() {
    try {
      closeConsumer();
    } finally {
      if (probe != null) {
        probe.close();
      }
    }
  }

  private TopicProbe probe() {
    if (probe == null) {
      probe = new TopicProbe(user);
    }
    return probe;
  }

  private KafkaConsumer<byte[], byte[]> consumer() {
    if (consumer == null) {
      Properties config = Clients.consumerProperties(user);
      // A silent reset would hide that records were lost, or read them twice.
      config.setProperty(ConsumerConfig.AUTO_OFFSET_RESET_CONFIG, "none");
      consumer = new KafkaConsumer<>(config);
    }
    return consumer;
  }

  private void closeConsumer() {
    KafkaConsumer<byte[], byte[]> closing = consumer;
    consumer = null;
    untold = null;
    try {
      if (closing != null) {
        closing.close(Duration.ZERO);
      }
    } catch (InvalidOffsetException e) {
      LOG.debug("The closed client had more to say about an offset", e);
    }
  }

  private static <A> A ask(Supplier<A> question) throws NoAnswerException {
    try {
      return question.get();
    } catch (RetriableException | InvalidOffsetException e) {
      throw new NoAnswerException(e.toString());
    }
  }

  private static InputRecord copy(PartitionId id, ConsumerRecord<byte[], byte[]> record) {
    return new InputRecord(
        id,
        record.offset(),
        record.leaderEpoch().orElse(-1),
        record.timestamp(),
        record.key(),
        record.value());
  }

  static TopicPartition inKafka(PartitionId id) {
    return new TopicPartition(id.topic(), id.number());
  }

  static PartitionId idOf(TopicPartition partition) {
    return new PartitionId(partition.topic(), partition.partition());
  }
}
