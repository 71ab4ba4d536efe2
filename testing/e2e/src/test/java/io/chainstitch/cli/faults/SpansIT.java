package io.chainstitch.cli.faults;

import static io.chainstitch.cli.faults.Stage.ASSEMBLER;
import static io.chainstitch.cli.faults.Stage.DETECTOR;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.collect.Lists;
import io.chainstitch.cli.Invocation;
import io.chainstitch.cli.input.ZipkinJson;
import io.chainstitch.options.Topic;
import io.chainstitch.oracle.RandomSpans;
import io.chainstitch.oracle.Row;
import io.chainstitch.oracle.SpanOracle;
import io.chainstitch.oracle.SpanRow;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.NewTopic;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Spans and twins on topics. */
@Tag("slow")
class SpansIT {
  private static final int SPAN_PARTITIONS = 3;

  @Test
  void halvesOnEitherSideOfASavepointGiveWhatAFileGives(@TempDir Path dir) throws Exception {
    Random random = new Random(1);
    List<SpanRow> spans = RandomSpans.awkward(random, 80, Calls.START_MS, 20_000, 3_000, 2_000);
    Collections.shuffle(spans, random);
    Path file = Files.writeString(dir.resolve("spans.json"), ZipkinJson.of(spans));
    List<String> expected =
        Invocation.of("run", "--direct", "--merge-twins=5ms", "zipkin=" + file)
            .out()
            .lines()
            .toList();
    try (Pipeline pipeline = Pipeline.create(2, "--merge-twins=5ms")) {
      String source = "--source=zipkin=" + createSpanTopic(pipeline);
      send(pipeline, spans.subList(0, spans.size() / 2));
      pipeline.start(source, "--idle-after=off", "--parallelism=1");
      pipeline.job(DETECTOR).awaitCheckpoints(2);
      Patience.await("spans in state")
          .until(() -> pipeline.job(DETECTOR).metric("heldSpans", "sum").orElse(0L) > 0);
      Path savepoint = pipeline.job(DETECTOR).stop();
      send(pipeline, spans.subList(spans.size() / 2, spans.size()));

      pipeline.restore(DETECTOR, savepoint, source, "--parallelism=2");

      pipeline.awaitRecords(Topic.RESULTS, expected.size());
      pipeline.awaitCommits();
      assertThat(pipeline.topics().succeed("read", "results").out().lines())
          .hasSizeGreaterThan(300)
          .containsExactlyInAnyOrderElementsOf(expected);
      pipeline.job(DETECTOR).awaitMetric("heldSpans", 0);
    }
  }

  /** The fixtures' topics have fixed names, so this needs a cluster of its own. */
  @Test
  void theFirstReleasesSavepointRestoresIntoADetectorWithBothStages() throws Exception {
    Fixtures set = new Fixtures("v1");
    try (Cluster cluster = new Cluster()) {
      cluster.start();
      try (Pipeline pipeline = set.pipeline(cluster, "state", 1)) {
        FixturesIT.fillAsAtTheSavepoints(set, pipeline);
        String topic = createSpanTopic(pipeline);
        long laterUs = (Calls.START_MS + 60_000) * 1_000;
        List<SpanRow> spans =
            List.of(
                new SpanRow("1", "a", "", "client", "web", "", laterUs, laterUs + 90_000),
                new SpanRow(
                    "1", "b", "a", "server", "cart", "", laterUs + 1_000, laterUs + 89_000));
        Row caller =
            Row.call("caller")
                .from("cart")
                .to("db")
                .between(laterUs / 1_000 + 10, laterUs / 1_000 + 50);
        pipeline.expect(SpanOracle.calls(spans));
        send(pipeline, spans);
        pipeline.send(List.of(caller));
        pipeline
            .sender()
            .send(
                List.of(
                    Row.call("callee")
                        .from("cart")
                        .to("db")
                        .between(caller.start() + 1, caller.end() - 1)));

        pipeline.restore(ASSEMBLER, set.file("state/assembler"), "--parallelism=1");
        pipeline.restore(
            DETECTOR,
            set.file("state/detector"),
            "--parallelism=1",
            "--merge-twins=1ms",
            "--source=zipkin=" + topic,
            "--source=calls=" + pipeline.topics().topic("calls"));

        pipeline.awaitAllResults();
        pipeline.awaitCommits();
        Pipeline.assertSame(pipeline.results(), set.oracle().link(pipeline.expected()));
      }
    }
  }

  private static String createSpanTopic(Pipeline pipeline) throws Exception {
    String topic = pipeline.topics().topic("spans");
    try (Admin admin = pipeline.topics().admin()) {
      admin.createTopics(List.of(new NewTopic(topic, SPAN_PARTITIONS, (short) 1))).all().get();
    }
    return topic;
  }

  private static void send(Pipeline pipeline, List<SpanRow> spans) {
    int messages = 0;
    for (List<SpanRow> some : Lists.partition(spans, 1 + spans.size() / 100)) {
      byte[] value = ZipkinJson.of(some).getBytes(UTF_8);
      pipeline.sender().send(pipeline.topics().topic("spans"), messages++ % SPAN_PARTITIONS, value);
    }
    pipeline.sender().flush();
  }
}
