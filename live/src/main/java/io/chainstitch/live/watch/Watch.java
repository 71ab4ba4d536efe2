package io.chainstitch.live.watch;

import com.google.common.util.concurrent.Uninterruptibles;
import io.chainstitch.analytics.DirectAnalytics;
import io.chainstitch.call.Call;
import io.chainstitch.join.Span;
import io.chainstitch.link.LinkedCall;
import io.chainstitch.link.Rule;
import io.chainstitch.page.Screen;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Takes records on one thread, and links them on another that calls {@link #step} again and again.
 */
public final class Watch {
  private static final int QUEUE = 50_000;

  /** The records that may wait for their disorder. With more, time is hurried on. */
  private static final int MOST_WAITING = 300_000;

  private static final long PREVIEW_PAUSE_MS = 2_000;

  private final BlockingQueue<Heard> queue = new ArrayBlockingQueue<>(QUEUE);
  private final Rule rule;
  private final Screen screen;
  private final DirectAnalytics analytics;
  private final StreamClock clock;
  private final StreamLinker linker;
  private final Preview preview;
  private final AtomicLong dropped = new AtomicLong();
  private long frontierMs = Long.MIN_VALUE;
  private long nextPreviewMs;
  private long accepted;
  private long late;

  /** The analytics must pass what they find to the screen. */
  public Watch(
      Linking linking,
      long disorderMs,
      DirectAnalytics analytics,
      Consumer<LinkedCall> results,
      Screen screen) {
    this.analytics = analytics;
    this.screen = screen;
    rule = linking.rule();
    clock = new StreamClock(disorderMs);
    linker = new StreamLinker(linking, results.andThen(analytics::add));
    preview = new Preview(linking, analytics.chains(), screen);
  }

  /** Waits for room. A span comes with the call that it would be alone. */
  public void put(Call call, @Nullable Span span) {
    Uninterruptibles.putUninterruptibly(queue, new Heard(call, span));
  }

  /** For a source that cannot wait. Without room, the call is dropped and counted. */
  public void offer(Call call) {
    if (!queue.offer(new Heard(call, null))) {
      dropped.incrementAndGet();
    }
  }

  /** Deals with what has come. Returns whether more is waiting, so that no pause is due. */
  public boolean step(long wallMs) {
    boolean isBehind = take(wallMs) == QUEUE;
    long settledMs = linker.waiting() > MOST_WAITING ? clock.hurriedMs() : clock.settledMs();
    if (settledMs != StreamClock.UNKNOWN) {
      advanceTo(rule.frontierMs(settledMs, 0));
    }
    // So dense a stream has more within its disorder than there is room for.
    while (linker.waiting() > MOST_WAITING + QUEUE) {
      advanceTo(Math.max(frontierMs, rule.frontierMs(clock.hurriedMs(), 0)) + 1_000);
    }
    // When it is behind, previews get a tenth of the time, and otherwise at most half.
    if (wallMs >= nextPreviewMs) {
      long beganNs = System.nanoTime();
      preview.show();
      long tookMs = (System.nanoTime() - beganNs) / 1_000_000;
      nextPreviewMs = wallMs + Math.max(PREVIEW_PAUSE_MS, (isBehind ? 10 : 2) * tookMs);
    }
    warn();
    return isBehind;
  }

  /** Once nothing more will be put: makes all chains final. */
  public void finish(long wallMs) {
    take(wallMs);
    linker.advanceTo(Long.MAX_VALUE);
    analytics.finish();
    screen.chainsCompleteBefore(Long.MAX_VALUE);
    warn();
  }

  public String summary() {
    return "records: %d, late: %d, dropped: %d".formatted(accepted, late, dropped.get());
  }

  private int take(long wallMs) {
    List<Heard> batch = new ArrayList<>();
    queue.drainTo(batch, QUEUE);
    int taken = batch.size();
    batch.removeIf(heard -> rule.lateByMs(heard.call(), frontierMs) > 0);
    late += taken - batch.size();
    accepted += batch.size();
    for (Heard heard : batch) {
      linker.add(heard);
      preview.add(heard);
    }
    clock.tick(batch.stream().mapToLong(heard -> heard.call().endMs()).toArray(), wallMs);
    return taken;
  }

  /** By whole seconds, since each move goes through all that the joins and the rule hold. */
  private void advanceTo(long timeMs) {
    long secondMs = timeMs - Math.floorMod(timeMs, 1_000);
    if (secondMs > frontierMs) {
      frontierMs = secondMs;
      analytics.advanceTo(linker.advanceTo(frontierMs));
      screen.chainsCompleteBefore(analytics.chains().completeBeforeMs());
    }
  }

  private void warn() {
    if (dropped.get() > 0) {
      screen.warn(
          "dropped",
          "It could not keep up, and has dropped %,d calls. Capture less, with --filter."
              .formatted(dropped.get()));
    }
    if (late > 0) {
      screen.warn(
          "late",
          "%,d calls came too late to be linked. Raise --max-disorder, or give files to run."
              .formatted(late));
    }
  }
}
