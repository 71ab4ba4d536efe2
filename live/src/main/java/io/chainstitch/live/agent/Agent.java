package io.chainstitch.live.agent;

import io.chainstitch.call.Call;
import io.chainstitch.options.PipelineOptions;
import java.io.IOException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;

/** Spools the calls that one thread gives it, while another delivers them. */
public final class Agent {
  private final CallSpool spool;
  private final Delivery delivery;
  private final Consumer<String> messages;
  private final AtomicLong spooled = new AtomicLong();
  private final AtomicLong dropped = new AtomicLong();
  private long warnedMs;

  public Agent(CallSpool spool, PipelineOptions pipeline, Consumer<String> messages) {
    this.spool = spool;
    this.messages = messages;
    delivery = new Delivery(spool, pipeline, messages);
  }

  /** It never waits for room, since the kernel would then drop packets in the middle of calls. */
  public void add(Call call) {
    long nowMs = System.currentTimeMillis();
    String trouble;
    try {
      trouble = spool.add(call.toBytes(), nowMs) ? null : "the spool is full";
    } catch (IOException e) {
      trouble = "the spool cannot be written (" + e.getMessage() + ")";
    }
    (trouble == null ? spooled : dropped).incrementAndGet();
    if (trouble != null && nowMs - warnedMs > TimeUnit.MINUTES.toMillis(1)) {
      warnedMs = nowMs;
      messages.accept(trouble + ", so new calls are dropped: " + dropped + " so far");
    }
  }

  /** Returns when the input has ended and all that was spooled is in the topic. */
  public void deliver(BooleanSupplier inputEnded) throws IOException, InterruptedException {
    delivery.run(inputEnded);
  }

  public long dropped() {
    return dropped.get();
  }

  public String summary() {
    return "spooled: %d, delivered: %d, dropped: %d"
        .formatted(spooled.get(), delivery.delivered(), dropped());
  }

  public void showIn(MetricsPage page) {
    page.counter("calls_spooled", "Calls written to the spool.", spooled::get);
    page.counter("calls_delivered", "Calls that the brokers confirmed.", delivery::delivered);
    page.counter("calls_dropped", "Calls for which the spool had no room.", dropped::get);
    page.counter(
        "spool_damaged_bytes", "Bytes of the spool that were unreadable.", spool::damagedBytes);
    page.gauge("spool_bytes", "Bytes that wait in the spool.", spool::waitingBytes);
    page.gauge(
        "spool_wait_seconds",
        "The age of the oldest call that waits.",
        () -> delivery.waitMs() / 1_000);
  }
}
