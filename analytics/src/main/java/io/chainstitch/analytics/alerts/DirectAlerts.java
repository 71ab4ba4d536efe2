package io.chainstitch.analytics.alerts;

import io.chainstitch.analytics.figures.FigureSettings;
import io.chainstitch.analytics.figures.Partial;
import io.chainstitch.analytics.figures.Window;
import io.chainstitch.bytes.ByteWriter;
import io.chainstitch.proto.AlertWire.Alert;
import io.chainstitch.proto.Wire.Tally;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Runs the job's judges in one thread, on the same windows, and so gives the job's alerts. */
public final class DirectAlerts {
  private final FigureSettings settings;
  private final JudgeContext context;
  private final boolean needsPulses;
  private final Map<Integer, Judge> judges = new TreeMap<>();
  private final Map<String, byte[]> pages = new HashMap<>();

  /** The readings of each shard, by the end of their window. */
  private final NavigableMap<Long, Map<Integer, Partial>> pending = new TreeMap<>();

  /** A message's {@code {suspect}} is left for {@link DirectSuspects} to fill in. */
  public DirectAlerts(FigureSettings settings, List<AlertRule> rules, Consumer<Alert> out) {
    this.settings = settings;
    Map<String, AlertRule> byName = new TreeMap<>();
    rules.forEach(rule -> byName.put(rule.name, rule));
    context = new JudgeContext(byName, new HeapHistory(), out);
    needsPulses = rules.stream().anyMatch(AlertRule::countsSilence);
  }

  /** Takes figures, which must come in order of their windows. */
  public void add(Partial readings) {
    judgeThrough(readings.window().startMs());
    if (needsPulses || readings.shard() != Partial.EVERY_SHARD) {
      Judge.spread(readings, this::hold);
    }
  }

  /** Takes a tally, which must come before the figures of any later window. */
  public void add(Tally tally) {
    hold(Judge.readingsOf(tally, settings.windowHolding(tally.getAtMs())));
  }

  /** Judges the last windows and the silence after them, which ends every alert. */
  public void finish() {
    judgeThrough(Long.MAX_VALUE);
    judges.values().forEach(judge -> judge.traffic().finish(context));
  }

  /** The size of the judges and of the daily baselines' pages, in the form that the job stores. */
  public long stateBytes() {
    ByteWriter out = new ByteWriter();
    judges.values().forEach(judge -> new Judge.Format().write(judge, out));
    return out.size()
        + pages.entrySet().stream()
            .mapToLong(page -> page.getKey().length() + page.getValue().length)
            .sum();
  }

  /** The figures of every window that ends by this time have been added. */
  public void judgeThrough(long endMs) {
    while (!pending.isEmpty() && pending.firstKey() <= endMs) {
      pending.pollFirstEntry().getValue().values().forEach(this::judge);
    }
  }

  private void judge(Partial readings) {
    Judge judge = judges.computeIfAbsent(readings.shard(), unused -> new Judge());
    judge.judge(readings, context);
    judge
        .dueMs()
        .ifPresent(dueMs -> hold(Judge.silence(settings.windowHolding(dueMs), readings.shard())));
  }

  private void hold(Partial readings) {
    Window window = readings.window();
    pending
        .computeIfAbsent(window.endMs(), unused -> new TreeMap<>())
        .merge(readings.shard(), readings, Judge::join);
  }

  private final class HeapHistory implements History {
    @Override
    public byte @Nullable [] get(String key) {
      return pages.get(key);
    }

    @Override
    public void put(String key, byte @Nullable [] page) {
      pages.compute(key, (unused, old) -> page);
    }
  }
}
