package io.chainstitch.cli.rules;

import io.chainstitch.cli.output.ProgressLine;
import io.chainstitch.proto.AlertWire.Alert;
import io.chainstitch.text.SafeText;
import java.time.Instant;

/** Alerts on standard error. */
public final class AlertLines {
  private AlertLines() {}

  public static void show(Alert alert) {
    ProgressLine.println(
        SafeText.escape(
            "%s alert %s %s [%s]: %s"
                .formatted(
                    Instant.ofEpochMilli(alert.getWindowEndMs()),
                    alert.getRule(),
                    alert.getState(),
                    alert.getLevel(),
                    alert.getMessage())));
  }
}
