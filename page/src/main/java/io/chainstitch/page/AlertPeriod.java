package io.chainstitch.page;

import io.chainstitch.proto.AlertWire.Alert;
import io.chainstitch.time.TimeRange;

/**
 * The time that an alert was about.
 *
 * @param alert one of its turns
 * @param period it has no end while the alert is open
 */
public record AlertPeriod(Alert alert, TimeRange period) {
  /** From a turn that starts or changes the alert, and its latest turn. */
  public static AlertPeriod of(Alert turn, Alert latest) {
    long toMs =
        latest.getState().equals("ended")
            ? Math.max(latest.getWindowStartMs(), turn.getWindowEndMs())
            : Long.MAX_VALUE;
    return new AlertPeriod(turn, new TimeRange(turn.getSinceMs(), toMs));
  }
}
