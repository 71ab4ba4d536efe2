package io.chainstitch.benchmarks.chaos;

import io.chainstitch.benchmarks.rig.Rows;
import io.chainstitch.cli.generate.Traffic;
import io.chainstitch.cli.generate.TrafficSettings;
import io.chainstitch.oracle.Row;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Random;
import java.util.function.ObjLongConsumer;

/** What happens in the made-up system: usual traffic, a hot host, and a host with incidents. */
final class Script {
  static final long START_MS = TrafficSettings.DEFAULT_START_MS;
  static final String AILING = "10.9.0.2";
  static final int SLOW_MS = 500;
  static final String RULES =
      """
      - {name: incident, watch: %s, figure: p95_ms, thresholds: {warning: 3x}}
      - {name: slow, watch: all, figure: max_ms, thresholds: {info: 3x, critical: 2s}, windows: 2}
      """
          .formatted(AILING);

  /** A start or an end of an incident, in the window that starts at this time. */
  record Turn(long windowStartMs, String state, double p95Ms) {}

  private static final String HOT = "10.9.1.1";
  private static final int HOSTS = 40;
  private static final int DISORDER_MS = 900;
  private static final int USUAL_MS = 10;
  private static final int TICK_MS = 100;
  private static final int WINDOW_MS = 2_000;

  /** Each but the first has an incident, and the hot host cools in its last quarter. */
  private static final int PERIOD_MS = 20_000;

  private final Traffic traffic;
  private final Random random;
  private final List<Turn> turns = new ArrayList<>();
  private long tickMs = START_MS;
  private long slowFromMs;
  private long slowToMs;

  Script(int rate, long seed) {
    random = new Random(seed);
    traffic =
        new Traffic(
            TrafficSettings.of(Long.MAX_VALUE / 2, rate, HOSTS, seed)
                .withMaxDisorderMs(DISORDER_MS));
  }

  /** Gives the next few calls, each with the number of its request. */
  void play(ObjLongConsumer<Row> calls) {
    Traffic.TracedCall next = traffic.next();
    for (; tickMs <= next.call().endMs(); tickMs += TICK_MS) {
      calls.accept(call("10.9.0.1", AILING, ailingLatencyMs()), tickMs);
      for (int i = 0; i < 2 && tickMs % PERIOD_MS < PERIOD_MS * 3 / 4; i++) {
        // Few calls make many edges, since those that it receives overlap.
        calls.accept(call("10.9.2." + random.nextInt(8), HOT, random.nextInt(1_300)), tickMs);
        calls.accept(call(HOT, "10.9.3." + random.nextInt(8), random.nextInt(50)), tickMs);
      }
    }
    calls.accept(Rows.of(next.call()), next.order());
  }

  List<Turn> turns() {
    return turns;
  }

  private int ailingLatencyMs() {
    if (tickMs > START_MS && tickMs % PERIOD_MS == 0) {
      slowFromMs = tickMs + WINDOW_MS * random.nextLong(5);
      slowToMs = slowFromMs + WINDOW_MS * random.nextLong(1, 5);
    }
    if (tickMs == slowFromMs) {
      turns.add(new Turn(tickMs, "started", SLOW_MS));
    } else if (tickMs == slowToMs) {
      turns.add(new Turn(tickMs, "ended", USUAL_MS));
    }
    return slowFromMs <= tickMs && tickMs < slowToMs ? SLOW_MS : USUAL_MS;
  }

  private Row call(String src, String dst, int latencyMs) {
    long endMs = tickMs + random.nextInt(TICK_MS);
    String id = HexFormat.of().toHexDigits(random.nextLong());
    return Row.call(id).from(src).to(dst).between(endMs - latencyMs, endMs);
  }
}
