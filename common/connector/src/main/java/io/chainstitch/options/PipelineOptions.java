package io.chainstitch.options;

import com.google.common.collect.Maps;
import io.chainstitch.options.Converters.KafkaName;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Properties;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** Where a pipeline is: its brokers, its name and its topics. */
public final class PipelineOptions {
  @Option(
      names = "--bootstrap-servers",
      paramLabel = "HOST:PORT",
      description = "Kafka's brokers, parted by commas.")
  private @Nullable String bootstrapServers;

  @Option(
      names = "--pipeline",
      paramLabel = "NAME",
      converter = KafkaName.class,
      description = "Names the topics, consumer groups and transactions (default: chainstitch).")
  private String name = "chainstitch";

  @Option(
      names = "--kafka",
      paramLabel = "KEY=VALUE",
      description = "A Kafka client property. May be repeated.")
  private List<String> kafka = new ArrayList<>();

  private final Map<Topic, OptionSpec> overrides =
      Maps.toMap(EnumSet.allOf(Topic.class), PipelineOptions::override);

  private static OptionSpec override(Topic topic) {
    return OptionSpec.builder("--" + topic.suffix() + "-topic")
        .paramLabel("TOPIC")
        .type(String.class)
        .converters(new KafkaName())
        .description("Instead of NAME." + topic.suffix() + ".")
        .build();
  }

  @Spec
  void addTopicOptions(CommandSpec spec) {
    overrides.values().forEach(spec::addOption);
  }

  public String name() {
    return name;
  }

  public boolean hasBootstrapServers() {
    return bootstrapServers != null
        || kafka.stream().anyMatch(p -> p.startsWith("bootstrap.servers="));
  }

  /** Sets the brokers, for a command that has a default for them. */
  public void useBootstrapServers(String servers) {
    bootstrapServers = servers;
  }

  /** Sets a client property, unless the user has. */
  public void suggestKafka(String key, String value) {
    if (!clientProperties().containsKey(key)) {
      kafka.add(key + "=" + value);
    }
  }

  public String bootstrapServers() {
    return clientProperties().getProperty("bootstrap.servers");
  }

  public String topic(Topic topic) {
    String override = Objects.requireNonNull(overrides.get(topic)).getValue();
    return override != null ? override : name + "." + topic.suffix();
  }

  /** The brokers and every {@code --kafka} property. They may hold secrets: never log them. */
  public Properties clientProperties() {
    Properties properties = ClientProperties.parse(kafka);
    if (bootstrapServers != null) {
      properties.setProperty("bootstrap.servers", bootstrapServers);
    }
    if (!properties.containsKey("bootstrap.servers")) {
      throw new UsageException("--bootstrap-servers HOST:PORT is missing");
    }
    return properties;
  }

  /** These options as arguments for a job. */
  public List<String> toArguments() {
    List<String> arguments = new ArrayList<>();
    arguments.add("--bootstrap-servers=" + bootstrapServers());
    arguments.add("--pipeline=" + name);
    kafka.forEach(property -> arguments.add("--kafka=" + property));
    for (OptionSpec option : overrides.values()) {
      String topic = option.getValue();
      if (topic != null) {
        arguments.add(option.longestName() + "=" + topic);
      }
    }
    return arguments;
  }
}
