package io.chainstitch.cli.live;

import com.google.protobuf.Message;
import io.chainstitch.cli.topics.RecordDecoder;
import io.chainstitch.cli.topics.TopicReader;
import io.chainstitch.cli.topics.Topics;
import io.chainstitch.formatter.RecordKind;
import io.chainstitch.kafka.Clients;
import io.chainstitch.options.PipelineOptions;
import io.chainstitch.options.Topic;
import io.chainstitch.page.LiveStore;
import io.chainstitch.process.CommandFailure;
import io.chainstitch.proto.AlertWire.Alert;
import io.chainstitch.proto.ChainWire.Chain;
import io.chainstitch.proto.FigureWire.Figure;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Properties;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.PartitionInfo;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.InterruptException;
import org.jspecify.annotations.Nullable;

/**
 * Feeds a live store from the analytics job's topics. It joins no group and commits nothing, and
 * whatever goes wrong with Kafka it tells the page, and tries again from where it was.
 */
final class TopicFollower {
  static final Duration PATIENCE = Duration.ofSeconds(8);

  private static final Duration POLL = Duration.ofMillis(200);
  private static final Duration CHECK_EVERY = Duration.ofSeconds(2);

  /** With fewer records than this to read, the page is as good as current. */
  private static final long NOTABLE_LAG = 50_000;

  private final PipelineOptions pipeline;
  private final Properties client;
  private final LiveStore store;
  private final Map<String, RecordDecoder> decoders = new HashMap<>();
  private final Map<TopicPartition, Long> positions = new HashMap<>();
  private @Nullable String problem;
  private long writtenAtMs;
  private long skipped;

  TopicFollower(PipelineOptions pipeline, LiveStore store) {
    this.pipeline = pipeline;
    this.store = store;
    client = TopicReader.clientProperties(pipeline);
    for (Topic topic : List.of(Topic.CHAINS, Topic.METRICS, Topic.ALERTS)) {
      decoders.put(pipeline.topic(topic), new RecordDecoder(RecordKind.valueOf(topic.name())));
    }
  }

  /** Runs until the thread is interrupted. */
  void follow() {
    store.warn("lag", "It is looking for the latest half hour in the topics.");
    try {
      while (true) {
        try (KafkaConsumer<byte[], byte[]> consumer = Clients.consumer(client)) {
          read(consumer);
        } catch (InterruptException e) {
          return;
        } catch (KafkaException e) {
          report(Topics.failure(e, pipeline).getMessage());
        } catch (CommandFailure e) {
          report(e.getMessage());
        }
        Thread.sleep(CHECK_EVERY.toMillis());
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }

  private void read(KafkaConsumer<byte[], byte[]> consumer) {
    while (true) {
      assignAll(consumer);
      // A poll says nothing of a broker that is away, but this does.
      Map<TopicPartition, Long> ends = consumer.endOffsets(consumer.assignment(), PATIENCE);
      report(null);
      long lag = 0;
      for (Map.Entry<TopicPartition, Long> end : ends.entrySet()) {
        lag += Math.max(0, end.getValue() - consumer.position(end.getKey(), PATIENCE));
      }
      store.warn(
          "lag",
          lag < NOTABLE_LAG ? null : "It is catching up, with %,d records to go.".formatted(lag));
      long beganNs = System.nanoTime();
      while (System.nanoTime() - beganNs < CHECK_EVERY.toNanos()) {
        consumer.poll(POLL).forEach(this::take);
      }
    }
  }

  private void assignAll(KafkaConsumer<byte[], byte[]> consumer) {
    List<TopicPartition> all = new ArrayList<>();
    for (String topic : decoders.keySet()) {
      List<PartitionInfo> known = consumer.partitionsFor(topic, PATIENCE);
      if (known == null || known.isEmpty()) {
        throw new CommandFailure(
            "the topic %s does not exist; create it with 'chainstitch topics', or check --pipeline"
                .formatted(topic));
      }
      known.forEach(partition -> all.add(new TopicPartition(topic, partition.partition())));
    }
    if (all.size() == consumer.assignment().size()) {
      return;
    }
    consumer.assign(all);
    if (positions.isEmpty()) {
      // An alert that is still open may have started at any time, so all of those are read.
      String alerts = pipeline.topic(Topic.ALERTS);
      positions.putAll(
          new SpanFinder(consumer)
              .find(all.stream().filter(at -> !at.topic().equals(alerts)).toList(), this::kindOf));
    }
    consumer.resume(all);
    consumer
        .beginningOffsets(all, PATIENCE)
        .forEach((at, first) -> consumer.seek(at, positions.getOrDefault(at, first)));
  }

  private RecordKind kindOf(String topic) {
    return topic.equals(pipeline.topic(Topic.CHAINS)) ? RecordKind.CHAINS : RecordKind.METRICS;
  }

  private void take(ConsumerRecord<byte[], byte[]> record) {
    positions.put(new TopicPartition(record.topic(), record.partition()), record.offset() + 1);
    Message message =
        Objects.requireNonNull(decoders.get(record.topic())).decode(record).orElse(null);
    if (message instanceof Chain chain) {
      store.addChain(chain);
    } else if (message instanceof Figure figure) {
      store.addFigure(figure);
    } else if (message instanceof Alert turn) {
      store.addAlert(turn);
      return;
    } else {
      store.warn("skipped", "Records skipped because they cannot be decoded: " + ++skipped + ".");
      return;
    }
    writtenAtMs = Math.max(writtenAtMs, record.timestamp());
    store.writtenAt(writtenAtMs);
  }

  private void report(@Nullable String cause) {
    if (Objects.equals(cause, problem)) {
      return;
    }
    problem = cause;
    String message = cause == null ? null : "It cannot read Kafka, and keeps trying: " + cause;
    store.warn("lag", null);
    store.warn("kafka", message);
    System.err.println(message == null ? "It reads Kafka again." : "warning: " + message);
  }
}
