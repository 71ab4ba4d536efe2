package io.chainstitch.kafka;

import com.google.common.collect.ImmutableList;
import io.chainstitch.options.PipelineOptions;
import io.chainstitch.progress.ReaderState;
import java.io.Serializable;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Properties;
import java.util.concurrent.ExecutionException;
import org.apache.kafka.clients.admin.AdminClient;
import org.apache.kafka.clients.admin.ListConsumerGroupOffsetsOptions;
import org.apache.kafka.clients.consumer.ConsumerConfig;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.errors.GroupAuthorizationException;

/**
 * A live reader's consumer group. Its {@link Receipt}s outlast the job and the Flink cluster, and
 * so can tell whether a start would lose what an earlier run held, or repeat what it wrote.
 */
public final class Group implements Serializable {
  private static final long serialVersionUID = 1L;
  private static final int TIMEOUT_MS = 15_000;

  private final Properties client;
  private final String id;
  private final String job;
  private final ImmutableList<String> topics;

  /**
   * @param job tells its receipts from those of another job that was given the same group
   */
  public Group(Properties client, String id, String job, List<String> topics) {
    this.client = client;
    this.id = id;
    this.job = job;
    this.topics = ImmutableList.copyOf(topics);
  }

  /** The group of one of a pipeline's jobs, unless {@code --kafka group.id} names another. */
  public static Group of(PipelineOptions pipeline, String job, List<String> topics) {
    Properties client = pipeline.clientProperties();
    String id = client.getProperty(ConsumerConfig.GROUP_ID_CONFIG, pipeline.name() + "." + job);
    return new Group(client, id, job, topics);
  }

  public String id() {
    return id;
  }

  /** The receipt for a state, in which the job does or does not hold something. */
  public Receipt receiptFor(ReaderState state, boolean holds) {
    return new Receipt(job, state, state.frontierMs(), holds);
  }

  /** The receipt of a job that has written all that it held, however late. */
  Receipt drainedAt(ReaderState state) {
    return new Receipt(job, state, Long.MAX_VALUE, false);
  }

  /** Asks the brokers, or throws a {@link KafkaException}. */
  public Receipts read() throws InterruptedException {
    AdminClient admin = Clients.admin(client);
    try {
      List<Receipt> all = new ArrayList<>();
      admin
          .listConsumerGroupOffsets(id, new ListConsumerGroupOffsetsOptions().timeoutMs(TIMEOUT_MS))
          .partitionsToOffsetAndMetadata()
          .get()
          .forEach(
              (partition, offset) -> all.add(Receipt.of(KafkaBrokers.idOf(partition), offset)));
      all.removeIf(receipt -> !receipt.job.isEmpty() && !receipt.job.equals(job));
      return new Receipts(all, topics);
    } catch (ExecutionException e) {
      throw e.getCause() instanceof GroupAuthorizationException
          ? GroupAuthorizationException.forGroupId(id)
          : new KafkaException("the offsets of the group " + id + " cannot be read", e.getCause());
    } finally {
      admin.close(Duration.ZERO);
    }
  }
}
