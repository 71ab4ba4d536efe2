package io.chainstitch.options;

import io.chainstitch.text.SafeText;
import io.chainstitch.text.Suggestions;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import picocli.CommandLine;
import picocli.CommandLine.Model.CommandSpec;

/** Turns the YAML file that {@code --config} names into arguments. */
public final class ConfigFile {
  public static final String OPTION = "--config";

  private static final String KAFKA = "--kafka";

  private final String name;
  private final CommandLine jobParser = JobOptions.parserOfEveryJob();

  private ConfigFile(String name) {
    this.name = name;
  }

  /**
   * The arguments, after those of the file's options that the command has and they do not set.
   * Every key must be a job option, so one file serves the jobs and the commands.
   */
  public static String[] expand(CommandSpec command, String... args) {
    Set<String> given = new HashSet<>();
    String file = null;
    for (int i = 0; i < args.length; i++) {
      given.add(optionOf(args[i]));
      if (args[i].startsWith(OPTION + "=")) {
        file = args[i].substring(OPTION.length() + 1);
      } else if (args[i].equals(OPTION) && i + 1 < args.length) {
        file = args[i + 1];
      }
    }
    List<String> expanded = new ArrayList<>();
    for (String argument :
        file == null ? Collections.<String>emptyList() : new ConfigFile(file).read()) {
      String option = optionOf(argument);
      if (command.findOption(option) != null && (option.equals(KAFKA) || !given.contains(option))) {
        expanded.add(argument);
      }
    }
    expanded.addAll(Arrays.asList(args));
    return expanded.toArray(new String[0]);
  }

  private static String optionOf(String argument) {
    return argument.replaceFirst("(?s)=.*", "");
  }

  private List<String> read() {
    List<String> arguments = new ArrayList<>();
    byte[] bytes = SmallFile.bytes(name, SmallFile.MB, this::error);
    List<YamlValue> documents = new YamlText(name, bytes, this::error).documents("the options");
    if (documents.isEmpty()) {
      return arguments;
    }
    if (documents.size() > 1) {
      throw documents.get(1).error("not YAML: but found another document");
    }
    YamlValue root = documents.get(0);
    if (!root.isMapping()) {
      throw root.error("expected lines like 'max-disorder: 30s'");
    }
    Set<String> seen = new HashSet<>();
    for (Map.Entry<YamlValue, YamlValue> entry : root.pairs()) {
      String option = option(entry.getKey());
      if (!seen.add(option)) {
        throw entry.getKey().error(option.substring(2) + " is set twice");
      }
      if (jobParser.getCommandSpec().findOption(option).isMultiValue()) {
        addPairs(option, entry.getValue(), arguments);
      } else {
        arguments.add(argument(option, text(entry.getValue()), entry.getKey()));
      }
    }
    return arguments;
  }

  private String option(YamlValue key) {
    String typed = text(key);
    List<String> keys =
        jobParser.getCommandSpec().options().stream()
            .filter(option -> !option.usageHelp() && !option.longestName().equals(OPTION))
            .map(option -> option.longestName().substring(2))
            .collect(Collectors.toList());
    if (!keys.contains(typed)) {
      throw key.error("unknown key " + SafeText.quote(typed) + Suggestions.didYouMean(typed, keys));
    }
    return "--" + typed;
  }

  /** An option that may be repeated takes a map, or one or more of KEY=VALUE. */
  private void addPairs(String option, YamlValue node, List<String> arguments) {
    if (node.isMapping()) {
      for (Map.Entry<YamlValue, YamlValue> property : node.pairs()) {
        String pair = text(property.getKey()) + "=" + text(property.getValue());
        arguments.add(argument(option, pair, property.getKey()));
      }
    } else if (node.isList()) {
      for (YamlValue pair : node.elements(option)) {
        arguments.add(argument(option, text(pair), pair));
      }
    } else if (!text(node).isEmpty()) {
      arguments.add(argument(option, text(node), node));
    }
  }

  /** Tries the value here, where its line is known. */
  private String argument(String option, String value, YamlValue place) {
    try {
      Arguments.parse(jobParser, option + "=" + value);
      if (option.equals(KAFKA)) {
        ClientProperties.parse(Collections.singletonList(value));
      }
    } catch (UsageException e) {
      throw place.error(String.valueOf(e.getMessage()));
    }
    return option + "=" + value;
  }

  private static String text(YamlValue value) {
    String typed = value.typed();
    if (typed == null) {
      throw value.error("expected one value, not a list or a map");
    }
    return typed;
  }

  private UsageException error(int line, String cause) {
    return error("line " + line + ": " + cause.replaceFirst("^not valid YAML", "not YAML"));
  }

  private UsageException error(String cause) {
    return new UsageException(SafeText.escape(name + ": " + cause));
  }
}
