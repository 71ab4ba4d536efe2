package io.chainstitch.cli.faults;

import static io.chainstitch.cli.faults.Patience.await;
import static io.chainstitch.cli.faults.Stage.DETECTOR;
import static io.chainstitch.oracle.Row.call;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;

import com.google.common.collect.Lists;
import io.chainstitch.options.Topic;
import io.chainstitch.oracle.Row;
import java.io.IOException;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** One sender's bad habits cost the others nothing. */
@Tag("slow")
class UnrulyInputIT {
  @Test
  void aBurstFromAWrongClockInABacklogMakesNoCallLate() throws IOException {
    try (Pipeline pipeline = Pipeline.create(2)) {
      // Well over a megabyte follows the burst on its partition.
      List<Row> rows = pipeline.calls().next(40_000);
      for (int i = 0; i < rows.size(); i++) {
        Row row = rows.get(i);
        for (int wrong = 0; i == 4_000 && wrong < 3_000; wrong++) {
          long startMs = row.start() + 90_000 + wrong;
          pipeline.send(0, call("ahead" + wrong).between(startMs, startMs + 1));
        }
        pipeline.send(i % 2, row);
      }
      pipeline.sender().flush();

      pipeline.start();

      pipeline.verify();
    }
  }

  @Test
  void partitionsWithNothingButRejectsOrLateCallsFallSilent() throws IOException {
    try (Pipeline pipeline = Pipeline.create(3, "--idle-after=3s")) {
      pipeline.start();
      Runnable reject =
          () -> {
            pipeline.sender().send(pipeline.topics().topic("calls"), 1, new byte[] {0x7F});
            pipeline.expectRejects(1);
          };
      Runnable late =
          () -> {
            pipeline.sender().send(2, call("behind").between(1, 2));
            pipeline.expectLate(1);
          };

      awaitResultsDuring(pipeline, reject);
      awaitResultsDuring(pipeline, late);

      pipeline.verify();
    }
  }

  @Test
  void twoTopicsWithManyCallsInEachMessageGiveTheSameResults() throws IOException {
    try (Pipeline pipeline = Pipeline.create(1)) {
      List<String> topics = List.of(pipeline.topics().topic("a"), pipeline.topics().topic("b"));
      topics.forEach(it -> pipeline.topics().succeed("topics", "--calls-topic", it));
      List<Row> rows = pipeline.calls().next(6_000);
      int sent = 0;
      for (List<Row> some : Lists.partition(rows, 100)) {
        String table =
            some.stream().map(Row::toCsv).collect(joining("\n", Row.CSV_HEADER + "\n", "\njunk"));
        pipeline.sender().send(topics.get(sent++ % 2), 0, table.getBytes(UTF_8));
      }
      pipeline.sender().flush();
      pipeline.expect(rows);
      pipeline.expectRejects(sent);

      pipeline.start("--source=calls=" + topics.get(0), "--source=calls=" + topics.get(1));

      pipeline.verify();
      pipeline.job(DETECTOR).awaitMetric("callsAccepted", rows.size());
    }
  }

  private static void awaitResultsDuring(Pipeline pipeline, Runnable sendJunk) {
    pipeline.calls().next(1_000).forEach(row -> pipeline.send(0, row));
    long all = pipeline.expected().stream().distinct().count();
    await("the results")
        .until(
            () -> {
              sendJunk.run();
              return pipeline.committed().values(Topic.RESULTS).size() >= all;
            });
  }
}
