package io.chainstitch.formats;

import com.google.common.math.LongMath;
import java.util.concurrent.TimeUnit;

/** An instant or a duration, to the nanosecond, before it is cut to milliseconds. */
public final class Exact {
  static final int NANOS_PER_MS = 1_000_000;

  private static final long MAX_MS = Long.MAX_VALUE / 4;

  final long floorMs;
  final int nanos;

  /** Whether it was written more finely than in milliseconds, even if that part is zero. */
  final boolean isFine;

  Exact(long floorMs, int nanos, boolean isFine) {
    // Far beyond any valid time, and low enough for sums not to wrap around into one.
    this.floorMs = Math.max(-MAX_MS, Math.min(MAX_MS, floorMs));
    this.nanos = nanos;
    this.isFine = isFine;
  }

  public static Exact of(long amount, TimeUnit unit) {
    long perMs = unit.convert(1, TimeUnit.MILLISECONDS);
    if (perMs <= 1) {
      return new Exact(unit.toMillis(amount), 0, false);
    }
    int nanos = (int) unit.toNanos(Math.floorMod(amount, perMs));
    return new Exact(Math.floorDiv(amount, perMs), nanos, true);
  }

  public static Exact ofSeconds(long seconds, int nanos) {
    Exact part = of(nanos, TimeUnit.NANOSECONDS);
    return of(seconds, TimeUnit.SECONDS).plus(new Exact(part.floorMs, part.nanos, part.nanos != 0));
  }

  public Exact plus(Exact other) {
    int sum = nanos + other.nanos;
    return new Exact(
        floorMs + other.floorMs + sum / NANOS_PER_MS, sum % NANOS_PER_MS, isFine || other.isFine);
  }

  public Exact minus(Exact other) {
    int borrowed = nanos < other.nanos ? 1 : 0;
    return new Exact(
        floorMs - other.floorMs - borrowed,
        nanos - other.nanos + borrowed * NANOS_PER_MS,
        isFine || other.isFine);
  }

  public boolean isBefore(Exact other) {
    return floorMs != other.floorMs ? floorMs < other.floorMs : nanos < other.nanos;
  }

  public Exact min(Exact other) {
    return other.isBefore(this) ? other : this;
  }

  public Exact max(Exact other) {
    return isBefore(other) ? other : this;
  }

  public boolean isZero() {
    return floorMs == 0 && nanos == 0;
  }

  public boolean hasFraction() {
    return nanos != 0;
  }

  public long floorMs() {
    return floorMs;
  }

  public long floorUs() {
    return LongMath.saturatedAdd(LongMath.saturatedMultiply(floorMs, 1_000), nanos / 1_000);
  }

  public long roundedMs() {
    return nanos >= NANOS_PER_MS / 2 ? floorMs + 1 : floorMs;
  }
}
