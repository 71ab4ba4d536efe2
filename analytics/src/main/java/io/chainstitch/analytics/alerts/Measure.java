package io.chainstitch.analytics.alerts;

import io.chainstitch.proto.FigureWire.Figure;
import io.chainstitch.proto.Wire.Tally;
import java.util.Locale;

/** What a rule's {@code figure} can name. State stores these by name. */
enum Measure {
  CALLS,
  AVG_MS,
  MAX_MS,
  P50_MS,
  P95_MS,
  P99_MS,
  OVERLONG_CALLS,
  ERRORS,
  ERROR_RATE,
  LATE_CALLS,
  AVG_LATE_BY_MS,
  MAX_LATE_BY_MS,
  REJECTS;

  String label() {
    return name().toLowerCase(Locale.ROOT);
  }

  /** Whether it is read from the tallies, and so belongs to no host. */
  boolean isOfInput() {
    return compareTo(LATE_CALLS) >= 0;
  }

  /** Any value at all is a great multiple of 0, so a lower baseline counts as this. */
  double leastBaseline() {
    return this == ERROR_RATE ? 0.01 : 1;
  }

  double of(Figure figure) {
    switch (this) {
      case CALLS:
        return (double) figure.getCalls();
      case AVG_MS:
        return figure.getAvgMs();
      case MAX_MS:
        return (double) figure.getMaxMs();
      case P50_MS:
        return (double) figure.getP50Ms();
      case P95_MS:
        return (double) figure.getP95Ms();
      case P99_MS:
        return (double) figure.getP99Ms();
      case OVERLONG_CALLS:
        return (double) figure.getOverlongCalls();
      case ERRORS:
        return (double) figure.getErrors();
      case ERROR_RATE:
        return figure.getErrorRate();
      default:
        throw new IllegalStateException(this + " is not a figure of hosts and links");
    }
  }

  double of(Tally tally) {
    switch (this) {
      case LATE_CALLS:
        return (double) tally.getLateCalls();
      case AVG_LATE_BY_MS:
        return (double) tally.getTotalLateByMs() / Math.max(1, tally.getLateCalls());
      case MAX_LATE_BY_MS:
        return (double) tally.getMaxLateByMs();
      case REJECTS:
        return (double) tally.getRejects();
      default:
        throw new IllegalStateException(this + " is not a figure of the input");
    }
  }
}
