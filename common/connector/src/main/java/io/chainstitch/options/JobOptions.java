package io.chainstitch.options;

import com.google.common.collect.MutableClassToInstanceMap;
import io.chainstitch.link.Rule;
import io.chainstitch.time.Durations;
import io.chainstitch.time.TimeRange;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.Option;

/** The options that all jobs share, and the way to those that one job has for itself. */
@Command(
    name = "flink run JOB.jar",
    sortOptions = false,
    abbreviateSynopsis = true,
    usageHelpWidth = 100)
public final class JobOptions {
  /** How a job writes its messages. */
  public enum OutputFormat {
    PROTOBUF,
    JSON
  }

  /** Where a job keeps its state between checkpoints. */
  public enum Backend {
    ROCKSDB,
    HEAP
  }

  private static final int MAX_KEY_GROUPS = 32_768;
  private static final long MIN_CHECKPOINT_INTERVAL_MS = 10;

  @Mixin private PipelineOptions pipeline;

  @Option(
      names = "--max-disorder",
      paramLabel = "DURATION",
      converter = Converters.Duration.class,
      description =
          "How far out of order a partition's calls may be (default: 30s, or 2m with a skywalking source).")
  private @Nullable Long maxDisorderMs;

  @Option(
      names = "--idle-after",
      paramLabel = "DURATION",
      converter = Converters.DurationOrOff.class,
      description =
          "A partition silent for so long stops holding results back (default: 60s; or off).")
  private long idleAfterMs = 60_000;

  @Option(
      names = "--output-format",
      paramLabel = "FORMAT",
      description = "protobuf (default) or json.")
  private OutputFormat outputFormat = OutputFormat.PROTOBUF;

  @Option(
      names = "--checkpoint-interval",
      paramLabel = "DURATION",
      converter = Converters.PositiveDuration.class,
      description = "Output is committed this often (default: 10s).")
  private long checkpointIntervalMs = 10_000;

  @Option(
      names = "--checkpoint-dir",
      paramLabel = "URI",
      description = "Default: the cluster's state.checkpoints.dir.")
  private @Nullable String checkpointDir;

  @Option(
      names = "--state-backend",
      paramLabel = "NAME",
      description = "rocksdb (default), or heap where RocksDB does not run.")
  private Backend backend = Backend.ROCKSDB;

  @Option(
      names = "--parallelism",
      paramLabel = "N",
      converter = Converters.Count.class,
      description = "Default: Flink's.")
  private @Nullable Integer parallelism;

  @Option(
      names = "--key-groups",
      paramLabel = "N",
      converter = Converters.Count.class,
      description =
          "Shards of state, and the highest parallelism; fixed once there is state (default: 120).")
  private int keyGroups = 120;

  @Option(
      names = "--transaction-timeout",
      paramLabel = "DURATION",
      converter = Converters.PositiveDuration.class,
      description = "The longest outage that loses no output (default: 15m).")
  private long transactionTimeoutMs = 900_000;

  @Option(
      names = "--accept-lost-transactions",
      description = "Go on after a restore that finds output lost to that timeout.")
  private boolean acceptLostTransactions;

  @Option(
      names = "--start-afresh",
      description = "Start without saved state, though an earlier run held calls. Those are lost.")
  private boolean startAfresh;

  @Option(
      names = "--accept-repeats",
      description = "Restore state that is not the newest, and write again what was written since.")
  private boolean acceptRepeats;

  @Option(
      names = "--bounded",
      description =
          "Read the input from its start to its present end, commit, and finish. Implied by --from and --to.")
  private boolean bounded;

  @Mixin private RangeOptions range;

  @Option(
      names = ConfigFile.OPTION,
      paramLabel = "FILE.yaml",
      description = "Options as keys without the dashes. Flags win.")
  private @Nullable Path config;

  @Option(
      names = {"-h", "--help"},
      usageHelp = true,
      description = "Show this.")
  private boolean help;

  private final String[] args;
  private final MutableClassToInstanceMap<Object> ownByType = MutableClassToInstanceMap.create();

  private JobOptions(String... args) {
    this.args = args.clone();
  }

  /** Reads arguments for several jobs at once, each of which will take its own. */
  public static JobOptions parse(String... args) {
    return parse(EveryJob.class, args);
  }

  /**
   * Reads one job's arguments and the file that they name, or throws {@link UsageException}.
   *
   * @param own the job's own options: a class with picocli's annotations
   */
  public static JobOptions parse(Class<?> own, String... args) {
    JobOptions options = new JobOptions(args);
    CommandLine parser = options.parserWith(create(own));
    Arguments.parse(parser, ConfigFile.expand(parser.getCommandSpec(), args));
    if (!options.help) {
      options.check();
    }
    return options;
  }

  /** The help of a job whose own options are in this class. */
  public static String usage(Class<?> own) {
    return new JobOptions().parserWith(create(own)).getUsageMessage(CommandLine.Help.Ansi.OFF);
  }

  /** A group of options, set from the same arguments and file. */
  public <T> T own(Class<T> group) {
    T own = ownByType.getInstance(group);
    if (own == null) {
      own = create(group);
      CommandLine parser = new JobOptions().parserWith(own).setUnmatchedArgumentsAllowed(true);
      Arguments.parse(parser, ConfigFile.expand(parser.getCommandSpec(), args));
      ownByType.putInstance(group, own);
    }
    return own;
  }

  /** Those of the arguments that a job with these groups of its own takes. */
  public List<String> argumentsFor(List<Class<?>> groups) {
    Set<String> taken =
        new HashSet<>(CommandSpec.forAnnotatedObject(new JobOptions()).optionsMap().keySet());
    groups.forEach(
        group -> taken.addAll(CommandSpec.forAnnotatedObject(group).optionsMap().keySet()));
    List<String> arguments = new ArrayList<>();
    for (OptionSpec option : parserOfEveryJob().parseArgs(args).matchedOptionsSet()) {
      if (taken.contains(option.longestName())) {
        option
            .originalStringValues()
            .forEach(value -> arguments.add(option.longestName() + "=" + value));
      }
    }
    return arguments;
  }

  static CommandLine parserOfEveryJob() {
    return new JobOptions().parserWith(new EveryJob());
  }

  private CommandLine parserWith(Object own) {
    CommandLine parser = Arguments.parserFor(this);
    parser.getCommandSpec().addMixin("own", CommandSpec.forAnnotatedObjectLenient(own));
    return parser;
  }

  private static <T> T create(Class<T> group) {
    try {
      return CommandLine.defaultFactory().create(group);
    } catch (Exception e) {
      throw new IllegalStateException(group + " needs a constructor without arguments", e);
    }
  }

  public PipelineOptions pipeline() {
    return pipeline;
  }

  public Rule rule() {
    return own(RuleOptions.class).rule();
  }

  public AnalyticsOptions analytics() {
    return own(AnalyticsOptions.class);
  }

  public TimeRange range() {
    return range.range();
  }

  public boolean bounded() {
    return bounded || range().hasStart() || range().hasEnd();
  }

  public long maxDisorderMs() {
    return maxDisorderMs == null ? 30_000 : maxDisorderMs;
  }

  /** Of the detector's input. SkyWalking's agent sends a segment only when its last span ends. */
  public long callDisorderMs() {
    boolean segments = own(SourceOptions.class).formatsByTopic("").containsValue("skywalking");
    return maxDisorderMs == null && segments ? 120_000 : maxDisorderMs();
  }

  /** {@link Long#MAX_VALUE} when it is off. */
  public long idleAfterMs() {
    return idleAfterMs;
  }

  public OutputFormat outputFormat() {
    return outputFormat;
  }

  public long checkpointIntervalMs() {
    return checkpointIntervalMs;
  }

  public @Nullable String checkpointDir() {
    return checkpointDir;
  }

  public Backend backend() {
    return backend;
  }

  public @Nullable Integer parallelism() {
    return parallelism;
  }

  public int keyGroups() {
    return keyGroups;
  }

  /** From the option, unless the Kafka property itself is given. */
  public long transactionTimeoutMs() {
    String property = pipeline.clientProperties().getProperty("transaction.timeout.ms");
    if (property != null && !property.trim().matches("\\d{1,10}")) {
      throw new UsageException("--kafka transaction.timeout.ms must be a number of milliseconds");
    }
    return property == null ? transactionTimeoutMs : Long.parseLong(property.trim());
  }

  public boolean acceptLostTransactions() {
    return acceptLostTransactions;
  }

  public boolean startAfresh() {
    return startAfresh;
  }

  public boolean acceptRepeats() {
    return acceptRepeats;
  }

  /** The file that some of these options came from. */
  public @Nullable Path config() {
    return config;
  }

  public boolean helpRequested() {
    return help;
  }

  private void check() {
    if (keyGroups > MAX_KEY_GROUPS) {
      throw new UsageException("--key-groups can be at most " + MAX_KEY_GROUPS);
    }
    if (checkpointIntervalMs < MIN_CHECKPOINT_INTERVAL_MS) {
      throw new UsageException(
          "--checkpoint-interval must be at least " + Durations.format(MIN_CHECKPOINT_INTERVAL_MS));
    }
    if (transactionTimeoutMs() <= checkpointIntervalMs
        || transactionTimeoutMs() > Integer.MAX_VALUE) {
      throw new UsageException(
          "--transaction-timeout ("
              + Durations.format(transactionTimeoutMs())
              + ") must be longer than --checkpoint-interval ("
              + Durations.format(checkpointIntervalMs)
              + "), and at most 24d");
    }
    range();
  }
}
