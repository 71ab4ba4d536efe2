package io.chainstitch.kafka;

import com.google.common.base.Throwables;
import io.chainstitch.options.JobOptions;
import io.chainstitch.options.UsageException;
import io.chainstitch.text.SafeText;
import io.chainstitch.text.Suggestions;
import io.chainstitch.time.Durations;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.Set;
import java.util.concurrent.ExecutionException;
import org.apache.kafka.clients.admin.AdminClient;
import org.apache.kafka.clients.admin.Config;
import org.apache.kafka.clients.admin.ConfigEntry;
import org.apache.kafka.clients.admin.DescribeClusterOptions;
import org.apache.kafka.clients.admin.DescribeConfigsOptions;
import org.apache.kafka.clients.admin.DescribeTopicsOptions;
import org.apache.kafka.clients.admin.ListTopicsOptions;
import org.apache.kafka.clients.admin.TopicDescription;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerConfig;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.KafkaFuture;
import org.apache.kafka.common.Node;
import org.apache.kafka.common.acl.AclOperation;
import org.apache.kafka.common.config.ConfigResource;
import org.apache.kafka.common.config.TopicConfig;
import org.apache.kafka.common.errors.TimeoutException;
import org.apache.kafka.common.errors.TopicAuthorizationException;
import org.apache.kafka.common.errors.UnknownTopicOrPartitionException;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Finds at submission what would otherwise fail a job. It makes each kind of client that the job
 * will, since their constructors refuse more than any list of settings would tell.
 */
public final class Preflight {
  private static final Logger LOG = LoggerFactory.getLogger(Preflight.class);
  private static final int TIMEOUT_MS = 10_000;
  private static final String TIMEOUT_CAP = "transaction.max.timeout.ms";

  private Preflight() {}

  /** Throws {@link UsageException} unless a job that uses these topics can run. */
  public static void check(JobOptions options, JobTopics topics) throws InterruptedException {
    Properties user = options.pipeline().clientProperties();
    try {
      Clients.consumer(user).close(Duration.ZERO);
      Properties producing = Clients.transactionalProperties(options);
      checkBuffers(new ProducerConfig(producing));
      producing.setProperty(
          ProducerConfig.TRANSACTIONAL_ID_CONFIG, options.pipeline().name() + ".preflight");
      KafkaProducer<byte[], byte[]> producer = new KafkaProducer<>(producing);
      try {
        checkBrokers(options, topics);
        if (topics.isTransactional()) {
          checkTransactions(producer);
        }
      } finally {
        producer.close(Duration.ZERO);
      }
    } catch (ExecutionException | KafkaException e) {
      throw new UsageException(explain(e, user));
    }
  }

  /** Why a client could not talk to Kafka, and what to do, with no secret in it. */
  public static String explain(Exception failure, Properties user) {
    String servers = SafeText.escape(user.getProperty("bootstrap.servers"));
    if (Mistakes.isCausedBy(failure, TimeoutException.class)) {
      return "no Kafka broker answers at "
          + servers
          + "; check --bootstrap-servers, and --kafka security.protocol if the brokers want SASL or TLS";
    }
    return Mistakes.describe(failure)
        .orElse(
            "Kafka at "
                + servers
                + " cannot be used: "
                + SafeText.escape(Throwables.getRootCause(failure).toString()));
  }

  /** The producer finds this out only with its first record. */
  private static void checkBuffers(ProducerConfig config) {
    if (config.getLong(ProducerConfig.BUFFER_MEMORY_CONFIG)
        < config.getInt(ProducerConfig.BATCH_SIZE_CONFIG)) {
      throw new UsageException(
          "--kafka buffer.memory must be at least batch.size, which is "
              + config.getInt(ProducerConfig.BATCH_SIZE_CONFIG));
    }
  }

  private static void checkBrokers(JobOptions options, JobTopics topics)
      throws ExecutionException, InterruptedException {
    AdminClient admin = Clients.admin(options.pipeline().clientProperties());
    try {
      Set<String> visible =
          admin.listTopics(new ListTopicsOptions().timeoutMs(TIMEOUT_MS)).names().get();
      DescribeTopicsOptions withRights =
          new DescribeTopicsOptions().includeAuthorizedOperations(true).timeoutMs(TIMEOUT_MS);
      for (Map.Entry<String, KafkaFuture<TopicDescription>> topic :
          admin.describeTopics(topics.remedies().keySet(), withRights).values().entrySet()) {
        checkTopic(topic.getKey(), topic.getValue(), topics, visible);
      }
      if (topics.isTransactional()) {
        checkTimeout(options.transactionTimeoutMs(), admin);
        fitBatches(options, topics, admin);
      }
    } finally {
      admin.close(Duration.ZERO);
    }
  }

  /** The producer splits a refused batch only down to batch.size, and so would try for ever. */
  private static void fitBatches(JobOptions options, JobTopics topics, AdminClient admin)
      throws InterruptedException {
    List<ConfigResource> written = new ArrayList<>();
    for (String topic : topics.remedies().keySet()) {
      if (topics.isWritten(topic)) {
        written.add(new ConfigResource(ConfigResource.Type.TOPIC, topic));
      }
    }
    int bytes = Clients.BATCH_BYTES;
    DescribeConfigsOptions soon = new DescribeConfigsOptions().timeoutMs(TIMEOUT_MS);
    for (KafkaFuture<Config> topic : admin.describeConfigs(written, soon).values().values()) {
      try {
        ConfigEntry most = topic.get().get(TopicConfig.MAX_MESSAGE_BYTES_CONFIG);
        bytes = most == null ? bytes : Math.min(bytes, Integer.parseInt(most.value()));
      } catch (ExecutionException e) {
        LOG.info("A topic's max.message.bytes is not checked: {}", String.valueOf(e.getCause()));
      }
    }
    if (bytes < Clients.BATCH_BYTES) {
      options.pipeline().suggestKafka(ProducerConfig.BATCH_SIZE_CONFIG, String.valueOf(bytes));
    }
  }

  private static void checkTopic(
      String name, KafkaFuture<TopicDescription> answer, JobTopics topics, Set<String> visible)
      throws ExecutionException, InterruptedException {
    Set<AclOperation> allowed;
    try {
      allowed = answer.get().authorizedOperations();
    } catch (ExecutionException e) {
      if (e.getCause() instanceof UnknownTopicOrPartitionException) {
        String near =
            Suggestions.nearest(name, visible, 2).map(n -> " (" + n + " does)").orElse("");
        throw new UsageException(
            "the topic " + name + " does not exist" + near + "; " + topics.remedies().get(name));
      } else if (!(e.getCause() instanceof TopicAuthorizationException)) {
        throw e;
      }
      throw denied(name, topics);
    }
    // Whoever may describe a topic has one right at least, so none means that the broker is silent.
    AclOperation needed = topics.isWritten(name) ? AclOperation.WRITE : AclOperation.READ;
    if (allowed != null && !allowed.isEmpty() && !allowed.contains(needed)) {
      throw denied(name, topics);
    }
  }

  private static UsageException denied(String topic, JobTopics topics) {
    return new UsageException(
        "Kafka's ACLs do not allow this user the topic "
            + topic
            + (topics.isWritten(topic) ? "; grant Read and Write on it" : "; grant Read on it"));
  }

  private static void checkTransactions(KafkaProducer<byte[], byte[]> producer) {
    try {
      producer.initTransactions();
    } catch (TimeoutException e) {
      throw new UsageException(
          "the brokers answer, but start no transaction within --kafka max.block.ms; check that"
              + " there are as many as their transaction.state.log.replication.factor");
    }
  }

  private static void checkTimeout(long timeoutMs, AdminClient admin) throws InterruptedException {
    Config config;
    try {
      Node broker =
          admin
              .describeCluster(new DescribeClusterOptions().timeoutMs(TIMEOUT_MS))
              .nodes()
              .get()
              .iterator()
              .next();
      Set<ConfigResource> resource =
          Collections.singleton(new ConfigResource(ConfigResource.Type.BROKER, broker.idString()));
      config =
          admin
              .describeConfigs(resource, new DescribeConfigsOptions().timeoutMs(TIMEOUT_MS))
              .all()
              .get()
              .values()
              .iterator()
              .next();
    } catch (ExecutionException e) {
      // A job needs no right to read the brokers' settings, so it may have none.
      LOG.warn(
          "The brokers' {} cannot be read, and is not checked: {}",
          TIMEOUT_CAP,
          String.valueOf(e.getCause()));
      return;
    }
    ConfigEntry cap = config.get(TIMEOUT_CAP);
    if (cap != null && cap.value() != null && timeoutMs > Long.parseLong(cap.value())) {
      String most = Durations.format(Long.parseLong(cap.value()));
      throw new UsageException(
          "the transaction timeout ("
              + Durations.format(timeoutMs)
              + ") is over the brokers' "
              + TIMEOUT_CAP
              + " ("
              + most
              + "); give --transaction-timeout "
              + most
              + ", or raise the brokers' cap");
    }
  }
}
