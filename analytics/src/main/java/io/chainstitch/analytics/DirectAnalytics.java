package io.chainstitch.analytics;

import io.chainstitch.analytics.alerts.AlertRule;
import io.chainstitch.analytics.alerts.DirectAlerts;
import io.chainstitch.analytics.alerts.DirectSuspects;
import io.chainstitch.analytics.chain.DirectChains;
import io.chainstitch.analytics.figures.DirectFigures;
import io.chainstitch.analytics.figures.FigureSettings;
import io.chainstitch.analytics.figures.Partial;
import io.chainstitch.link.LinkedCall;
import io.chainstitch.link.Rule;
import io.chainstitch.proto.AlertWire.Alert;
import io.chainstitch.proto.ChainWire.Chain;
import io.chainstitch.proto.FigureWire.Figure;
import java.util.List;
import java.util.function.Consumer;

/** What {@link AnalyticsJob} writes, from the same code in one thread, with no Flink or Kafka. */
public final class DirectAnalytics {
  private final DirectChains chains;
  private final DirectFigures figures;
  private final DirectAlerts alerts;
  private final DirectSuspects suspects;

  /** The rule is the one that the results are linked by. */
  public DirectAnalytics(
      Rule rule,
      FigureSettings settings,
      List<AlertRule> alertRules,
      Consumer<Chain> chainsOut,
      Consumer<Figure> figuresOut,
      Consumer<Alert> alertsOut) {
    boolean sampled = alertRules.stream().anyMatch(AlertRule::namesSuspect);
    suspects = new DirectSuspects(alertsOut);
    alerts = new DirectAlerts(settings, alertRules, suspects::add);
    figures =
        new DirectFigures(
            sampled ? settings.withChainSamples() : settings, figuresOut, this::route);
    chains = new DirectChains(rule, chainsOut.andThen(figures::add));
  }

  /** Takes a result. Results must come in order of their ends, as the direct linker gives them. */
  public void add(LinkedCall result) {
    figures.add(result.received());
    chains.add(result);
    figures.chainsCompleteBefore(chains.completeBeforeMs());
  }

  /**
   * Every result that ended before this time has been added. A live stream needs that in a lull.
   */
  public void advanceTo(long sealedBeforeMs) {
    figures.closeCallsThrough(sealedBeforeMs - 1);
    alerts.judgeThrough(sealedBeforeMs);
    chains.advanceTo(sealedBeforeMs);
    figures.chainsCompleteBefore(chains.completeBeforeMs());
  }

  public DirectChains chains() {
    return chains;
  }

  /** Gives all that is still held. */
  public void finish() {
    chains.finish();
    figures.finish();
    alerts.finish();
    suspects.finish();
  }

  private void route(Partial partial) {
    if (partial.isSample()) {
      suspects.add(partial);
    } else {
      alerts.add(partial);
    }
  }
}
