package io.chainstitch.benchmarks.baseline;

import io.chainstitch.flink.JobEnvironment;
import io.chainstitch.kafka.Clients;
import io.chainstitch.kafka.JobMain;
import io.chainstitch.options.JobOptions;
import io.chainstitch.options.Topic;
import java.util.Properties;
import org.apache.flink.api.common.serialization.AbstractDeserializationSchema;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.apache.flink.streaming.connectors.kafka.FlinkKafkaConsumer;
import org.apache.flink.streaming.connectors.kafka.FlinkKafkaProducer;
import org.apache.flink.streaming.connectors.kafka.KafkaSerializationSchema;
import org.apache.kafka.clients.consumer.ConsumerConfig;
import org.apache.kafka.clients.producer.ProducerConfig;
import org.apache.kafka.clients.producer.ProducerRecord;

/**
 * Copies the calls to the results topic, exactly once, with Flink's own connector. Unlike the
 * {@link Floor} it shares no design with the jobs, so it bounds what any redesign could reach.
 */
public final class PlainCopy {
  private PlainCopy() {}

  public static void main(String[] args) throws Exception {
    JobMain.run("copy", args, PlainCopy::define);
  }

  private static void define(StreamExecutionEnvironment env, JobOptions options) {
    JobEnvironment.configure(env, options);
    String topic = options.pipeline().topic(Topic.RESULTS);
    Properties config = Clients.producerProperties(options.pipeline().clientProperties());
    config.setProperty(ProducerConfig.TRANSACTION_TIMEOUT_CONFIG, "600000");
    KafkaSerializationSchema<byte[]> same = (value, time) -> new ProducerRecord<>(topic, value);
    env.addSource(calls(options))
        .uid("calls")
        .addSink(
            new FlinkKafkaProducer<>(topic, same, config, FlinkKafkaProducer.Semantic.EXACTLY_ONCE))
        .uid("copies");
  }

  private static FlinkKafkaConsumer<byte[]> calls(JobOptions options) {
    Properties config = Clients.consumerProperties(options.pipeline().clientProperties());
    config.setProperty(ConsumerConfig.GROUP_ID_CONFIG, options.pipeline().name() + ".calls");
    return new FlinkKafkaConsumer<>(options.pipeline().topic(Topic.CALLS), new Values(), config);
  }

  private static final class Values extends AbstractDeserializationSchema<byte[]> {
    private static final long serialVersionUID = 1L;

    @Override
    public byte[] deserialize(byte[] value) {
      return value;
    }
  }
}
