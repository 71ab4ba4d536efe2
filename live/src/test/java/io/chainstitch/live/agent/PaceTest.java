package io.chainstitch.live.agent;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class PaceTest {
  private static final long OUTAGE_MS = 600_000;

  @Test
  void aBusyAndACalmAgentStayCloseThroughTheirBacklogsAndCatchUp() {
    Replay busy = new Replay(1, OUTAGE_MS);
    Replay calm = new Replay(700, OUTAGE_MS + 3_000);
    for (long nowMs = OUTAGE_MS; nowMs < OUTAGE_MS * 1.4; nowMs += 200) {
      busy.send(nowMs);
      calm.send(nowMs);

      assertThat(Math.abs(busy.oldestMs - calm.oldestMs)).isLessThan(30_000);
    }

    assertThat(Math.min(busy.oldestMs, calm.oldestMs))
        .isGreaterThan((long) (OUTAGE_MS * 1.4) - 1_000);
  }

  @Test
  void aDayWithNoCallsIsNotReplayed() {
    Pace pace = new Pace();
    long dayMs = 86_400_000;
    pace.allowedMs(0, dayMs);

    assertThat(pace.allowedMs(dayMs, dayMs + 200)).isGreaterThanOrEqualTo(dayMs);
  }

  /** An agent that has spooled a call at each step, and finds the brokers at some time. */
  private static final class Replay {
    private final Pace pace = new Pace();
    private final long stepMs;
    private final long backAtMs;
    long oldestMs;

    Replay(long stepMs, long backAtMs) {
      this.stepMs = stepMs;
      this.backAtMs = backAtMs;
    }

    void send(long nowMs) {
      if (nowMs >= backAtMs && oldestMs <= nowMs) {
        long allowedMs = Math.min(nowMs, pace.allowedMs(oldestMs, nowMs));
        while (oldestMs <= allowedMs) {
          oldestMs += stepMs;
        }
      }
    }
  }
}
