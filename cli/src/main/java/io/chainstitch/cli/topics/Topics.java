package io.chainstitch.cli.topics;

import com.google.common.base.Throwables;
import com.google.common.util.concurrent.Uninterruptibles;
import io.chainstitch.kafka.Clients;
import io.chainstitch.kafka.Preflight;
import io.chainstitch.options.PipelineOptions;
import io.chainstitch.options.Topic;
import io.chainstitch.process.CommandFailure;
import io.chainstitch.text.Suggestions;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Properties;
import java.util.Set;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.AdminClientConfig;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.config.TopicConfig;
import org.apache.kafka.common.errors.AuthenticationException;
import org.apache.kafka.common.errors.TimeoutException;
import org.apache.kafka.common.errors.TopicExistsException;

/** Creates, looks up and deletes topics. Whatever goes wrong is a {@link CommandFailure}. */
public final class Topics implements AutoCloseable {
  public static final int DEFAULT_PARTITIONS = 5;

  private static final Duration TIMEOUT = Duration.ofSeconds(15);
  private static final Duration POLL = Duration.ofMillis(20);

  private final PipelineOptions pipeline;
  private final Admin admin;

  private Topics(PipelineOptions pipeline, Admin admin) {
    this.pipeline = pipeline;
    this.admin = admin;
  }

  public static Topics open(PipelineOptions pipeline) {
    Properties client = pipeline.clientProperties();
    client.putIfAbsent(
        AdminClientConfig.REQUEST_TIMEOUT_MS_CONFIG, String.valueOf(TIMEOUT.toMillis()));
    try {
      return new Topics(pipeline, Clients.admin(client));
    } catch (KafkaException e) {
      throw failure(e, pipeline);
    }
  }

  /** Why a Kafka client failed, in plain words with no secret among them. */
  public static CommandFailure failure(Exception cause, PipelineOptions pipeline) {
    return new CommandFailure(Preflight.explain(cause, pipeline.clientProperties()), cause);
  }

  /** Creates the pipeline's missing topics, with the brokers' own settings. */
  public void createAll(int partitions, boolean optionalToo) {
    for (Topic topic : Topic.values()) {
      if (optionalToo || !topic.isOptional()) {
        create(layout(topic, partitions, Optional.empty(), Map.of()));
      }
    }
  }

  /** Creates the topic unless it exists, with the brokers' own settings, and says if it did. */
  public boolean create(String name, int partitions) {
    return create(new NewTopic(name, Optional.of(partitions), Optional.empty()));
  }

  /** The number of partitions; a missing topic is a failure that says how to create it. */
  public int partitions(Topic topic) {
    return partitions(pipeline.topic(topic));
  }

  public int partitions(String name) {
    Set<String> existing = names();
    if (!existing.contains(name)) {
      throw new CommandFailure(
          "the topic %s does not exist%s; create it with 'chainstitch topics', or check --pipeline"
              .formatted(
                  name,
                  Suggestions.nearest(name, existing, 2).map(" (%s does)"::formatted).orElse("")));
    }
    return await(admin.describeTopics(List.of(name)).all(), "describe " + name).values().stream()
        .mapToInt(description -> description.partitions().size())
        .sum();
  }

  public void delete(List<String> names) {
    await(admin.deleteTopics(names).all(), "delete " + String.join(", ", names));
  }

  @Override
  public void close() {
    admin.close(Duration.ZERO);
  }

  /** The rules topic is a table, and its one partition puts all changes to it in one order. */
  NewTopic layout(
      Topic topic, int partitions, Optional<Short> replicas, Map<String, String> settings) {
    Map<String, String> all = new HashMap<>(settings);
    if (topic == Topic.RULES) {
      all.put(TopicConfig.CLEANUP_POLICY_CONFIG, TopicConfig.CLEANUP_POLICY_COMPACT);
    }
    int count = topic == Topic.RULES ? 1 : partitions;
    return new NewTopic(pipeline.topic(topic), Optional.of(count), replicas).configs(all);
  }

  boolean create(NewTopic topic) {
    // Looking first lets a user who may not create topics work with those that exist.
    if (names().contains(topic.name())) {
      return false;
    }
    try {
      await(admin.createTopics(List.of(topic)).all(), "create " + topic.name());
    } catch (CommandFailure e) {
      if (Throwables.getRootCause(e) instanceof TopicExistsException) {
        return false;
      }
      throw e;
    }
    // The controller answers before the brokers have heard of the topic.
    long deadline = System.nanoTime() + TIMEOUT.toNanos();
    while (!names().contains(topic.name()) && System.nanoTime() - deadline < 0) {
      Uninterruptibles.sleepUninterruptibly(POLL);
    }
    return true;
  }

  private Set<String> names() {
    return await(admin.listTopics().names(), "list the topics");
  }

  private <T> T await(Future<T> answer, String action) {
    try {
      return answer.get();
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new CommandFailure("cannot " + action + ": interrupted", e);
    } catch (ExecutionException e) {
      Throwable cause = Throwables.getRootCause(e);
      if (e.getCause() instanceof TimeoutException
          || e.getCause() instanceof AuthenticationException) {
        throw failure(e, pipeline);
      }
      throw new CommandFailure("cannot " + action + ": " + cause.getMessage(), e);
    }
  }
}
