package io.chainstitch.time;

import io.chainstitch.text.SafeText;
import java.math.BigDecimal;
import java.util.Arrays;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Durations as options write them: {@code 500ms}, {@code 30s}, {@code 2m}, {@code 1h}, {@code 7d}.
 */
public final class Durations {
  private static final Pattern FORM = Pattern.compile("(\\d{1,12}(?:\\.\\d{1,6})?) ?(ms|s|m|h|d)");
  private static final List<String> UNITS = Arrays.asList("d", "h", "m", "s", "ms");
  private static final long[] UNIT_MS = {86_400_000, 3_600_000, 60_000, 1_000, 1};
  private static final long MAX_MS = 3_650 * UNIT_MS[0];

  private Durations() {}

  /** Reads a duration, or throws {@link IllegalArgumentException} with what to write instead. */
  public static long parseMs(String text) {
    String trimmed = text.trim();
    if (trimmed.equals("0")) {
      return 0;
    }
    Matcher match = FORM.matcher(trimmed);
    if (!match.matches()) {
      throw new IllegalArgumentException(
          SafeText.quote(text) + " is not a duration; write it like 500ms, 30s or 2m");
    }
    BigDecimal ms =
        new BigDecimal(match.group(1))
            .multiply(BigDecimal.valueOf(UNIT_MS[UNITS.indexOf(match.group(2))]));
    if (ms.stripTrailingZeros().scale() > 0 || ms.compareTo(BigDecimal.valueOf(MAX_MS)) > 0) {
      throw new IllegalArgumentException(
          SafeText.quote(text) + " must be whole milliseconds, and at most " + format(MAX_MS));
    }
    return ms.longValue();
  }

  /** Writes a duration in the largest unit that keeps it whole. */
  public static String format(long ms) {
    int unit = ms == 0 ? UNIT_MS.length - 1 : 0;
    while (ms % UNIT_MS[unit] != 0) {
      unit++;
    }
    return ms / UNIT_MS[unit] + UNITS.get(unit);
  }
}
