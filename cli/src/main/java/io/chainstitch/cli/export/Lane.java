package io.chainstitch.cli.export;

import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.SECONDS;

import com.google.common.base.Throwables;
import com.google.protobuf.Message;
import io.chainstitch.export.api.Feed;
import io.chainstitch.export.api.Item;
import io.chainstitch.export.delivery.Clock;
import io.chainstitch.export.delivery.Exporter;
import io.chainstitch.export.delivery.GaveUpException;
import io.chainstitch.export.delivery.Route;
import io.chainstitch.json.ProtoJson;
import io.chainstitch.text.SafeText;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;

/** One destination's exporter in a thread of its own, behind a short queue. */
final class Lane implements Exporter.Listener {
  private static final int CHUNK_BYTES = 256 << 10;
  private static final int CHUNKS = 32;
  private static final int SHOWN_REFUSALS = 10;
  private static final long PAUSE_MS = 100;

  private record Entry(Feed feed, Message record) {}

  private final Route route;
  private final long patienceMs;
  private final boolean isLive;
  private final long startedAtMs = System.currentTimeMillis();
  private final FutureTask<LaneOutcome> task = new FutureTask<>(this::run);

  /** An empty chunk is the end. */
  private final BlockingQueue<List<Entry>> queue = new ArrayBlockingQueue<>(CHUNKS);

  private List<Entry> chunk = new ArrayList<>();
  private long chunkBytes;
  private long refusals;
  private long dropped;

  private Lane(Route route, long patienceMs, boolean isLive) {
    this.isLive = isLive;
    this.route = route;
    this.patienceMs = patienceMs;
  }

  /** A live lane sends what it has every second, and drops what it has no room for. */
  static Lane start(Route route, long patienceMs, boolean isLive) {
    Lane lane = new Lane(route, patienceMs, isLive);
    Thread thread = new Thread(lane.task, "export " + route.name());
    thread.setDaemon(true);
    thread.start();
    return lane;
  }

  boolean takes(Feed feed) {
    return route.feeds().contains(feed);
  }

  synchronized void add(Feed feed, Message record) throws InterruptedException {
    if (takes(feed)) {
      chunk.add(new Entry(feed, record));
      chunkBytes += record.getSerializedSize();
      if (chunkBytes >= CHUNK_BYTES) {
        if (isLive && queue.remainingCapacity() == 0) {
          dropped += takeChunk().size();
        } else {
          handOver();
        }
      }
    }
  }

  synchronized long dropped() {
    return dropped;
  }

  synchronized void end() throws InterruptedException {
    if (!chunk.isEmpty()) {
      handOver();
    }
    handOver();
  }

  LaneOutcome await() throws InterruptedException {
    try {
      return task.get();
    } catch (ExecutionException e) {
      Throwables.throwIfUnchecked(Throwables.getRootCause(e));
      throw new IllegalStateException(e);
    }
  }

  void abandon() {
    task.cancel(true);
  }

  @Override
  public void refused(Item item, String reason) {
    if (++refusals <= SHOWN_REFUSALS) {
      String record = new String(ProtoJson.toJson(item.message()), StandardCharsets.UTF_8);
      warn(SafeText.quote(record) + " was not exported: " + reason);
    }
  }

  @Override
  public void warn(String problem) {
    LaneOutcome.warn(problem);
  }

  /** Once this destination is given up, the command goes on for the others. */
  private void handOver() throws InterruptedException {
    List<Entry> next = takeChunk();
    boolean taken = false;
    while (!taken && !task.isDone()) {
      taken = queue.offer(next, PAUSE_MS, MILLISECONDS);
    }
  }

  private List<Entry> takeChunk() {
    List<Entry> taken = chunk;
    chunk = new ArrayList<>();
    chunkBytes = 0;
    return taken;
  }

  /** Hands over what has gathered, if the exporter has nothing else to do. */
  synchronized void nudge() throws InterruptedException {
    if (queue.isEmpty() && !chunk.isEmpty()) {
      handOver();
    }
  }

  private List<Entry> next(Exporter exporter) throws InterruptedException {
    List<Entry> next = isLive ? queue.poll() : queue.take();
    while (next == null) {
      exporter.flush();
      exporter.tick(true);
      next = queue.poll(1, SECONDS);
    }
    return next;
  }

  private LaneOutcome run() throws InterruptedException {
    try (Exporter exporter = new Exporter(route, new byte[0], patienceMs, this, Clock.SYSTEM)) {
      String failure = null;
      try {
        for (List<Entry> next = next(exporter); !next.isEmpty(); next = next(exporter)) {
          long writtenAtMs = isLive ? System.currentTimeMillis() : startedAtMs;
          for (Entry entry : next) {
            Message record = entry.record();
            exporter.add(entry.feed(), new Item(record, writtenAtMs), record.getSerializedSize());
          }
          exporter.tick(false);
        }
        exporter.finish();
      } catch (GaveUpException e) {
        failure = e.getMessage();
      }
      return new LaneOutcome(route, exporter.accepted(), exporter.refused(), failure);
    }
  }
}
