package io.chainstitch.formats.notes;

import com.google.common.base.CaseFormat;

/** The kinds of note, in the order in which they are printed. */
public enum Code {
  PORTS,
  ODD_ADDRESS,
  LOOPBACK,
  NEVER_MEET,
  UNITS,
  COARSE_TIMES,
  TWINS,
  CLOCK_SKEW,
  CUT_SEGMENTS;

  /** Such as noteOddAddress. */
  public String metricName() {
    return "note" + CaseFormat.UPPER_UNDERSCORE.to(CaseFormat.UPPER_CAMEL, name());
  }

  /** The line that a user sees. */
  public String line(String text) {
    return "note [" + this + "]: " + text;
  }

  @Override
  public String toString() {
    return CaseFormat.UPPER_UNDERSCORE.to(CaseFormat.LOWER_HYPHEN, name());
  }
}
