package io.chainstitch.cli.live;

import io.chainstitch.analytics.DirectAnalytics;
import io.chainstitch.analytics.alerts.AlertRule;
import io.chainstitch.analytics.figures.FigureSettings;
import io.chainstitch.call.Call;
import io.chainstitch.cli.export.DirectExportOptions;
import io.chainstitch.cli.export.DirectExports;
import io.chainstitch.cli.input.CallFiles;
import io.chainstitch.cli.input.InputOptions;
import io.chainstitch.cli.inventory.KubernetesOptions;
import io.chainstitch.cli.output.ProgressLine;
import io.chainstitch.cli.rules.AlertLines;
import io.chainstitch.cli.rules.RulesCommand;
import io.chainstitch.export.api.Feed;
import io.chainstitch.kubernetes.ClusterWatch;
import io.chainstitch.live.capture.OwnTraffic;
import io.chainstitch.live.capture.Tcpdump;
import io.chainstitch.live.watch.Linking;
import io.chainstitch.live.watch.Watch;
import io.chainstitch.options.AnalyticsOptions;
import io.chainstitch.options.ConfigFile;
import io.chainstitch.options.Converters;
import io.chainstitch.options.RuleOptions;
import io.chainstitch.page.LiveStore;
import io.chainstitch.page.PageServer;
import io.chainstitch.page.Screen;
import io.chainstitch.proto.AlertWire.Alert;
import io.chainstitch.proto.ChainWire.Chain;
import io.chainstitch.proto.FigureWire.Figure;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** Wires an input, a {@link Watch}, the page and the exports together. */
@Command(
    name = "watch",
    description = {
      "Shows the chains of live traffic on a page, with no Kafka or Flink.",
      "When its input ends, the page stays until the command is stopped."
    },
    footer = {
      "  chainstitch watch --interface any",
      "  chainstitch watch examples/shop.pcap --input-format pcap",
      "  tail -F access.log | chainstitch watch - --input-format nginx --rules rules.yaml"
    })
public final class WatchCommand implements Callable<Integer> {
  private static final long PAUSE_MS = 250;
  private static final long CAPTURE_DISORDER_MS = 5_000;
  private static final long RECORD_DISORDER_MS = 30_000;

  @Parameters(arity = "0..*", paramLabel = "FILE", description = InputOptions.FILES)
  private @Nullable List<Path> files;

  @Mixin private InterfaceOptions capture;
  @Mixin private PageOptions page;

  @Option(names = "--rules", paramLabel = "FILE", description = "Alerts by these rules.")
  private @Nullable Path rules;

  @Option(
      names = "--max-disorder",
      paramLabel = "DURATION",
      converter = Converters.Duration.class,
      description =
          "How far out of order records may come (default: 30s, or 5s from an interface).")
  private @Nullable Long disorderMs;

  @Mixin private InputOptions input;
  @Mixin private KubernetesOptions kubernetes;
  @Mixin private RuleOptions rule;
  @Mixin private AnalyticsOptions windows;
  @Mixin private DirectExportOptions exportOptions;

  @Option(
      names = ConfigFile.OPTION,
      paramLabel = "FILE.yaml",
      description = "The jobs' file of options, for those that apply here. Flags win.")
  @Nullable Path config;

  @Override
  public Integer call() throws IOException, InterruptedException {
    capture.checkAgainst(files);
    List<AlertRule> alertRules = rules == null ? List.of() : RulesCommand.read(rules);
    LiveStore screen = new LiveStore(files == null ? capture.name() : InputOptions.title(files));
    try (ClusterWatch cluster = kubernetes.open();
        DirectExports exports = exportOptions.openLive();
        Tcpdump tcpdump = capture.open();
        CallFiles records = open(tcpdump);
        PageServer server = page.serve(screen)) {
      ProgressLine.println("The page is at " + server.url());
      Watch watch = newWatch(alertRules, records, cluster, exports, screen);
      Reading reading = new Reading(() -> read(records, watch, server.port()), tcpdump);
      Runnable endInput = () -> Optional.ofNullable(tcpdump).ifPresent(Tcpdump::close);
      int status;
      try (Stopping stopping =
          new Stopping(endInput, () -> ProgressLine.println(watch.summary()))) {
        while (!reading.hasEnded() && !(stopping.isAsked() && tcpdump == null)) {
          if (!watch.step(System.currentTimeMillis())) {
            Thread.sleep(PAUSE_MS);
          }
          exports.nudge();
          warn(screen, records, tcpdump, cluster, exports);
        }
        watch.finish(System.currentTimeMillis());
        warn(screen, records, tcpdump, cluster, exports);
        screen.warn("input", "The input has ended, so nothing more will come.");
        status = exports.finish(records.finish());
        if (stopping.isAsked()) {
          return status;
        }
        reading.check();
      }
      ProgressLine.println("The input has ended. The page stays until you stop this command.");
      Thread.currentThread().join();
      return status;
    }
  }

  private CallFiles open(@Nullable Tcpdump tcpdump) {
    return tcpdump == null
        ? input.open(Objects.requireNonNull(files))
        : input.openCapture("the capture", tcpdump.packets());
  }

  private Watch newWatch(
      List<AlertRule> alertRules,
      CallFiles records,
      @Nullable ClusterWatch cluster,
      DirectExports exports,
      Screen screen) {
    UnaryOperator<Call> names =
        cluster == null ? call -> call : cluster.names().linkingVirtualAddresses();
    Consumer<Chain> chains = chain -> exports.add(Feed.CHAINS, chain);
    Consumer<Figure> figures = figure -> exports.add(Feed.FIGURES, figure);
    Consumer<Alert> alerts = alert -> exports.add(Feed.ALERTS, alert);
    return new Watch(
        new Linking(rule.rule(), input.joins(), records.inventory(), names),
        Objects.requireNonNullElse(
            disorderMs, files == null ? CAPTURE_DISORDER_MS : RECORD_DISORDER_MS),
        new DirectAnalytics(
            rule.rule(),
            FigureSettings.of(windows),
            alertRules,
            chains.andThen(screen::addChain),
            figures.andThen(screen::addFigure),
            alerts.andThen(screen::addAlert).andThen(AlertLines::show)),
        exports::add,
        screen);
  }

  /** A file or a pipe can wait for its reader. An interface cannot. */
  private void read(CallFiles records, Watch watch, int pagePort) {
    OwnTraffic own = OwnTraffic.ofServer(pagePort);
    records.stream(
        call -> {
          if (call.details().hasWireId() && own.includes(call)) {
            return;
          }
          if (files == null) {
            watch.offer(call);
          } else {
            watch.put(call, null);
          }
        },
        span -> watch.put(span.call(), span));
  }

  private static void warn(
      LiveStore screen,
      CallFiles records,
      @Nullable Tcpdump tcpdump,
      @Nullable ClusterWatch cluster,
      DirectExports exports) {
    screen.showUnread(records.losses().sentences());
    warn(
        screen,
        "kernel",
        tcpdump == null ? 0 : tcpdump.dropped(),
        "The kernel has dropped %,d packets, so calls are missing. Capture less, with --filter.");
    warn(
        screen,
        "rejected",
        records.rejected(),
        "%,d records were rejected. The terminal says why.");
    warn(
        screen,
        "export",
        exports.dropped(),
        "%,d records were not exported, because a destination was behind.");
    screen.warn(
        "kubernetes",
        cluster == null || cluster.isCurrent()
            ? null
            : "Kubernetes does not answer, so names may be out of date.");
  }

  private static void warn(Screen screen, String about, long count, String format) {
    screen.warn(about, count == 0 ? null : format.formatted(count));
  }
}
