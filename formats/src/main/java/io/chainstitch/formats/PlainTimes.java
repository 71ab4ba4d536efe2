package io.chainstitch.formats;

import java.time.DateTimeException;
import java.time.LocalDate;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** Short cuts for the forms that logs have on every line. Null leaves the text to {@link Times}. */
final class PlainTimes {
  private static final int SECONDS_CHARS = "2024-05-01T12:00:00".length();
  private static final int NANO_DIGITS = 9;
  private static final int MOST_WHOLE_DIGITS = 12;

  private PlainTimes() {}

  /** Such as 1714564800.120, to the nanosecond at most. */
  static @Nullable Exact seconds(String text) {
    int point = text.indexOf('.');
    long whole = point > MOST_WHOLE_DIGITS ? -1 : digits(text, 0, point);
    return whole < 0 ? null : withFraction(whole, text, point + 1, text.length(), false);
  }

  /** Such as 2024-05-01T12:00:00.120Z. */
  static @Nullable Exact utc(String text) {
    if (!text.startsWith(".", SECONDS_CHARS) || !text.endsWith("Z") || !hasMarks(text)) {
      return null;
    }
    long year = digits(text, 0, 4);
    long hour = digits(text, 11, 13);
    long minute = digits(text, 14, 16);
    long second = digits(text, 17, 19);
    if ((year | hour | minute | second) < 0 || hour > 23 || minute > 59 || second > 59) {
      return null;
    }
    try {
      LocalDate day = LocalDate.of((int) year, (int) digits(text, 5, 7), (int) digits(text, 8, 10));
      long whole = TimeUnit.DAYS.toSeconds(day.toEpochDay()) + 3_600 * hour + 60 * minute + second;
      int end = text.length() - 1;
      return withFraction(whole, text, SECONDS_CHARS + 1, end, end > SECONDS_CHARS + 4);
    } catch (DateTimeException noSuchDay) {
      return null;
    }
  }

  private static boolean hasMarks(String text) {
    return text.charAt(4) == '-'
        && text.charAt(7) == '-'
        && text.charAt(10) == 'T'
        && text.charAt(13) == ':'
        && text.charAt(16) == ':';
  }

  private static @Nullable Exact withFraction(
      long seconds, String text, int from, int to, boolean isFine) {
    long nanos = to - from > NANO_DIGITS ? -1 : digits(text, from, to);
    for (int place = to - from; place < NANO_DIGITS; place++) {
      nanos *= 10;
    }
    return nanos < 0
        ? null
        : new Exact(
            1_000 * seconds + nanos / Exact.NANOS_PER_MS,
            (int) (nanos % Exact.NANOS_PER_MS),
            isFine);
  }

  /** Negative unless there are digits, and nothing else. */
  private static long digits(String text, int from, int to) {
    long number = from < to ? 0 : -1;
    for (int at = from; at < to; at++) {
      int digit = text.charAt(at) - '0';
      if (digit < 0 || digit > 9) {
        return -1;
      }
      number = 10 * number + digit;
    }
    return number;
  }
}
