package io.chainstitch.cli;

import com.google.common.base.Throwables;
import io.chainstitch.options.Arguments;
import io.chainstitch.options.UsageException;
import io.chainstitch.process.Cleanup;
import io.chainstitch.process.CommandFailure;
import io.chainstitch.process.ExitStatus;
import io.chainstitch.text.SafeText;
import io.chainstitch.text.Suggestions;
import java.io.IOException;
import java.io.UncheckedIOException;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.UnmatchedArgumentException;

/** Turns what a command threw into words and an exit status. Only a bug shows a stack trace. */
final class Failures {
  private Failures() {}

  static int explainUsage(ParameterException mistake, String[] args) {
    CommandSpec command = mistake.getCommandLine().getCommandSpec();
    String stray =
        mistake instanceof UnmatchedArgumentException unmatched
            ? unmatched.getUnmatched().get(0)
            : null;
    if (stray != null && !stray.startsWith("-") && !command.subcommands().isEmpty()) {
      String suggestion = Suggestions.didYouMean(stray, command.subcommands().keySet());
      say("unknown command " + SafeText.quote(stray) + suggestion);
    } else {
      say(Arguments.describe(mistake));
    }
    System.err.println("See '" + command.qualifiedName() + " --help'.");
    return ExitStatus.WRONG_USAGE;
  }

  static int explain(Throwable failure) {
    if (Cleanup.isExiting()) {
      return ExitStatus.FAILED;
    }
    for (Throwable cause : Throwables.getCausalChain(failure)) {
      if (cause instanceof StandardStreams.ReaderLeft) {
        return ExitStatus.DONE;
      }
      if (cause instanceof UsageException) {
        say(String.valueOf(cause.getMessage()));
        return ExitStatus.WRONG_USAGE;
      }
      if (cause instanceof CommandFailure) {
        say(String.valueOf(cause.getMessage()));
        return ExitStatus.FAILED;
      }
      if (cause instanceof OutOfMemoryError) {
        say("out of memory; give Java more, for example with JAVA_OPTS=-Xmx4g");
        return ExitStatus.FAILED;
      }
    }
    if (failure instanceof IOException || failure instanceof UncheckedIOException) {
      say(Throwables.getRootCause(failure).toString());
    } else {
      say("unexpected failure; please report it with what follows");
      Throwables.getStackTraceAsString(failure)
          .lines()
          .forEach(line -> System.err.println(SafeText.escape(line.replace("\t", "  "))));
    }
    return ExitStatus.FAILED;
  }

  private static void say(String message) {
    System.err.print("chainstitch: ");
    message.lines().forEach(line -> System.err.println(SafeText.escape(line)));
  }
}
