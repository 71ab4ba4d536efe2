package io.chainstitch.analytics.alerts;

import static org.assertj.core.api.Assertions.assertThat;

import io.chainstitch.analytics.figures.Fixture;
import io.chainstitch.analytics.figures.Partial;
import io.chainstitch.proto.AlertWire.Alert;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.apache.flink.contrib.streaming.state.RocksDBStateBackend;
import org.apache.flink.runtime.checkpoint.OperatorSubtaskState;
import org.apache.flink.runtime.state.StateBackend;
import org.apache.flink.runtime.state.heap.HeapKeyedStateBackend;
import org.apache.flink.runtime.state.memory.MemoryStateBackend;
import org.apache.flink.streaming.api.watermark.Watermark;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

/** What the job does about stopped input and daily baselines, which have state and timers. */
class LiveRulesTest {
  private static final String FEW = "{name: r, figure: calls, below: {critical: 1}, windows: 2}";
  private static final String DAILY =
      "{name: daily, figure: max_ms, thresholds: {warning: 3x}, baseline: daily}";
  private static final int DAY = 86_400;

  /** A Monday, in seconds. */
  private static final int MONDAY = 4 * DAY;

  private Judging job;
  private long nowMs;

  /** Writes the fixture of this build into a directory. */
  public static void main(String[] args) throws Exception {
    try (Judging job = new Judging(1_000, null)) {
      job.put("daily", DAILY);
      job.put("r", FEW.replace("figure", "watch: gone, figure").replace("2}", "1000}"));
      for (int day = 0; day < 2; day++) {
        job.calls(MONDAY + day * DAY, 10, "db", "gone");
        job.closeThrough(MONDAY + day * DAY);
      }
      new Fixture(Path.of(args[0])).saveState("daily", job.checkpoint());
    }
  }

  @AfterEach
  void nothingIsLeftAtTheEndOfTime() throws Exception {
    job.harness.processWatermark1(Watermark.MAX_WATERMARK);
    job.setClock(Long.MAX_VALUE / 2);
    assertThat(job.harness.numEventTimeTimers()).isZero();
    assertThat(job.harness.numProcessingTimeTimers()).isZero();
    if (job.harness.getOperator().getKeyedStateBackend() instanceof HeapKeyedStateBackend) {
      assertThat(job.harness.numKeyedStateEntries()).isZero();
    }
    job.close();
  }

  @Test
  void flushedInputIsOneAlertThatEndsOnlyWhenCallsComeAgain() throws Exception {
    stopInWindow3();
    job.harness.processElement1(Partial.ofFlush(3_501), 0);
    look(3);
    assertThat(job.alerts()).containsExactly("5 started critical");

    restore();
    job.put("r", FEW);
    look(20);
    job.calls(3, 10, "db");
    job.calls(900, 10, "db", "web");
    job.closeThrough(900);

    assertThat(job.alerts()).containsExactly("900 ended recovered");
  }

  @Test
  void standstillThatTheDetectorDoesNotExplainIsGivenMinutes() throws Exception {
    stopInWindow3();
    look(Standstill.UNEXPLAINED_MS / Judging.STANDSTILL_MS);
    assertThat(job.alerts()).isEmpty();
    look(1);
    assertThat(job.alerts()).containsExactly("5 started critical");

    for (int second = 3; second < 8; second++) {
      job.calls(second, 10, "db", "web");
    }
    job.closeThrough(7);

    assertThat(job.alerts()).containsExactly("6 ended recovered");
  }

  @Test
  void oldFlushSaysNothingAboutALaterStandstill() throws Exception {
    stopInWindow3();
    job.harness.processElement1(Partial.ofFlush(1_501), 0);
    look(5);

    assertThat(job.alerts()).isEmpty();
  }

  @Test
  void deletingTheRuleEndsTheAlertAboutTheInput() throws Exception {
    stopInWindow3();
    job.harness.processElement1(Partial.ofFlush(3_501), 0);
    look(3);

    job.put("r", null);

    assertThat(job.alerts()).containsExactly("5 started critical", "5 ended rule_deleted");
  }

  @Test
  void silentHostIsRememberedAcrossARestore() throws Exception {
    stopInWindow3();
    restore();
    job.put("r", FEW);
    job.calls(3, 10, "web");
    job.calls(4, 10, "web");
    job.closeThrough(4);
    job.harness.processWatermark1(Watermark.MAX_WATERMARK);

    assertThat(job.alerts()).containsExactly("4 started critical", "5 ended silent");
  }

  @ParameterizedTest
  @CsvSource({"3x, 2x, 1", "daily}, 'daily, time_zone: +01:00}', 0", "', baseline: daily', '', 0"})
  void dailyHistoryOnRocksDbOutlastsARestoreAndEditsThatLeaveItTrue(
      String old, String edit, int alerts) throws Exception {
    job = new Judging(1_000, null, rocksDb());
    job.put("daily", DAILY);
    for (int day = 0; day < 3; day++) {
      job.calls(MONDAY + day * DAY, 10, "db");
      job.closeThrough(MONDAY + day * DAY);
    }
    OperatorSubtaskState state = job.checkpoint();
    job.close();

    job = new Judging(1_000, state, rocksDb());
    job.put("daily", DAILY.replace(old, edit));
    job.calls(MONDAY + 3 * DAY, 100, "db");
    job.closeThrough(MONDAY + 3 * DAY);

    assertThat(job.alerts()).hasSize(alerts);
  }

  @ParameterizedTest
  @MethodSource("fixtures")
  void storedHistoryAndSilenceGoOn(Fixture fixture) throws Exception {
    job = new Judging(1_000, fixture.state("daily"));
    job.putAll("not a rule", "daily", "r");
    for (int second = 0; second < 1_000; second++) {
      job.calls(MONDAY + 2 * DAY - 999 + second, second < 999 ? 10 : 100, "db");
    }
    job.closeThrough(MONDAY + 2 * DAY);

    assertThat(job.takeAlerts().stream().filter(Alert::hasDstIp).map(Alert::getMessage))
        .containsExactlyInAnyOrder("db: max_ms is 100, above 30", "gone: calls is 0, below 1");
  }

  /** RocksDB rewrites every value when a codec's version has risen, and the heap does not. */
  @Test
  void firstReleasesStateOnRocksDbIsMigrated() throws Exception {
    job = new Judging(1_000, Fixture.in("alerts-on-rocksdb").get(0).state("alerts"), rocksDb());
    job.putAll("not a rule", "slow");
    job.figures(8, 12, "db");
    job.closeThrough(8);

    assertThat(job.alerts()).containsExactly("7 changed critical", "8 ended recovered");
  }

  static List<Fixture> fixtures() throws IOException {
    return Fixture.in("services-and-baselines");
  }

  private static StateBackend rocksDb() {
    return new RocksDBStateBackend((StateBackend) new MemoryStateBackend());
  }

  private void stopInWindow3() throws Exception {
    job = new Judging(1_000, null);
    job.put("r", FEW);
    for (int second = 0; second < 3; second++) {
      job.calls(second, 10, "db", "web");
    }
    job.harness.processWatermark1(new Watermark(3_500));
  }

  private void look(long times) throws Exception {
    for (int n = 0; n < times; n++) {
      nowMs += Judging.STANDSTILL_MS;
      job.setClock(nowMs);
    }
  }

  private void restore() throws Exception {
    OperatorSubtaskState state = job.checkpoint();
    job.close();
    job = new Judging(1_000, state);
    job.harness.processWatermark1(new Watermark(3_500));
  }
}
