package io.chainstitch.analytics.alerts;

import io.chainstitch.analytics.figures.Window;
import io.chainstitch.options.YamlText;
import io.chainstitch.options.YamlValue;
import io.chainstitch.text.SafeText;
import io.chainstitch.time.Instants;
import java.time.DateTimeException;
import java.time.DayOfWeek;
import java.time.Instant;
import java.time.LocalDate;
import java.time.ZoneId;
import java.time.ZonedDateTime;
import java.util.Collections;
import java.util.Map;
import java.util.Set;
import java.util.SortedSet;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/** Tells the time of day, and workdays from days off, for a daily baseline. */
final class WorkCalendar {
  static final long SLOT_MS = 600_000;
  static final int SLOTS_PER_DAY = 144;

  /** Those of a workday, and then those of a day off. */
  static final int SLOTS = 2 * SLOTS_PER_DAY;

  /** In each list, so that a rule fits into its record. */
  private static final int MAX_DATES = 300;

  final ZoneId zone;
  private final SortedSet<LocalDate> holidays;
  private final SortedSet<LocalDate> workdays;

  private WorkCalendar(ZoneId zone, SortedSet<LocalDate> holidays, SortedSet<LocalDate> workdays) {
    this.zone = zone;
    this.holidays = holidays;
    this.workdays = workdays;
  }

  /** From the keys of a rule. */
  static WorkCalendar of(Map<String, YamlValue> fields) {
    YamlValue zone = fields.get("time_zone");
    SortedSet<LocalDate> holidays = datesOf(fields.get("holidays"), Collections.emptySet());
    return new WorkCalendar(
        zone == null ? ZoneId.of("UTC") : zone.parse(Instants::parseZone),
        holidays,
        datesOf(fields.get("workdays"), holidays));
  }

  /** The start of the ten minutes that a window counts in. */
  static long slotStartMs(long windowStartMs, long windowEndMs) {
    return Window.holding(windowStartMs + (windowEndMs - windowStartMs) / 2, SLOT_MS).startMs();
  }

  /** From 0 to below {@link #SLOTS}; the same for one time of day on all days of a kind. */
  int slotOf(long timeMs) {
    ZonedDateTime local = Instant.ofEpochMilli(timeMs).atZone(zone);
    int slot = (int) (local.toLocalTime().toSecondOfDay() * 1_000L / SLOT_MS);
    return isWorkday(local.toLocalDate()) ? slot : SLOTS_PER_DAY + slot;
  }

  String toYaml() {
    return ("baseline: daily\ntime_zone: " + YamlText.quoted(zone.getId()) + "\n")
        + (holidays.isEmpty() ? "" : "holidays: " + holidays + "\n")
        + (workdays.isEmpty() ? "" : "workdays: " + workdays + "\n");
  }

  private boolean isWorkday(LocalDate date) {
    boolean weekend = date.getDayOfWeek().compareTo(DayOfWeek.SATURDAY) >= 0;
    return weekend ? workdays.contains(date) : !holidays.contains(date);
  }

  private static SortedSet<LocalDate> datesOf(@Nullable YamlValue list, Set<LocalDate> holidays) {
    SortedSet<LocalDate> dates = new TreeSet<>();
    if (list == null) {
      return dates;
    }
    for (YamlValue element : list.elements("a date")) {
      LocalDate date = element.parse(WorkCalendar::dateOf);
      if (holidays.contains(date)) {
        throw element.error(date + " is both a holiday and a workday");
      }
      dates.add(date);
      if (dates.size() > MAX_DATES) {
        throw element.error("a list takes " + MAX_DATES + " dates; leave out those long past");
      }
    }
    return dates;
  }

  private static LocalDate dateOf(String text) {
    try {
      return LocalDate.parse(text);
    } catch (DateTimeException e) {
      throw new IllegalArgumentException(
          SafeText.quote(text) + " is not a date; write it like 2025-01-01", e);
    }
  }
}
