package io.chainstitch.progress;

import static io.chainstitch.progress.PartitionClock.PATIENCE_MS;
import static io.chainstitch.progress.PartitionClock.QUIET_MS;
import static io.chainstitch.progress.PartitionClock.ROUND;
import static io.chainstitch.progress.PartitionClock.RUN;
import static org.assertj.core.api.Assertions.assertThat;

import io.chainstitch.link.Rule;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class PartitionClockTest {
  private static final long FROM_MS = 1_000_000;
  private static final long AHEAD_MS = 90_000;
  private static final int LONGEST_HARMLESS_BURST = 3_071;

  private final PartitionClock clock = new PartitionClock(Rule.DEFAULT, 30_000, FROM_MS);
  private long trueMs = FROM_MS;

  @ParameterizedTest
  @ValueSource(ints = {0, 1, 1_025, 3_000, ROUND - 1})
  void theLongestHarmlessBurstIsNeverBelievedWhereverItLiesInARound(int before) {
    send(before, 0);
    for (int call = 0; call < LONGEST_HARMLESS_BURST + ROUND; call++) {
      send(1, call < LONGEST_HARMLESS_BURST ? AHEAD_MS : 0);

      assertThat(clock.believedMs()).isLessThanOrEqualTo(trueMs);
    }
    send(ROUND, 0);
    assertThat(clock.believedMs()).isEqualTo(trueMs);
  }

  @Test
  void oneCallMoreIsBelieved() {
    send(ROUND - LONGEST_HARMLESS_BURST - 1, 0);
    send(LONGEST_HARMLESS_BURST + 1, AHEAD_MS);

    assertThat(clock.believedMs()).isGreaterThan(trueMs + AHEAD_MS - 1_000);
  }

  @Test
  void laterCallsTakeAJumpBack() {
    send(ROUND, AHEAD_MS);

    send(RUN, 0);
    assertThat(clock.believedMs()).isBetween(trueMs - RUN, trueMs);

    send(ROUND, 0);
    send(1, AHEAD_MS);
    assertThat(clock.believedMs()).isBetween(trueMs - RUN, trueMs);
  }

  @Test
  void aFifthOfTheCallsFarBehindDoNotHideAJump() {
    for (int call = 0; call < ROUND; call++) {
      send(1, call % 5 == 0 ? -FROM_MS : AHEAD_MS);
    }

    assertThat(clock.believedMs()).isGreaterThan(FROM_MS + AHEAD_MS);
  }

  @Test
  void thinStreamNeedsOnlyTwoCallsAtTheEndOfItsLog() {
    send(1, 100 * AHEAD_MS);
    keepUp(PATIENCE_MS);
    assertThat(clock.believedMs()).isEqualTo(FROM_MS);

    send(1, AHEAD_MS);
    assertThat(clock.believedMs()).isEqualTo(trueMs + AHEAD_MS);
  }

  @Test
  void aRunAtTheEndOfTheLogIsBelievedWhenNothingFollowsIt() {
    send(RUN, AHEAD_MS);

    keepUp(QUIET_MS - 500);
    assertThat(clock.believedMs()).isEqualTo(FROM_MS);
    clock.keptUp(500);
    assertThat(clock.believedMs()).isEqualTo(FROM_MS + 1 + AHEAD_MS);
  }

  @Test
  void aCallInStepEndsTheTrial() {
    send(1_000, AHEAD_MS);
    keepUp(PATIENCE_MS);

    send(1, -500);
    keepUp(10 * QUIET_MS);

    assertThat(clock.believedMs()).isEqualTo(trueMs - 500);
  }

  @Test
  void aStoppedClockKeepsItsPartitionAwakeOnlyForAWhile() {
    long awakeMs = 0;
    for (; clock.observe(FROM_MS, FROM_MS) && awakeMs < 600_000; awakeMs += 500) {
      clock.keptUp(500);
    }

    assertThat(awakeMs).isBetween(50_000L, 61_000L);
    assertThat(clock.observe(FROM_MS + AHEAD_MS, FROM_MS + AHEAD_MS)).isTrue();
  }

  /** One call each millisecond, from a clock that is so far off. */
  private void send(int calls, long offMs) {
    for (int call = 0; call < calls; call++) {
      trueMs++;
      clock.observe(trueMs + offMs, trueMs + offMs);
    }
  }

  /** The first probe opens a trial. */
  private void keepUp(long forMs) {
    for (long ms = 0; ms <= forMs; ms += 500) {
      clock.keptUp(500);
    }
  }
}
