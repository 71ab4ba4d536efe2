package io.chainstitch.page;

import com.fasterxml.jackson.core.JsonGenerator;
import com.google.common.collect.Lists;
import io.chainstitch.proto.AlertWire.Alert;
import io.chainstitch.proto.ChainWire.Chain;
import io.chainstitch.proto.FigureWire.Figure;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * What a live page shows: the latest half hour of a source, in bounded memory. It only packs away
 * what it is told. The work of making a page is done when somebody looks.
 */
public final class LiveStore implements Screen {
  /** The span of time that the charts show, unless there is too much in it. */
  public static final long SPAN_MS = History.STEPS * History.STEP_MS;

  public static final int MOST_CHAINS = LiveChains.NEWEST;

  private static final int MOST_ALERTS = 2_000;
  private static final int CHAIN_BYTES = 6_000_000;
  private static final long DIAGNOSES_STAY_NS = TimeUnit.SECONDS.toNanos(20);

  /**
   * What a page asks for every second.
   *
   * @param version changes whenever the data does
   * @param idleMs the time since the source last gave a chain or a figure
   */
  record Status(long version, long idleMs, List<String> warnings) {}

  record Snapshot(long version, String json) {}

  private record Diagnosed(Diagnoses diagnoses, double share, long alertTurns, long atNs) {}

  private final String source;
  private final LiveChains chains = new LiveChains();
  private final History history = new History();
  private final Forecast forecast = new Forecast();
  private final Map<AlertKey, AlertLog.Life> alerts = new LinkedHashMap<>();
  private final Map<String, String> warnings = new LinkedHashMap<>();
  private List<String> unread = List.of();
  private long completeBeforeMs = Long.MIN_VALUE;
  private boolean hasPreviews;
  private long lastEndMs = Long.MIN_VALUE;
  private long alertTurns;
  private long version;
  private long newsAtMs = System.currentTimeMillis();
  private volatile @Nullable Diagnosed diagnosed;

  /**
   * Starts an empty store.
   *
   * @param source what the page is about, for its title
   */
  public LiveStore(String source) {
    this.source = source;
  }

  @Override
  public synchronized void addChain(Chain chain) {
    if (chain.getHopsCount() > 0) {
      history.add(chain);
      chains.moveSpan(history.startMs());
      chains.addFinal(chain);
      lastEndMs = Math.max(lastEndMs, chain.getStartAtMs() + chain.getTotalMs());
      noteNews();
    }
  }

  @Override
  public synchronized void addFigure(Figure figure) {
    history.add(figure);
    noteNews();
  }

  @Override
  public synchronized void addAlert(Alert turn) {
    alerts.merge(AlertKey.of(turn), AlertLog.Life.of(turn), AlertLog.Life::plus);
    if (alerts.size() > MOST_ALERTS) {
      AlertKey oldest = alerts.keySet().iterator().next();
      alerts.remove(
          alerts.entrySet().stream()
              .filter(alert -> AlertLog.ends(alert.getValue().last()))
              .map(Map.Entry::getKey)
              .findFirst()
              .orElse(oldest));
    }
    alertTurns++;
    version++;
  }

  @Override
  public synchronized void preview(long fromMs, List<Chain> previews) {
    List<Chain> byStart = new ArrayList<>(previews);
    byStart.removeIf(chain -> chain.getHopsCount() == 0);
    byStart.sort(Comparator.comparingLong(Chain::getStartAtMs));
    chains.replacePreviews(fromMs, byStart);
    forecast.replace(fromMs, byStart);
    hasPreviews = true;
    noteNews();
  }

  @Override
  public synchronized void chainsCompleteBefore(long timeMs) {
    if (timeMs > completeBeforeMs) {
      completeBeforeMs = timeMs;
      chains.completeBefore(timeMs);
      forecast.forgetBefore(Math.min(finalBeforeMs(), history.windowsEndMs()));
      version += timeMs == Long.MAX_VALUE ? 1 : 0;
    }
  }

  @Override
  public synchronized void warn(String about, @Nullable String message) {
    if (message == null) {
      warnings.remove(about);
    } else {
      warnings.put(about, message);
    }
  }

  /** Says, in whole sentences, what the source could not make calls of. */
  public synchronized void showUnread(List<String> sentences) {
    if (!sentences.equals(unread)) {
      unread = List.copyOf(sentences);
      version++;
    }
  }

  /** Says that what was just added is no news, because the source wrote it at this earlier time. */
  public synchronized void writtenAt(long wallMs) {
    newsAtMs = wallMs;
  }

  synchronized Status status() {
    long idleMs = Math.max(0, System.currentTimeMillis() - newsAtMs);
    return new Status(version, idleMs, List.copyOf(warnings.values()));
  }

  /** Newest first, by the ends of their roots. Each is decoded as it is read. */
  synchronized List<Chain> newest(int limit) {
    return Lists.transform(chains.newest(limit), HeldChain::chain);
  }

  /** The page's data. The source waits only while the numbers are unpacked. */
  Snapshot snapshot() throws IOException {
    PageData data = new PageData();
    data.field("source", json -> json.writeString(source));
    data.field("is_live", json -> json.writeBoolean(true));
    long shownVersion;
    List<HeldChain> held;
    List<AlertPeriod> periods;
    try (Tallies tallies = new Tallies();
        AlertLog log = new AlertLog()) {
      synchronized (this) {
        shownVersion = version;
        data.field("version", json -> json.writeNumber(version));
        data.field("has_previews", json -> json.writeBoolean(hasPreviews));
        data.field("unread", this::writeUnread);
        history.copyTo(tallies, finalBeforeMs());
        forecast.copyTo(tallies, finalBeforeMs(), history);
        alerts.values().removeIf(this::endedBeforeSpan);
        alerts.values().forEach(log::add);
        held = chains.forPage();
      }
      tallies.writeTo(data);
      periods = log.writeTo(data);
    }
    Diagnosed latest = diagnose(periods);
    latest.diagnoses().writeTo(data);
    data.field("diagnosed_share", json -> json.writeNumber(latest.share()));
    data.rows(
        Section.CHAINS,
        CHAIN_BYTES,
        held,
        (chain, json) -> ChainRow.write(ChainExcerpt.of(chain.chain()), chain.isPreview, json));
    return new Snapshot(shownVersion, data.toJson());
  }

  private void writeUnread(JsonGenerator json) throws IOException {
    json.writeStartArray();
    for (String sentence : unread) {
      json.writeString(sentence);
    }
    json.writeEndArray();
  }

  private Diagnosed diagnose(List<AlertPeriod> periods) {
    Diagnosed latest = diagnosed;
    List<HeldChain> sample;
    double share;
    long turns;
    long untilMs;
    synchronized (this) {
      if (latest != null
          && latest.alertTurns() == alertTurns
          && System.nanoTime() - latest.atNs() < DIAGNOSES_STAY_NS) {
        return latest;
      }
      sample = chains.evenSample();
      share = chains.sampledShare();
      turns = alertTurns;
      untilMs = lastEndMs;
    }
    Diagnoses diagnoses =
        new Diagnoses(periods, Lists.transform(sample, HeldChain::chain)::forEach, untilMs);
    latest = new Diagnosed(diagnoses, share, turns, System.nanoTime());
    diagnosed = latest;
    return latest;
  }

  private boolean endedBeforeSpan(AlertLog.Life alert) {
    return AlertLog.ends(alert.last()) && alert.last().getWindowEndMs() < history.startMs();
  }

  /** Charts and tables count final chains before this time, and previews from then on. */
  private long finalBeforeMs() {
    if (!hasPreviews || completeBeforeMs == Long.MAX_VALUE) {
      return Long.MAX_VALUE;
    }
    return completeBeforeMs < Long.MIN_VALUE / 2
        ? Long.MIN_VALUE
        : completeBeforeMs - Math.floorMod(completeBeforeMs, history.grainMs());
  }

  private void noteNews() {
    version++;
    newsAtMs = System.currentTimeMillis();
  }
}
