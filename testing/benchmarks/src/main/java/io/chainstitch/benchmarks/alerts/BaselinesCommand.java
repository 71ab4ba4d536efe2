package io.chainstitch.benchmarks.alerts;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.chainstitch.analytics.alerts.AlertRule;
import io.chainstitch.analytics.alerts.DirectAlerts;
import io.chainstitch.analytics.alerts.RuleFile;
import io.chainstitch.analytics.figures.FigureSettings;
import io.chainstitch.analytics.figures.Partial;
import io.chainstitch.analytics.figures.Subject;
import io.chainstitch.analytics.figures.Window;
import io.chainstitch.bytes.ByteWriter;
import io.chainstitch.proto.FigureWire.Figure;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.PrintWriter;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.Callable;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** Measures the state of a daily baseline, as it fills and after it is full. */
@Command(
    name = "baselines",
    mixinStandardHelpOptions = true,
    description = "Prints the bytes of state of one daily rule, week by week.")
public final class BaselinesCommand implements Callable<Integer> {
  private static final long WEEK_MS = 7 * 86_400_000L;

  /** One for each slot of the baseline: the fewest windows that fill it. */
  private static final long WINDOW_MS = 600_000;

  private static final String RULE =
      "{name: slow-service, figure: p95_ms, baseline: daily, thresholds: {warning: 3x}}";

  @Option(names = "--subjects", paramLabel = "N", description = "Hosts (default: 10000).")
  private int subjects = 10_000;

  @Option(names = "--weeks", paramLabel = "N", description = "Weeks of traffic (default: 4).")
  private int weeks = 4;

  @Spec private CommandSpec spec;

  @Override
  public Integer call() throws IOException {
    FigureSettings settings = new FigureSettings(WINDOW_MS, 1, WINDOW_MS);
    List<AlertRule> rules =
        RuleFile.read("the rule", new ByteArrayInputStream(RULE.getBytes(UTF_8)));
    DirectAlerts alerts = new DirectAlerts(settings, rules, alert -> {});
    Map<Integer, List<String>> hostsByShard =
        IntStream.range(0, subjects)
            .mapToObj(n -> "10.0." + n / 256 + "." + n % 256)
            .collect(Collectors.groupingBy(host -> Subject.host(host).shard()));
    Random random = new Random(1);
    PrintWriter out = spec.commandLine().getOut();
    for (long endMs = WINDOW_MS; endMs <= weeks * WEEK_MS; endMs += WINDOW_MS) {
      Window window = settings.windowHolding(endMs - 1);
      hostsByShard.forEach(
          (shard, hosts) ->
              alerts.add(Partial.ofReadings(window, shard, figuresOf(hosts, random))));
      if (endMs % WEEK_MS == 0) {
        long bytes = alerts.stateBytes();
        out.printf(
            Locale.ROOT,
            "week %d: %,d bytes, %,d for each subject%n",
            endMs / WEEK_MS,
            bytes,
            bytes / subjects);
        out.flush();
      }
    }
    return 0;
  }

  private static byte[] figuresOf(List<String> hosts, Random random) {
    ByteWriter out = new ByteWriter();
    for (String host : hosts) {
      Figure.Builder figure = Figure.newBuilder().setDstIp(host).setCalls(100);
      out.writeBytes(figure.setP95Ms(100 + random.nextInt(100)).build().toByteArray());
    }
    return out.toByteArray();
  }
}
