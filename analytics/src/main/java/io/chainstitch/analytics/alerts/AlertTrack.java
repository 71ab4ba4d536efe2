package io.chainstitch.analytics.alerts;

import io.chainstitch.analytics.figures.Subject;
import io.chainstitch.analytics.figures.Window;
import io.chainstitch.bytes.ByteReader;
import io.chainstitch.bytes.ByteWriter;
import io.chainstitch.proto.AlertWire.Alert;
import java.util.Arrays;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * One rule following one subject from window to window.
 *
 * <p>Each level is a switch. It goes on after {@code windows} windows in a row past its threshold,
 * and off after {@code clear_windows} in a row that are not. The alert is at the highest level that
 * is on, and is sent whenever that changes.
 */
final class AlertTrack {
  /** The value of a window with too few calls. */
  static final double SILENT = Double.NaN;

  private static final Level[] LEVELS = Level.values();

  private static final long FORGET_AFTER_MS = 86_400_000;

  /** Longer than the longest holidays. */
  private static final long FORGET_DAILY_AFTER_MS = 15 * FORGET_AFTER_MS;

  final AlertTrackKey key;
  final Measure measure;
  private int ruleHash;
  private final boolean[] on = new boolean[LEVELS.length];

  /** For each level, the windows in a row that have spoken for flipping it. */
  private final int[] streaks = new int[LEVELS.length];

  private long sinceMs;
  private long lastHeardMs;

  /** For how long the figure has been past a multiple of the baseline. */
  private long unusualMs;

  private Baseline baseline = new Baseline();
  private @Nullable DailyBaseline daily;

  AlertTrack(AlertRule rule, Subject subject) {
    this(rule.name, subject, rule.measure, rule.hashCode());
  }

  private AlertTrack(String ruleName, Subject subject, Measure measure, int ruleHash) {
    this.key = new AlertTrackKey(ruleName, subject);
    this.measure = measure;
    this.ruleHash = ruleHash;
  }

  static AlertTrack read(ByteReader in, int version) {
    AlertTrack track =
        new AlertTrack(
            in.readString(), Subject.read(in), Measure.valueOf(in.readString()), in.readVarInt());
    for (int level = 0; level < LEVELS.length; level++) {
      track.on[level] = in.readBoolean();
      track.streaks[level] = in.readVarInt();
    }
    track.sinceMs = in.readSignedVarLong();
    track.lastHeardMs = in.readSignedVarLong();
    track.unusualMs = in.readVarLong();
    track.baseline = Baseline.read(in);
    if (version > 1 && in.readBoolean()) {
      track.daily = DailyBaseline.read(track.key, in);
    }
    return track;
  }

  void writeTo(ByteWriter out) {
    key.subject.writeTo(out.writeString(key.ruleName));
    out.writeString(measure.name()).writeVarLong(Integer.toUnsignedLong(ruleHash));
    for (int level = 0; level < LEVELS.length; level++) {
      out.writeBoolean(on[level]).writeVarLong(streaks[level]);
    }
    out.writeSignedVarLong(sinceMs).writeSignedVarLong(lastHeardMs).writeVarLong(unusualMs);
    baseline.writeTo(out);
    out.writeBoolean(daily != null);
    if (daily != null) {
      daily.writeTo(out);
    }
  }

  /** Takes the value of the window after the last one judged. */
  void judge(AlertRule rule, Window window, double value, JudgeContext context) {
    Level before = level();
    boolean edited = adopt(rule);
    boolean relearning = unusualMs >= rule.relearnAfterMs && !isOfStops();
    double usual = baselineFor(rule, window, relearning, context.history);
    boolean unusual = false;
    for (Level level : LEVELS) {
      Threshold threshold = rule.thresholds.get(level);
      boolean past = threshold != null && isPast(rule, level, value, rule.limit(threshold, usual));
      if (threshold == null || (relearning && threshold.isMultiple && !past)) {
        flip(level, false);
      } else {
        unusual |=
            past
                && threshold.isMultiple
                && rule.isPast(value, rule.unboundedLimit(threshold, usual));
        count(level, past, past ? rule.windows : rule.clearWindows);
      }
    }
    if (!Double.isNaN(value)) {
      learn(rule, window, value, unusual);
    }
    if (level() != before) {
      Ending ending = Double.isNaN(value) ? Ending.SILENT : Ending.RECOVERED;
      Ending relearned = rule.below ? Ending.RELEARNED_LOW : Ending.RELEARNED;
      ending = relearning ? relearned : edited ? Ending.RULE_CHANGED : ending;
      report(rule, before, describe(window, value, usual), ending, context.out);
    }
  }

  /** Turns levels on for a window that is still open, given a value that can only grow. */
  void raiseEarly(AlertRule rule, Window window, double value, Consumer<Alert> out) {
    Level before = level();
    adopt(rule);
    rule.thresholds.forEach(
        (level, threshold) -> {
          if (value > threshold.number && streaks[level.rank] + 1 >= rule.windows) {
            flip(level, true);
          }
        });
    report(rule, before, describe(window, value, Double.NaN), Ending.RECOVERED, out);
  }

  /** Ends the alert, if there is one, and leaves nothing in the history. */
  void drop(Window window, Ending ending, JudgeContext context) {
    Level before = level();
    if (before != null) {
      context.out.accept(ended(describe(window, SILENT, Double.NaN), before, ending));
    }
    forget(context.history);
  }

  /** Drops it, and says so, if the rule that it stands for is gone or has turned elsewhere. */
  boolean dropIfOrphaned(Window window, boolean countsSilence, JudgeContext context) {
    AlertRule rule = context.rules.get(key.ruleName);
    if (rule != null
        && rule.measure == measure
        && rule.countsSilence() == countsSilence
        && (isOfStops() || rule.covers(key.subject))) {
      return false;
    }
    drop(window, rule == null ? Ending.RULE_DELETED : Ending.RULE_CHANGED, context);
    return true;
  }

  boolean isAlerting() {
    return level() != null;
  }

  /** Whether a window without calls would change nothing. */
  boolean isAtRest() {
    return level() == null && Arrays.equals(streaks, new int[LEVELS.length]);
  }

  boolean hasBaseline() {
    return !baseline.isEmpty() || daily != null;
  }

  boolean lacksHistory() {
    return daily != null && daily.lacksHistory();
  }

  /** For how long its subject may be silent before it is forgotten. */
  long forgetAfterMs(Window window) {
    return Math.max(
        daily == null ? FORGET_AFTER_MS : FORGET_DAILY_AFTER_MS,
        Baseline.MAX_WINDOWS * window.sizeMs());
  }

  long lastHeardMs() {
    return lastHeardMs;
  }

  /** Whether it follows all the calls of the input, for the one alert about their stopping. */
  private boolean isOfStops() {
    return measure == Measure.CALLS && key.subject.equals(Subject.INPUT);
  }

  private boolean isPast(AlertRule rule, Level level, double value, double limit) {
    if (isOfStops()) {
      // Only where it is known that no calls are normal, as at night, is their lack no alert.
      return value == 0 && (on[level.rank] || limit != 0);
    }
    return rule.isPast(value, limit);
  }

  private double baselineFor(AlertRule rule, Window window, boolean relearning, History history) {
    WorkCalendar calendar = rule.calendar;
    boolean fits = daily == null ? calendar == null : daily.fits(calendar);
    if (relearning || !rule.needsBaseline() || !fits) {
      forget(history);
    }
    if (calendar == null) {
      return baseline.value();
    }
    if (daily == null) {
      daily = new DailyBaseline(key, calendar.zone.getId());
    }
    return daily.moveTo(window, calendar, rule.below, history);
  }

  private void learn(AlertRule rule, Window window, double value, boolean unusual) {
    if (value > 0 || !rule.countsSilence()) {
      lastHeardMs = window.endMs();
    }
    // An incident must not become the norm that it is measured against.
    unusualMs = unusual ? unusualMs + window.sizeMs() : 0;
    if (daily != null) {
      daily.learn(window, value, unusual);
    } else if (!unusual && rule.needsBaseline()) {
      baseline.learn(value);
    }
  }

  private void forget(History history) {
    baseline.forget();
    unusualMs = 0;
    if (daily != null) {
      daily.erase(history);
      daily = null;
    }
  }

  /** Whether the rule was edited. Windows counted against its old thresholds then do not count. */
  private boolean adopt(AlertRule rule) {
    boolean edited = ruleHash != rule.hashCode();
    if (edited) {
      ruleHash = rule.hashCode();
      Arrays.fill(streaks, 0);
    }
    return edited;
  }

  private void count(Level level, boolean past, int needed) {
    if (past == on[level.rank] || ++streaks[level.rank] >= needed) {
      flip(level, past);
    }
  }

  private void flip(Level level, boolean to) {
    on[level.rank] = to;
    streaks[level.rank] = 0;
  }

  private @Nullable Level level() {
    Level highest = null;
    for (Level level : LEVELS) {
      highest = on[level.rank] ? level : highest;
    }
    return highest;
  }

  private void report(
      AlertRule rule,
      @Nullable Level before,
      Alert.Builder alert,
      Ending ending,
      Consumer<Alert> out) {
    Level now = level();
    if (now == null && before != null) {
      out.accept(ended(alert, before, ending));
    } else if (now != null && now != before) {
      if (before == null) {
        sinceMs =
            alert.getWindowEndMs()
                - rule.windows * (alert.getWindowEndMs() - alert.getWindowStartMs());
      }
      Threshold threshold = rule.thresholds.get(now);
      double usual = alert.hasBaseline() ? alert.getBaseline() : Double.NaN;
      double limit =
          threshold == null ? Double.NaN : isOfStops() ? 1 : rule.limit(threshold, usual);
      if (!Double.isNaN(limit)) {
        alert.setThreshold(Numbers.round(limit, 6));
      }
      if (rule.below) {
        alert.setBelow(true);
      }
      alert.setState(before == null ? "started" : "changed").setSinceMs(sinceMs);
      alert.setLevel(now.label()).setPreviousLevel(before == null ? "ok" : before.label());
      Template message = isOfStops() ? Template.INPUT_STOPPED : rule.message;
      out.accept(alert.setMessage(message.fill(alert)).build());
    }
  }

  private Alert ended(Alert.Builder alert, Level before, Ending ending) {
    alert.setState("ended").setLevel("ok").setPreviousLevel(before.label());
    alert.setReason(ending.label()).setSinceMs(sinceMs);
    return alert.setMessage(ending.message().fill(alert)).build();
  }

  private Alert.Builder describe(Window window, double value, double usual) {
    Alert.Builder alert = key.subject.describeIn(Alert.newBuilder());
    alert.setRule(key.ruleName).setFigure(measure.label());
    alert.setWindowStartMs(window.startMs()).setWindowEndMs(window.endMs());
    if (!Double.isNaN(value)) {
      alert.setValue(value);
    }
    if (!Double.isNaN(usual)) {
      alert.setBaseline(usual);
    }
    return alert;
  }
}
