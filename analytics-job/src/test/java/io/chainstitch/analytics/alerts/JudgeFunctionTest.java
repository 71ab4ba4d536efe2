package io.chainstitch.analytics.alerts;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.stream.IntStream;
import org.apache.flink.runtime.checkpoint.OperatorSubtaskState;
import org.apache.flink.streaming.api.watermark.Watermark;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class JudgeFunctionTest {
  private static final String SLOW = "{name: r, figure: max_ms, thresholds: {warning: 100}}";
  private static final String TRIPLE = SLOW.replace("100", "3x");
  private static final String REJECTS =
      "{name: r, figure: rejects, thresholds: {warning: 0, critical: 9}}";

  private Judging job;

  @BeforeEach
  void start() throws Exception {
    job = new Judging(1_000, null);
  }

  @AfterEach
  void nothingIsLeftAtTheEndOfTime() throws Exception {
    job.harness.processWatermark1(Watermark.MAX_WATERMARK);
    job.setClock(Long.MAX_VALUE / 2);
    assertThat(job.entriesAndTimers()).isZero();
    assertThat(job.harness.numProcessingTimeTimers()).isZero();
    job.close();
  }

  @Test
  void noWindowIsJudgedBeforeTheRulesAreLoaded() throws Exception {
    job.figures(0, 200, "db");
    job.closeThrough(5);
    assertThat(job.alerts()).isEmpty();

    job.put("r", SLOW);

    assertThat(job.alerts()).containsExactly("0 started warning", "1 ended silent");
  }

  @Test
  void deletedRuleEndsItsAlertsWithNoFurtherInput() throws Exception {
    openAnAlert();

    job.put("r", null);

    assertThat(job.alerts()).containsExactly("0 ended rule_deleted");
  }

  @Test
  void ruleThatLooksElsewhereEndsItsAlertsWithNoFurtherInput() throws Exception {
    openAnAlert();

    job.put("r", SLOW.replace("figure", "watch: web, figure"));

    assertThat(job.alerts()).containsExactly("0 ended rule_changed");
  }

  @Test
  void newThresholdsJudgeAnOpenAlertFromTheNextWindow() throws Exception {
    openAnAlert();

    job.put("r", SLOW.replace("warning", "critical"));
    window(1, 200);
    job.put("r", SLOW.replace("100", "300"));
    window(2, 200);

    assertThat(job.alerts()).containsExactly("1 changed critical", "2 ended rule_changed");
  }

  @Test
  void editedRuleKeepsItsBaseline() throws Exception {
    job.put("r", TRIPLE);
    for (int second = 0; second < 5; second++) {
      window(second, 10);
    }

    job.put("r", TRIPLE.replace("3x", "2x"));
    window(5, 25);

    assertThat(job.alerts()).containsExactly("5 started warning");
  }

  @Test
  void badRecordLeavesTheRuleThatItWouldReplace() throws Exception {
    openAnAlert();

    job.put("r", "{name: r, figure: nonsense}");
    job.put("r", SLOW.replace("name: r", "name: other"));
    window(1, 200);
    window(2, 50);

    assertThat(job.alerts()).containsExactly("2 ended recovered");
  }

  @Test
  void ruleSurvivesARestoreEvenIfCompactionLeftOnlyABadRecord() throws Exception {
    openAnAlert();
    job.figures(1, 200, "db");

    restore(1_000);
    job.put("r", "not a rule");
    window(2, 50);

    assertThat(job.alerts()).containsExactly("2 ended recovered");
  }

  @Test
  void ruleThatVanishedWhileTheJobWasDownIsDeleted() throws Exception {
    openAnAlert();

    restore(1_000);
    job.put("other", null);

    assertThat(job.alerts()).containsExactly("0 ended rule_deleted");
  }

  @Test
  void alertStillEndsAfterAChangeOfTheWindow() throws Exception {
    openAnAlert();

    restore(7_000);
    job.put("r", SLOW);
    job.closeThrough(6);

    assertThat(job.alerts()).containsExactly("0 ended silent");
  }

  @Test
  void rejectsThatStopEventTimeStillAlertAndOnlyOnce() throws Exception {
    job.put("r", REJECTS);
    job.closeThrough(4);
    job.rejects(5, 3);
    look(1);
    assertThat(job.alerts()).isEmpty();
    look(2);
    assertThat(job.alerts()).containsExactly("5 started warning");

    job.rejects(5, 7);
    look(3);
    look(4);
    job.closeThrough(6);

    assertThat(job.alerts()).containsExactly("5 changed critical", "6 ended recovered");
  }

  @Test
  void talliesWaitForTheirWindowWhileEventTimeMoves() throws Exception {
    job.put("r", REJECTS);
    job.rejects(5, 3);
    for (int step = 1; step < 5; step++) {
      job.harness.processWatermark1(new Watermark(5_000 + step));
      look(step);
    }

    assertThat(job.alerts()).isEmpty();
  }

  @Test
  void tallyForAClosedWindowCountsInTheOpenOne() throws Exception {
    job.put("r", REJECTS);
    job.closeThrough(8);

    job.rejects(2, 1);
    job.closeThrough(9);

    assertThat(job.alerts()).containsExactly("9 started warning");
  }

  @Test
  void baselinesOfOneOffSubjectsDoNotPileUpNorPushOutARegularOne() throws Exception {
    job.put("r", TRIPLE);
    long[] bytes = new long[12];
    for (int second = 0; second < bytes.length; second++) {
      int first = 100_000 + second * 1_000;
      job.figures(
          second,
          10,
          IntStream.range(first, first + 1_000).mapToObj(n -> "h" + n).toArray(String[]::new));
      window(second, 10);
      bytes[second] = job.checkpoint().getStateSize();
    }
    window(12, 99);

    assertThat(bytes[11]).isLessThan(bytes[3] * 11 / 10);
    assertThat(job.alerts()).containsExactly("12 started warning");
  }

  private void openAnAlert() throws Exception {
    job.put("r", SLOW);
    window(0, 200);
    assertThat(job.alerts()).containsExactly("0 started warning");
  }

  private void window(int second, long latencyMs) throws Exception {
    job.figures(second, latencyMs, "db");
    job.closeThrough(second);
  }

  private void look(int number) throws Exception {
    job.setClock(number * Judging.STANDSTILL_MS);
  }

  private void restore(long windowMs) throws Exception {
    OperatorSubtaskState state = job.checkpoint();
    job.close();
    job = new Judging(windowMs, state);
  }
}
