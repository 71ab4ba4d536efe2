package io.chainstitch.formats.mapping;

import static java.util.concurrent.TimeUnit.SECONDS;

import io.chainstitch.call.InvalidCallException;
import io.chainstitch.formats.Exact;
import io.chainstitch.formats.Times;
import io.chainstitch.options.YamlValue;
import io.chainstitch.text.SafeText;
import io.chainstitch.time.Instants;
import java.io.Serializable;
import java.time.DateTimeException;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDateTime;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.time.ZonedDateTime;
import java.time.format.DateTimeFormatter;
import java.time.format.DateTimeFormatterBuilder;
import java.time.format.ResolverStyle;
import java.time.temporal.ChronoField;
import java.time.temporal.TemporalAccessor;
import java.time.temporal.TemporalQueries;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** How a time or a duration is written. */
final class TimeForm implements Serializable {
  private static final long serialVersionUID = 1L;
  private static final Pattern NO_OFFSET = Pattern.compile("(?i).{10}[T ][\\d:.,]{5,20}");
  private static final Pattern CLOCK = Pattern.compile("(\\d{1,4}):(\\d\\d):(\\d\\d[.,\\d]{0,10})");
  private static final Pattern IN_PARTS =
      Pattern.compile("(?:PT)?((?:\\d{1,4}[hH])?\\d{1,4}[mM][\\d.]{1,12}[sS])|PT([\\d.HMS]{2,30})");
  private static final ZonedDateTime SAMPLE =
      ZonedDateTime.of(2024, 11, 23, 17, 45, 0, 0, ZoneId.of("UTC"));

  final TimeUnit unit;
  private final @Nullable String format;
  private final ZoneId zone;
  private transient @Nullable DateTimeFormatter formatter;

  TimeForm(Map<String, YamlValue> keys, TimeUnit usualUnit) {
    YamlValue givenUnit = keys.get("unit");
    YamlValue givenFormat = keys.get("format");
    YamlValue givenZone = keys.get("time_zone");
    if (givenUnit != null && givenFormat != null) {
      throw givenUnit.error("unit is for numbers, and format for dates; give one of them");
    }
    unit = givenUnit == null ? usualUnit : givenUnit.parse(TimeForm::unitNamed);
    zone = givenZone == null ? ZoneOffset.UTC : givenZone.parse(Instants::parseZone);
    format = givenFormat == null ? null : givenFormat.parse(TimeForm::checked);
  }

  /** Null if the text holds no value. */
  @Nullable Exact instant(String label, String text, Times times) throws InvalidCallException {
    if (format != null) {
      return text.isEmpty() || text.equals("-") ? null : formatted(label, text, format);
    }
    Exact time = times.time(label, text, unit);
    if (time == null || zone.equals(ZoneOffset.UTC) || !NO_OFFSET.matcher(text).matches()) {
      return time;
    }
    LocalDateTime local =
        LocalDateTime.ofInstant(Instant.ofEpochMilli(time.floorMs()), ZoneOffset.UTC);
    return time.minus(Exact.of(zone.getRules().getOffset(local).getTotalSeconds(), SECONDS));
  }

  /** Besides numbers: {@code PT1.5S}, Go's {@code 1m2.5s}, and {@code 00:01:02.5}. */
  @Nullable Exact duration(String label, String text, Times times, @Nullable Exact span)
      throws InvalidCallException {
    String iso = text.isEmpty() ? null : asIso(text);
    if (iso == null) {
      return times.duration(label, text, unit, span);
    }
    try {
      Duration duration = Duration.parse(iso);
      return Exact.ofSeconds(duration.getSeconds(), duration.getNano());
    } catch (DateTimeException e) {
      throw new InvalidCallException(label + " " + SafeText.quote(text) + " is not a duration");
    }
  }

  private static @Nullable String asIso(String text) {
    if (text.indexOf(':') > 0) {
      Matcher clock = CLOCK.matcher(text);
      return clock.matches() ? clock.replaceFirst("PT$1H$2M$3S") : null;
    }
    Matcher parts =
        Character.isLetter(text.charAt(text.length() - 1)) ? IN_PARTS.matcher(text) : null;
    return parts != null && parts.matches() ? parts.replaceFirst("PT$1$2") : null;
  }

  private Exact formatted(String label, String text, String pattern) throws InvalidCallException {
    // Threads that race here make the same immutable thing.
    DateTimeFormatter known = formatter == null ? compile(pattern) : formatter;
    formatter = known;
    try {
      Instant instant = parse(known, text, zone);
      return Exact.ofSeconds(instant.getEpochSecond(), instant.getNano());
    } catch (DateTimeException | ArithmeticException e) {
      throw new InvalidCallException(
          label + " " + SafeText.quote(text) + " is not a time like " + known.format(SAMPLE));
    }
  }

  private static Instant parse(DateTimeFormatter formatter, String text, ZoneId usualZone) {
    TemporalAccessor parsed = formatter.parse(text);
    ZoneId own =
        parsed.isSupported(ChronoField.OFFSET_SECONDS)
            ? ZoneOffset.from(parsed)
            : parsed.query(TemporalQueries.zoneId());
    return LocalDateTime.from(parsed).atZone(own == null ? usualZone : own).toInstant();
  }

  private static DateTimeFormatter compile(String pattern) {
    return new DateTimeFormatterBuilder()
        .parseCaseInsensitive()
        .appendPattern(pattern)
        .parseDefaulting(ChronoField.ERA, 1)
        .toFormatter(Locale.ENGLISH)
        .withResolverStyle(ResolverStyle.STRICT);
  }

  /** A format must read what it writes. One with YYYY, or with hh and no a, does not. */
  private static String checked(String pattern) {
    try {
      DateTimeFormatter formatter = compile(pattern);
      if (parse(formatter, formatter.format(SAMPLE), ZoneOffset.UTC).equals(SAMPLE.toInstant())) {
        return pattern;
      }
    } catch (DateTimeException | IllegalArgumentException e) {
      // The advice below is of more use.
    }
    throw new IllegalArgumentException(
        SafeText.quote(pattern)
            + " does not give a date and a time; write it like yyyy-MM-dd HH:mm:ss.SSS Z");
  }

  private static TimeUnit unitNamed(String name) {
    TimeUnit unit = Times.UNITS.get(name.toLowerCase(Locale.ROOT));
    if (unit == null) {
      throw new IllegalArgumentException(SafeText.quote(name) + " is not s, ms, us or ns");
    }
    return unit;
  }
}
