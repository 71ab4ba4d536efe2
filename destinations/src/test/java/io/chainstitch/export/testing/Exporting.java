package io.chainstitch.export.testing;

import com.google.protobuf.Message;
import io.chainstitch.export.Kinds;
import io.chainstitch.export.api.Feed;
import io.chainstitch.export.api.Item;
import io.chainstitch.export.api.Kind;
import io.chainstitch.export.delivery.Clock;
import io.chainstitch.export.delivery.Exporter;
import io.chainstitch.export.delivery.Route;
import io.chainstitch.http.Target;
import java.util.ArrayList;
import java.util.List;
import org.apache.commons.lang3.SerializationUtils;

/** The real exporter on a route that has been serialized, with a clock that only waits move. */
public final class Exporting implements Exporter.Listener, Clock, AutoCloseable {
  public static final long HOUR_MS = 3_600_000;

  public record DeadLetter(Message record, String reason) {}

  public interface PauseHook {
    void accept(long waitedMs) throws Exception;
  }

  public final List<DeadLetter> deadLetters = new ArrayList<>();
  public final List<String> warnings = new ArrayList<>();
  public final List<Long> pausesMs = new ArrayList<>();

  /** Is told the sum of the pauses after each. */
  public PauseHook afterPause = waitedMs -> {};

  private final Route route;
  private Exporter exporter;
  private long nowMs = System.currentTimeMillis();
  private long waitedMs;

  public Exporting(String kind, String url, String pipeline) {
    this(Kinds.named(kind), url, pipeline);
  }

  public Exporting(Kind kind, String url, String pipeline) {
    route =
        SerializationUtils.clone(
            new Route(kind, new Target("--export " + kind.name, url), pipeline));
    exporter = open(new byte[0]);
  }

  public Route route() {
    return route;
  }

  public Exporter exporter() {
    return exporter;
  }

  /** Returns when the records are settled. */
  public Exporting send(Feed feed, List<? extends Message> records) throws InterruptedException {
    return sendWrittenAt(nowMs, feed, records);
  }

  public Exporting sendWrittenAt(long atMs, Feed feed, List<? extends Message> records)
      throws InterruptedException {
    for (Message record : records) {
      exporter.add(feed, new Item(record, atMs), record.getSerializedSize());
    }
    exporter.flush();
    return this;
  }

  /** Lets time pass, with a tick for each second. */
  public void pass(long ms) {
    for (long endMs = nowMs + ms; nowMs < endMs; ) {
      nowMs += Math.min(1_000, endMs - nowMs);
      exporter.tick(true);
    }
  }

  /** Goes on with a new instance, from what the old one has saved. */
  public void restart() {
    byte[] saved = exporter.save();
    exporter.close();
    exporter = open(saved);
  }

  public void finish() throws InterruptedException {
    exporter.finish();
  }

  @Override
  public void refused(Item item, String reason) {
    deadLetters.add(new DeadLetter(item.message(), reason));
  }

  @Override
  public void warn(String problem) {
    warnings.add(problem);
  }

  @Override
  public long nowMs() {
    return nowMs;
  }

  @Override
  public void sleep(long ms) {
    pausesMs.add(ms);
    nowMs += ms;
    waitedMs += ms;
    try {
      afterPause.accept(waitedMs);
    } catch (Exception e) {
      throw new AssertionError(e);
    }
  }

  @Override
  public void close() {
    exporter.close();
  }

  private Exporter open(byte[] saved) {
    return new Exporter(route, saved, 2 * HOUR_MS, this, this);
  }
}
