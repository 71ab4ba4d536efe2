package io.chainstitch.cli.topics;

import io.chainstitch.options.Converters;
import io.chainstitch.options.Topic;
import io.chainstitch.options.UsageException;
import io.chainstitch.process.CommandFailure;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import org.apache.kafka.clients.admin.NewTopic;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** {@code chainstitch topics}. */
@Command(
    name = "topics",
    description = "Creates the pipeline's topics. One that exists is left as it is.",
    footer = {
      "  chainstitch topics",
      "  chainstitch topics --bootstrap-servers kafka:9092 --partitions 48 \\",
      "      --replication-factor 3 --topic-config min.insync.replicas=2"
    })
public final class TopicsCommand implements Runnable {
  @Option(
      names = "--partitions",
      paramLabel = "N",
      converter = Converters.Count.class,
      description = "Of each topic but the rules, which has one (default: ${DEFAULT-VALUE}).")
  private int partitions = Topics.DEFAULT_PARTITIONS;

  @Option(
      names = "--replication-factor",
      paramLabel = "N",
      converter = Converters.Count.class,
      description = "Default: the brokers'.")
  private @Nullable Integer replicas;

  @Option(
      names = "--topic-config",
      paramLabel = "KEY=VALUE",
      description = "A Kafka setting for each new topic. May be repeated.")
  private Map<String, String> settings = new LinkedHashMap<>();

  @Mixin private BrokerOptions broker;

  @Override
  public void run() {
    if (replicas != null && replicas > Short.MAX_VALUE) {
      throw new UsageException("--replication-factor can be at most " + Short.MAX_VALUE);
    }
    Optional<Short> copies = Optional.ofNullable(replicas).map(Integer::shortValue);
    try (Topics topics = Topics.open(broker.pipeline())) {
      for (Topic topic : Topic.values()) {
        NewTopic layout = topics.layout(topic, partitions, copies, settings);
        boolean created;
        try {
          created = topics.create(layout);
        } catch (CommandFailure e) {
          // Rights or quotas that cover only the other topics are enough for the other jobs.
          if (!topic.isOptional()) {
            throw e;
          }
          System.err.printf("%-8s %s (%s)%n", "skipped", layout.name(), e.getMessage());
          continue;
        }
        int count = created ? layout.numPartitions() : topics.partitions(topic);
        System.err.printf(
            "%-8s %s (%d partition%s)%n",
            created ? "created" : "exists", layout.name(), count, count == 1 ? "" : "s");
      }
    }
  }
}
