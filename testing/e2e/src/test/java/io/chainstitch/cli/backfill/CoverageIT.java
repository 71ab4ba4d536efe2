package io.chainstitch.cli.backfill;

import static org.assertj.core.api.Assertions.assertThat;

import io.chainstitch.cli.topics.TestPipeline;
import io.chainstitch.detector.EdgeDetectorJob;
import io.chainstitch.kafka.JobTopics;
import io.chainstitch.options.JobOptions;
import io.chainstitch.options.Topic;
import io.chainstitch.oracle.Row;
import io.chainstitch.proto.Wire;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.RecordsToDelete;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.TopicPartition;
import org.junit.jupiter.api.Test;

class CoverageIT {
  private final TestPipeline pipeline = TestPipeline.create(1);

  @Test
  void aRangeThatIsSealedAndKeptHasNoGap() {
    mark(marker(0, 5_000), marker(1, 6_000));

    assertThat(gaps(Topic.EDGES, "--to=5000")).isEmpty();
  }

  @Test
  void theSlowestKeyGroupsBoundWhatIsSealed() {
    mark(marker(0, 5_000), marker(1, 6_000));

    assertThat(gaps(Topic.EDGES, "--to=5001"))
        .singleElement()
        .asString()
        .contains("not yet sealed", "(5000)");
  }

  @Test
  void aFlushedDetectorHoldsNothingBack() {
    mark(marker(0, 5_000).setFlushed(true), marker(1, 5_000).setFlushed(true));

    assertThat(gaps(Topic.EDGES)).isEmpty();
  }

  @Test
  void anEdgeTopicWithNoMarkerIsNamed() {
    assertThat(gaps(Topic.EDGES)).singleElement().asString().contains("no marker");
  }

  @Test
  void removedEdgesReachAsFarAsTheFirstMarkersLeft() throws Exception {
    mark(marker(0, 1_000), marker(1, 3_000), marker(0, 2_000), marker(0, 9_000), marker(1, 9_000));
    removeBefore("edges", 1);

    assertThat(gaps(Topic.EDGES, "--from=2999", "--to=9000"))
        .singleElement()
        .asString()
        .contains("retention", "(3000)");
    assertThat(gaps(Topic.EDGES, "--from=3000", "--to=9000")).isEmpty();
  }

  @Test
  void removedCallsReachPastTheFirstCallLeftByTheDisorderTheLatenciesAndTheMergingOfWireIds()
      throws Exception {
    pipeline.send(
        List.of(
            Row.call("a").from(1).to(2).between(1_000, 1_100),
            Row.call("b").from(1).to(2).between(2_000, 2_100)));
    assertThat(gaps(Topic.CALLS)).isEmpty();

    removeBefore("calls", 1);

    assertThat(gaps(Topic.CALLS, "--from=92000")).singleElement().asString().contains("retention");
    assertThat(gaps(Topic.CALLS, "--from=93000")).isEmpty();
  }

  @Test
  void aPartitionWithNothingLeftMayHaveLostAnything() throws Exception {
    mark(marker(0, 1_000));
    removeBefore("edges", 1);

    assertThat(gaps(Topic.EDGES, "--from=500000")).first().asString().contains("at any time");
  }

  private List<String> gaps(Topic input, String... range) {
    String[] arguments =
        Stream.concat(pipeline.arguments().stream(), Stream.of(range)).toArray(String[]::new);
    JobOptions options = JobOptions.parse(arguments);
    return (input == Topic.CALLS
            ? EdgeDetectorJob.inputs(options)
            : new JobTopics(options).reads(input))
        .gaps();
  }

  private static Wire.Marker.Builder marker(int keyGroup, long sealedBeforeMs) {
    return Wire.Marker.newBuilder()
        .setFirstKeyGroup(keyGroup)
        .setLastKeyGroup(keyGroup)
        .setKeyGroups(2)
        .setSealedBeforeMs(sealedBeforeMs);
  }

  private void mark(Wire.Marker.Builder... markers) {
    try (KafkaProducer<byte[], byte[]> producer = pipeline.producer(Map.of())) {
      for (Wire.Marker.Builder marker : markers) {
        byte[] value = Wire.EdgeRecord.newBuilder().setMarker(marker).build().toByteArray();
        producer.send(new ProducerRecord<>(pipeline.topic("edges"), value));
      }
    }
  }

  private void removeBefore(String suffix, long offset) throws Exception {
    TopicPartition partition = new TopicPartition(pipeline.topic(suffix), 0);
    try (Admin admin = pipeline.admin()) {
      admin.deleteRecords(Map.of(partition, RecordsToDelete.beforeOffset(offset))).all().get();
    }
  }
}
