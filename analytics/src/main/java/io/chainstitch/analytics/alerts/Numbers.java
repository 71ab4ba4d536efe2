package io.chainstitch.analytics.alerts;

import java.math.BigDecimal;
import java.math.RoundingMode;

/** Numbers as people read them in a message or a rule. */
final class Numbers {
  private Numbers() {}

  /** With no exponent and no needless zero. */
  static String plain(double value) {
    return BigDecimal.valueOf(value).stripTrailingZeros().toPlainString();
  }

  static double round(double value, int decimals) {
    return BigDecimal.valueOf(value).setScale(decimals, RoundingMode.HALF_UP).doubleValue();
  }
}
