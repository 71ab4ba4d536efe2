package io.chainstitch.cli.faults;

import static io.chainstitch.cli.faults.Stage.ASSEMBLER;
import static io.chainstitch.cli.faults.Stage.DETECTOR;
import static io.chainstitch.oracle.Row.call;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.io.MoreFiles;
import io.chainstitch.json.ProtoJson;
import io.chainstitch.options.Topic;
import io.chainstitch.oracle.Row;
import io.chainstitch.proto.Wire;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.common.TopicPartition;
import org.junit.jupiter.api.Test;

/** Writes a new set of {@link Fixtures}. No build runs it by itself: docs/testing.md says how. */
class WriteFixtures {
  /** Where the detector's frontier stands at its savepoint. Times below are relative to it. */
  private static final long FRONTIER_MS = Calls.START_MS;

  private static final List<String> OPTIONS =
      List.of("max-disorder: 1s", "max-latency: 5s", "clock-skew: 500ms", "max-links: 5");

  /** With no checkpoint before it, a savepoint commits all output, and so holds witnesses. */
  private static final String[] ONLY_SAVEPOINTS = {"--checkpoint-interval=14m", "--idle-after=off"};

  @Test
  void write() throws Exception {
    String name = System.getProperty("fixtures", "");
    assertThat(name).as("the new set's name, from -Dfixtures=NAME").matches("[a-z0-9]+");
    Fixtures set = new Fixtures(name);
    assertThat(set.directory()).as("a set is never replaced").doesNotExist();
    set.write("options.yaml", OPTIONS.stream());
    // Flink stores small state inside _metadata, under the name of an absolute path.
    try (Cluster cluster = new Cluster("state.backend.fs.memory-threshold: 0")) {
      cluster.start();
      writeSavepoints(set, cluster);
      writeDetectorWithoutTime(set, cluster);
      for (String format : Fixtures.FORMATS) {
        writeSamples(set, cluster, format);
      }
    }
  }

  private static void writeSavepoints(Fixtures set, Cluster cluster) throws IOException {
    try (Pipeline pipeline = set.pipeline(cluster, "state", 1)) {
      // A drained detector takes the assembler to -250, and the next one starts behind that.
      pipeline.start(ONLY_SAVEPOINTS);
      pipeline.send(List.of(at("drained", 10, 11, -400, -251)));
      pipeline.job(DETECTOR).awaitMetric("callsAccepted", 1);
      pipeline.job(DETECTOR).stop("--drain");
      pipeline.job(ASSEMBLER).awaitMetric("results", 1);

      pipeline.send(
          List.of(
              at("done", 1, 2, -4_000, -3_000),
              at("in-progress", 1, 2, -2_000, 2_000),
              at("in-history", 2, 3, -1_900, -1_500),
              // The skew keeps back the received sides of these two.
              at("orphan", 2, 4, -600, -300),
              at("half-joined", 2, 5, -600, -100),
              at("held", 2, 3, 100, 900)));
      pipeline.send(
          IntStream.range(0, 32).mapToObj(i -> at("clock", 20, 21, 6_600, 6_600 + i)).toList());
      pipeline.start(DETECTOR, ONLY_SAVEPOINTS).awaitMetric("callsSealed", 4);
      keep(pipeline.job(DETECTOR).stop(), set.file("state/detector"));
      pipeline.job(ASSEMBLER).awaitMetric("results", 3);
      pipeline.job(ASSEMBLER).awaitMetric("sidesHeld", 1);
      keep(pipeline.job(ASSEMBLER).stop(), set.file("state/assembler"));

      set.log(pipeline, "calls").save();
      set.log(pipeline, "edges").save();
      set.writeRows("state/calls-before.csv", pipeline.expected());
      set.writeRows("state/calls-after.csv", List.of(at("afterwards", 2, 6, 1_000, 1_500)));
      set.writeValues("state/results-before.base64", pipeline.committed().values(Topic.RESULTS));
      TopicPartition edges = new TopicPartition(pipeline.topics().topic("edges"), 0);
      try (KafkaConsumer<byte[], byte[]> consumer = pipeline.consumer("read_committed")) {
        long end = consumer.endOffsets(List.of(edges)).get(edges);
        set.write("state/edges-offset.txt", Stream.of(String.valueOf(end)));
      }
    }
  }

  /** A tally is in state only until the detector has an event time to give it. */
  private static void writeDetectorWithoutTime(Fixtures set, Cluster cluster) throws IOException {
    try (Pipeline pipeline = set.pipeline(cluster, "tally", 1)) {
      pipeline.sender().send(pipeline.topics().topic("calls"), 0, new byte[0]);
      pipeline.send(List.of(at("first", 1, 2, 0, 100)));
      pipeline.start(DETECTOR, ONLY_SAVEPOINTS).awaitMetric("callsAccepted", 1);
      keep(pipeline.job(DETECTOR).stop(), set.file("state/detector-without-time"));
      set.callsWithoutTime(pipeline).save();
    }
  }

  private static void writeSamples(Fixtures set, Cluster cluster, String format)
      throws IOException {
    List<Row> rows =
        new ArrayList<>(
            List.of(
                at(format + "-overlong", 1, 2, -9_000, 2_000),
                at(format + "-parent", 2, 3, 0, 1_000),
                at(format + "-通话", 3, 4, 10, 20).to("2001:db8::1")));
    IntStream.range(0, 6).forEach(i -> rows.add(at(format + "-" + i, 3, 4, 100 * i + 50, 700)));
    try (Pipeline pipeline = set.pipeline(cluster, format, 1)) {
      String calls = pipeline.topics().topic("calls");
      pipeline.expect(rows);
      rows.forEach(row -> pipeline.sender().send(calls, 0, encode(row, format)));
      pipeline.sender().send(calls, 0, encode(at("", 1, 2, 0, 100), format));
      pipeline.expectRejects(1);
      pipeline.start("--output-format=" + format, "--idle-after=2s");
      pipeline.awaitAllResults();
      pipeline.expectLate(1);
      pipeline.sender().send(calls, 0, encode(at(format + "-late", 2, 3, 0, 100), format));
      pipeline.verify(set.oracle());

      for (Topic topic : Fixtures.SAMPLED) {
        set.writeValues(Fixtures.sample(topic, format), pipeline.committed().values(topic));
      }
    }
  }

  private static Row at(String id, int src, int dst, long startMs, long endMs) {
    return call(id).from(src).to(dst).between(startMs, endMs).shiftedBy(FRONTIER_MS);
  }

  private static byte[] encode(Row row, String format) {
    Wire.Call call = Sender.message(row);
    return format.equals("json") ? ProtoJson.toJson(call) : call.toByteArray();
  }

  private static void keep(Path savepoint, Path kept) throws IOException {
    Files.createDirectories(kept);
    for (Path file : MoreFiles.listFiles(savepoint)) {
      assertThat(new String(Files.readAllBytes(file), UTF_8))
          .as("a savepoint that can be moved")
          .doesNotContain(savepoint.getParent().toString());
      Files.copy(file, kept.resolve(file.getFileName()));
    }
  }
}
