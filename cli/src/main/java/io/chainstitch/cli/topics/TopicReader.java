package io.chainstitch.cli.topics;

import com.google.common.math.LongMath;
import io.chainstitch.kafka.Clients;
import io.chainstitch.options.PipelineOptions;
import io.chainstitch.options.Topic;
import io.chainstitch.process.CommandFailure;
import java.math.RoundingMode;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.apache.kafka.clients.consumer.ConsumerConfig;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.RetriableException;

/**
 * Reads a topic's committed records from its start, each partition in order. It joins no group and
 * commits no offset. Whatever goes wrong with Kafka is a {@link CommandFailure}.
 */
public final class TopicReader implements AutoCloseable {
  private static final Duration POLL = Duration.ofMillis(100);
  private static final Duration PATIENCE = Duration.ofSeconds(60);

  private final PipelineOptions pipeline;
  private final String name;
  private final KafkaConsumer<byte[], byte[]> consumer;

  private TopicReader(PipelineOptions pipeline, String name, int partitions) {
    this.pipeline = pipeline;
    this.name = name;
    consumer = Clients.consumer(clientProperties(pipeline));
    assign(partitions);
  }

  /** For a consumer that joins no group, skips no record, and soon learns of new partitions. */
  public static Properties clientProperties(PipelineOptions pipeline) {
    Properties client = pipeline.clientProperties();
    // These may come from the jobs' file of options, and would make it skip records.
    client.remove(ConsumerConfig.GROUP_ID_CONFIG);
    client.remove(ConsumerConfig.AUTO_OFFSET_RESET_CONFIG);
    client.putIfAbsent(ConsumerConfig.METADATA_MAX_AGE_CONFIG, "5000");
    return client;
  }

  public static TopicReader open(PipelineOptions pipeline, Topic topic) {
    return open(pipeline, pipeline.topic(topic));
  }

  public static TopicReader open(PipelineOptions pipeline, String topic) {
    try (Topics topics = Topics.open(pipeline)) {
      return new TopicReader(pipeline, topic, topics.partitions(topic));
    } catch (KafkaException e) {
      throw Topics.failure(e, pipeline);
    }
  }

  /**
   * Reads what is committed now, from where the last call ended. Kafka shows nothing behind the
   * first open transaction of a partition, so that is its end: this never waits for a commit.
   */
  public void readCommitted(Consumer<ConsumerRecord<byte[], byte[]>> records) {
    try {
      Map<TopicPartition, Long> ends = new HashMap<>(consumer.endOffsets(consumer.assignment()));
      consumer.resume(consumer.assignment());
      long movedAt = System.nanoTime();
      long unread = pauseFinished(ends);
      while (unread > 0) {
        for (ConsumerRecord<byte[], byte[]> record : consumer.poll(POLL)) {
          if (record.offset()
              < ends.getOrDefault(new TopicPartition(name, record.partition()), 0L)) {
            records.accept(record);
          }
        }
        long before = unread;
        unread = pauseFinished(ends);
        if (unread < before) {
          movedAt = System.nanoTime();
        } else if (System.nanoTime() - movedAt > PATIENCE.toNanos()) {
          throw new CommandFailure(
              "Kafka has sent nothing of %s for %d s, and %d offsets are still unread"
                  .formatted(name, PATIENCE.toSeconds(), unread));
        }
      }
    } catch (KafkaException e) {
      throw Topics.failure(e, pipeline);
    }
  }

  /** Moves past what is committed now, and returns how many offsets that was. */
  public long skipCommitted() {
    try {
      long skipped = 0;
      for (Map.Entry<TopicPartition, Long> end :
          consumer.endOffsets(consumer.assignment()).entrySet()) {
        skipped += end.getValue() - consumer.position(end.getKey());
        consumer.seek(end.getKey(), end.getValue());
      }
      return skipped;
    } catch (KafkaException e) {
      throw Topics.failure(e, pipeline);
    }
  }

  /** Moves to the last so many offsets, an equal share from each partition. */
  public void skipAllBut(int offsets) {
    try {
      Set<TopicPartition> partitions = consumer.assignment();
      long share = LongMath.divide(offsets, partitions.size(), RoundingMode.UP);
      consumer
          .endOffsets(partitions)
          .forEach((at, end) -> consumer.seek(at, Math.max(consumer.position(at), end - share)));
    } catch (KafkaException e) {
      throw Topics.failure(e, pipeline);
    }
  }

  /** Reads for ever, through outages and into new partitions, with a call after each batch. */
  public void follow(Consumer<ConsumerRecord<byte[], byte[]>> records, Runnable afterBatch) {
    consumer.resume(consumer.assignment());
    while (true) {
      try {
        consumer.poll(POLL).forEach(records);
        afterBatch.run();
        findNewPartitions();
      } catch (KafkaException e) {
        throw Topics.failure(e, pipeline);
      }
    }
  }

  @Override
  public void close() {
    consumer.close(Duration.ZERO);
  }

  /** Returns the offsets left. The position, unlike a record's offset, passes commit markers. */
  private long pauseFinished(Map<TopicPartition, Long> ends) {
    long unread = 0;
    for (Map.Entry<TopicPartition, Long> end : ends.entrySet()) {
      long left = end.getValue() - consumer.position(end.getKey());
      if (left < 0) {
        consumer.seek(end.getKey(), end.getValue());
      }
      if (left <= 0) {
        consumer.pause(List.of(end.getKey()));
      }
      unread += Math.max(0, left);
    }
    return unread;
  }

  private void findNewPartitions() {
    try {
      List<?> known = consumer.partitionsFor(name, POLL);
      if (known != null && known.size() > consumer.assignment().size()) {
        assign(known.size());
      }
    } catch (RetriableException outage) {
      // The next batch asks again.
    }
  }

  private void assign(int partitions) {
    consumer.assign(
        IntStream.range(0, partitions).mapToObj(n -> new TopicPartition(name, n)).toList());
  }
}
