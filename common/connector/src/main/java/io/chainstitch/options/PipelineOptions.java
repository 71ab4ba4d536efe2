package io.chainstitch.options;

import io.chainstitch.options.Converters.KafkaName;
import java.util.ArrayList;
import java.util.List;
import java.util.Properties;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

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

  @Option(
      names = "--calls-topic",
      paramLabel = "TOPIC",
      converter = KafkaName.class,
      description = "Instead of NAME.calls.")
  private @Nullable String callsTopic;

  @Option(
      names = "--edges-topic",
      paramLabel = "TOPIC",
      converter = KafkaName.class,
      description = "Instead of NAME.edges.")
  private @Nullable String edgesTopic;

  @Option(
      names = "--late-topic",
      paramLabel = "TOPIC",
      converter = KafkaName.class,
      description = "Instead of NAME.late.")
  private @Nullable String lateTopic;

  @Option(
      names = "--rejects-topic",
      paramLabel = "TOPIC",
      converter = KafkaName.class,
      description = "Instead of NAME.rejects.")
  private @Nullable String rejectsTopic;

  @Option(
      names = "--results-topic",
      paramLabel = "TOPIC",
      converter = KafkaName.class,
      description = "Instead of NAME.results.")
  private @Nullable String resultsTopic;

  @Option(
      names = "--chains-topic",
      paramLabel = "TOPIC",
      converter = KafkaName.class,
      description = "Instead of NAME.chains.")
  private @Nullable String chainsTopic;

  @Option(
      names = "--metrics-topic",
      paramLabel = "TOPIC",
      converter = KafkaName.class,
      description = "Instead of NAME.metrics.")
  private @Nullable String metricsTopic;

  @Option(
      names = "--alerts-topic",
      paramLabel = "TOPIC",
      converter = KafkaName.class,
      description = "Instead of NAME.alerts.")
  private @Nullable String alertsTopic;

  @Option(
      names = "--rules-topic",
      paramLabel = "TOPIC",
      converter = KafkaName.class,
      description = "Instead of NAME.rules.")
  private @Nullable String rulesTopic;

  @Option(
      names = "--sflow-topic",
      paramLabel = "TOPIC",
      converter = KafkaName.class,
      description = "Instead of NAME.sflow.")
  private @Nullable String sflowTopic;

  @Option(
      names = "--traffic-topic",
      paramLabel = "TOPIC",
      converter = KafkaName.class,
      description = "Instead of NAME.traffic.")
  private @Nullable String trafficTopic;

  @Option(
      names = "--dead-letters-topic",
      paramLabel = "TOPIC",
      converter = KafkaName.class,
      description = "Instead of NAME.dead-letters.")
  private @Nullable String deadLettersTopic;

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
    String override = override(topic);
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
    for (Topic topic : Topic.values()) {
      if (override(topic) != null) {
        arguments.add("--" + topic.suffix() + "-topic=" + topic(topic));
      }
    }
    return arguments;
  }

  private @Nullable String override(Topic topic) {
    switch (topic) {
      case CALLS:
        return callsTopic;
      case EDGES:
        return edgesTopic;
      case LATE:
        return lateTopic;
      case REJECTS:
        return rejectsTopic;
      case RESULTS:
        return resultsTopic;
      case CHAINS:
        return chainsTopic;
      case METRICS:
        return metricsTopic;
      case ALERTS:
        return alertsTopic;
      case RULES:
        return rulesTopic;
      case SFLOW:
        return sflowTopic;
      case TRAFFIC:
        return trafficTopic;
      case DEAD_LETTERS:
        return deadLettersTopic;
    }
    throw new AssertionError(topic);
  }
}
