package io.chainstitch.analytics.figures;

import com.google.common.math.LongMath;
import io.chainstitch.bytes.ByteReader;
import io.chainstitch.bytes.ByteWriter;
import io.chainstitch.call.Outcome;
import io.chainstitch.proto.FigureWire.Figure;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.math.MathContext;
import java.util.Arrays;

/**
 * The latencies of some calls: an exact count, sum and range, and a histogram. However the calls
 * are split up and merged again, the figures are the same.
 *
 * <p>The buckets are HdrHistogram's: one for each value below 512, then 256 for each doubling. But
 * a typical link has a few dozen calls in a window and there are thousands of links, so only the
 * buckets in use are kept, where that library would take kilobytes for each link.
 */
final class Latencies {
  private static final int PRECISION_BITS = 8;
  private static final int COUNT_BITS = 48;
  private static final long COUNT_MASK = (1L << COUNT_BITS) - 1;

  /** The sum is kept in two parts, because a thousand absurd latencies would overflow one. */
  private static final int LOW_SUM_BITS = 62;

  /** Stands where the number of cells would, which is never 0. So version 1 reads as it is. */
  private static final int ERRORS_FOLLOW = 0;

  /** A bucket in the high bits and a count in the low ones. Unsorted until {@link #compact}. */
  private long[] cells = new long[4];

  private int used;
  private long calls;
  private long overlongCalls;
  private boolean hasOutcomes;
  private long errors;
  private long minMs = Long.MAX_VALUE;
  private long maxMs;
  private long lowSumMs;
  private long highSum;

  void add(long latencyMs, boolean overlong) {
    overlongCalls += overlong ? 1 : 0;
    widen(latencyMs, latencyMs);
    addToSum(0, latencyMs);
    count(bucketOf(latencyMs), 1);
  }

  /** Tells how the call just added went. */
  void add(Outcome outcome) {
    hasOutcomes |= outcome != Outcome.UNKNOWN;
    errors += outcome == Outcome.FAILED ? 1 : 0;
  }

  void merge(Latencies other) {
    hasOutcomes |= other.hasOutcomes;
    errors += other.errors;
    overlongCalls += other.overlongCalls;
    widen(other.minMs, other.maxMs);
    addToSum(other.highSum, other.lowSumMs);
    for (int i = 0; i < other.used; i++) {
      count(other.cells[i] >>> COUNT_BITS, other.cells[i] & COUNT_MASK);
    }
  }

  /** Adds the calls that {@link #writeTo} wrote. */
  void merge(ByteReader in) {
    overlongCalls += in.readVarLong();
    widen(in.readVarLong(), in.readVarLong());
    addToSum(in.readVarLong(), in.readVarLong());
    if (in.skipIf(ERRORS_FOLLOW)) {
      hasOutcomes = true;
      errors += in.readVarLong();
    }
    long bucket = 0;
    for (int left = in.readVarInt(); left > 0; left--) {
      bucket += in.readVarLong();
      count(bucket, in.readVarLong());
    }
  }

  void writeTo(ByteWriter out) {
    compact();
    out.writeVarLong(overlongCalls).writeVarLong(minMs).writeVarLong(maxMs);
    out.writeVarLong(highSum).writeVarLong(lowSumMs);
    if (hasOutcomes) {
      out.writeByte(ERRORS_FOLLOW).writeVarLong(errors);
    }
    out.writeVarLong(used);
    long previous = 0;
    for (int i = 0; i < used; i++) {
      long bucket = cells[i] >>> COUNT_BITS;
      out.writeVarLong(bucket - previous).writeVarLong(cells[i] & COUNT_MASK);
      previous = bucket;
    }
  }

  long calls() {
    return calls;
  }

  /** The sum, or the greatest long if it is more. */
  long totalMs() {
    return LongMath.saturatedAdd(LongMath.saturatedMultiply(highSum, 1L << LOW_SUM_BITS), lowSumMs);
  }

  Figure.Builder describeIn(Figure.Builder figure) {
    compact();
    if (hasOutcomes) {
      figure.setErrors(errors).setErrorRate((double) errors / calls);
    }
    return figure
        .setCalls(calls)
        .setAvgMs(meanMs())
        .setMaxMs(maxMs)
        .setP50Ms(percentileMs(50))
        .setP95Ms(percentileMs(95))
        .setP99Ms(percentileMs(99))
        .setOverlongCalls(overlongCalls);
  }

  private double meanMs() {
    if (highSum == 0) {
      return (double) lowSumMs / calls;
    }
    BigInteger sum =
        BigInteger.valueOf(highSum).shiftLeft(LOW_SUM_BITS).add(BigInteger.valueOf(lowSumMs));
    return new BigDecimal(sum)
        .divide(BigDecimal.valueOf(calls), MathContext.DECIMAL128)
        .doubleValue();
  }

  /** The nearest rank: the least latency that this share of the calls does not exceed. */
  private long percentileMs(int percent) {
    long rank = (calls * percent + 99) / 100;
    if (rank == calls) {
      return maxMs;
    }
    if (rank == 1) {
      return minMs;
    }
    int at = -1;
    for (long seen = 0; seen < rank; seen += cells[at] & COUNT_MASK) {
      at++;
    }
    return Math.max(minMs, Math.min(maxMs, middleOf(cells[at] >>> COUNT_BITS)));
  }

  private static long bucketOf(long ms) {
    int shift = Math.max(0, Long.SIZE - 1 - Long.numberOfLeadingZeros(ms) - PRECISION_BITS);
    return ((long) shift << PRECISION_BITS) + (ms >>> shift);
  }

  private static long middleOf(long bucket) {
    long shift = Math.max(0, (bucket >>> PRECISION_BITS) - 1);
    return ((bucket - (shift << PRECISION_BITS)) << shift) + (1L << shift) / 2;
  }

  private void widen(long leastMs, long greatestMs) {
    minMs = Math.min(minMs, leastMs);
    maxMs = Math.max(maxMs, greatestMs);
  }

  private void addToSum(long high, long lowMs) {
    lowSumMs += lowMs;
    highSum += high + (lowSumMs >>> LOW_SUM_BITS);
    lowSumMs &= (1L << LOW_SUM_BITS) - 1;
  }

  private void count(long bucket, long count) {
    if (used == cells.length) {
      compact();
      if (used > cells.length / 4) {
        cells = Arrays.copyOf(cells, cells.length * 2);
      }
    }
    cells[used++] = (bucket << COUNT_BITS) | count;
    calls += count;
  }

  /** Sorts the cells, and joins those of one bucket. */
  private void compact() {
    Arrays.sort(cells, 0, used);
    int kept = 0;
    for (int i = 0; i < used; i++) {
      if (kept > 0 && cells[kept - 1] >>> COUNT_BITS == cells[i] >>> COUNT_BITS) {
        cells[kept - 1] += cells[i] & COUNT_MASK;
      } else {
        cells[kept++] = cells[i];
      }
    }
    used = kept;
  }
}
