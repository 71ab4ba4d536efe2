package io.chainstitch.benchmarks.chaos;

import io.chainstitch.benchmarks.rig.CallsTopic;
import io.chainstitch.benchmarks.rig.Rows;
import io.chainstitch.call.Call;
import io.chainstitch.cli.generate.Traffic;
import io.chainstitch.cli.generate.TrafficSettings;
import io.chainstitch.oracle.FigureOracle;
import io.chainstitch.oracle.Oracle;
import io.chainstitch.oracle.Row;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;

/** A steady stream of calls, whose event time runs at the pace of the clock from a past date. */
final class CallStream {
  // The waits are short, so that the time to recover is not lost among them.
  static final List<String> RULE_OPTIONS = List.of("--max-latency=1s");
  static final List<String> JOB_OPTIONS =
      List.of("--max-disorder=1s", "--window=2s", "--top-window=10s");
  static final Oracle LINKS = new Oracle(1_000, 0, 10_000);
  static final FigureOracle FIGURES = new FigureOracle(2_000, 10, 10_000, 1_000);

  /** The calls that end the stream come this late, and are no part of the comparison. */
  static final long CLOSING_MS = TrafficSettings.DEFAULT_START_MS + TimeUnit.DAYS.toMillis(30);

  private static final int HOSTS = 40;
  private static final long DISORDER_MS = 1_000;
  private static final int CLOSING_CALLS = 100 * CallsTopic.PARTITIONS;
  private static final long PAUSE_NANOS = 50_000_000;

  private final CallsTopic topic;
  private final long beganNanos = System.nanoTime();
  private final List<Row> sent = new ArrayList<>();
  private final CompletableFuture<Void> sending;
  private volatile boolean stopped;

  CallStream(CallsTopic topic, int rate, long seed) {
    this.topic = topic;
    Traffic traffic =
        new Traffic(
            TrafficSettings.of(Long.MAX_VALUE / 2, rate, HOSTS, seed)
                .withMaxDisorderMs(DISORDER_MS));
    sending = CompletableFuture.runAsync(() -> send(traffic), task -> new Thread(task).start());
  }

  /** The event time of the calls that end now. */
  long nowMs() {
    return TrafficSettings.DEFAULT_START_MS + (System.nanoTime() - beganNanos) / 1_000_000;
  }

  /**
   * Ends the stream, and returns its calls. Two bursts of far later calls follow them: the first
   * closes every window and chain, and the second brings the first out, to show that it has.
   */
  List<Row> end() throws Exception {
    stopped = true;
    sending.join();
    for (long startMs : List.of(CLOSING_MS, CLOSING_MS + TimeUnit.MINUTES.toMillis(10))) {
      for (int i = 0; i < CLOSING_CALLS; i++) {
        topic.send(Call.of("closing-" + startMs + "-" + i, "first", "last", startMs + i, 1));
      }
    }
    topic.flush();
    return sent;
  }

  private void send(Traffic traffic) {
    while (!stopped) {
      Call call = traffic.next().call();
      while (nowMs() < call.endMs()) {
        LockSupport.parkNanos(PAUSE_NANOS);
      }
      topic.send(call);
      sent.add(Rows.of(call));
    }
  }
}
