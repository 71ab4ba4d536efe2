package io.chainstitch.oracle;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Random;
import java.util.function.ToLongFunction;

/** Seeded traffic that is dense in the cases where linking goes wrong. */
public final class RandomRows {
  private RandomRows() {}

  /**
   * Calls among a few hosts that start within {@code spanMs} of {@code fromMs}: equal and empty
   * intervals, calls to oneself, times on the borders of seconds, calls at and over the longest
   * latency, ends that are 1 ms off, shared ids and exact repeats.
   */
  public static List<Row> awkward(
      Random random, int count, int hosts, long fromMs, int spanMs, int maxLatencyMs) {
    List<Row> rows = new ArrayList<>();
    while (rows.size() < count) {
      Row fresh = Row.call("c" + rows.size()).from(random.nextInt(hosts)).to(random.nextInt(hosts));
      long start = nearBorderSometimes(random, fromMs + random.nextInt(spanMs));
      Row earlier =
          rows.isEmpty() ? fresh.between(start, start) : rows.get(random.nextInt(rows.size()));
      long end =
          Math.max(start, nearBorderSometimes(random, start + latency(random, maxLatencyMs)));
      rows.add(
          switch (random.nextInt(16)) {
            case 0 -> earlier;
            case 1 ->
                fresh
                    .from(earlier.dst())
                    .between(earlier.start(), Math.max(earlier.start(), earlier.end()));
            case 2 -> fresh.from(earlier.dst()).between(earlier.end(), earlier.end());
            case 3 -> new Row(earlier.id(), fresh.src(), fresh.dst(), start, end - start, end);
            case 4 ->
                new Row(
                    fresh.id(),
                    fresh.src(),
                    fresh.dst(),
                    start,
                    end - start,
                    end + random.nextInt(3) - 1);
            case 5 ->
                new Row(
                    fresh.id(),
                    earlier.dst(),
                    fresh.dst(),
                    earlier.start(),
                    0,
                    earlier.start() - 1);
            case 6 ->
                fresh
                    .from(earlier.dst())
                    .between(
                        earlier.start() - random.nextInt(5), earlier.end() + 1 + random.nextInt(5));
            default -> fresh.between(start, end);
          });
    }
    return rows;
  }

  /** The rows in an order where none comes after one whose time is more than the disorder later. */
  public static List<Row> disordered(
      Random random, List<Row> rows, ToLongFunction<Row> time, int disorderMs) {
    record Arrival(Row row, long atMs) {}
    List<Arrival> arrivals = new ArrayList<>();
    for (Row row : rows) {
      int delayMs = random.nextInt(4) == 0 ? disorderMs : random.nextInt(disorderMs + 1);
      arrivals.add(new Arrival(row, time.applyAsLong(row) + delayMs));
    }
    arrivals.sort(Comparator.comparingLong(Arrival::atMs));
    return arrivals.stream().map(Arrival::row).toList();
  }

  private static long latency(Random random, int maxLatencyMs) {
    return switch (random.nextInt(20)) {
      case 0, 1 -> 0;
      case 2 -> maxLatencyMs + random.nextInt(3) - 1;
      case 3 -> maxLatencyMs + random.nextInt(2 * maxLatencyMs);
      case 4, 5 -> random.nextInt(maxLatencyMs);
      default -> random.nextInt(300);
    };
  }

  private static long nearBorderSometimes(Random random, long ms) {
    return random.nextInt(4) == 0 ? Math.floorDiv(ms, 1000) * 1000 + random.nextInt(3) - 1 : ms;
  }
}
