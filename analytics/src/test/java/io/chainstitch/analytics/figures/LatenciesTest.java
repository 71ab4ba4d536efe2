package io.chainstitch.analytics.figures;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.chainstitch.bytes.ByteReader;
import io.chainstitch.bytes.ByteWriter;
import io.chainstitch.proto.FigureWire.Figure;
import java.util.Random;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;

class LatenciesTest {
  @Test
  void percentilesAreByNearestRank() {
    Figure figure = describe(of(LongStream.rangeClosed(1, 200)));

    assertThat(figure.getP50Ms()).isEqualTo(100);
    assertThat(figure.getP95Ms()).isEqualTo(190);
    assertThat(figure.getP99Ms()).isEqualTo(198);
    assertThat(describe(of(LongStream.of(10, 20))).getP50Ms()).isEqualTo(10);
  }

  @Test
  void everyValueBelow512IsExact() {
    for (long ms = 0; ms < 512; ms++) {
      assertThat(medianAround(ms)).isEqualTo(ms);
    }
  }

  @Test
  void valuesOfEverySizeAreWithinAFifthOfAPercent() {
    Random random = new Random(1);
    for (int bits = 9; bits < 53; bits++) {
      long low = 1L << bits;
      for (long ms : new long[] {low, low + 1, low + random.nextLong(low), 2 * low - 1}) {
        assertThat(medianAround(ms)).isCloseTo(ms, withinPercentage(0.2));
      }
    }
  }

  @Test
  void callsOfOneLatencyHaveItAsEveryPercentile() {
    Figure figure = describe(of(LongStream.generate(() -> 19_999).limit(500)));

    assertThat(figure.getP50Ms()).isEqualTo(19_999);
    assertThat(figure.getP99Ms()).isEqualTo(19_999);
  }

  @Test
  void meanStaysExactWhenTheSumOverflows() {
    long hugeMs = (1L << 52) + 2;
    Latencies latencies = of(LongStream.generate(() -> hugeMs).limit(10_000));
    latencies.merge(new ByteReader(bytes(latencies)));

    assertThat(describe(latencies).getAvgMs()).isEqualTo((double) hugeMs);
    assertThat(latencies.totalMs()).isEqualTo(Long.MAX_VALUE);
  }

  @Test
  void sizeFollowsTheDistinctLatenciesAndNotTheCalls() {
    assertThat(bytes(of(new Random(2).longs(200_000, 0, 300)))).hasSizeLessThan(1_000);
  }

  private static long medianAround(long ms) {
    return describe(of(LongStream.of(0, ms, 1L << 53))).getP50Ms();
  }

  private static Latencies of(LongStream values) {
    Latencies latencies = new Latencies();
    values.forEach(ms -> latencies.add(ms, false));
    return latencies;
  }

  private static byte[] bytes(Latencies latencies) {
    ByteWriter out = new ByteWriter();
    latencies.writeTo(out);
    return out.toByteArray();
  }

  private static Figure describe(Latencies latencies) {
    return latencies.describeIn(Figure.newBuilder()).build();
  }
}
