package io.chainstitch.cli.topics;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.chainstitch.cli.Invocation;
import io.chainstitch.json.ProtoJson;
import io.chainstitch.local.TestBroker;
import io.chainstitch.oracle.Result;
import io.chainstitch.oracle.Row;
import io.chainstitch.proto.Wire;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.serialization.ByteArraySerializer;

/** One pipeline's topics on a real broker, and the commands pointed at them. */
public record TestPipeline(String bootstrapServers, String name) {
  /** A new pipeline on the shared broker, with topics of so many partitions. */
  public static TestPipeline create(int partitions) {
    TestPipeline pipeline =
        new TestPipeline(TestBroker.bootstrapServers(), TestBroker.newPipeline());
    pipeline.succeed("topics", "--partitions", partitions);
    return pipeline;
  }

  public String topic(String suffix) {
    return name + "." + suffix;
  }

  public List<String> arguments() {
    return List.of("--bootstrap-servers=" + bootstrapServers, "--pipeline=" + name);
  }

  /** Runs a command in this process. */
  public Invocation run(Object... args) {
    return Invocation.of(Stream.concat(Stream.of(args), arguments().stream()).toArray());
  }

  public Invocation succeed(Object... args) {
    Invocation invocation = run(args);
    assertThat(invocation.status()).as("the status after: %s", invocation.err()).isZero();
    return invocation;
  }

  public Admin admin() {
    return Admin.create(Map.<String, Object>of("bootstrap.servers", bootstrapServers));
  }

  public KafkaProducer<byte[], byte[]> producer(Map<String, Object> settings) {
    Map<String, Object> all = new HashMap<>(settings);
    all.put("bootstrap.servers", bootstrapServers);
    all.put("enable.idempotence", true);
    return new KafkaProducer<>(all, new ByteArraySerializer(), new ByteArraySerializer());
  }

  /** Writes the calls round-robin in this order, as JSON, which can tell 0 from missing. */
  public void send(List<Row> calls) {
    try (KafkaProducer<byte[], byte[]> producer = producer(Map.of())) {
      int partitions = producer.partitionsFor(topic("calls")).size();
      for (int i = 0; i < calls.size(); i++) {
        Row row = calls.get(i);
        Wire.Call.Builder call =
            Wire.Call.newBuilder().setId(row.id()).setSrcIp(row.src()).setDstIp(row.dst());
        call.setStartAtMs(row.start()).setLatencyMsec(row.latency()).setEndAtMs(row.end());
        producer.send(
            new ProducerRecord<>(
                topic("calls"), i % partitions, null, ProtoJson.toJson(call.build())));
      }
    }
  }

  /** What {@code read results} prints for this topic. */
  public List<Result> resultsIn(String topic) {
    return succeed("read", "results", "--results-topic", topic)
        .out()
        .lines()
        .map(TestPipeline::result)
        .toList();
  }

  private static Result result(String line) {
    try {
      Wire.LinkedCall it =
          ProtoJson.decode(line.getBytes(UTF_8), Wire.LinkedCall.getDefaultInstance());
      return new Result(
          new Row(
              it.getId(),
              it.getSrcIp(),
              it.getDstIp(),
              it.getStartAtMs(),
              it.getLatencyMsec(),
              it.getEndAtMs()),
          List.copyOf(it.getParentsList()),
          List.copyOf(it.getChildrenList()),
          it.getParentCount(),
          it.getChildCount(),
          it.getFlagsList().stream().map(Enum::name).toList());
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
