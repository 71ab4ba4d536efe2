package io.chainstitch.cli.faults;

import static io.chainstitch.oracle.Row.call;

import io.chainstitch.oracle.RandomRows;
import io.chainstitch.oracle.Row;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;

/**
 * A seeded stream of awkward calls, 50 a second and 30 s out of order, in stretches. Each stretch
 * starts after the one before has ended, so a flush between two makes nothing late.
 */
final class Calls {
  /** In the past by years, because the frontier never passes the wall clock. */
  static final long START_MS = Instant.parse("2020-01-01T00:00:00Z").toEpochMilli();

  private static final int MS_PER_CALL = 20;
  private static final int DISORDER_MS = 30_000;

  /** A few calls are up to three times as long. */
  private static final int LONG_CALL_MS = 6_000;

  private final Random random;
  private final int hosts;
  private long nextMs = START_MS;
  private int stretches;

  Calls(long seed, int hosts) {
    this.random = new Random(seed);
    this.hosts = hosts;
  }

  /** The next stretch. It ends in two calls, since one alone might be taken for a wrong clock. */
  synchronized List<Row> next(int count) {
    List<Row> rows =
        RandomRows.awkward(random, count - 2, hosts, nextMs, count * MS_PER_CALL, LONG_CALL_MS);
    long lastEndMs = rows.stream().mapToLong(Row::end).max().orElseThrow();
    boolean byStart = stretches++ % 2 == 0;
    List<Row> stretch =
        new ArrayList<>(
            RandomRows.disordered(random, rows, byStart ? Row::start : Row::end, DISORDER_MS));
    stretch.add(call("last-but-one").between(lastEndMs, lastEndMs + 1));
    stretch.add(call("last").between(lastEndMs, lastEndMs + 2));
    nextMs = lastEndMs + 2_000;
    return stretch;
  }

  /** Leaves out so much time, and returns when that gap starts. */
  synchronized long skip(long ms) {
    nextMs += ms + 2_000;
    return nextMs - ms - 2_000;
  }
}
