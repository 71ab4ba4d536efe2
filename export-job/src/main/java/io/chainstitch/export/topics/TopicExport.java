package io.chainstitch.export.topics;

import static java.util.Objects.requireNonNull;

import com.google.common.collect.Maps;
import com.google.protobuf.Message;
import io.chainstitch.export.api.Feed;
import io.chainstitch.export.api.Item;
import io.chainstitch.export.delivery.Clock;
import io.chainstitch.export.delivery.Exporter;
import io.chainstitch.json.ProtoJson;
import io.chainstitch.kafka.KafkaBrokers;
import io.chainstitch.kafka.Receipt;
import io.chainstitch.progress.InputRecord;
import io.chainstitch.progress.PlainReader;
import io.chainstitch.progress.ReaderState;
import java.io.IOException;
import java.util.Set;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import org.apache.kafka.common.errors.InterruptException;
import org.apache.kafka.common.errors.TimeoutException;

/**
 * Reads the topics for one destination, with a consumer of its own. Its {@link #bookmark} moves
 * only past records that are settled, so it can be saved at any moment without waiting. While the
 * destination is down the bookmark stands still, and the backlog stays in Kafka.
 */
public final class TopicExport implements AutoCloseable {
  /** A batch that does not fill waits this long. */
  private static final long LINGER_MS = 1_000;

  /** In a backlog it will soon fill, and a small batch costs a database more for each record. */
  private static final long BACKLOG_LINGER_MS = 5_000;

  private static final long WARNING_PERIOD_MS = 10_000;
  private static final int WARNINGS_PER_PERIOD = 10;

  private final ExportPlan plan;
  private final long patienceMs;
  private final Consumer<String> warnings;
  private final DeadLetters deadLetters;
  private final Exporter exporter;
  private final KafkaBrokers brokers;
  private final PlainReader reader;
  private final AtomicLong unreadable = new AtomicLong();
  private volatile boolean running = true;
  private volatile Bookmark bookmark;

  private long nextPeriodMs;
  private long movedAtMs = System.currentTimeMillis();
  private long markedAtMs = movedAtMs;
  private int warningsLeft;

  /**
   * Reads the partitions that fall to this one of so many readers.
   *
   * @param patienceMs how long the destination or Kafka may fail
   */
  public TopicExport(
      ExportPlan plan,
      Bookmark start,
      int index,
      int parallelism,
      long patienceMs,
      Consumer<String> warnings) {
    this.plan = plan;
    this.patienceMs = patienceMs;
    this.warnings = warnings;
    bookmark = start;
    deadLetters = new DeadLetters(plan);
    brokers = new KafkaBrokers(plan.client);
    Set<String> optional =
        Maps.filterValues(plan.feeds, feed -> feed.topic().isOptional()).keySet();
    reader =
        new PlainReader(
            plan.reading, optional, index, parallelism, brokers, start.places(), warnings);
    exporter = new Exporter(plan.route, start.state(), patienceMs, new Refusals(), Clock.SYSTEM);
  }

  /**
   * Exports until the end of a bounded plan, or until {@link #stop}.
   *
   * @param eachSecond is run in this thread, between two batches
   */
  public void run(Runnable eachSecond) throws InterruptedException {
    boolean bounded = plan.reading.isBounded();
    long nextRoundMs = 0;
    try {
      while (running && !(bounded && reader.isDone())) {
        if (System.currentTimeMillis() >= nextRoundMs) {
          nextRoundMs = System.currentTimeMillis() + LINGER_MS;
          round();
          eachSecond.run();
        }
        if (reader.read(this::take)) {
          movedAtMs = System.currentTimeMillis();
        }
        if (bounded && System.currentTimeMillis() - movedAtMs > Math.max(60_000, patienceMs)) {
          throw new TimeoutException("Kafka has stopped sending records");
        }
      }
      if (running) {
        exporter.finish();
        mark();
      }
    } catch (InterruptedException | InterruptException e) {
      if (running) {
        throw e;
      }
    }
  }

  /** From any thread. Interrupt the one in {@link #run} too, since it may be in a long wait. */
  public void stop() {
    running = false;
  }

  public Bookmark bookmark() {
    return bookmark;
  }

  /** In the thread of {@link #run}. */
  public void commitLater(Receipt receipt) {
    brokers.commitLater(receipt);
  }

  /** In the thread of {@link #run}, after it. */
  public void commit(Receipt receipt) {
    // The interrupt that comes with a stop has done its work, and would end this too.
    Thread.interrupted();
    brokers.commit(receipt);
  }

  public Exporter exporter() {
    return exporter;
  }

  public long deadLetters() {
    return exporter.refused() + unreadable.get();
  }

  public PlainReader reader() {
    return reader;
  }

  @Override
  public void close() {
    boolean interrupted = Thread.interrupted();
    try {
      exporter.close();
      deadLetters.close();
    } finally {
      brokers.close();
      if (interrupted) {
        Thread.currentThread().interrupt();
      }
    }
  }

  private void round() throws InterruptedException {
    boolean caughtUp = reader.isCaughtUp();
    long beforeMs = System.currentTimeMillis();
    if (beforeMs >= nextPeriodMs) {
      nextPeriodMs = beforeMs + WARNING_PERIOD_MS;
      warningsLeft = WARNINGS_PER_PERIOD;
    }
    if (caughtUp || beforeMs - markedAtMs >= BACKLOG_LINGER_MS) {
      exporter.flush();
      exporter.tick(caughtUp);
      mark();
    } else {
      exporter.tick(false);
    }
    // A wait for the destination is no silence of Kafka's.
    movedAtMs += System.currentTimeMillis() - beforeMs;
  }

  private void take(InputRecord record) throws InterruptedException {
    Feed feed = requireNonNull(plan.feeds.get(record.topic()));
    byte[] stored = record.value();
    byte[] value = stored == null ? new byte[0] : stored;
    Item item;
    try {
      item = Item.read(feed, value, record.timestampMs());
    } catch (IOException e) {
      item = new Item(feed.prototype(), 0);
    }
    Message fields = item.fields();
    // Much that is no such message parses as one with no known field.
    if (item.sizeBytes() == fields.getUnknownFields().getSerializedSize()) {
      unreadable.incrementAndGet();
      String type = fields.getDescriptorForType().getName();
      bury(record.topic(), record.partition(), record.offset(), value, "it is not a " + type);
    } else if (plan.range.contains(feed.endMs(fields))) {
      item.from(record.topic(), record.partition(), record.offset());
      if (exporter.add(feed, item, item.sizeBytes())) {
        mark();
      }
    }
  }

  /** Only while the exporter holds no record. */
  private void mark() {
    markedAtMs = System.currentTimeMillis();
    deadLetters.flush();
    ReaderState places = reader.snapshot();
    // With no places yet, a destination's blank state would pass for one that has been rebuilt.
    if (!places.offsets().isEmpty()) {
      bookmark = new Bookmark(places, exporter.save());
    }
  }

  private void bury(String topic, int partition, long offset, byte[] payload, String reason) {
    String place = topic.isEmpty() ? "a record" : topic + "-" + partition + " at offset " + offset;
    warn(place + " was not exported: " + reason);
    deadLetters.write(topic, partition, offset, payload, reason);
  }

  /** A flood is left to the counters. */
  private void warn(String problem) {
    if (warningsLeft > 0) {
      warningsLeft--;
      warnings.accept(problem);
    }
  }

  private final class Refusals implements Exporter.Listener {
    @Override
    public void refused(Item item, String reason) {
      bury(item.topic(), item.partition(), item.offset(), ProtoJson.toJson(item.message()), reason);
    }

    @Override
    public void warn(String problem) {
      warnings.accept(problem);
    }
  }
}
