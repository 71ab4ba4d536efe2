package io.chainstitch.cli;

import io.chainstitch.cli.backfill.BackfillCommand;
import io.chainstitch.cli.diagnose.DiagnoseCommand;
import io.chainstitch.cli.explain.ExplainCommand;
import io.chainstitch.cli.export.ExportCommand;
import io.chainstitch.cli.generate.GenerateCommand;
import io.chainstitch.cli.input.CheckCommand;
import io.chainstitch.cli.inventory.InventoryCommand;
import io.chainstitch.cli.live.AgentCommand;
import io.chainstitch.cli.live.ServeCommand;
import io.chainstitch.cli.live.UpCommand;
import io.chainstitch.cli.live.WatchCommand;
import io.chainstitch.cli.local.ClusterCommand;
import io.chainstitch.cli.local.ConsoleConsumerCommand;
import io.chainstitch.cli.local.DownCommand;
import io.chainstitch.cli.local.FlinkCommand;
import io.chainstitch.cli.notify.NotifyCommand;
import io.chainstitch.cli.report.ReportCommand;
import io.chainstitch.cli.rules.RulesCommand;
import io.chainstitch.cli.run.RunCommand;
import io.chainstitch.cli.run.SendCommand;
import io.chainstitch.cli.topics.ReadCommand;
import io.chainstitch.cli.topics.TopicsCommand;
import io.chainstitch.cli.traffic.CollectCommand;
import io.chainstitch.cli.traffic.TrafficCommand;
import io.chainstitch.options.ConfigFile;
import io.chainstitch.options.UsageException;
import io.chainstitch.process.CommandFailure;
import io.chainstitch.process.ExitStatus;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import picocli.CommandLine;
import picocli.CommandLine.Command;

/** The command line. Data goes to standard output, and everything else to standard error. */
@Command(
    name = "chainstitch",
    description = "Rebuilds call chains from call records that carry no trace ids.",
    synopsisSubcommandLabel = "COMMAND",
    footer = {
      "  chainstitch watch --interface any",
      "  chainstitch run examples/calls.csv",
      "  chainstitch generate --calls 100000 | chainstitch run --direct -",
      "  chainstitch run --help",
      "",
      "Exit status: 0 done, 1 failed, 2 wrong usage, 3 done but input was rejected.",
      "Set CHAINSTITCH_LOG=info to see Flink's and Kafka's logs."
    })
public final class Main {
  /** In the order that the help lists them. */
  private static final Class<?>[] COMMANDS = {
    WatchCommand.class,
    RunCommand.class,
    CheckCommand.class,
    InventoryCommand.class,
    ExplainCommand.class,
    DiagnoseCommand.class,
    GenerateCommand.class,
    UpCommand.class,
    DownCommand.class,
    ClusterCommand.class,
    FlinkCommand.class,
    ConsoleConsumerCommand.class,
    TopicsCommand.class,
    SendCommand.class,
    AgentCommand.class,
    ReadCommand.class,
    ExportCommand.class,
    ReportCommand.class,
    ServeCommand.class,
    RulesCommand.class,
    NotifyCommand.class,
    BackfillCommand.class,
    TrafficCommand.class,
    CollectCommand.class,
  };

  private Main() {}

  public static void main(String[] args) {
    StandardStreams.install();
    System.exit(execute(args));
  }

  /** Runs a command on {@code System.in}, {@code out} and {@code err}, and returns its status. */
  public static int execute(String... args) {
    CommandLine line = commandLine(args);
    String[] expanded;
    try {
      expanded = withConfigFile(line, args);
    } catch (UsageException e) {
      return Failures.explain(e);
    }
    return line.setParameterExceptionHandler(Failures::explainUsage)
        .setExecutionExceptionHandler((failure, command, parsed) -> Failures.explain(failure))
        .setExecutionStrategy(Main::run)
        .execute(expanded);
  }

  static CommandLine commandLine(String... args) {
    CommandLine line = new CommandLine(new Main());
    for (Class<?> command : commandsFor(args)) {
      line.addSubcommand(command);
    }
    addHelp(line);
    return line.setExpandAtFiles(false).setCaseInsensitiveEnumValuesAllowed(true);
  }

  /** The arguments, with the options of a --config file after the name of their command. */
  private static String[] withConfigFile(CommandLine command, String[] args) {
    CommandLine subcommand = args.length == 0 ? null : command.getSubcommands().get(args[0]);
    if (subcommand != null) {
      String[] rest = withConfigFile(subcommand, Arrays.copyOfRange(args, 1, args.length));
      return Stream.concat(Stream.of(args[0]), Stream.of(rest)).toArray(String[]::new);
    }
    boolean takesFile = command.getCommandSpec().findOption(ConfigFile.OPTION) != null;
    return takesFile ? ConfigFile.expand(command.getCommandSpec(), args) : args;
  }

  private static int run(CommandLine.ParseResult parsed) {
    if (parsed.originalArgs().isEmpty()) {
      parsed.commandSpec().commandLine().usage(System.err);
      return ExitStatus.WRONG_USAGE;
    }
    try {
      return new CommandLine.RunLast().execute(parsed);
    } catch (OutOfMemoryError | CommandFailure | StandardStreams.ReaderLeft e) {
      return Failures.explain(e);
    }
  }

  /** Reading every command's options would double the time that a short run takes. */
  private static List<Class<?>> commandsFor(String[] args) {
    for (Class<?> command : COMMANDS) {
      if (args.length > 0 && command.getAnnotation(Command.class).name().equals(args[0])) {
        return List.of(command);
      }
    }
    return List.of(COMMANDS);
  }

  /** A command that passes its arguments on to another tool leaves --help to that tool. */
  private static void addHelp(CommandLine command) {
    CommandLine.Model.CommandSpec spec = command.getCommandSpec();
    boolean passesOn = spec.parser().unmatchedOptionsArePositionalParams();
    if (!passesOn && !spec.optionsMap().containsKey("--help")) {
      spec.mixinStandardHelpOptions(true);
    }
    String version = Main.class.getPackage().getImplementationVersion();
    spec.version("chainstitch " + Objects.requireNonNullElse(version, "(not packaged)"));
    spec.usageMessage().abbreviateSynopsis(true).sortOptions(false).longOptionsMaxWidth(28);
    if (spec.usageMessage().footer().length > 0 && spec.usageMessage().footerHeading().isEmpty()) {
      spec.usageMessage().footerHeading("%nExamples:%n");
    }
    command.getSubcommands().values().forEach(Main::addHelp);
  }
}
