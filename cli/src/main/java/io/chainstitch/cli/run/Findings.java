package io.chainstitch.cli.run;

import io.chainstitch.analytics.alerts.AlertRule;
import io.chainstitch.analytics.alerts.DirectAlerts;
import io.chainstitch.analytics.chain.SureLinks;
import io.chainstitch.analytics.figures.FigureSettings;
import io.chainstitch.cli.export.DirectExports;
import io.chainstitch.cli.output.OutputFiles;
import io.chainstitch.cli.output.ProgressLine;
import io.chainstitch.cli.rules.AlertLines;
import io.chainstitch.cli.rules.IdleRules;
import io.chainstitch.cli.rules.RulesCommand;
import io.chainstitch.export.api.Feed;
import io.chainstitch.options.UsageException;
import io.chainstitch.page.Report;
import io.chainstitch.proto.AlertWire.Alert;
import io.chainstitch.proto.ChainWire.Chain;
import io.chainstitch.proto.FigureWire.Figure;
import io.chainstitch.proto.Wire;
import java.io.IOException;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Collects chains, figures and alerts in any order, and writes those that were asked for. */
final class Findings implements AutoCloseable {
  private final FindingsOptions options;
  private final DirectExports exports;
  private final List<AlertRule> rules;
  private final IdleRules idleRules;
  private final SureLinks sureLinks = new SureLinks();
  private final SortedMessages<Chain> chains = SortedMessages.ofChains();
  private final SortedMessages<Figure> figures = SortedMessages.ofFigures();
  private final SortedMessages<Alert> alerts = SortedMessages.ofAlerts();
  private final @Nullable Report report;

  /** Reads the rules now, so that a slip in them shows before a long run and not after. */
  Findings(FindingsOptions options, String source, DirectExports exports) {
    if (options.alerts != null && options.rules == null) {
      throw new UsageException("--alerts needs --rules FILE: with no rules there are no alerts");
    }
    this.options = options;
    this.exports = exports;
    rules = options.rules == null ? List.of() : RulesCommand.read(options.rules);
    idleRules = new IdleRules(rules);
    report = options.report == null ? null : new Report(source);
  }

  List<AlertRule> rules() {
    return rules;
  }

  /** Whether anything is wanted but chains. */
  boolean needsFigures() {
    return options.metrics != null
        || report != null
        || !rules.isEmpty()
        || exports.wants(Feed.FIGURES, Feed.ALERTS);
  }

  FigureSettings settings() {
    return FigureSettings.of(options.windows);
  }

  void addChain(Chain chain) {
    sureLinks.add(chain);
    exports.add(Feed.CHAINS, chain);
    if (options.chains != null) {
      chains.add(chain);
    }
    if (report != null) {
      report.addChain(chain);
    }
  }

  void addFigure(Figure figure) {
    idleRules.add(figure);
    exports.add(Feed.FIGURES, figure);
    if (options.metrics != null) {
      figures.add(figure);
    }
    if (report != null) {
      report.addFigure(figure);
    }
  }

  void addAlert(Alert alert) {
    alerts.add(alert);
    if (report != null) {
      report.addAlert(alert);
    }
  }

  /** A file's bad rows have no time and reach no job, so rules see them all at one moment. */
  void judgeRejects(long count, long atMs) {
    if (count > 0) {
      DirectAlerts judge = new DirectAlerts(settings(), rules, this::addAlert);
      judge.add(Wire.Tally.newBuilder().setAtMs(atMs).setRejects(count).build());
      judge.finish();
    }
  }

  void writeTo(OutputFiles files) throws IOException {
    if (options.chains != null) {
      chains.writeJsonLines(files.get(options.chains));
    }
    if (options.metrics != null) {
      figures.writeJsonLines(files.get(options.metrics));
    }
    if (options.report != null && report != null) {
      report.write(files.get(options.report));
    }
    if (options.alerts != null) {
      alerts.writeJsonLines(files.get(options.alerts));
    } else {
      alerts.forEach(AlertLines::show);
    }
    alerts.forEach(alert -> exports.add(Feed.ALERTS, alert));
    if (!sureLinks.isEmpty()) {
      ProgressLine.println(sureLinks.line());
    }
    idleRules.warnings().forEach(ProgressLine::println);
  }

  long alertsStarted() {
    long started = 0;
    for (Alert alert : alerts) {
      started += alert.getState().equals("started") ? 1 : 0;
    }
    return started;
  }

  @Override
  public void close() {
    chains.close();
    figures.close();
    alerts.close();
    if (report != null) {
      report.close();
    }
  }
}
