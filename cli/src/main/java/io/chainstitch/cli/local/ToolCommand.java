package io.chainstitch.cli.local;

import io.chainstitch.local.Installation;
import io.chainstitch.local.LocalCluster;
import io.chainstitch.process.Cleanup;
import io.chainstitch.process.ExitStatus;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Stack;
import java.util.concurrent.Callable;
import picocli.CommandLine.IParameterPreprocessor;
import picocli.CommandLine.Model.ArgSpec;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Spec;

/** A command that hands its arguments, unread, to a tool of Flink's or Kafka's in another JVM. */
abstract class ToolCommand implements Callable<Integer> {
  private final List<String> arguments = new ArrayList<>();

  @Spec private CommandSpec spec;

  /** The tool's process, for these arguments. */
  abstract ProcessBuilder tool(List<String> toolArguments, LocalCluster cluster) throws IOException;

  @Override
  public Integer call() throws IOException, InterruptedException {
    if (arguments.isEmpty()) {
      spec.commandLine().usage(System.err);
      return ExitStatus.WRONG_USAGE;
    }
    ProcessBuilder builder = tool(arguments, LocalCluster.fromEnvironment());
    builder.command().add(0, Installation.java());
    Process tool = builder.inheritIO().start();
    Cleanup endWithUs = Cleanup.of(tool::destroy);
    try (endWithUs) {
      return tool.waitFor();
    }
  }

  /** Whether one of these options is among the arguments, alone or as {@code option=value}. */
  static boolean mentions(List<String> toolArguments, String... options) {
    return toolArguments.stream()
        .anyMatch(argument -> List.of(options).contains(argument.split("=", 2)[0]));
  }

  /** Takes every argument before picocli can read it, except a lone {@code --help}. */
  static final class PassOn implements IParameterPreprocessor {
    @Override
    public boolean preprocess(
        Stack<String> args, CommandSpec command, ArgSpec argument, Map<String, Object> info) {
      if (args.size() != 1 || !args.peek().equals("--help")) {
        while (!args.isEmpty()) {
          ((ToolCommand) command.userObject()).arguments.add(args.pop());
        }
      }
      return false;
    }
  }
}
