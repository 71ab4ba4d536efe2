package io.chainstitch.formats;

import static java.util.concurrent.TimeUnit.MICROSECONDS;
import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.NANOSECONDS;
import static java.util.concurrent.TimeUnit.SECONDS;

import com.google.common.collect.ImmutableMap;
import com.google.common.collect.ImmutableSet;
import io.chainstitch.call.InvalidCallException;
import io.chainstitch.formats.text.Text;
import io.chainstitch.text.SafeText;
import io.chainstitch.time.Instants;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.text.Normalizer;
import java.util.Locale;
import java.util.concurrent.TimeUnit;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Reads times and latencies as programs and spreadsheets write them, and never guesses. */
public enum Times {
  /** In a table, where 1.500 is a fraction. */
  WITH_POINT('.'),
  /** In a table with semicolons, where 1,500 is a fraction. */
  WITH_COMMA(','),
  /** In JSON or a log, where 1.7E12 is how a program writes a whole number. */
  FROM_PROGRAM('.');

  /** The units by the names that users give them. */
  public static final ImmutableMap<String, TimeUnit> UNITS =
      ImmutableMap.of("s", SECONDS, "ms", MILLISECONDS, "us", MICROSECONDS, "ns", NANOSECONDS);

  /** How the reason ends for a time that has the shape of seconds. */
  public static final String LOOKS_LIKE_SECONDS = "looks like seconds, but must be milliseconds";

  private static final int MAX_CHARS = 64;
  private static final int MAX_WHOLE_DIGITS = 18;
  private static final int EPOCH_SECONDS_DIGITS = 10;
  private static final int SPREADSHEET_DIGITS = 6;
  private static final char MINUS_SIGN = 0x2212;
  private static final ImmutableSet<String> NO_VALUE =
      ImmutableSet.of("", "-", "null", "none", "nan", "na", "n/a", "#n/a", "\\n");
  private static final Pattern WRAPPING = Pattern.compile("^'|^=\"|\"$| ?utc$");
  private static final Pattern UNIT = Pattern.compile("(.*[\\d.,]) ?([mnuμ]?s)(?:ec)?");
  private static final Pattern PLAIN =
      Pattern.compile("[-+]?(\\d+[.,]?\\d*|[.,]\\d+)(e[-+]?\\d+)?");

  /** Groups of three digits, and then perhaps a fraction behind another mark. */
  private static final Pattern GROUPED =
      Pattern.compile("([-+]?[1-9]\\d{0,2}([., '’_])\\d{3}(?:\\2\\d{3})*)(?:(?!\\2)[.,](\\d+))?");

  private static final Pattern EITHER_WAY = Pattern.compile("[-+]?[1-9]\\d{0,2}([.,])\\d{3}");
  private static final Pattern BELOW_MS = Pattern.compile("[.,]\\d{3}(\\d+)");

  private final char decimalMark;

  Times(char decimalMark) {
    this.decimalMark = decimalMark;
  }

  /**
   * A number of units since the epoch, or ISO-8601; null if the cell holds no value.
   *
   * @param name what the user calls the field, for the reason of a reject
   */
  public @Nullable Exact time(String name, String cell, TimeUnit unit) throws InvalidCallException {
    if (isDigits(cell) || (unit == NANOSECONDS && isEpochNanos(cell))) {
      return Exact.of(Long.parseLong(cell), unit);
    }
    Exact plain = this == FROM_PROGRAM && unit == SECONDS ? PlainTimes.seconds(cell) : null;
    plain = plain != null ? plain : PlainTimes.utc(cell);
    if (plain != null || cell.isEmpty()) {
      return plain;
    }
    String text = isPlain(cell) ? cell : tidy(cell);
    if (NO_VALUE.contains(text)) {
      return null;
    }
    Cell at = new Cell(name, cell, text, unit, true);
    if (text.indexOf(':') > 0) {
      return iso(at, text);
    }
    BigDecimal number = number(at, null);
    boolean mayBeRounded =
        this != FROM_PROGRAM || (cell.contains("E+") && number.precision() <= SPREADSHEET_DIGITS);
    if (mayBeRounded && number.scale() < Math.min(0, at.shift())) {
      throw at.invalid(
          "has lost digits to scientific notation, as when a spreadsheet rounds a long number;"
              + " export it again with the column formatted as a whole number");
    }
    if (at.unit == MILLISECONDS
        && wholeDigits(number) == EPOCH_SECONDS_DIGITS
        && number.stripTrailingZeros().scale() > 0) {
      throw at.invalid(LOOKS_LIKE_SECONDS);
    }
    return exact(at, number);
  }

  /** A number of units, unless the cell names its own as in "1.5s"; null if it holds no value. */
  public @Nullable Exact duration(String name, String cell, TimeUnit unit)
      throws InvalidCallException {
    return duration(name, cell, unit, null);
  }

  /** The call's end less its start can settle what 1,500 is. */
  public @Nullable Exact duration(String name, String cell, TimeUnit unit, @Nullable Exact span)
      throws InvalidCallException {
    if (isDigits(cell)) {
      return Exact.of(Long.parseLong(cell), unit);
    }
    boolean isLogged = this == FROM_PROGRAM && unit == SECONDS && span == null;
    Exact plain = isLogged ? PlainTimes.seconds(cell) : null;
    if (plain != null || cell.isEmpty()) {
      return plain;
    }
    String text = isPlain(cell) ? cell : tidy(cell);
    if (NO_VALUE.contains(text)) {
      return null;
    }
    Cell at = new Cell(name, cell, text, unit, false);
    BigDecimal number = number(at, span);
    Exact duration = exact(at, number);
    if (number.signum() < 0) {
      throw new InvalidCallException("negative latency: " + SafeText.quote(cell));
    }
    return duration;
  }

  private static Exact iso(Cell at, String text) throws InvalidCallException {
    long ms;
    try {
      ms = Instants.parseIsoMs(text.toUpperCase(Locale.ROOT));
    } catch (IllegalArgumentException e) {
      throw at.unreadable();
    }
    Matcher below = BELOW_MS.matcher(text);
    return below.find()
        ? new Exact(ms, Integer.parseInt((below.group(1) + "00000").substring(0, 6)), true)
        : new Exact(ms, 0, false);
  }

  private BigDecimal number(Cell at, @Nullable Exact span) throws InvalidCallException {
    String text = at.digits;
    if (decimalMark == '.' && span == null && isPlain(text)) {
      return new BigDecimal(text);
    }
    Matcher grouped = GROUPED.matcher(text);
    boolean isGrouped = grouped.matches();
    Matcher eitherWay = EITHER_WAY.matcher(text);
    if (eitherWay.matches()) {
      String asThousands = text.replace(eitherWay.group(1), "");
      // No call takes thousands of seconds.
      if (span == null && eitherWay.group(1).charAt(0) != decimalMark && at.unit != SECONDS) {
        throw at.invalid("may be a fraction or " + asThousands + "; write it without the mark");
      }
      long thousandsMs = at.unit.toMillis(Long.parseLong(asThousands));
      isGrouped = span != null && Math.abs(thousandsMs - span.roundedMs()) <= 1;
    }
    String plain = text;
    if (isGrouped) {
      String fraction = grouped.group(3) == null ? "" : "." + grouped.group(3);
      plain = grouped.group(1).replace(grouped.group(2), "") + fraction;
    } else if (!PLAIN.matcher(text).matches()) {
      throw at.unreadable();
    }
    BigDecimal number;
    try {
      number = new BigDecimal(plain.replace(',', '.'));
    } catch (NumberFormatException e) {
      throw at.unreadable();
    }
    return inRange(at, number);
  }

  private static BigDecimal inRange(Cell at, BigDecimal number) throws InvalidCallException {
    if (wholeDigits(number) + at.shift() > MAX_WHOLE_DIGITS) {
      throw at.invalid("is out of range for " + at.unitName());
    }
    return number;
  }

  private static Exact exact(Cell at, BigDecimal number) throws InvalidCallException {
    // Rounding 1e-999999999 the usual way would take minutes.
    if (wholeDigits(inRange(at, number)) < -MAX_WHOLE_DIGITS) {
      return new Exact(0, 0, false);
    }
    // Digits below a nanosecond are a float's noise, as in 0.11999999999999998.
    BigDecimal ms = number.scaleByPowerOfTen(at.shift()).setScale(6, RoundingMode.HALF_UP);
    BigDecimal floor = ms.setScale(0, RoundingMode.FLOOR);
    int nanos = ms.subtract(floor).movePointRight(6).intValue();
    return new Exact(floor.longValue(), nanos, at.shift() < 0);
  }

  private static String tidy(String cell) {
    String trimmed = Text.trim(cell);
    if (trimmed.length() > MAX_CHARS) {
      return "too long";
    }
    String plain = Normalizer.normalize(trimmed, Normalizer.Form.NFKC).replace(MINUS_SIGN, '-');
    return WRAPPING.matcher(plain.toLowerCase(Locale.ROOT)).replaceAll("");
  }

  private static boolean isDigits(String cell) {
    return cell.length() <= MAX_WHOLE_DIGITS && hasOnlyDigits(cell);
  }

  /** Today's have one digit more than any other number may, and still fit a long. */
  private static boolean isEpochNanos(String cell) {
    return cell.length() == MAX_WHOLE_DIGITS + 1 && cell.charAt(0) < '9' && hasOnlyDigits(cell);
  }

  private static boolean hasOnlyDigits(String cell) {
    for (int at = 0; at < cell.length(); at++) {
      if (cell.charAt(at) < '0' || cell.charAt(at) > '9') {
        return false;
      }
    }
    return !cell.isEmpty();
  }

  /** Digits, with at most one point among them. */
  private static boolean isPlain(String cell) {
    int point = cell.indexOf('.');
    for (int at = 0; at < cell.length(); at++) {
      if (at != point && (cell.charAt(at) < '0' || cell.charAt(at) > '9')) {
        return false;
      }
    }
    return point != 0 && !cell.isEmpty() && cell.length() <= MAX_CHARS;
  }

  private static long wholeDigits(BigDecimal number) {
    return (long) number.precision() - number.scale();
  }

  /** A value on its way to a number, with what a reject must say of it. */
  private static final class Cell {
    final String digits;
    final TimeUnit unit;
    private final String name;
    private final String written;
    private final boolean isTime;

    Cell(String name, String written, String tidied, TimeUnit usual, boolean isTime) {
      this.name = name;
      this.written = written;
      this.isTime = isTime;
      Matcher own = tidied.endsWith("s") || tidied.endsWith("c") ? UNIT.matcher(tidied) : null;
      if (own != null && own.matches()) {
        digits = own.group(1);
        unit = UNITS.getOrDefault(own.group(2), MICROSECONDS);
      } else {
        digits = tidied;
        unit = usual;
      }
    }

    /** The power of ten that takes the unit to milliseconds. */
    int shift() {
      return unit == SECONDS ? 3 : unit == MILLISECONDS ? 0 : unit == MICROSECONDS ? -3 : -6;
    }

    String unitName() {
      return unit.name().toLowerCase(Locale.ROOT);
    }

    InvalidCallException unreadable() {
      return invalid(
          isTime
              ? "is not a time; write epoch "
                  + unitName()
                  + ", or ISO-8601 like 2024-05-01T12:00:00.250Z"
              : "is not a number of " + unitName());
    }

    InvalidCallException invalid(String problem) {
      return new InvalidCallException(name + " " + SafeText.quote(written) + " " + problem);
    }
  }
}
