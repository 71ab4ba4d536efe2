package io.chainstitch.cli.export;

import io.chainstitch.cli.output.ProgressLine;
import io.chainstitch.export.delivery.Route;
import io.chainstitch.process.ExitStatus;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** How one destination's export ended. */
record LaneOutcome(Route route, long accepted, long refused, @Nullable String failure) {
  /** Prints a line for each, and returns the exit status. */
  static int report(List<LaneOutcome> outcomes) {
    outcomes.forEach(outcome -> ProgressLine.println(outcome.line()));
    if (outcomes.stream().anyMatch(outcome -> outcome.failure != null)) {
      return ExitStatus.FAILED;
    }
    return outcomes.stream().anyMatch(outcome -> outcome.refused > 0)
        ? ExitStatus.SOME_REJECTED
        : ExitStatus.DONE;
  }

  static void warn(String problem) {
    ProgressLine.println("warning: " + problem);
  }

  private String line() {
    String counts =
        String.format(Locale.ROOT, "records: %,d", accepted)
            + (refused == 0 ? "" : String.format(Locale.ROOT, ", refused: %,d", refused));
    return failure == null
        ? "exported to " + route + ", " + counts
        : "chainstitch: the export to " + route + " is incomplete (" + counts + "): " + failure;
  }
}
