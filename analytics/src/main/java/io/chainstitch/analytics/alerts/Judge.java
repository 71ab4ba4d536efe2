package io.chainstitch.analytics.alerts;

import com.google.common.collect.Iterables;
import com.google.common.math.LongMath;
import io.chainstitch.analytics.figures.Partial;
import io.chainstitch.analytics.figures.Pulse;
import io.chainstitch.analytics.figures.Subject;
import io.chainstitch.analytics.figures.Window;
import io.chainstitch.bytes.ByteReader;
import io.chainstitch.bytes.ByteWriter;
import io.chainstitch.bytes.Codec;
import io.chainstitch.proto.FigureWire.Figure;
import io.chainstitch.proto.Wire.Tally;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import java.util.TreeMap;
import java.util.function.Consumer;

/**
 * Applies the rules to one shard of the subjects, a window at a time. It has a {@link AlertTrack}
 * only where there is something to remember: an alert, a streak or a baseline.
 */
public final class Judge {
  /** The shard of the tallies. Those of hosts and links are not negative. */
  static final int INPUT_SHARD = -1;

  /**
   * The baselines of silent subjects that a shard keeps, so that one-off callers cannot pile up.
   */
  static final int MAX_SILENT_TRACKS = 2_048;

  /** In readings it stands where the length of a figure would, which is never 0. */
  private static final int PULSE_FOLLOWS = 0;

  /** Sorted, so that alerts come in the same order every time. */
  private final Map<AlertTrackKey, AlertTrack> tracks = new TreeMap<>(AlertTrackKey.ORDER);

  private TrafficJudge traffic = new TrafficJudge();
  private Window lastWindow = Window.holding(0, 1);

  /** A tally as readings for the window that holds its time. */
  static Partial readingsOf(Tally tally, Window window) {
    ByteWriter content = new ByteWriter();
    content.writeBytes(tally.toByteArray());
    return Partial.ofReadings(window, INPUT_SHARD, content.toByteArray());
  }

  /** Readings for a window in which a shard had no input. */
  static Partial silence(Window window, int shard) {
    return Partial.ofReadings(window, shard, new byte[0]);
  }

  /** Gives the readings as they are, but a window's pulse to each shard. */
  static void spread(Partial readings, Consumer<Partial> out) {
    if (readings.shard() != Partial.EVERY_SHARD) {
      out.accept(readings);
      return;
    }
    ByteWriter content = new ByteWriter().writeByte(PULSE_FOLLOWS);
    Pulse.read(readings.content()).writeTo(content);
    for (int shard = 0; shard < Partial.SHARDS; shard++) {
      out.accept(Partial.ofReadings(readings.window(), shard, content.toByteArray()));
    }
  }

  /** Those of the silent tracks that have been silent for too long, or are too many. */
  static List<AlertTrack> toForget(List<AlertTrack> silent, Window window) {
    silent.sort(Comparator.comparingLong(AlertTrack::lastHeardMs));
    List<AlertTrack> forgotten = new ArrayList<>();
    for (int i = 0; i < silent.size(); i++) {
      AlertTrack track = silent.get(i);
      if (silent.size() - i > MAX_SILENT_TRACKS
          || track.lastHeardMs() + track.forgetAfterMs(window) < window.endMs()) {
        forgotten.add(track);
      }
    }
    return forgotten;
  }

  /** Two readings of one shard and window as one. Tallies are summed, so that they stay small. */
  static Partial join(Partial some, Partial more) {
    Partial both = some.followedBy(more);
    return both.shard() == INPUT_SHARD ? readingsOf(sum(both), both.window()) : both;
  }

  /** Judges a closed window. Windows come in order, and {@link #dueMs()} says which must. */
  void judge(Partial readings, JudgeContext context) {
    follow(context);
    if (readings.shard() == INPUT_SHARD) {
      lastWindow = readings.window();
      judgeInput(readings, context);
    } else if (context.rules.isEmpty() || !judgeFigures(readings, context)) {
      return;
    }
    List<AlertTrack> silent = new ArrayList<>();
    for (AlertTrack track : tracks.values()) {
      AlertRule rule = context.rules.get(track.key.ruleName);
      if (rule != null && track.lastHeardMs() != lastWindow.endMs()) {
        if (track.isAtRest()) {
          silent.add(track);
        } else {
          track.judge(rule, lastWindow, AlertTrack.SILENT, context);
        }
      }
    }
    for (AlertTrack track : toForget(silent, lastWindow)) {
      track.drop(lastWindow, Ending.FORGOTTEN, context);
      tracks.remove(track.key);
    }
    tracks.values().removeIf(track -> track.isAtRest() && !track.hasBaseline());
  }

  /**
   * Starts or raises the alerts that the tallies of the next window, still open, already call for.
   * A mean is left out, since it may yet fall.
   */
  void raiseEarly(Partial tallies, JudgeContext context) {
    lastWindow = tallies.window();
    Tally sum = sum(tallies);
    for (AlertRule rule : context.rules.values()) {
      if (rule.measure.isOfInput() && rule.measure != Measure.AVG_LATE_BY_MS) {
        trackOf(rule, Subject.INPUT)
            .raiseEarly(rule, lastWindow, rule.measure.of(sum), context.out);
      }
    }
  }

  /** Drops the tracks that no rule stands behind any more, and ends their alerts. */
  void follow(JudgeContext context) {
    tracks.values().removeIf(track -> track.dropIfOrphaned(lastWindow, false, context));
    traffic.follow(context);
  }

  TrafficJudge traffic() {
    return traffic;
  }

  boolean isEmpty() {
    return tracks.isEmpty() && traffic.isEmpty();
  }

  /** The tracks whose daily baseline has too little history for the latest window. */
  List<AlertTrackKey> lackingHistory() {
    List<AlertTrackKey> lacking = new ArrayList<>();
    for (AlertTrack track : Iterables.concat(tracks.values(), traffic.allTracks())) {
      if (track.lacksHistory()) {
        lacking.add(track.key);
      }
    }
    return lacking;
  }

  /** A time whose window must be judged even if it has no readings. Empty if there is none. */
  OptionalLong dueMs() {
    if (!tracks.values().stream().allMatch(AlertTrack::isAtRest)) {
      return OptionalLong.of(lastWindow.endMs());
    }
    return tracks.values().stream().mapToLong(this::forgottenByMs).min();
  }

  /** Rounded up, so that window after window asks for the same timer. */
  private long forgottenByMs(AlertTrack track) {
    long afterMs = track.forgetAfterMs(lastWindow);
    return Window.holding(track.lastHeardMs() + afterMs, afterMs / 8).endMs();
  }

  /** False if the readings hold only a pulse, in a window that this judge has no use for. */
  private boolean judgeFigures(Partial readings, JudgeContext context) {
    Window window = readings.window();
    boolean heard = false;
    Pulse pulse = null;
    Map<Subject, Long> calls = new TreeMap<>();
    for (ByteReader in = readings.content(); in.hasMore(); ) {
      if (in.skipIf(PULSE_FOLLOWS)) {
        pulse = Pulse.read(in);
        continue;
      }
      heard = true;
      Figure figure = in.readMessage(Figure.parser());
      Subject subject = Subject.of(figure);
      boolean isByPort = figure.getKind().equals(Subject.BY_PORT);
      for (AlertRule rule : context.rules.values()) {
        if (isByPort && !rule.watch.namesPort) {
          continue;
        }
        if (rule.countsSilence() && rule.covers(subject)) {
          calls.put(subject, figure.getCalls());
        } else if (figure.getCalls() >= rule.minCalls && rule.covers(subject)) {
          trackOf(rule, subject).judge(rule, window, rule.measure.of(figure), context);
        }
      }
    }
    if (pulse != null) {
      traffic.judge(readings, pulse, calls, context);
      if (!heard && dueMs().orElse(Long.MAX_VALUE) >= window.endMs()) {
        return false;
      }
    }
    lastWindow = window;
    return true;
  }

  private void judgeInput(Partial tallies, JudgeContext context) {
    Tally sum = sum(tallies);
    for (AlertRule rule : context.rules.values()) {
      if (rule.measure.isOfInput()) {
        trackOf(rule, Subject.INPUT).judge(rule, lastWindow, rule.measure.of(sum), context);
      }
    }
  }

  private static Tally sum(Partial tallies) {
    Tally.Builder sum = Tally.newBuilder();
    for (ByteReader in = tallies.content(); in.hasMore(); ) {
      Tally tally = in.readMessage(Tally.parser());
      sum.setLateCalls(sum.getLateCalls() + tally.getLateCalls());
      sum.setTotalLateByMs(LongMath.saturatedAdd(sum.getTotalLateByMs(), tally.getTotalLateByMs()));
      sum.setMaxLateByMs(Math.max(sum.getMaxLateByMs(), tally.getMaxLateByMs()));
      sum.setRejects(sum.getRejects() + tally.getRejects());
    }
    return sum.build();
  }

  private AlertTrack trackOf(AlertRule rule, Subject subject) {
    return tracks.computeIfAbsent(
        new AlertTrackKey(rule.name, subject), unused -> new AlertTrack(rule, subject));
  }

  /** A judge in state. Version 2 added daily baselines and the judge of traffic. */
  public static final class Format implements Codec<Judge> {
    private static final long serialVersionUID = 1L;

    @Override
    public int version() {
      return 2;
    }

    @Override
    public void write(Judge judge, ByteWriter out) {
      judge.lastWindow.writeTo(out);
      out.writeVarLong(judge.tracks.size());
      judge.tracks.values().forEach(track -> track.writeTo(out));
      judge.traffic.writeTo(out);
    }

    @Override
    public Judge read(ByteReader in, int version) {
      Judge judge = new Judge();
      judge.lastWindow = Window.read(in);
      for (int left = in.readVarInt(); left > 0; left--) {
        AlertTrack track = AlertTrack.read(in, version);
        judge.tracks.put(track.key, track);
      }
      if (version > 1) {
        judge.traffic = TrafficJudge.read(in, version);
      }
      return judge;
    }
  }
}
