package io.chainstitch.analytics.alerts;

import io.chainstitch.text.SafeText;
import io.chainstitch.time.Durations;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The value past which a figure reaches a level: a number, or a multiple of the baseline. */
final class Threshold {
  private static final Pattern FORM =
      Pattern.compile("(\\d{1,15}(?:\\.\\d{1,6})?) ?([x\u00D7])?", Pattern.CASE_INSENSITIVE);
  private static final Pattern PERCENT = Pattern.compile("(\\d{1,3}(?:\\.\\d{1,4})?) ?%");

  final double number;
  final boolean isMultiple;

  private Threshold(double number, boolean isMultiple) {
    this.number = number;
    this.isMultiple = isMultiple;
  }

  /** Reads a threshold that the figure must rise above, or else fall below. */
  static Threshold parse(String text, Measure measure, boolean below) {
    Threshold threshold = parseForm(text, measure);
    String quoted = SafeText.quote(text);
    if (threshold.isMultiple && measure.isOfInput()) {
      throw new IllegalArgumentException(
          "only hosts and links have baselines; give a number for " + measure.label());
    }
    if (threshold.isMultiple && (below ? threshold.number >= 1 : threshold.number <= 1)) {
      throw new IllegalArgumentException(
          quoted
              + " would alert on normal traffic; a multiple must be "
              + (below ? "below 1x" : "above 1x"));
    }
    if (below && threshold.number == 0) {
      throw new IllegalArgumentException("nothing is below " + quoted + "; for none, write 1");
    }
    if (!below && measure == Measure.ERROR_RATE && !threshold.isMultiple && threshold.number >= 1) {
      throw new IllegalArgumentException(
          "no error_rate is above " + quoted + "; write a share like 0.05 or 5%");
    }
    return threshold;
  }

  /** Reads a bound on thresholds, in the figure's unit. */
  static double parseBound(String text, Measure measure) {
    Threshold bound = parseForm(text, measure);
    if (bound.isMultiple) {
      throw new IllegalArgumentException("give it in the figure's unit, not as a multiple");
    }
    return bound.number;
  }

  /** Reads {@code 500}, {@code 3x}, for a time {@code 2s}, or for a rate {@code 5%}. */
  private static Threshold parseForm(String text, Measure measure) {
    boolean isTime = measure.label().endsWith("_ms");
    boolean isRate = measure == Measure.ERROR_RATE;
    Matcher match = FORM.matcher(text);
    Matcher percent = PERCENT.matcher(text);
    Threshold threshold;
    if (match.matches()) {
      threshold = new Threshold(Double.parseDouble(match.group(1)), match.group(2) != null);
    } else if (isRate && percent.matches()) {
      threshold = new Threshold(Double.parseDouble(percent.group(1) + "e-2"), false);
    } else if (isTime && text.matches("[\\d.]+ ?(ms|s|m|h)")) {
      threshold = new Threshold((double) Durations.parseMs(text), false);
    } else {
      throw new IllegalArgumentException(
          SafeText.quote(text)
              + " is not a threshold for "
              + measure.label()
              + (isRate ? "; write a share like 0.05 or 5%" : "; write a number like 500 or 0.5")
              + (isTime ? ", a time like 2s" : "")
              + (measure.isOfInput() ? "" : ", or a multiple of the baseline like 3x"));
    }
    if (isRate && !threshold.isMultiple && threshold.number > 1) {
      throw new IllegalArgumentException(
          "error_rate is from 0 to 1, not " + SafeText.quote(text) + "; write 0.05 or 5%");
    }
    return threshold;
  }

  @Override
  public String toString() {
    return Numbers.plain(number) + (isMultiple ? "x" : "");
  }
}
