package io.chainstitch.cli.live;

import static java.util.Objects.requireNonNull;

import com.google.protobuf.Message;
import io.chainstitch.formatter.RecordKind;
import io.chainstitch.page.LiveStore;
import io.chainstitch.proto.ChainWire.Chain;
import io.chainstitch.proto.FigureWire.Figure;
import java.io.IOException;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import java.util.function.Function;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.common.TopicPartition;

/**
 * Finds where in each partition the span of a live page starts. Kafka's index knows only when a
 * record was written, and the span is in the calls' own times, so this looks at records further and
 * further from the end.
 */
final class SpanFinder {
  /** One partition may hold all the newest chains, among the markers of their transactions. */
  private static final long LEAST_OFFSETS = 2L * LiveStore.MOST_CHAINS;

  private static final Duration POLL = Duration.ofMillis(100);

  private final KafkaConsumer<byte[], byte[]> consumer;

  /** It leaves the consumer's partitions paused, and anywhere. */
  SpanFinder(KafkaConsumer<byte[], byte[]> consumer) {
    this.consumer = consumer;
  }

  Map<TopicPartition, Long> find(
      List<TopicPartition> partitions, Function<String, RecordKind> kindOfTopic) {
    Map<TopicPartition, Long> firsts =
        consumer.beginningOffsets(partitions, TopicFollower.PATIENCE);
    Map<TopicPartition, Long> starts = new HashMap<>();
    consumer
        .endOffsets(partitions, TopicFollower.PATIENCE)
        .forEach(
            (at, end) -> {
              RecordKind kind = kindOfTopic.apply(at.topic());
              starts.put(at, startOf(at, kind, requireNonNull(firsts.get(at)), end));
            });
    return starts;
  }

  private long startOf(TopicPartition at, RecordKind kind, long first, long end) {
    OptionalLong lateMs = OptionalLong.empty();
    for (long back = LEAST_OFFSETS; end - back > first; back += back / 2) {
      OptionalLong timeMs = timeAt(at, kind, end - back, end);
      if (lateMs.isEmpty()) {
        lateMs = timeMs;
      } else if (timeMs.orElse(Long.MAX_VALUE) < lateMs.getAsLong() - LiveStore.SPAN_MS) {
        return end - back;
      }
    }
    return first;
  }

  /** The time in the first record from an offset on, if that comes soon and can be decoded. */
  private OptionalLong timeAt(TopicPartition at, RecordKind kind, long offset, long end) {
    consumer.pause(consumer.assignment());
    consumer.resume(List.of(at));
    consumer.seek(at, offset);
    long beganNs = System.nanoTime();
    while (consumer.position(at, TopicFollower.PATIENCE) < end
        && System.nanoTime() - beganNs < TopicFollower.PATIENCE.toNanos()) {
      List<ConsumerRecord<byte[], byte[]>> records = consumer.poll(POLL).records(at);
      if (!records.isEmpty()) {
        return timeIn(records.get(0), kind);
      }
    }
    return OptionalLong.empty();
  }

  private static OptionalLong timeIn(ConsumerRecord<byte[], byte[]> record, RecordKind kind) {
    try {
      Message message = kind.decode(record.value());
      return OptionalLong.of(
          message instanceof Chain chain
              ? chain.getStartAtMs() + chain.getTotalMs()
              : ((Figure) message).getWindowEndMs());
    } catch (IOException e) {
      return OptionalLong.empty();
    }
  }
}
