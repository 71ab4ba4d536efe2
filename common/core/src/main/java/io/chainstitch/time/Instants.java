package io.chainstitch.time;

import io.chainstitch.text.SafeText;
import java.time.DateTimeException;
import java.time.LocalDateTime;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.time.format.DateTimeFormatterBuilder;
import java.time.format.ResolverStyle;
import java.time.temporal.ChronoField;
import java.time.temporal.TemporalAccessor;
import java.util.Locale;
import java.util.regex.Pattern;

/** Points in time as people write them: epoch milliseconds, or ISO-8601 (UTC if no offset). */
public final class Instants {
  private static final Pattern EPOCH_MS = Pattern.compile("-?\\d{1,15}");
  private static final DateTimeFormatter ISO =
      new DateTimeFormatterBuilder()
          .parseCaseInsensitive()
          .append(DateTimeFormatter.ISO_LOCAL_DATE_TIME)
          .appendPattern("[ ][XXX][XX][X]")
          .toFormatter(Locale.ROOT)
          .withResolverStyle(ResolverStyle.STRICT);

  private Instants() {}

  /** Reads a region or an offset; else throws {@link IllegalArgumentException}. */
  public static ZoneId parseZone(String name) {
    try {
      return ZoneId.of(name);
    } catch (DateTimeException e) {
      throw new IllegalArgumentException(
          SafeText.quote(name) + " is not a time zone; write it like Europe/Berlin, UTC or +08:00",
          e);
    }
  }

  /** Reads either form, or a bare date; else throws {@link IllegalArgumentException}. */
  public static long parseMs(String text) {
    String trimmed = text.trim();
    if (EPOCH_MS.matcher(trimmed).matches()) {
      return Long.parseLong(trimmed);
    }
    return parseIsoMs(trimmed.length() == "2000-01-01".length() ? trimmed + "T00:00" : trimmed);
  }

  /**
   * Reads a date and time, parted by T or a space; else throws {@link IllegalArgumentException}.
   */
  public static long parseIsoMs(String text) {
    try {
      TemporalAccessor parsed =
          ISO.parse(text.replaceFirst(" ", text.contains("T") ? " " : "T").replace(',', '.'));
      ZoneOffset offset =
          parsed.isSupported(ChronoField.OFFSET_SECONDS) ? ZoneOffset.from(parsed) : ZoneOffset.UTC;
      return LocalDateTime.from(parsed).toInstant(offset).toEpochMilli();
    } catch (DateTimeException | ArithmeticException e) {
      throw new IllegalArgumentException(
          SafeText.quote(text)
              + " is not a time; write epoch milliseconds, or ISO-8601 like 2024-05-01T12:00:00Z",
          e);
    }
  }
}
