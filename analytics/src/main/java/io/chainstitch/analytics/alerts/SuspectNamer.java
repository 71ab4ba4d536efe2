package io.chainstitch.analytics.alerts;

import io.chainstitch.analytics.diagnosis.PeriodComparison;
import io.chainstitch.analytics.figures.ChainSample;
import io.chainstitch.analytics.figures.Partial;
import io.chainstitch.proto.AlertWire.Alert;
import io.chainstitch.proto.DiagnosisWire.Suspect;
import io.chainstitch.time.TimeRange;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.LongFunction;
import org.jspecify.annotations.Nullable;

/** Completes the alerts whose message asks for a suspect, by diagnosing samples of the chains. */
final class SuspectNamer {
  /** How far back from an alert's window its samples may lie. */
  static final int REACH_WINDOWS = 120;

  /** An alert may be judged a window late, so samples are kept a little longer. */
  static final int KEPT_WINDOWS = REACH_WINDOWS + 5;

  private static final int WINDOWS_BEFORE = 30;
  private static final int WINDOWS_DURING = 10;

  private final LongFunction<@Nullable Partial> sampleStartingAt;

  /** The alerts of a storm share their period, and so one comparison. */
  private final Map<List<Long>, PeriodComparison> byPeriod = new HashMap<>();

  SuspectNamer(LongFunction<@Nullable Partial> sampleStartingAt) {
    this.sampleStartingAt = sampleStartingAt;
  }

  /** The samples must be whole up to the end of the alert's window. */
  Alert complete(Alert alert) {
    if (!Template.lacksSuspect(alert)) {
      return alert;
    }
    PeriodComparison comparison =
        byPeriod.computeIfAbsent(
            Arrays.asList(alert.getSinceMs(), alert.getWindowEndMs()), unused -> compare(alert));
    List<Suspect> suspects = comparison.diagnose(alert).getSuspectsList();
    Alert.Builder named = alert.toBuilder();
    if (!suspects.isEmpty()) {
      named.setSuspect(suspects.get(0).getHost());
    }
    String suspect = named.hasSuspect() ? named.getSuspect() : "unknown";
    return named.setMessage(Template.withSuspect(alert.getMessage(), suspect)).build();
  }

  private PeriodComparison compare(Alert alert) {
    long sizeMs = alert.getWindowEndMs() - alert.getWindowStartMs();
    PeriodComparison comparison =
        new PeriodComparison(new TimeRange(alert.getSinceMs(), alert.getWindowEndMs()));
    for (int back = 0; back < REACH_WINDOWS; back++) {
      long startMs = alert.getWindowStartMs() - back * sizeMs;
      boolean wanted =
          startMs >= alert.getSinceMs()
              ? back < WINDOWS_DURING
              : startMs >= alert.getSinceMs() - WINDOWS_BEFORE * sizeMs;
      Partial sample = wanted ? sampleStartingAt.apply(startMs) : null;
      if (sample != null) {
        ChainSample.read(sample).forEach(comparison::add);
      }
    }
    return comparison;
  }
}
