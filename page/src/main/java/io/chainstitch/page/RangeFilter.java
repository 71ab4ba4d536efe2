package io.chainstitch.page;

import io.chainstitch.proto.AlertWire.Alert;
import io.chainstitch.proto.ChainWire.Chain;
import io.chainstitch.proto.FigureWire.Figure;
import io.chainstitch.time.TimeRange;
import java.time.Instant;
import java.util.HashMap;
import java.util.Locale;
import java.util.LongSummaryStatistics;
import java.util.Map;

/**
 * Passes on what belongs to a range of time: the chains whose root ended in it, the windows that
 * overlap it, and the alerts that were open during it.
 */
public final class RangeFilter {
  private final TimeRange range;
  private final Report report;
  private final Map<AlertKey, Alert> openBeforeRange = new HashMap<>();
  private final LongSummaryStatistics offeredMs = new LongSummaryStatistics();
  private long chains;
  private long figures;
  private long alertTurns;

  public RangeFilter(TimeRange range, Report report) {
    this.range = range;
    this.report = report;
  }

  public void add(Chain chain) {
    long endMs = chain.getStartAtMs() + chain.getTotalMs();
    offeredMs.accept(endMs);
    if (range.contains(endMs)) {
      chains += chain.getPart() == 0 ? 1 : 0;
      report.addChain(chain);
    }
  }

  public void add(Figure figure) {
    if (figure.getWindowEndMs() > range.fromMs() && figure.getWindowStartMs() < range.toMs()) {
      figures++;
      report.addFigure(figure);
    }
  }

  /** The turns of one alert must come in order, as they do from the partition that holds them. */
  public void add(Alert turn) {
    if (turn.getWindowEndMs() > range.fromMs()) {
      if (turn.getWindowStartMs() < range.toMs()) {
        pass(turn);
      }
    } else if (AlertLog.ends(turn)) {
      openBeforeRange.remove(AlertKey.of(turn));
    } else {
      openBeforeRange.put(AlertKey.of(turn), turn);
    }
  }

  /** An alert sends nothing while its level stays, so one may span the range without a turn. */
  public void finish() {
    openBeforeRange.values().forEach(this::pass);
  }

  /** What was passed on, and if nothing was, the likely cause. */
  public String summary() {
    if (chains + figures > 0) {
      return String.format(
          Locale.ROOT,
          "from %,d chains, %,d figures and %,d alert messages.",
          chains,
          figures,
          alertTurns);
    }
    return offeredMs.getCount() == 0
        ? "with no calls in it: no chain is committed yet. Is the analytics job running?"
        : "with no calls in it: the topic's chains end from %s to %s, and none in the range."
            .formatted(
                Instant.ofEpochMilli(offeredMs.getMin()), Instant.ofEpochMilli(offeredMs.getMax()));
  }

  private void pass(Alert turn) {
    alertTurns++;
    report.addAlert(turn);
  }
}
