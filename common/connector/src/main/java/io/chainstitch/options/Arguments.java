package io.chainstitch.options;

import io.chainstitch.text.SafeText;
import io.chainstitch.text.Suggestions;
import picocli.CommandLine;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.UnmatchedArgumentException;

/** Runs picocli, with errors that never repeat what may be a secret. */
public final class Arguments {
  private Arguments() {}

  /** What is wrong, in one line. Picocli's own text would list every argument after a stray one. */
  public static String describe(ParameterException problem) {
    if (!(problem instanceof UnmatchedArgumentException)) {
      String message = String.valueOf(problem.getMessage());
      return SafeText.escape(
          message.replaceAll("(?s)(--(?:kafka|export)=[^=]*=|--clue-key=).*", "$1..."));
    }
    String stray = ((UnmatchedArgumentException) problem).getUnmatched().get(0);
    if (!stray.startsWith("-")) {
      return "an argument follows no option; put quotes around a value that has spaces";
    }
    String name = stray.replaceFirst("(?s)=.*", "");
    if (JobOptions.parserOfEveryJob().getCommandSpec().findOption(name) != null) {
      return "unknown option "
          + SafeText.quote(name)
          + " here: another job takes it. Leave it out, or put it in the --config file that they share";
    }
    String suggestion =
        Suggestions.didYouMean(
            name, problem.getCommandLine().getCommandSpec().optionsMap().keySet());
    return "unknown option "
        + SafeText.quote(name)
        + (suggestion.isEmpty() ? "; --help lists them" : suggestion);
  }

  static CommandLine parserFor(Object options) {
    return new CommandLine(options)
        .setCaseInsensitiveEnumValuesAllowed(true)
        .setOverwrittenOptionsAllowed(true)
        .setExpandAtFiles(false);
  }

  static void parse(CommandLine parser, String... args) {
    try {
      parser.parseArgs(args);
    } catch (ParameterException e) {
      throw new UsageException(describe(e));
    }
  }
}
