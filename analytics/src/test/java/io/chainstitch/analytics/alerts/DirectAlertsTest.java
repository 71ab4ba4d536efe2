package io.chainstitch.analytics.alerts;

import static io.chainstitch.analytics.alerts.Rules.rule;
import static io.chainstitch.oracle.Row.call;
import static org.assertj.core.api.Assertions.assertThat;

import io.chainstitch.analytics.figures.DirectFigures;
import io.chainstitch.analytics.figures.FigureSettings;
import io.chainstitch.analytics.figures.Inputs;
import io.chainstitch.oracle.Row;
import io.chainstitch.proto.AlertWire.Alert;
import io.chainstitch.proto.Wire.Tally;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** Windows are a second long. A series has one call for each window, of that latency. */
class DirectAlertsTest {
  private static final int NONE = -1;
  private static final String LEVELS = "figure: max_ms, thresholds: {warning: 100, critical: 500}";
  private static final String TRIPLE = "figure: max_ms, thresholds: {warning: 3x}";

  private final List<Alert> alerts = new ArrayList<>();
  private DirectAlerts judge;
  private DirectFigures figures;

  @Test
  void alertIsSentWhenItStartsChangesAndEndsAndNotBetween() {
    assertThat(turns(LEVELS, 100, 101, 200, 600, 700, 200, 50, 50))
        .containsExactly(
            "1 started warning", "3 changed critical", "5 changed warning", "6 ended recovered");
  }

  @Test
  void alertTellsWhatWasSeen() {
    turns(TRIPLE + ", watch: all -> all, windows: 2", 10, 10, 12, 10, 10, 90, 95, 11);

    assertThat(alerts.stream().map(Inputs::json))
        .containsExactly(
            """
            {"rule":"r","state":"started","level":"warning","previous_level":"ok","kind":"link",\
            "src_ip":"10.0.0.1","dst_ip":"10.0.0.2","figure":"max_ms","value":95.0,\
            "threshold":30.0,"baseline":10.0,"window_start_ms":6000,"window_end_ms":7000,\
            "since_ms":5000,"message":"10.0.0.1 -> 10.0.0.2: max_ms is 95, above 30"}""",
            """
            {"rule":"r","state":"ended","level":"ok","previous_level":"warning",\
            "reason":"recovered","kind":"link","src_ip":"10.0.0.1","dst_ip":"10.0.0.2",\
            "figure":"max_ms","value":11.0,"baseline":10.0,"window_start_ms":7000,\
            "window_end_ms":8000,"since_ms":5000,\
            "message":"10.0.0.1 -> 10.0.0.2: max_ms is back to 11"}""");
  }

  @Test
  void silenceEndsAnAlertAndBreaksAStreak() {
    assertThat(turns(LEVELS + ", windows: 2", 200, NONE, 200, 200, NONE, NONE, 200))
        .containsExactly("3 started warning", "4 ended silent");
  }

  @Test
  void windowWithTooFewCallsIsSilent() {
    assertThat(turns(LEVELS + ", min_calls: 2", 900, 900)).isEmpty();
  }

  @Test
  void randomSeriesGiveWhatTheDefinitionSays() {
    Random random = new Random(5);
    int[] choices = {NONE, 50, 200, 200, 900, 900};
    for (int round = 0; round < 200; round++) {
      int up = 1 + random.nextInt(3);
      int down = 1 + random.nextInt(3);
      int[] series = random.ints(40, 0, choices.length).map(n -> choices[n]).toArray();

      List<String> expected = new ArrayList<>();
      String before = "ok";
      for (int at = 0; at < series.length + down; at++) {
        String now = isOn(series, at, 100, up, down) ? "warning" : "ok";
        now = isOn(series, at, 500, up, down) ? "critical" : now;
        if (!now.equals(before)) {
          String ended = at < series.length && series[at] != NONE ? "recovered" : "silent";
          String state = before.equals("ok") ? " started " : " changed ";
          expected.add(at + (now.equals("ok") ? " ended " + ended : state + now));
        }
        before = now;
      }

      assertThat(turns(LEVELS + ", windows: " + up + ", clear_windows: " + down, series))
          .as(Arrays.toString(series))
          .isEqualTo(expected);
    }
  }

  @Test
  void longIncidentDoesNotDragTheBaselineAlong() {
    assertThat(turns(TRIPLE, runs(10, 20, 1_000, 200, 2, 20, 1, 70)))
        .containsExactly(
            "10 started warning",
            "1010 ended recovered",
            "1012 started warning",
            "1013 ended silent");
    assertThat(alerts).filteredOn(Alert::hasBaseline).allMatch(alert -> alert.getBaseline() == 20);
  }

  @Test
  void baselineFollowsAChangeThatStaysUnderTheThreshold() {
    assertThat(turns(TRIPLE, runs(60, 20, 31, 50, 1, 140))).isEmpty();
  }

  @Test
  void nothingIsJudgedAgainstTheFirstFewWindows() {
    assertThat(turns(TRIPLE, runs(1, 1, 20, 300))).isEmpty();
  }

  @Test
  void baselineOfAColdStartIsGivenUpInTheEnd() {
    assertThat(turns(TRIPLE + ", relearn_after: 30s", runs(5, 2, 100, 50, 1, 200)))
        .containsExactly(
            "5 started warning", "35 ended relearned", "105 started warning", "106 ended silent");
  }

  @Test
  void baselineOfNothingCountsAsOne() {
    assertThat(turns(TRIPLE, runs(9, 0, 1, 3, 1, 4))).startsWith("10 started warning");
  }

  @Test
  void baselineOutlastsHoursOfSilenceButNotDays() {
    assertThat(turns(TRIPLE, runs(5, 10, 80_000, NONE, 1, 90))).startsWith("80005 started warning");
    assertThat(turns(TRIPLE, runs(5, 10, 100_000, NONE, 1, 90))).isEmpty();
  }

  @Test
  void eachHostHasItsOwnBaseline() {
    start(TRIPLE);
    for (int window = 0; window < 8; window++) {
      add(call("a").to("cache"), window, window < 7 ? 2 : 40);
      add(call("b").to("batch"), window, 800);
    }

    assertThat(finish()).containsExactly("7 started warning", "8 ended silent");
    assertThat(alerts).allMatch(alert -> alert.getDstIp().equals("cache"));
  }

  @Test
  void talliesOfAWindowAreSummed() {
    Tally.Builder tally = Tally.newBuilder().setAtMs(2_500).setRejects(2).setLateCalls(1);
    List<Double> values = new ArrayList<>();
    for (String figure : List.of("rejects", "late_calls", "avg_late_by_ms", "max_late_by_ms")) {
      start("figure: " + figure + ", thresholds: {info: 0}");
      judge.add(tally.setTotalLateByMs(30).setMaxLateByMs(30).build());
      judge.add(tally.setTotalLateByMs(50).setMaxLateByMs(50).build());

      assertThat(finish()).containsExactly("2 started info", "3 ended recovered");
      values.add(alerts.get(0).getValue());
    }
    assertThat(values).containsExactly(4.0, 2.0, 40.0, 50.0);
  }

  @Test
  void addressStaysTextInAMessage() {
    start(LEVELS + ", message: '{{{host}}} at { level } since {since}, usually {baseline}'");
    add(call("a").to("{rule}$1\\\u001B[2J"), 0, 200);
    finish();

    assertThat(alerts.get(0).getMessage())
        .isEqualTo("{{rule}$1\\\\u001b[2J} at warning since 1970-01-01T00:00:00Z, usually unknown");
  }

  @Test
  void messageIsCutHoweverOftenItRepeatsAnAddress() {
    start(LEVELS + ", message: '" + "{host}".repeat(160) + "'");
    add(call("a").to("\u0001".repeat(256)), 0, 200);
    finish();

    assertThat(alerts.get(0).getMessage()).hasSize(4_003).endsWith("...");
  }

  /** On if the latest run that is long enough to flip the level was one above the threshold. */
  private static boolean isOn(int[] series, int at, int threshold, int up, int down) {
    IntPredicate above = n -> n >= 0 && n < series.length && series[n] > threshold;
    for (int end = at; end >= 0; end--) {
      if (IntStream.rangeClosed(end - up + 1, end).allMatch(above)) {
        return true;
      }
      if (IntStream.rangeClosed(end - down + 1, end).noneMatch(above)) {
        return false;
      }
    }
    return false;
  }

  /** A series from pairs of a length and a latency. */
  private static int[] runs(int... pairs) {
    return IntStream.range(0, pairs.length / 2)
        .flatMap(run -> IntStream.generate(() -> pairs[2 * run + 1]).limit(pairs[2 * run]))
        .toArray();
  }

  private List<String> turns(String keys, int... series) {
    start(keys);
    for (int window = 0; window < series.length; window++) {
      if (series[window] != NONE) {
        add(call("c"), window, series[window]);
      }
    }
    return finish();
  }

  private void start(String keys) {
    alerts.clear();
    FigureSettings settings = new FigureSettings(1_000, 1, 60_000);
    judge = new DirectAlerts(settings, List.of(rule(keys)), alerts::add);
    figures = new DirectFigures(settings, figure -> {}, judge::add);
  }

  private void add(Row row, int window, int latencyMs) {
    figures.add(Inputs.received(row.between(-latencyMs, 0).shiftedBy(window * 1_000L)));
  }

  private List<String> finish() {
    figures.finish();
    judge.finish();
    return alerts.stream().map(Rules::brief).toList();
  }
}
