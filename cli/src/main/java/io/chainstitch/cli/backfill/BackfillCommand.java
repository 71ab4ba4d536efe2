package io.chainstitch.cli.backfill;

import io.chainstitch.cli.topics.BrokerOptions;
import io.chainstitch.options.JoinOptions;
import io.chainstitch.options.PipelineOptions;
import io.chainstitch.options.RangeOptions;
import io.chainstitch.options.RuleOptions;
import io.chainstitch.options.SourceOptions;
import io.chainstitch.options.Topic;
import io.chainstitch.options.UsageException;
import io.chainstitch.process.ExitStatus;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** {@code chainstitch backfill}. */
@Command(
    name = "backfill",
    description = {
      "Rebuilds results into another topic, from the edge topic alone, and ends.",
      "It runs in this process, and leaves the live jobs' offsets and transactions alone."
    },
    customSynopsis = "chainstitch backfill --results-topic TOPIC [OPTIONS]",
    footer = {
      "  chainstitch backfill --results-topic rebuilt",
      "  chainstitch backfill --results-topic rebuilt \\",
      "      --from 2024-05-01T12:00Z --to 2024-05-01T13:00Z",
      "  chainstitch backfill --results-topic repaired --from-calls --max-disorder 10m"
    })
public final class BackfillCommand implements Callable<Integer> {
  private static final String RESULTS_TOPIC = "--results-topic";

  @Spec private CommandSpec spec;
  @Mixin private RangeOptions range;

  @Option(
      names = "--from-calls",
      description = "Find the edges anew, from the detector's input and with its options.")
  private boolean fromCalls;

  // The jobs read and check the values of these.
  @Option(
      names = "--max-disorder",
      paramLabel = "DURATION",
      description = "How far out of order a partition's calls may be (default: the detector's).")
  @SuppressWarnings("UnusedVariable") // It is passed on as it was typed.
  private String maxDisorder = "";

  @Mixin private RuleOptions rule;
  @Mixin private SourceOptions sources;

  @Mixin private JoinOptions joins;

  @Option(
      names = "--output-format",
      paramLabel = "FORMAT",
      description = "protobuf (default) or json.")
  private String outputFormat = "protobuf";

  @Option(names = "--parallelism", paramLabel = "N", description = "Default: ${DEFAULT-VALUE}.")
  private String parallelism = "2";

  @Option(
      names = "--state-backend",
      paramLabel = "NAME",
      description = "rocksdb (default), or heap where RocksDB does not run.")
  private String backend = "rocksdb";

  @Option(
      names = "--transaction-timeout",
      paramLabel = "DURATION",
      description =
          "A killed backfill blocks its topic's readers for so long (default: ${DEFAULT-VALUE}).")
  private String transactionTimeout = "5m";

  @Mixin private BrokerOptions broker;

  @Override
  public Integer call() throws IOException, InterruptedException {
    if (!isTyped(RESULTS_TOPIC)) {
      throw new UsageException(
          "give " + RESULTS_TOPIC + " TOPIC: a topic to rebuild into, other than the live one");
    }
    for (OptionSpec option : detectorOptions()) {
      if (!fromCalls && isTyped(option.longestName())) {
        throw new UsageException(
            option.longestName()
                + " needs --from-calls: in the edge topic, the edges are found already");
      }
    }
    List<String> arguments = jobArguments();
    PipelineOptions pipeline = broker.pipeline();
    Set<String> inputs = sources.formatsByTopic(pipeline.topic(Topic.CALLS)).keySet();
    checkTarget(pipeline, inputs);
    arguments.addAll(pipeline.toArguments());
    new Backfill(arguments)
        .run(fromCalls, fromCalls ? inputs.iterator().next() : pipeline.topic(Topic.EDGES));
    return ExitStatus.DONE;
  }

  /** Those of the detector's options that a flag or the file gives. */
  private List<OptionSpec> detectorOptions() {
    Set<String> names = new HashSet<>(Set.of("--max-disorder"));
    for (Object mixin : List.of(rule, sources, joins)) {
      names.addAll(CommandSpec.forAnnotatedObject(mixin).optionsMap().keySet());
    }
    return spec.commandLine().getParseResult().matchedOptionsSet().stream()
        .filter(option -> names.contains(option.longestName()))
        .toList();
  }

  private List<String> jobArguments() {
    List<String> arguments = new ArrayList<>();
    for (OptionSpec option : detectorOptions()) {
      option
          .originalStringValues()
          .forEach(value -> arguments.add(option.longestName() + "=" + value));
    }
    arguments.addAll(List.of("--bounded", "--checkpoint-interval=1s"));
    arguments.add("--output-format=" + outputFormat);
    arguments.add("--parallelism=" + parallelism);
    arguments.add("--state-backend=" + backend);
    arguments.add("--transaction-timeout=" + transactionTimeout);
    if (range.range().hasStart()) {
      arguments.add("--from=" + range.range().fromMs());
    }
    if (range.range().hasEnd()) {
      arguments.add("--to=" + range.range().toMs());
    }
    return arguments;
  }

  /** In the live topic, every result that is rebuilt would stand twice. */
  private static void checkTarget(PipelineOptions pipeline, Set<String> inputs) {
    String target = pipeline.topic(Topic.RESULTS);
    for (Topic topic : Topic.values()) {
      if (target.equals(pipeline.name() + "." + topic.suffix())
          || (topic != Topic.RESULTS && target.equals(pipeline.topic(topic)))) {
        throw new UsageException(
            "%s is the pipeline's live %s topic; give %s another"
                .formatted(target, topic.suffix(), RESULTS_TOPIC));
      }
    }
    if (inputs.contains(target)) {
      throw new UsageException(
          "%s is a live topic of --source; give %s another".formatted(target, RESULTS_TOPIC));
    }
  }

  /** Whether the option is given, and says something other than the live jobs' file does. */
  private boolean isTyped(String name) {
    OptionSpec option = spec.commandLine().getParseResult().matchedOption(name);
    return option != null
        && !broker.fileArguments().contains(name + "=" + option.originalStringValues().get(0));
  }
}
