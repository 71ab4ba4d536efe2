package io.chainstitch.cli.sink;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.chainstitch.kafka.ExactlyOnceSink;
import io.chainstitch.kafka.Output;
import io.chainstitch.options.JobOptions;
import io.chainstitch.options.Topic;
import io.chainstitch.proto.Wire;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import org.apache.flink.runtime.checkpoint.OperatorSubtaskState;
import org.apache.flink.runtime.jobgraph.OperatorID;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.apache.flink.streaming.api.operators.StreamSink;
import org.apache.flink.streaming.connectors.kafka.FlinkKafkaProducer;
import org.apache.flink.streaming.connectors.kafka.KafkaSerializationSchema;
import org.apache.flink.streaming.util.OneInputStreamOperatorTestHarness;
import org.apache.kafka.clients.producer.ProducerRecord;

/** One subtask of a sink of results, with its checkpoints stepped by hand. */
final class Subtask {
  static final int KEY_GROUPS = 8;

  private static final OperatorID OPERATOR = new OperatorID(1, 2);

  private final OneInputStreamOperatorTestHarness<Output, Object> harness;
  private long checkpoint;

  private Subtask(StreamSink<Output> sink, int index, int parallelism) throws Exception {
    harness =
        new OneInputStreamOperatorTestHarness<>(
            sink, KEY_GROUPS, parallelism, index, Output.TYPE.serializer(), OPERATOR);
    harness.setup();
  }

  static Subtask of(List<String> arguments, int index, int parallelism) throws Exception {
    StreamExecutionEnvironment env = new StreamExecutionEnvironment();
    return new Subtask(
        ExactlyOnceSink.write(
                env.fromCollection(List.of(result("")), Output.TYPE),
                "sink",
                JobOptions.parse(arguments.toArray(String[]::new)),
                Map.of(Topic.RESULTS, Wire.LinkedCall.getDefaultInstance()))
            .getTransformation()
            .getOperator(),
        index,
        parallelism);
  }

  /** Flink's own producer, whose ids and state release 0.1.0 had. */
  static Subtask withFlinksIds(String servers, String topic) throws Exception {
    Properties config = new Properties();
    config.setProperty("bootstrap.servers", servers);
    config.setProperty("transaction.timeout.ms", "900000");
    KafkaSerializationSchema<Output> records =
        (output, time) -> new ProducerRecord<>(topic, output.value());
    return new Subtask(
        new StreamSink<>(
            new FlinkKafkaProducer<>(
                topic, records, config, FlinkKafkaProducer.Semantic.EXACTLY_ONCE)),
        0,
        1);
  }

  static Output result(String id) {
    return new Output(
        Topic.RESULTS,
        id.getBytes(UTF_8),
        Wire.LinkedCall.newBuilder().setId(id).build().toByteArray());
  }

  /** Starts from this state, or from none if it is null. */
  Subtask start(OperatorSubtaskState state) throws Exception {
    harness.initializeState(state);
    harness.open();
    return this;
  }

  Subtask write(String id) throws Exception {
    return write(result(id));
  }

  Subtask write(Output output) throws Exception {
    harness.processElement(output, 0);
    return this;
  }

  /** Takes a checkpoint, and leaves its transaction open. */
  OperatorSubtaskState snapshot() throws Exception {
    harness.prepareSnapshotPreBarrier(++checkpoint);
    return harness.snapshot(checkpoint, 0);
  }

  OperatorSubtaskState commit() throws Exception {
    OperatorSubtaskState state = snapshot();
    harness.notifyOfCompletedCheckpoint(checkpoint);
    return state;
  }

  /** As Flink does after a failure, this ignores that a fenced producer cannot abort. */
  void dispose() {
    try {
      harness.close();
    } catch (Exception e) {
      System.err.println("While closing a sink: " + e);
    }
  }
}
