package io.chainstitch.cli.faults;

import static io.chainstitch.cli.faults.Patience.await;
import static io.chainstitch.cli.faults.Stage.ASSEMBLER;
import static io.chainstitch.cli.faults.Stage.DETECTOR;
import static org.assertj.core.api.Assertions.assertThat;

import io.chainstitch.local.Installation;
import io.chainstitch.oracle.Row;
import java.io.IOException;
import java.nio.file.Files;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** An upgrade of every job in the middle of an incident, with an alert open, changes no output. */
@Tag("long")
class ReleasesIT {
  private static final String[] QUICK = {
    "--parallelism=1", "--checkpoint-interval=500ms", "--idle-after=3s"
  };

  /** Two calls of a later day close the incident's last windows. */
  private static final long CLOSING_MS = Instant.parse("2024-06-01T00:00:00Z").toEpochMilli();

  @Test
  void theJobsFinishWhatTheFirstReleaseBegan() throws IOException {
    Release release = new Release("0.1.0");
    try (Pipeline pipeline = new Pipeline(Cluster.shared(), "release-" + release.version(), 1)) {
      prepareTopics(release, pipeline);
      pipeline.restore(DETECTOR, release.file("savepoints/edge-detector"), QUICK);
      pipeline.restore(ASSEMBLER, release.file("savepoints/assembler"), QUICK);
      List<String> arguments = new ArrayList<>();
      arguments.addAll(List.of("-s", release.file("savepoints/analytics").toString()));
      arguments.add(Installation.find().jobJar("analytics-job").toString());
      arguments.addAll(pipeline.topics().arguments());
      arguments.addAll(List.of(QUICK));
      Job analytics = Job.submit(pipeline.cluster(), arguments);
      try {
        for (String kind : List.of("results", "chains", "metrics", "alerts")) {
          int whole = release.lines("whole", kind).size();
          assertThat(release.lines("before", kind).size()).as(kind).isBetween(1, whole - 1);
          await("all " + kind)
              .pollInterval(Duration.ofSeconds(1))
              .failFast(analytics::checkAlive)
              .until(() -> written(release, pipeline, kind).size(), size -> size >= whole);
        }
        analytics.awaitCheckpoints(2);
        analytics.awaitMetric("recordsUnreadable", 0);
      } finally {
        analytics.cancel();
      }

      for (String kind : List.of("results", "metrics", "alerts")) {
        assertThat(written(release, pipeline, kind))
            .as(kind)
            .containsExactlyInAnyOrderElementsOf(release.lines("whole", kind));
      }
      release.assertSameChains(written(release, pipeline, "chains"));
    }
  }

  /** What the jobs had read is replaced by records of no use, so only their state can tell it. */
  private static void prepareTopics(Release release, Pipeline pipeline) throws IOException {
    int sent = Files.readAllLines(release.file("before/calls.csv")).size() - 1;
    int lastEdge =
        Integer.parseInt(Files.readString(release.file("before/last-edge-offset.txt")).strip());
    fill(pipeline, "calls", sent);
    // The last transaction's commit takes an offset too.
    fill(pipeline, "edges", lastEdge + 2);
    pipeline.topics().succeed("rules", "put", release.file("incident-rules.yaml"));

    List<Row> rest = new ArrayList<>();
    for (String line :
        Files.readAllLines(release.file("incident.csv")).stream().skip(1 + sent).toList()) {
      Row open = Row.fromCsv(line + ",0");
      rest.add(open.between(open.start(), open.start() + open.latency()));
    }
    for (int i = 0; i < 2; i++) {
      rest.add(Row.call("closing-" + i).from("closing").between(CLOSING_MS, CLOSING_MS + i));
    }
    pipeline.topics().send(rest);
  }

  private static void fill(Pipeline pipeline, String topic, int records) {
    for (int i = 0; i < records; i++) {
      pipeline.sender().send(pipeline.topics().topic(topic), 0, new byte[0]);
    }
    pipeline.sender().flush();
  }

  /** By the release before its stop, and by this build since. */
  private static List<String> written(Release release, Pipeline pipeline, String kind)
      throws IOException {
    List<String> lines = new ArrayList<>(release.lines("before", kind));
    lines.addAll(pipeline.topics().succeed("read", kind).out().lines().toList());
    lines.removeIf(line -> line.contains("closing"));
    return lines;
  }
}
