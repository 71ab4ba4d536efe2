package io.chainstitch.kafka;

import io.chainstitch.options.JobOptions;
import io.chainstitch.options.Topic;
import io.chainstitch.progress.ReadPlan;
import io.chainstitch.time.TimeRange;
import java.io.Serializable;
import java.util.Collections;
import java.util.List;
import java.util.Properties;
import org.apache.kafka.clients.consumer.ConsumerConfig;

/** What a source reads, and with which Kafka settings. */
public final class SourceSettings implements Serializable {
  /**
   * Kafka's timestamps only roughly follow event time, so a range is read with this much around it.
   */
  public static final long RANGE_MARGIN_MS = 3_600_000;

  private static final long serialVersionUID = 1L;

  final Properties client;
  final Group group;
  final ReadPlan plan;

  public SourceSettings(
      JobOptions options, Topic topic, String job, TimeRange range, long idleAfterMs) {
    this(
        options,
        Collections.singletonList(options.pipeline().topic(topic)),
        job,
        range,
        idleAfterMs);
  }

  /**
   * @param job names the consumer group. A bounded run has none, and leaves the live job's alone
   * @param range the event times that are needed
   * @param idleAfterMs the silence after which a partition stops holding the watermark back
   */
  public SourceSettings(
      JobOptions options, List<String> topics, String job, TimeRange range, long idleAfterMs) {
    client = options.pipeline().clientProperties();
    group = Group.of(options.pipeline(), job, topics);
    if (options.bounded()) {
      client.remove(ConsumerConfig.GROUP_ID_CONFIG);
    } else {
      client.setProperty(ConsumerConfig.GROUP_ID_CONFIG, group.id());
    }
    plan =
        new ReadPlan(
            topics,
            options.bounded(),
            range.widenedBy(RANGE_MARGIN_MS),
            idleAfterMs,
            "latest".equals(client.getProperty(ConsumerConfig.AUTO_OFFSET_RESET_CONFIG)));
  }
}
