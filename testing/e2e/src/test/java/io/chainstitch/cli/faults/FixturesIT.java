package io.chainstitch.cli.faults;

import static io.chainstitch.cli.faults.Patience.await;
import static io.chainstitch.cli.faults.Stage.ASSEMBLER;
import static io.chainstitch.cli.faults.Stage.DETECTOR;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.collect.Iterables;
import com.google.protobuf.Message;
import io.chainstitch.json.ProtoJson;
import io.chainstitch.options.Topic;
import io.chainstitch.oracle.Result;
import io.chainstitch.oracle.Row;
import io.chainstitch.proto.Wire;
import java.io.IOException;
import java.nio.file.Files;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * This build restores the state and reads the records of every release.
 *
 * <p>The broker has never seen the savepoints' transactions, just as one that has forgotten them.
 */
@ParameterizedClass
@MethodSource("io.chainstitch.cli.faults.Fixtures#all")
@Tag("long")
record FixturesIT(Fixtures set) {
  private static final String[] QUICK = {
    "--parallelism=1", "--checkpoint-interval=300ms", "--idle-after=1s"
  };

  @Test
  void bothJobsGoOnFromTheirSavepoints() throws IOException {
    try (Pipeline pipeline = set.pipeline(Cluster.shared(), "state", 1)) {
      fillAsAtTheSavepoints(set, pipeline);

      Map.of(DETECTOR, "state/detector", ASSEMBLER, "state/assembler").entrySet().parallelStream()
          .forEach(state -> pipeline.restore(state.getKey(), set.file(state.getValue()), QUICK));

      pipeline.awaitAllResults();
      pipeline.awaitCommits();
      Pipeline.assertSame(pipeline.results(), set.oracle().link(pipeline.expected()));
      assertThat(pipeline.committed().values(Topic.REJECTS)).isEmpty();
      pipeline.job(ASSEMBLER).awaitMetric("recordsUnreadable", 0);
      pipeline.job(DETECTOR).awaitMetric("callsAccepted", set.rows("state/calls-after.csv").size());
    }
  }

  @Test
  void aDetectorThatHadNoTimeYetWritesItsTally() throws IOException {
    try (Pipeline pipeline = set.pipeline(Cluster.shared(), "tally", 1)) {
      set.callsWithoutTime(pipeline).replay(Fixtures.READ_WITHOUT_TIME);

      pipeline.restore(DETECTOR, set.file("state/detector-without-time"), QUICK);

      await("the flush")
          .until(pipeline::edges, edges -> edges.stream().anyMatch(Wire.EdgeRecord::hasMarker));
      assertThat(pipeline.sides()).isEqualTo(2);
      assertThat(pipeline.edges())
          .filteredOn(Wire.EdgeRecord::hasTally)
          .extracting(edge -> edge.getTally().getRejects())
          .containsExactly(1L);
    }
  }

  @Test
  void sampleRecordsStillMeanTheSame() throws Exception {
    try (Pipeline pipeline = set.pipeline(Cluster.shared(), "samples", Fixtures.FORMATS.size())) {
      String sampleResults = pipeline.topics().topic("sample-results");
      pipeline.topics().succeed("topics", "--results-topic", sampleResults);
      List<Result> right = new ArrayList<>();
      for (String format : Fixtures.FORMATS) {
        int partition = Fixtures.FORMATS.indexOf(format);
        write(pipeline, pipeline.topics().topic("edges"), partition, sample(Topic.EDGES, format));
        write(pipeline, sampleResults, partition, sample(Topic.RESULTS, format));
        right.addAll(set.oracle().link(acceptedCalls(format)));
      }

      pipeline.start(ASSEMBLER, QUICK);

      Pipeline.assertSame(pipeline.topics().resultsIn(sampleResults), right);
      pipeline.awaitRecords(Topic.RESULTS, right.size());
      Pipeline.assertSame(pipeline.results(), right);
      pipeline.job(ASSEMBLER).awaitMetric("recordsUnreadable", 0);
    }
  }

  /** Fills the topics up to the saved offsets, and sends the calls that come afterwards. */
  static void fillAsAtTheSavepoints(Fixtures set, Pipeline pipeline) throws IOException {
    List<Row> before = set.rows("state/calls-before.csv");
    pipeline.expect(before);
    set.log(pipeline, "calls").replay(before.size());
    set.log(pipeline, "edges")
        .replay(Integer.parseInt(Files.readString(set.file("state/edges-offset.txt")).trim()));
    write(
        pipeline, pipeline.topics().topic("results"), 0, set.values("state/results-before.base64"));
    pipeline.send(set.rows("state/calls-after.csv"));
  }

  /** The sample calls, less those that the samples of rejects and late calls account for. */
  private List<Row> acceptedCalls(String format) throws IOException {
    List<byte[]> values = new ArrayList<>(sample(Topic.CALLS, format));
    Wire.Reject reject = only(Topic.REJECTS, format, Wire.Reject.getDefaultInstance());
    byte[] rejected = values.remove((int) reject.getOffset());
    assertThat(reject.getPayload().toByteArray()).isEqualTo(rejected);
    assertThat(reject.getReason()).isEqualTo("id is empty");

    List<Row> rows = new ArrayList<>();
    for (byte[] value : values) {
      Wire.Call it = ProtoJson.decode(value, Wire.Call.getDefaultInstance());
      rows.add(
          new Row(
              it.getId(),
              it.getSrcIp(),
              it.getDstIp(),
              it.getStartAtMs(),
              it.getLatencyMsec(),
              it.getEndAtMs()));
    }
    Wire.LateCall late = only(Topic.LATE, format, Wire.LateCall.getDefaultInstance());
    assertThat(late.getLateByMs()).isPositive();
    assertThat(rows.removeIf(row -> Sender.message(row).equals(late.getCall()))).isTrue();
    return rows;
  }

  private <M extends Message> M only(Topic topic, String format, M prototype) throws IOException {
    return ProtoJson.decode(Iterables.getOnlyElement(sample(topic, format)), prototype);
  }

  private List<byte[]> sample(Topic topic, String format) throws IOException {
    return set.values(Fixtures.sample(topic, format));
  }

  private static void write(Pipeline pipeline, String topic, int partition, List<byte[]> values) {
    values.forEach(value -> pipeline.sender().send(topic, partition, value));
    pipeline.sender().flush();
  }
}
