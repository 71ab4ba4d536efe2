package io.chainstitch.analytics.alerts;

import static java.util.Objects.requireNonNull;

import com.google.common.collect.Iterables;
import io.chainstitch.analytics.figures.Partial;
import io.chainstitch.analytics.figures.Pulse;
import io.chainstitch.analytics.figures.Subject;
import io.chainstitch.analytics.figures.Window;
import io.chainstitch.bytes.ByteReader;
import io.chainstitch.bytes.ByteWriter;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * Applies the rules about too few calls to one shard of the subjects.
 *
 * <p>It moves only with windows in which the input had calls. So the end of the input, or a stop of
 * all of it, is nobody's silence. The shard of {@link Subject#INPUT} raises one alert about a stop:
 * when calls come again, or when it is told that event time has stood still.
 */
final class TrafficJudge {
  /** Of a gap in the input. One call with a wrong clock can make a gap of decades. */
  private static final int MAX_EMPTY_WINDOWS = 100_000;

  /** Which rule speaks for all about a stop: the gravest, and then one that needs no history. */
  private static final Comparator<AlertRule> FITTEST_FOR_STOPS =
      Comparator.<AlertRule>comparingInt(rule -> -Collections.max(rule.thresholds.keySet()).rank)
          .thenComparing(rule -> rule.calendar != null)
          .thenComparingInt(rule -> rule.windows)
          .thenComparing(rule -> rule.name);

  private final Map<AlertTrackKey, AlertTrack> tracks = new TreeMap<>(AlertTrackKey.ORDER);

  /** The latest window with calls. Null while no rule counts silence. */
  private @Nullable Window latest;

  /** The calls of that window, if the input may have stopped in it. The next one tells. */
  private @Nullable Map<Subject, Long> doubtful;

  private @Nullable AlertTrack stops;
  private long stopsJudgedBeforeMs = Long.MIN_VALUE;

  static TrafficJudge read(ByteReader in, int version) {
    TrafficJudge judge = new TrafficJudge();
    for (int left = in.readVarInt(); left > 0; left--) {
      AlertTrack track = AlertTrack.read(in, version);
      judge.tracks.put(track.key, track);
    }
    judge.latest = in.readBoolean() ? Window.read(in) : null;
    if (in.readBoolean()) {
      judge.doubtful = new TreeMap<>();
      for (int left = in.readVarInt(); left > 0; left--) {
        judge.doubtful.put(Subject.read(in), in.readVarLong());
      }
    }
    judge.stops = in.readBoolean() ? AlertTrack.read(in, version) : null;
    judge.stopsJudgedBeforeMs = in.readSignedVarLong();
    return judge;
  }

  void writeTo(ByteWriter out) {
    out.writeVarLong(tracks.size());
    tracks.values().forEach(track -> track.writeTo(out));
    out.writeBoolean(latest != null);
    if (latest != null) {
      latest.writeTo(out);
    }
    out.writeBoolean(doubtful != null);
    if (doubtful != null) {
      out.writeVarLong(doubtful.size());
      doubtful.forEach(
          (subject, calls) -> {
            subject.writeTo(out);
            out.writeVarLong(calls);
          });
    }
    out.writeBoolean(stops != null);
    if (stops != null) {
      stops.writeTo(out);
    }
    out.writeSignedVarLong(stopsJudgedBeforeMs);
  }

  /** Takes a window with calls, and those of the subjects that a rule of its own watches. */
  void judge(Partial readings, Pulse pulse, Map<Subject, Long> calls, JudgeContext context) {
    if (rulesOf(context).isEmpty()) {
      return;
    }
    Window window = readings.window();
    boolean afterGap = latest == null || latest.endMs() < window.startMs();
    if (doubtful != null && latest != null && !afterGap) {
      judgeSubjects(latest, doubtful, context);
    }
    doubtful = null;
    if (readings.shard() == Subject.INPUT.shard()) {
      judgeStop(window, pulse.calls(), context);
    }
    latest = window;
    // Where the input starts or stops inside a window, every subject has too few calls in it.
    if (afterGap && pulse.startsLateIn(window)) {
      return;
    }
    if (pulse.stopsEarlyIn(window)) {
      doubtful = calls;
    } else {
      judgeSubjects(window, calls, context);
    }
  }

  /**
   * Takes the windows after this one for empty, for as long as event time has stood still in it.
   */
  void judgeStandstill(Window window, long stoodMs, JudgeContext context) {
    AlertRule rule = ruleForStops(context);
    if (rule != null) {
      stopsJudgedBeforeMs = Math.max(stopsJudgedBeforeMs, window.endMs());
      while (!requireNonNull(stops).isAlerting()
          && stopsJudgedBeforeMs + window.sizeMs() <= window.endMs() + stoodMs) {
        judgeInput(rule, Window.holding(stopsJudgedBeforeMs, window.sizeMs()), 0, context);
      }
      latest = latest == null ? window : latest;
    }
  }

  /** Drops the tracks that no rule stands behind any more, and ends their alerts. */
  void follow(JudgeContext context) {
    Window window = latest;
    if (window == null) {
      return;
    }
    tracks.values().removeIf(track -> track.dropIfOrphaned(window, true, context));
    if (stops != null && stops.dropIfOrphaned(lastOfStops(window), true, context)) {
      stops = null;
    }
    if (rulesOf(context).isEmpty()) {
      latest = null;
      doubtful = null;
    }
  }

  /** Ends every alert, because no more input will ever come. */
  void finish(JudgeContext context) {
    if (latest != null) {
      Window next = Window.holding(lastOfStops(latest).endMs(), latest.sizeMs());
      allTracks().forEach(track -> track.drop(next, Ending.INPUT_ENDED, context));
    }
    tracks.clear();
    stops = null;
    latest = null;
    doubtful = null;
  }

  boolean isEmpty() {
    return latest == null;
  }

  Iterable<AlertTrack> allTracks() {
    return stops == null
        ? tracks.values()
        : Iterables.concat(tracks.values(), Collections.singleton(stops));
  }

  private void judgeSubjects(Window window, Map<Subject, Long> calls, JudgeContext context) {
    for (AlertRule rule : rulesOf(context)) {
      for (Subject subject : calls.keySet()) {
        if (rule.covers(subject)) {
          tracks.computeIfAbsent(
              new AlertTrackKey(rule.name, subject), key -> new AlertTrack(rule, subject));
        }
      }
    }
    List<AlertTrack> silent = new ArrayList<>();
    for (AlertTrack track : tracks.values()) {
      long count = calls.getOrDefault(track.key.subject, 0L);
      track.judge(
          requireNonNull(context.rules.get(track.key.ruleName)), window, (double) count, context);
      if (count == 0) {
        silent.add(track);
      }
    }
    for (AlertTrack track : Judge.toForget(silent, window)) {
      track.drop(window, Ending.FORGOTTEN, context);
      tracks.remove(track.key);
    }
  }

  /** Judges the empty windows before this one, and then this one. */
  private void judgeStop(Window window, long calls, JudgeContext context) {
    boolean resumes = stops != null;
    AlertRule rule = requireNonNull(ruleForStops(context));
    for (int empty = 0;
        resumes && stopsJudgedBeforeMs < window.startMs() && empty < MAX_EMPTY_WINDOWS;
        empty++) {
      judgeInput(rule, Window.holding(stopsJudgedBeforeMs, window.sizeMs()), 0, context);
    }
    // A standstill has run ahead of the window that the input stopped in.
    if (!resumes || stopsJudgedBeforeMs < window.endMs()) {
      judgeInput(rule, window, calls, context);
    }
  }

  private void judgeInput(AlertRule rule, Window window, long calls, JudgeContext context) {
    requireNonNull(stops).judge(rule, window, (double) calls, context);
    stopsJudgedBeforeMs = window.endMs();
  }

  /** The rule that speaks for all about a stop, for which it also sets up the track. */
  private @Nullable AlertRule ruleForStops(JudgeContext context) {
    if (stops != null && stops.isAlerting()) {
      return context.rules.get(stops.key.ruleName);
    }
    AlertRule rule = rulesOf(context).stream().min(FITTEST_FOR_STOPS).orElse(null);
    if (rule != null && (stops == null || !stops.key.ruleName.equals(rule.name))) {
      if (stops != null) {
        stops.drop(requireNonNull(latest), Ending.RULE_CHANGED, context);
      }
      stops = new AlertTrack(rule, Subject.INPUT);
    }
    return rule;
  }

  private Window lastOfStops(Window window) {
    return stopsJudgedBeforeMs > window.endMs()
        ? Window.holding(stopsJudgedBeforeMs - 1, window.sizeMs())
        : window;
  }

  private static List<AlertRule> rulesOf(JudgeContext context) {
    return context.rules.values().stream()
        .filter(AlertRule::countsSilence)
        .collect(Collectors.toList());
  }
}
