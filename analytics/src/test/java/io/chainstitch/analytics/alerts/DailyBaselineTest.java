package io.chainstitch.analytics.alerts;

import static org.assertj.core.api.Assertions.assertThat;

import io.chainstitch.analytics.figures.Subject;
import io.chainstitch.proto.AlertWire.Alert;
import io.chainstitch.proto.FigureWire.Figure;
import java.time.Instant;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.function.Predicate;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Weeks of one host in Berlin, whose clocks go forward on 30 March. */
class DailyBaselineTest {
  private static final ZoneId BERLIN = ZoneId.of("Europe/Berlin");
  private static final String MONDAY = "2025-03-17T00:00";
  private static final String RULE =
      "{name: r, figure: max_ms, thresholds: {warning: 3x}, baseline: daily, time_zone: Europe/Berlin}";

  /** It does not divide ten minutes, so windows lie across the borders of slots. */
  private static final long WINDOW_MS = 77_000;

  @ParameterizedTest
  @CsvSource({"09:00, 11:00", "09:04, 09:36", "09:08, 09:14", "23:45, 23:59"})
  void rushOfEveryWorkdayRaisesNothingButTheSameLatencyElsewhenDoes(LocalTime from, LocalTime to) {
    List<String> starts =
        starts(
            RULE,
            20,
            time ->
                (isWeekday(time) && isBetween(time, from, to))
                    || isIn(time, "2025-04-02T03:00", 30)
                    || (time.toLocalDate().toString().equals("2025-04-05")
                        && isBetween(time, from, to)));

    assertThat(starts).hasSize(2);
    assertThat(starts.get(0)).startsWith("2025-04-02T0");
    assertThat(starts.get(1)).startsWith("2025-04-05");
  }

  @Test
  void holidaysAndExtraWorkdaysCountAsWhatTheyAre() {
    String rule =
        RULE.replace("baseline", "holidays: [2025-03-27], workdays: [2025-03-29], baseline");
    Predicate<LocalDateTime> rush =
        time -> time.getHour() == 9 && (isWeekday(time) || time.getDayOfMonth() == 29);

    assertThat(days(starts(rule, 13, rush))).containsExactly(27);
    assertThat(days(starts(RULE, 13, rush))).containsExactly(29);
  }

  @Test
  void incidentIsNotLearnedUntilItHasBecomeAHabit() {
    List<String> starts =
        starts(
            RULE, 26, time -> time.getHour() == 3 && isWeekday(time) && time.getDayOfYear() >= 83);

    // Three workdays are left out, and three more move the median of five.
    assertThat(days(starts)).containsExactly(24, 25, 26, 27, 28, 31);
  }

  @Test
  void incidentOnTheFirstDayDoesNotHideTheNext() {
    List<String> starts =
        starts(RULE, 3, time -> time.getHour() == 3 && time.getDayOfMonth() != 18);

    assertThat(days(starts)).containsExactly(19);
  }

  @Test
  void nothingIsJudgedWithTooLittleHistoryAndARunSaysSo() {
    HistoryCheck check = new HistoryCheck(Rules.parse(RULE).get(0));
    List<Boolean> warned = new ArrayList<>();
    for (long ms = ms(MONDAY); warned.size() < 8; ms += 600_000) {
      check.add(
          Figure.newBuilder()
              .setDstIp("db")
              .setWindowStartMs(ms)
              .setWindowEndMs(ms + 600_000)
              .build());
      if (local(ms).toLocalTime().equals(LocalTime.of(23, 50))) {
        warned.add(check.warning().isPresent());
      }
    }

    assertThat(starts(RULE, 2, time -> isIn(time, "2025-03-18T03:00", 30))).isEmpty();
    assertThat(warned).containsExactly(true, true, false, false, false, true, true, false);
  }

  @Test
  void nightsWithNoCallsAreLearnedToo() {
    String rule =
        RULE.replace("max_ms, thresholds: {warning: 3x}", "calls, below: {warning: 0.5x}");
    Trial trial = new Trial(300_000, rule);
    for (long ms = ms(MONDAY); ms < ms("2025-03-22T00:00"); ms += 15_000) {
      LocalDateTime time = local(ms);
      if (time.getHour() >= 6 && !isIn(time, "2025-03-21T12:00", 60)) {
        trial.add("web", ms, 1);
        if (time.getHour() >= 9 && !isIn(time, "2025-03-20T15:00", 60)) {
          trial.add("db", ms, 1);
        }
      }
    }

    assertThat(
            trial.finish().stream()
                .filter(Alert::hasThreshold)
                .map(it -> Subject.of(it) + " " + local(it.getSinceMs())))
        .containsExactly(
            // The first two nights, which nothing is known about.
            "input 2025-03-18T00:00",
            "input 2025-03-19T00:00",
            "db 2025-03-20T15:00",
            "input 2025-03-21T12:00");
  }

  @Test
  void stateStopsGrowingOnceItHasFiveDaysOfEachKind() {
    Trial trial = new Trial(600_000, RULE);
    List<Long> bytes = new ArrayList<>();
    for (long step = 1; bytes.size() < 8; step++) {
      trial.add("db", ms(MONDAY) + step * 600_000, 100);
      if (step % (7 * 144) == 0) {
        bytes.add(trial.judge.stateBytes());
      }
    }

    assertThat(bytes.get(7)).isEqualTo(bytes.get(3)).isBetween(4_000L, 6_000L);
  }

  /** When alerts start, if the host takes 10 to 14 ms but 100 ms at the slow times. */
  private static List<String> starts(String rule, int days, Predicate<LocalDateTime> slow) {
    Trial trial = new Trial(WINDOW_MS, rule);
    Random random = new Random(1);
    for (long ms = ms(MONDAY); ms < ms(MONDAY) + days * 86_400_000L; ms += 30_000) {
      trial.add("db", ms, slow.test(local(ms)) ? 100 : 10 + random.nextInt(5));
    }
    return trial.finish().stream()
        .filter(alert -> alert.getState().equals("started"))
        .map(alert -> local(alert.getWindowEndMs()).toString())
        .toList();
  }

  private static List<Integer> days(List<String> times) {
    return times.stream().map(time -> LocalDateTime.parse(time).getDayOfMonth()).toList();
  }

  private static boolean isWeekday(LocalDateTime time) {
    return time.getDayOfWeek().getValue() <= 5;
  }

  private static boolean isBetween(LocalDateTime time, LocalTime from, LocalTime to) {
    return !time.toLocalTime().isBefore(from) && time.toLocalTime().isBefore(to);
  }

  private static boolean isIn(LocalDateTime time, String from, int minutes) {
    LocalDateTime start = LocalDateTime.parse(from);
    return !time.isBefore(start) && time.isBefore(start.plusMinutes(minutes));
  }

  private static LocalDateTime local(long ms) {
    return LocalDateTime.ofInstant(Instant.ofEpochMilli(ms), BERLIN);
  }

  private static long ms(String local) {
    return LocalDateTime.parse(local).atZone(BERLIN).toInstant().toEpochMilli();
  }
}
