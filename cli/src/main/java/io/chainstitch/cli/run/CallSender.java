package io.chainstitch.cli.run;

import io.chainstitch.call.Call;
import io.chainstitch.cli.topics.Topics;
import io.chainstitch.json.ProtoJson;
import io.chainstitch.kafka.Clients;
import io.chainstitch.options.JobOptions.OutputFormat;
import io.chainstitch.options.PipelineOptions;
import io.chainstitch.options.Topic;
import io.chainstitch.process.Cleanup;
import io.chainstitch.process.CommandFailure;
import io.chainstitch.proto.Wire;
import java.time.Duration;
import java.util.concurrent.atomic.AtomicLong;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.clients.producer.RecordMetadata;
import org.apache.kafka.common.KafkaException;
import org.jspecify.annotations.Nullable;

/** Writes calls to the partitions of the calls topic in turn. */
final class CallSender implements AutoCloseable {
  private static final Duration CLOSE_LIMIT = Duration.ofSeconds(2);

  private final PipelineOptions pipeline;
  private final OutputFormat format;
  private final String topic;
  private final int partitions;
  private final Producer<byte[], byte[]> producer;
  private final Cleanup closing;
  private final AtomicLong written = new AtomicLong();
  private volatile @Nullable Exception failure;
  private long sent;

  CallSender(PipelineOptions pipeline, OutputFormat format) {
    this.pipeline = pipeline;
    this.format = format;
    topic = pipeline.topic(Topic.CALLS);
    try (Topics topics = Topics.open(pipeline)) {
      partitions = topics.partitions(Topic.CALLS);
      producer = new KafkaProducer<>(Clients.producerProperties(pipeline.clientProperties()));
    } catch (KafkaException e) {
      throw Topics.failure(e, pipeline);
    }
    closing = Cleanup.of(() -> producer.close(CLOSE_LIMIT));
  }

  @SuppressWarnings("FutureReturnValueIgnored") // The callback hears of every failure.
  void send(Call call) {
    int partition = (int) (sent++ % partitions);
    try {
      producer.send(new ProducerRecord<>(topic, partition, null, encode(call)), this::onAnswer);
    } catch (KafkaException e) {
      failure = e;
    }
    checkAnswers();
  }

  /** Returns when the brokers have every call. */
  void finish() {
    producer.flush();
    checkAnswers();
  }

  /** The calls that the brokers have confirmed. Any thread may ask. */
  long written() {
    return written.get();
  }

  @Override
  public void close() {
    closing.close();
  }

  private byte[] encode(Call call) {
    return format == OutputFormat.PROTOBUF
        ? call.toBytes()
        : ProtoJson.toJson(SortedMessages.parse(Wire.Call.parser(), call.toBytes()));
  }

  private void onAnswer(RecordMetadata unused, @Nullable Exception refusal) {
    if (refusal == null) {
      written.incrementAndGet();
    } else if (failure == null) {
      failure = refusal;
    }
  }

  private void checkAnswers() {
    Exception cause = failure;
    if (cause != null) {
      String reason = Topics.failure(cause, pipeline).getMessage();
      throw new CommandFailure("sending stopped after " + written() + " calls: " + reason, cause);
    }
  }
}
