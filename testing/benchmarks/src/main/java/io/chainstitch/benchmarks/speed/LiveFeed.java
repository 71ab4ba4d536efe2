package io.chainstitch.benchmarks.speed;

import io.chainstitch.benchmarks.rig.CallsTopic;
import io.chainstitch.call.Call;
import io.chainstitch.cli.generate.Traffic;
import io.chainstitch.cli.generate.TrafficSettings;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;

/**
 * Sends calls stamped with the wall clock, each when a collector would, from a thread of its own.
 */
final class LiveFeed implements AutoCloseable {
  private static final long PAUSE_NANOS = 10_000_000;

  private final CompletableFuture<Void> sending;
  private volatile boolean stopped;
  private volatile long behindMs;

  LiveFeed(CallsTopic topic, int rate, int hosts) {
    this(topic::send, TrafficSettings.of(Long.MAX_VALUE / 2, rate, hosts, Scenario.SEED));
  }

  LiveFeed(Consumer<Call> out, TrafficSettings settings) {
    Traffic traffic = new Traffic(settings.withStartMs(System.currentTimeMillis() + 2_000));
    sending = CompletableFuture.runAsync(() -> send(traffic, out));
  }

  /**
   * How far the feed itself is behind the clock. If that grows, the stream was slower than asked.
   */
  long behindMs() {
    return behindMs;
  }

  @Override
  public void close() {
    stopped = true;
    sending.join();
  }

  /** Calls come in order of arrival, which the latest end so far follows closely. */
  private void send(Traffic traffic, Consumer<Call> out) {
    long latestEndMs = 0;
    while (!stopped) {
      Call call = traffic.next().call();
      if (call.endMs() > latestEndMs) {
        latestEndMs = call.endMs();
        while (System.currentTimeMillis() < latestEndMs) {
          LockSupport.parkNanos(PAUSE_NANOS);
        }
        behindMs = System.currentTimeMillis() - latestEndMs;
      }
      out.accept(call);
    }
  }
}
