package io.chainstitch.benchmarks.survey;

import io.chainstitch.benchmarks.survey.Run.Cost;
import java.math.BigDecimal;
import java.math.MathContext;
import java.util.Locale;

/** What a row cost on next to no input, on its usual input, and on ten times that. */
record Figures(Cost start, Cost usual, Cost large) {
  static final String HEADING =
      "| row | record | usual | start, s | µs each | peak MB | bytes each |\n"
          + "|---|---|--:|--:|--:|--:|--:|";
  static final String SHORT_HEADING = "| row | start, s | µs each | MB ";

  /** Two runs of one input differ by about so much. */
  private static final double NOISE = 0.25;

  boolean growsFasterThanItsInput() {
    return outgrows(start.seconds(), usual.seconds(), large.seconds())
        || outgrows(start.megabytes(), usual.megabytes(), large.megabytes());
  }

  String line(String name, String record) {
    long addedBytes = Math.max(0L, large.megabytes() - usual.megabytes()) << 20;
    return String.format(
        Locale.ROOT,
        "| %s | %s | %,d | %.1f | %s | %d/%d | %d |",
        flagged(name),
        record,
        usual.records(),
        start.seconds(),
        microseconds(usual) + "/" + microseconds(large),
        usual.megabytes(),
        large.megabytes(),
        addedBytes / (large.records() - usual.records()));
  }

  String shortLine(String name) {
    return String.format(
        Locale.ROOT,
        "| %s | %.1f | %s/%s | %d/%d ",
        flagged(name),
        start.seconds(),
        microseconds(usual),
        microseconds(large),
        usual.megabytes(),
        large.megabytes());
  }

  private String flagged(String name) {
    return growsFasterThanItsInput() ? name + " **grows**" : name;
  }

  private String microseconds(Cost cost) {
    double seconds = Math.max(0, cost.seconds() - start.seconds());
    double each = 1e6 * seconds / (cost.records() - start.records());
    return new BigDecimal(each, new MathContext(2)).toPlainString();
  }

  /** Where the usual input costs little beside the start, that cost is known only to the noise. */
  private boolean outgrows(double atStart, double atUsual, double atLarge) {
    double times = (double) large.records() / usual.records();
    return atLarge - atStart > times * (1 + NOISE) * Math.max(atUsual - atStart, NOISE * atStart);
  }
}
