package io.chainstitch.cli.diagnose;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import com.google.protobuf.Message;
import io.chainstitch.analytics.DirectAnalytics;
import io.chainstitch.analytics.alerts.AlertRule;
import io.chainstitch.analytics.figures.FigureSettings;
import io.chainstitch.call.Call;
import io.chainstitch.cli.input.CallFiles;
import io.chainstitch.cli.input.InputOptions;
import io.chainstitch.cli.output.OutputFile;
import io.chainstitch.cli.output.ProgressLine;
import io.chainstitch.cli.rules.RulesCommand;
import io.chainstitch.cli.sort.ExternalSort;
import io.chainstitch.cli.topics.BrokerOptions;
import io.chainstitch.cli.topics.RecordDecoder;
import io.chainstitch.cli.topics.TopicReader;
import io.chainstitch.formatter.RecordKind;
import io.chainstitch.json.ProtoJson;
import io.chainstitch.link.DirectLinker;
import io.chainstitch.options.AnalyticsOptions;
import io.chainstitch.options.Converters;
import io.chainstitch.options.PipelineOptions;
import io.chainstitch.options.RuleOptions;
import io.chainstitch.options.Topic;
import io.chainstitch.options.UsageException;
import io.chainstitch.page.AlertPeriod;
import io.chainstitch.process.ExitStatus;
import io.chainstitch.proto.AlertWire.Alert;
import io.chainstitch.proto.ChainWire.Chain;
import io.chainstitch.proto.DiagnosisWire.Diagnosis;
import io.chainstitch.text.SafeText;
import io.chainstitch.text.Suggestions;
import io.chainstitch.time.TimeRange;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code chainstitch diagnose}. */
@Command(
    name = "diagnose",
    description = {
      "Says which host made a period slow, or made it fail.",
      "It compares the chains of the period with those outside it, from files or else from a"
          + " pipeline's topics."
    },
    footer = {
      "  chainstitch diagnose examples/incident.csv \\",
      "      --from 2024-05-01T12:01:20Z --to 2024-05-01T12:02:02Z",
      "  chainstitch diagnose --alert slow-gateway --context 30m",
      "  chainstitch diagnose calls.csv --rules rules.yaml --alert slow-gateway --json"
    })
public final class DiagnoseCommand implements Callable<Integer> {
  @Parameters(paramLabel = "FILE", description = InputOptions.FILES)
  private List<Path> files = List.of();

  @Option(
      names = "--from",
      paramLabel = "TIME",
      converter = Converters.Instant.class,
      description = "The start of the period: epoch milliseconds, or ISO-8601.")
  private long fromMs = Long.MIN_VALUE;

  @Option(
      names = "--to",
      paramLabel = "TIME",
      converter = Converters.Instant.class,
      description = "Its end (default: the last call).")
  private long toMs = Long.MAX_VALUE;

  @Option(
      names = "--alert",
      paramLabel = "RULE",
      description =
          "Takes the period from this rule's latest alert; with --from or --to, from the latest"
              + " that starts between them.")
  private @Nullable String alertRule;

  @Option(
      names = "--subject",
      paramLabel = "NAME",
      description = "Only an alert on this host, service, or link like 'web -> db'.")
  private @Nullable String subject;

  @Option(
      names = "--rules",
      paramLabel = "FILE",
      description = "With files, the rules that --alert is one of.")
  private @Nullable Path rules;

  @Option(
      names = "--context",
      paramLabel = "DURATION",
      converter = Converters.PositiveDuration.class,
      description = "Compares with only so long before and after the period (default: all).")
  private long contextMs;

  @Option(names = "--json", description = "Prints one JSON object.")
  private boolean json;

  @Mixin private ModelOptions modelOptions;
  @Mixin private InputOptions input;
  @Mixin private RuleOptions rule;
  @Mixin private AnalyticsOptions windows;
  @Mixin private BrokerOptions broker;

  @Override
  public Integer call() throws InterruptedException {
    check();
    ModelClient model = modelOptions.client();
    TimeRange period = new TimeRange(fromMs, toMs);
    AlertFinder finder = alertRule == null ? null : new AlertFinder(alertRule, subject, period);
    int status;
    Diagnosis diagnosis;
    try (ProgressLine progress = new ProgressLine();
        ChainStore chains = new ChainStore()) {
      status = files.isEmpty() ? readAlerts(finder, progress) : readFiles(chains, finder, progress);
      progress.hide();
      AlertPeriod found = finder == null ? null : finder.result();
      period = found == null ? period : found.period();
      TimeRange context = contextMs == 0 ? TimeRange.ALL : period.widenedBy(contextMs);
      if (files.isEmpty()) {
        status = Math.max(status, readChains(chains, context, progress));
        progress.hide();
      }
      diagnosis = chains.diagnose(period, context, found == null ? null : found.alert());
    }
    try (OutputFile out = OutputFile.open(OutputFile.STANDARD_OUTPUT)) {
      print(diagnosis, model, out);
      out.commit();
    }
    return status;
  }

  private void check() {
    if (alertRule == null && fromMs == Long.MIN_VALUE && toMs == Long.MAX_VALUE) {
      throw new UsageException("name the period: --from TIME --to TIME, or --alert RULE");
    }
    if (fromMs >= toMs) {
      throw new UsageException("--from must be earlier than --to");
    }
    if (alertRule == null && (subject != null || rules != null)) {
      throw new UsageException("--subject and --rules need --alert RULE");
    }
    if (alertRule != null && files.isEmpty() != (rules == null)) {
      throw new UsageException(
          files.isEmpty()
              ? "--rules is for files; a pipeline's alerts are read from its topic"
              : "files hold no alerts: add --rules FILE, with the rule that --alert names");
    }
  }

  private int readFiles(ChainStore chains, @Nullable AlertFinder finder, ProgressLine progress) {
    List<AlertRule> named = rules == null ? List.of() : ruleOfAlert(rules);
    try (CallFiles calls = input.open(files);
        ExternalSort<Call> sorted = read(calls, progress)) {
      if (finder == null) {
        chains.addAll(calls.noting(sorted), rule.rule());
      } else {
        DirectAnalytics analytics =
            new DirectAnalytics(
                rule.rule(),
                FigureSettings.of(windows),
                named,
                chains::add,
                figure -> {},
                finder::add);
        DirectLinker.link(rule.rule(), calls.noting(sorted), analytics::add);
        analytics.finish();
      }
      return calls.finish();
    }
  }

  private ExternalSort<Call> read(CallFiles calls, ProgressLine progress) {
    progress.show("building chains", calls::accepted);
    return calls.sorted(rule);
  }

  private List<AlertRule> ruleOfAlert(Path file) {
    String name = requireNonNull(alertRule);
    List<AlertRule> all = RulesCommand.read(file);
    List<String> names = all.stream().map(AlertRule::name).toList();
    if (!names.contains(name)) {
      throw new UsageException(
          file + " has no rule " + SafeText.quote(name) + Suggestions.didYouMean(name, names));
    }
    return List.of(all.get(names.indexOf(name)));
  }

  private int readAlerts(@Nullable AlertFinder finder, ProgressLine progress) {
    return finder == null
        ? ExitStatus.DONE
        : read(Topic.ALERTS, progress, turn -> finder.add((Alert) turn));
  }

  private int readChains(ChainStore chains, TimeRange context, ProgressLine progress) {
    return read(
        Topic.CHAINS,
        progress,
        message -> {
          if (message instanceof Chain chain && context.contains(chain.getStartAtMs())) {
            chains.add(chain);
          }
        });
  }

  private int read(Topic topic, ProgressLine progress, Consumer<Message> messages) {
    PipelineOptions pipeline = broker.pipeline();
    progress.show("reading " + pipeline.topic(topic));
    try (TopicReader reader = TopicReader.open(pipeline, topic)) {
      RecordDecoder decoder = new RecordDecoder(RecordKind.valueOf(topic.name()));
      reader.readCommitted(record -> decoder.decode(record).ifPresent(messages));
      return decoder.reportSkipped() ? ExitStatus.SOME_REJECTED : ExitStatus.DONE;
    }
  }

  private void print(Diagnosis diagnosis, @Nullable ModelClient model, OutputFile out)
      throws InterruptedException {
    if (model != null && modelOptions.dryRun) {
      ProgressLine.println("nothing was sent; this is the body of a POST to " + model.address());
      out.write(model.requestFor(diagnosis));
      out.write('\n');
    } else if (json) {
      Diagnosis.Builder whole = diagnosis.toBuilder();
      if (model != null) {
        model.reportOn(diagnosis).ifPresent(whole::setModelReport);
      }
      out.write(ProtoJson.toJson(whole.build()));
      out.write('\n');
    } else {
      out.write(DiagnosisText.of(diagnosis).getBytes(UTF_8));
      if (model != null) {
        out.flush();
        model
            .reportOn(diagnosis)
            .ifPresent(
                report ->
                    out.write(DiagnosisText.ofModelReport(model.model, report).getBytes(UTF_8)));
      }
    }
  }
}
