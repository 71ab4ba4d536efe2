package io.chainstitch.export.delivery;

import com.google.protobuf.Message;
import io.chainstitch.export.api.Destination;
import io.chainstitch.export.api.Feed;
import io.chainstitch.export.api.Item;
import io.chainstitch.time.Durations;
import java.io.IOException;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicLong;

/**
 * Gathers records for one destination, and sends them until each is accepted or refused. It waits
 * in its caller's thread, so an outage holds one batch in memory however long it lasts.
 */
public final class Exporter implements AutoCloseable {
  /** The patience of an export that never gives up. */
  public static final long FOR_EVER = Long.MAX_VALUE;

  private static final int TAG_DISCOUNT = 4;
  private static final long TICK_MS = 1_000;
  private static final long WARN_EVERY_MS = 60_000;

  /** Hears what a person should know. The texts hold no secret. */
  public interface Listener {
    void refused(Item item, String reason);

    void warn(String problem);
  }

  private interface Attempt {
    void run() throws IOException;
  }

  private final Route route;
  private final long patienceMs;
  private final Listener listener;
  private final Clock clock;
  private final Destination destination;
  private final Map<Feed, List<Item>> waiting = new EnumMap<>(Feed.class);
  private final Map<Feed, Courier> couriers = new EnumMap<>(Feed.class);
  private final Backoff sends = new Backoff();
  private final Backoff ticks = new Backoff();
  private final AtomicLong accepted = new AtomicLong();
  private final AtomicLong refused = new AtomicLong();
  private final AtomicLong retries = new AtomicLong();
  private int waitingRecords;
  private long waitingBytes;
  private long nextTickMs;
  private long nextWarningMs;

  /**
   * @param saved what {@link #save} gave, or no bytes
   * @param patienceMs how long failures may last before a {@link GaveUpException}
   */
  public Exporter(Route route, byte[] saved, long patienceMs, Listener listener, Clock clock) {
    this.route = route;
    this.patienceMs = patienceMs;
    this.listener = listener;
    this.clock = clock;
    destination = route.factory.create(new Surroundings(saved));
  }

  /** Takes a record, and returns whether that filled a batch, so that all so far are settled. */
  public boolean add(Feed feed, Item item, int sizeBytes) throws InterruptedException {
    waiting.computeIfAbsent(feed, unused -> new ArrayList<>()).add(item);
    waitingRecords++;
    // Bytes that are not decoded take far less memory, and small inserts cost a database merges.
    waitingBytes += sizeBytes - item.tagBytes() + item.tagBytes() / TAG_DISCOUNT;
    boolean full = waitingRecords >= route.maxBatchRecords || waitingBytes >= route.maxBatchBytes;
    if (full) {
      flush();
    }
    return full;
  }

  /** Returns when every record so far has been accepted or refused. */
  public void flush() throws InterruptedException {
    for (Map.Entry<Feed, List<Item>> batch : waiting.entrySet()) {
      deliver(batch.getKey(), batch.getValue());
    }
    waiting.clear();
    waitingRecords = 0;
    waitingBytes = 0;
  }

  /** Gives the destination its tick, if one is due. One that fails holds no record back. */
  public void tick(boolean caughtUp) {
    if (clock.nowMs() < nextTickMs) {
      return;
    }
    nextTickMs = clock.nowMs() + TICK_MS;
    try {
      destination.tick(caughtUp);
      ticks.succeeded();
    } catch (IOException e) {
      nextTickMs = Math.max(nextTickMs, clock.nowMs() + failed(ticks, e));
    }
  }

  /** Ends the input. */
  public void finish() throws InterruptedException {
    flush();
    persist(destination::finish);
  }

  public byte[] save() {
    return destination.save();
  }

  public long accepted() {
    return accepted.get();
  }

  public long refused() {
    return refused.get();
  }

  public long retries() {
    return retries.get();
  }

  /** For how long the destination has failed without a break, or 0. */
  public long failingMs() {
    return Math.max(sends.failingMs(clock.nowMs()), ticks.failingMs(clock.nowMs()));
  }

  @Override
  public void close() {
    destination.close();
  }

  void check() throws IOException {
    destination.check();
  }

  private void deliver(Feed feed, List<Item> open) throws InterruptedException {
    Courier courier =
        couriers.computeIfAbsent(
            feed, unused -> new Courier(destination, feed, this::countIfSettled));
    while (!open.isEmpty()) {
      persist(() -> courier.advance(open));
    }
  }

  private boolean countIfSettled(Item item) {
    String refusal = item.refusal();
    if (refusal != null) {
      refuse(item, refusal);
    } else if (item.isSettled()) {
      accepted.incrementAndGet();
    }
    return item.isSettled();
  }

  private void refuse(Item item, String reason) {
    refused.incrementAndGet();
    listener.refused(item, route + ": " + route.secrets.scrub(reason));
  }

  private void persist(Attempt attempt) throws InterruptedException {
    while (true) {
      try {
        attempt.run();
        break;
      } catch (IOException e) {
        if (Thread.interrupted()) {
          throw new InterruptedException();
        }
        long pauseMs = failed(sends, e);
        long leftMs = patienceMs - sends.failingMs(clock.nowMs());
        if (leftMs <= 0) {
          throw new GaveUpException(
              "it has failed for " + Durations.format(patienceMs) + ": " + route.describe(e));
        }
        clock.sleep(Math.min(pauseMs, leftMs));
      }
    }
    if (sends.isFailing()) {
      listener.warn(route + " answers again");
      nextWarningMs = 0;
    }
    sends.succeeded();
  }

  private long failed(Backoff backoff, IOException failure) {
    retries.incrementAndGet();
    if (clock.nowMs() >= nextWarningMs) {
      nextWarningMs = clock.nowMs() + WARN_EVERY_MS;
      listener.warn(route + ": " + route.describe(failure) + "; trying again");
    }
    return backoff.pauseMsAfter(failure, clock.nowMs());
  }

  private final class Surroundings implements Destination.Context {
    private final byte[] saved;

    Surroundings(byte[] saved) {
      this.saved = saved;
    }

    @Override
    public String pipeline() {
      return route.pipeline;
    }

    @Override
    public byte[] saved() {
      return saved;
    }

    @Override
    public long nowMs() {
      return clock.nowMs();
    }

    @Override
    public void sleep(long ms) throws InterruptedException {
      clock.sleep(ms);
    }

    @Override
    public void refuse(Message record, String reason) {
      Exporter.this.refuse(new Item(record, clock.nowMs()), reason);
    }

    @Override
    public void warn(String problem) {
      listener.warn(route + ": " + route.secrets.scrub(problem));
    }
  }
}
