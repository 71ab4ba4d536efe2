package io.chainstitch.options;

import io.chainstitch.text.SafeText;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** What the detector reads. The files that these options name are read where it is submitted. */
public final class SourceOptions {
  public static final String OPTION = "--source";

  private static final Pattern TOPIC = Pattern.compile("[A-Za-z0-9._-]{1,249}");

  @Option(
      names = OPTION,
      paramLabel = "FORMAT=TOPIC",
      description =
          "A topic for the detector to read in place of the calls topic, with its format or a"
              + " mapping FILE.yaml. Repeatable.")
  private List<String> sources = new ArrayList<>();

  @Mixin private ReadOptions reading;

  /** The name of each topic's format, in the order given; or else the calls topic's. */
  public Map<String, String> formatsByTopic(String callsTopic) {
    return formatsByTopic(sources, callsTopic);
  }

  public static Map<String, String> formatsByTopic(List<String> sources, String callsTopic) {
    Map<String, String> formats = new LinkedHashMap<>();
    for (String source : sources) {
      // A file's name may hold an equals sign, and a topic's may not.
      int at = source.lastIndexOf('=');
      String topic = source.substring(at + 1);
      if (at <= 0 || !TOPIC.matcher(topic).matches()) {
        throw new UsageException(
            OPTION + " " + SafeText.quote(source) + " is not FORMAT=TOPIC, like nginx=access-log");
      }
      if (formats.put(topic, source.substring(0, at)) != null) {
        throw new UsageException(OPTION + " names the topic " + topic + " twice");
      }
    }
    if (formats.isEmpty()) {
      formats.put(callsTopic, "calls");
    }
    return formats;
  }

  public ReadOptions reading() {
    return reading;
  }
}
