package io.chainstitch.kafka;

import io.chainstitch.options.JobOptions;
import io.chainstitch.options.Topic;
import io.chainstitch.options.UsageException;
import io.chainstitch.progress.MarkerTable;
import io.chainstitch.proto.Wire;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.concurrent.atomic.LongAccumulator;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.function.ToLongFunction;
import org.apache.kafka.clients.consumer.ConsumerConfig;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.TimeoutException;

/**
 * Finds the parts of a bounded run's time range that its input cannot give: what retention has
 * removed, and what the detector has not sealed yet.
 */
final class Coverage {
  private static final Duration POLL = Duration.ofMillis(100);
  private static final Duration PATIENCE = Duration.ofSeconds(30);
  private static final long FIRST_TAIL_OFFSETS = 1_000;
  private static final long UNKNOWN = Long.MAX_VALUE;

  private final JobOptions options;
  private final String topic;
  private final KafkaConsumer<byte[], byte[]> consumer;

  private Coverage(JobOptions options, String topic, KafkaConsumer<byte[], byte[]> consumer) {
    this.options = options;
    this.topic = topic;
    this.consumer = consumer;
  }

  static List<String> ofEdges(JobOptions options) {
    return ask(
        options,
        options.pipeline().topic(Topic.EDGES),
        edges -> {
          List<String> gaps = edges.removed(edges::edgesWholeFromMs);
          gaps.addAll(edges.unsealed());
          return gaps;
        });
  }

  /** A lost call may be out of order, then last its longest, and then be in a later call's list. */
  static List<String> ofCalls(
      JobOptions options, String topic, long reachMs, ToLongFunction<byte[]> startMs) {
    long marginMs = options.callDisorderMs() + 2 * reachMs;
    return ask(
        options,
        topic,
        calls -> calls.removed(all -> calls.afterFirstStart(all, startMs, marginMs)));
  }

  private static List<String> ask(
      JobOptions options, String topic, Function<Coverage, List<String>> question) {
    Properties user = options.pipeline().clientProperties();
    user.remove(ConsumerConfig.GROUP_ID_CONFIG);
    user.remove(ConsumerConfig.AUTO_OFFSET_RESET_CONFIG);
    try (KafkaConsumer<byte[], byte[]> consumer = Clients.consumer(user)) {
      return question.apply(new Coverage(options, topic, consumer));
    } catch (KafkaException e) {
      throw new UsageException(Preflight.explain(e, user));
    }
  }

  private List<Stretch> partitions() {
    List<TopicPartition> partitions = new ArrayList<>();
    consumer
        .partitionsFor(topic)
        .forEach(p -> partitions.add(new TopicPartition(topic, p.partition())));
    Map<TopicPartition, Long> ends = consumer.endOffsets(partitions);
    List<Stretch> all = new ArrayList<>();
    consumer
        .beginningOffsets(partitions)
        .forEach((id, first) -> all.add(new Stretch(id, first, ends.getOrDefault(id, 0L))));
    return all;
  }

  private List<String> removed(ToLongFunction<Stretch> wholeFrom) {
    long wholeFromMs =
        partitions().stream()
            .filter(all -> all.first > 0)
            .mapToLong(wholeFrom)
            .reduce(Long.MIN_VALUE, Math::max);
    List<String> gaps = new ArrayList<>();
    if (wholeFromMs > options.range().fromMs()) {
      gaps.add(
          "retention has removed records from "
              + topic
              + ": results may be missing or incomplete for calls that ended "
              + (wholeFromMs == UNKNOWN ? "at any time" : "before " + describe(wholeFromMs)));
    }
    return gaps;
  }

  private List<String> unsealed() {
    long sealedBeforeMs =
        partitions().stream().mapToLong(this::sealedBeforeMs).reduce(Long.MAX_VALUE, Math::min);
    List<String> gaps = new ArrayList<>();
    if (sealedBeforeMs == Long.MIN_VALUE) {
      gaps.add(topic + " has no marker from the edge detector; has that job run?");
    } else if (sealedBeforeMs < options.range().toMs()) {
      gaps.add(
          "the edge detector has not yet sealed calls that ended at or after "
              + describe(sealedBeforeMs)
              + ", so they are left out");
    }
    return gaps;
  }

  /**
   * A side is written before the marker that passes it, so the first markers left pass all lost.
   */
  private long edgesWholeFromMs(Stretch all) {
    MarkerTable markers = new MarkerTable();
    if (!scan(all, value -> add(value, markers).sealedBeforeMs() != Long.MIN_VALUE)) {
      return UNKNOWN;
    }
    return markers.markers().stream()
        .mapToLong(Wire.Marker::getSealedBeforeMs)
        .max()
        .orElse(UNKNOWN);
  }

  private long afterFirstStart(Stretch all, ToLongFunction<byte[]> startMs, long marginMs) {
    LongAccumulator first = new LongAccumulator(Math::max, Long.MIN_VALUE);
    Predicate<byte[]> hasCall =
        value -> {
          first.accumulate(startMs.applyAsLong(value));
          return first.get() != Long.MIN_VALUE;
        };
    return scan(all, hasCall) ? first.get() + marginMs : UNKNOWN;
  }

  /** The greatest long when the detector holds nothing back. Reads only as far back as it must. */
  private long sealedBeforeMs(Stretch all) {
    for (long tail = FIRST_TAIL_OFFSETS; ; tail *= 8) {
      Stretch last = new Stretch(all.partition, Math.max(all.first, all.end - tail), all.end);
      MarkerTable markers = new MarkerTable();
      scan(
          last,
          value -> {
            add(value, markers);
            return false;
          });
      if (markers.sealedBeforeMs() != Long.MIN_VALUE || last.first == all.first) {
        return markers.isFlushed() ? Long.MAX_VALUE : markers.sealedBeforeMs();
      }
    }
  }

  /** Offers each value until one is enough, and says whether one was. */
  private boolean scan(Stretch stretch, Predicate<byte[]> isEnough) {
    consumer.assign(Collections.singleton(stretch.partition));
    consumer.seek(stretch.partition, stretch.first);
    long movedAtNanos = System.nanoTime();
    for (long at = stretch.first; at < stretch.end; ) {
      for (ConsumerRecord<byte[], byte[]> record : consumer.poll(POLL)) {
        if (record.value() != null && isEnough.test(record.value())) {
          return true;
        }
      }
      if (consumer.position(stretch.partition) > at) {
        at = consumer.position(stretch.partition);
        movedAtNanos = System.nanoTime();
      } else if (System.nanoTime() - movedAtNanos > PATIENCE.toNanos()) {
        throw new TimeoutException("no records come from " + stretch.partition);
      }
    }
    return false;
  }

  private static MarkerTable add(byte[] value, MarkerTable markers) {
    try {
      EdgeIntake.decode(value, markers);
    } catch (IOException notAnEdgeRecord) {
      // The job counts these.
    }
    return markers;
  }

  private static String describe(long timeMs) {
    return Instant.ofEpochMilli(timeMs) + " (" + timeMs + ")";
  }

  /** Offsets of one partition, from the first up to the end. */
  private static final class Stretch {
    final TopicPartition partition;
    final long first;
    final long end;

    Stretch(TopicPartition partition, long first, long end) {
      this.partition = partition;
      this.first = first;
      this.end = end;
    }
  }
}
