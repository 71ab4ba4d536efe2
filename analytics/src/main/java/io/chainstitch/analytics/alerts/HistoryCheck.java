package io.chainstitch.analytics.alerts;

import io.chainstitch.proto.FigureWire.Figure;
import java.util.HashMap;
import java.util.Map;
import java.util.NavigableSet;
import java.util.Optional;
import java.util.TreeSet;

/** Tells from a run's figures, in any order, whether a daily baseline had enough days to go by. */
public final class HistoryCheck {
  private static final long DAY_MS = 86_400_000;

  private final AlertRule rule;

  /** For each slot of the calendar, the latest times that it came round, as many as matter. */
  private final Map<Integer, NavigableSet<Long>> startsMs = new HashMap<>();

  private long latestMs = Long.MIN_VALUE;

  public HistoryCheck(AlertRule rule) {
    this.rule = rule;
  }

  public void add(Figure figure) {
    WorkCalendar calendar = rule.calendar;
    if (calendar != null && rule.watches(figure)) {
      long startMs = WorkCalendar.slotStartMs(figure.getWindowStartMs(), figure.getWindowEndMs());
      NavigableSet<Long> days =
          startsMs.computeIfAbsent(calendar.slotOf(startMs), unused -> new TreeSet<>());
      if (days.add(startMs) && days.size() > DailyPage.MIN_DAYS + 1) {
        days.pollFirst();
      }
      latestMs = Math.max(latestMs, startMs);
    }
  }

  /** What to say if windows of the last 24 hours could not be judged. */
  public Optional<String> warning() {
    int slots = 0;
    int lacking = 0;
    for (NavigableSet<Long> days : startsMs.values()) {
      if (days.last() > latestMs - DAY_MS) {
        slots++;
        lacking += days.size() <= DailyPage.MIN_DAYS ? 1 : 0;
      }
    }
    return lacking == 0
        ? Optional.empty()
        : Optional.of(
            tooLittle(rule.name, (100 * lacking + slots - 1) / slots + "% of the last day")
                + "; give the calls of earlier days too");
  }

  static String tooLittle(String ruleName, String what) {
    return ("the rule " + ruleName + " has too little history to judge " + what)
        + (": it needs the same time of day on " + DailyPage.MIN_DAYS)
        + " earlier days of the same kind (workdays, or days off)";
  }
}
