package io.chainstitch.analytics.alerts;

import static io.chainstitch.options.YamlText.quoted;

import io.chainstitch.analytics.figures.Subject;
import io.chainstitch.proto.FigureWire.Figure;
import io.chainstitch.time.Durations;
import java.util.EnumMap;
import java.util.Map;
import java.util.StringJoiner;
import org.jspecify.annotations.Nullable;

/** One alert rule. {@link RuleFile} reads them. */
public final class AlertRule {
  final String name;
  final Measure measure;
  final Watch watch;
  final Map<Level, Threshold> thresholds;

  /** Whether the figure must fall below its thresholds, not rise above them. */
  final boolean below;

  /** Set for a daily baseline. */
  final @Nullable WorkCalendar calendar;

  // Not a number where there is no bound.
  private final double thresholdMin;
  private final double thresholdMax;

  final int windows;
  final int clearWindows;
  final int minCalls;
  final long relearnAfterMs;
  final Template message;
  private final String yaml;

  private AlertRule(Builder builder) {
    name = builder.name;
    measure = builder.measure;
    watch = builder.watch;
    thresholds = new EnumMap<>(builder.thresholds);
    below = builder.below;
    calendar = builder.calendar;
    thresholdMin = builder.thresholdMin;
    thresholdMax = builder.thresholdMax;
    windows = builder.windows;
    clearWindows = builder.clearWindows;
    minCalls = builder.minCalls;
    relearnAfterMs = builder.relearnAfterMs;
    message = builder.message;
    yaml = writeYaml();
  }

  public String name() {
    return name;
  }

  /** The rule with its defaults written out, as the rules topic holds it. */
  public String toYaml() {
    return yaml;
  }

  /** Whether it is about late calls or rejects, and so about no host. */
  public boolean watchesInput() {
    return measure.isOfInput();
  }

  /** Whether it watches services or operations, not addresses. */
  public boolean watchesNames() {
    return watch.isOfNames;
  }

  /** Whether the figure is of a subject that it watches, whole or at one port. */
  public boolean watches(Figure figure) {
    return !figure.hasBy() && !watchesInput() && watch.coversPartOf(Subject.of(figure));
  }

  /** Whether its message names a suspect, and so must wait for the chains. */
  public boolean namesSuspect() {
    return message.namesSuspect();
  }

  /** Whether it is about errors, which only calls with a status or an error can tell of. */
  public boolean needsOutcomes() {
    return measure == Measure.ERRORS || measure == Measure.ERROR_RATE;
  }

  /** Whether a window with no calls is judged, as 0 calls. */
  boolean countsSilence() {
    return below && measure == Measure.CALLS;
  }

  /** False if either is not a number. */
  boolean isPast(double value, double limit) {
    return below ? value < limit : value > limit;
  }

  /** The threshold in the figure's unit. Not a number while it needs a baseline that is none. */
  double limit(Threshold threshold, double baseline) {
    double limit = unboundedLimit(threshold, baseline);
    if (!threshold.isMultiple) {
      return limit;
    }
    if (Double.isNaN(limit)) {
      // What is past the outer bound is past whatever will be learned.
      return below ? thresholdMin : thresholdMax;
    }
    return limit < thresholdMin ? thresholdMin : limit > thresholdMax ? thresholdMax : limit;
  }

  double unboundedLimit(Threshold threshold, double baseline) {
    if (!threshold.isMultiple) {
      return threshold.number;
    }
    if (countsSilence() && baseline < minCalls) {
      return 0;
    }
    return threshold.number * (below ? baseline : Math.max(measure.leastBaseline(), baseline));
  }

  boolean covers(Subject subject) {
    return measure.isOfInput() ? subject.equals(Subject.INPUT) : watch.covers(subject);
  }

  boolean needsBaseline() {
    for (Threshold threshold : thresholds.values()) {
      if (threshold.isMultiple) {
        return true;
      }
    }
    return false;
  }

  private String writeYaml() {
    StringJoiner levels = new StringJoiner(", ", "{", "}");
    thresholds.forEach((level, threshold) -> levels.add(level.label() + ": " + threshold));
    boolean ofHosts = !measure.isOfInput();
    return ("name: " + quoted(name) + "\n")
        + (ofHosts ? "watch: " + watch.toYaml() + "\n" : "")
        + ("figure: " + measure.label() + "\n")
        + ((below ? "below: " : "thresholds: ") + levels + "\n")
        + (calendar == null ? "" : calendar.toYaml())
        + boundYaml("threshold_min", thresholdMin)
        + boundYaml("threshold_max", thresholdMax)
        + ("windows: " + windows + "\n")
        + ("clear_windows: " + clearWindows + "\n")
        + (ofHosts ? "min_calls: " + minCalls + "\n" : "")
        + (needsBaseline() ? "relearn_after: " + Durations.format(relearnAfterMs) + "\n" : "")
        + ("message: " + quoted(message.toString()) + "\n");
  }

  private static String boundYaml(String key, double bound) {
    return Double.isNaN(bound) ? "" : key + ": " + Numbers.plain(bound) + "\n";
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof AlertRule && yaml.equals(((AlertRule) other).yaml);
  }

  /** The same in every JVM, so state can tell by it that a rule was edited. */
  @Override
  public int hashCode() {
    return yaml.hashCode();
  }

  @Override
  public String toString() {
    return yaml;
  }

  /** A rule in the making, with the defaults. */
  static final class Builder {
    final String name;
    final Measure measure;
    final Map<Level, Threshold> thresholds = new EnumMap<>(Level.class);
    Watch watch = Watch.ALL_HOSTS;
    boolean below;
    @Nullable WorkCalendar calendar;
    double thresholdMin = Double.NaN;
    double thresholdMax = Double.NaN;
    int windows = 1;
    int clearWindows = 1;
    int minCalls = 1;
    long relearnAfterMs = 3_600_000;
    Template message = Template.DEFAULT;

    Builder(String name, Measure measure) {
      this.name = name;
      this.measure = measure;
    }

    AlertRule build() {
      return new AlertRule(this);
    }
  }
}
