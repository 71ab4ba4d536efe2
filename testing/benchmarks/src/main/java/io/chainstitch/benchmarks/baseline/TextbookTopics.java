package io.chainstitch.benchmarks.baseline;

import io.chainstitch.bytes.ByteReader;
import io.chainstitch.kafka.Clients;
import io.chainstitch.options.JobOptions;
import io.chainstitch.options.Topic;
import java.util.Properties;
import org.apache.flink.api.common.serialization.AbstractDeserializationSchema;
import org.apache.flink.streaming.connectors.kafka.FlinkKafkaConsumer;
import org.apache.kafka.clients.consumer.ConsumerConfig;

/**
 * How the textbook jobs read. A record of their edge topic is a kind, and then a call; or a parent
 * and its child; or a subtask, the number of subtasks and a watermark.
 */
final class TextbookTopics {
  static final int ORIGINAL = 0;
  static final int EDGE = 1;
  static final int WATERMARK = 2;

  private TextbookTopics() {}

  static FlinkKafkaConsumer<byte[]> consumer(JobOptions options, Topic topic) {
    Properties config = Clients.consumerProperties(options.pipeline().clientProperties());
    config.setProperty(
        ConsumerConfig.GROUP_ID_CONFIG, options.pipeline().name() + "." + topic.suffix());
    return new FlinkKafkaConsumer<>(options.pipeline().topic(topic), new Values(), config);
  }

  static ByteReader afterKind(byte[] record) {
    return new ByteReader(record, 1, record.length);
  }

  private static final class Values extends AbstractDeserializationSchema<byte[]> {
    private static final long serialVersionUID = 1L;

    @Override
    public byte[] deserialize(byte[] value) {
      return value;
    }
  }
}
