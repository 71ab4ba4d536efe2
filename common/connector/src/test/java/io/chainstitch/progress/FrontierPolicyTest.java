package io.chainstitch.progress;

import static org.assertj.core.api.Assertions.assertThat;

import io.chainstitch.call.Call;
import io.chainstitch.link.Rule;
import io.chainstitch.oracle.RandomRows;
import io.chainstitch.oracle.Row;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class FrontierPolicyTest {
  private static final long NOW_MS = 1_700_000_000_000L;
  private static final long IDLE_MS = 60_000;

  private final FrontierPolicy policy = new FrontierPolicy(Rule.DEFAULT, 30_000, IDLE_MS);

  @ParameterizedTest
  @ValueSource(longs = {0, 60_000, 3_000_000, 100_000_000_000L})
  void noCallIsLateWithinTheDisorderWhateverOneWrongClockSays(long aheadMs) {
    for (int seed = 0; seed < 6; seed++) {
      Random random = new Random(seed);
      List<Row> rows = RandomRows.awkward(random, 16_000, 3, 0, 400_000, 20_000);
      List<Row> stream =
          new ArrayList<>(
              RandomRows.disordered(random, rows, seed % 2 == 0 ? Row::start : Row::end, 30_000));
      int wrongAt = seed == 0 ? 0 : random.nextInt(stream.size());
      stream.add(wrongAt, stream.get(wrongAt).shiftedBy(aheadMs));
      PartitionClock partition = clock(Long.MIN_VALUE);

      for (Row row : stream) {
        Call call = Call.of(row.id(), row.src(), row.dst(), row.start(), row.latency(), row.end());
        assertThat(Rule.DEFAULT.lateByMs(call, frontier(partition)))
            .as("seed %d, %s", seed, row)
            .isZero();
        partition.observe(row.start(), row.end());
      }

      assertThat(frontier(partition)).isGreaterThan(250_000);
    }
  }

  @Test
  void neverPassesTheWallClock() {
    long capMs = NOW_MS - 51_000;

    assertThat(frontier(clock(NOW_MS + 600_000))).isEqualTo(capMs);
    assertThat(policy.frontierMs(silent(IDLE_MS, NOW_MS - 1_000), NOW_MS)).isEqualTo(capMs);
  }

  @Test
  void flushGoesJustPastTheLastEndAndOffTheBorder() {
    assertThat(policy.frontierMs(silent(IDLE_MS, 1_200, 1_500), NOW_MS)).isEqualTo(1_501);
    assertThat(policy.frontierMs(silent(IDLE_MS, 1_999), NOW_MS)).isEqualTo(2_001);
    assertThat(policy.frontierMs(silent(IDLE_MS), NOW_MS)).isEqualTo(Long.MIN_VALUE);
  }

  @Test
  void loneCallFarAheadIsFlushedOnlyAfterALongerSilence() {
    long[] endsMs = {1_200, 61_500, 1_500, 61_500};

    assertThat(policy.frontierMs(silent(IDLE_MS, endsMs), NOW_MS)).isEqualTo(1_501);
    assertThat(policy.frontierMs(silent(IDLE_MS + FrontierPolicy.DOUBT_MS, endsMs), NOW_MS))
        .isEqualTo(61_501);
  }

  @Test
  void burstThatLaterCallsTookBackIsFlushedOnlyAfterALongerSilence() {
    PartitionClock clock = clock(1_000);
    for (long startMs : new long[] {1_100, 91_000, 91_100, 91_200, 1_300}) {
      clock.observe(startMs, startMs + 200);
    }
    Progress all = silent(IDLE_MS);
    clock.report(all);

    assertThat(policy.frontierMs(all, NOW_MS)).isEqualTo(1_501);
    all.silentMs += FrontierPolicy.DOUBT_MS;
    assertThat(policy.frontierMs(all, NOW_MS)).isEqualTo(91_401);
  }

  private static PartitionClock clock(long believedMs) {
    return new PartitionClock(Rule.DEFAULT, 30_000, believedMs);
  }

  private long frontier(PartitionClock partition) {
    Progress progress = new Progress();
    progress.heldAtMs = partition.frontierMs();
    return policy.frontierMs(progress, NOW_MS);
  }

  private static Progress silent(long silentMs, long... endsMs) {
    Progress progress = new Progress();
    progress.silentMs = silentMs;
    progress.readAll = false;
    progress.latestEnds.addAll(endsMs);
    progress.vouchedEndMs = Arrays.stream(endsMs).max().orElse(Long.MIN_VALUE);
    return Progress.fromArray(progress.toArray());
  }
}
