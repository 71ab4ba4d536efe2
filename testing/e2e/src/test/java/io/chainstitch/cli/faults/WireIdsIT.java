package io.chainstitch.cli.faults;

import static io.chainstitch.cli.faults.Stage.DETECTOR;
import static org.assertj.core.api.Assertions.assertThat;

import io.chainstitch.cli.Invocation;
import io.chainstitch.options.Topic;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Two machines send their own records of the same requests, each with its own key for clues. */
@Tag("long")
class WireIdsIT {
  private static final String HEADER = "id,src_ip,dst_ip,start_at_ms,latency_msec,wire_id,values";
  private static final int REQUESTS = 200;

  @Test
  void recordsOnEitherSideOfASavepointGiveWhatFilesGive(@TempDir Path dir) throws Exception {
    List<String> atClient = new ArrayList<>(List.of(HEADER));
    List<String> atServer = new ArrayList<>(List.of(HEADER));
    for (int n = 1; n <= REQUESTS; n++) {
      long startMs = Calls.START_MS + 40L * n;
      atClient.add("sent%s,user,vip:80,%s,90,%s,order%s".formatted(n, startMs, n, n));
      atServer.add("served%s,user,web:8080,%s,86,%s,order%s".formatted(n, startMs + 2, n, n));
      atServer.add("query%s,web,db:5432,%s,5,,order%s".formatted(n, startMs + 10, n));
    }
    Path client = Files.write(dir.resolve("client.csv"), atClient);
    Path server = Files.write(dir.resolve("server.csv"), atServer);
    List<String> expected = Invocation.of("run", "--direct", client, server).out().lines().toList();
    try (Pipeline pipeline = Pipeline.create(2)) {
      pipeline.topics().succeed("send", client, "--clue-key=client");
      pipeline.start("--idle-after=off", "--parallelism=1");
      Patience.await("records in state")
          .until(() -> pipeline.job(DETECTOR).metric("heldWireIds", "sum").orElse(0L) == REQUESTS);
      Path savepoint = pipeline.job(DETECTOR).stop();
      pipeline.topics().succeed("send", server, "--clue-key=server", "--format=json");

      pipeline.restore(DETECTOR, savepoint, "--parallelism=2");

      pipeline.awaitRecords(Topic.RESULTS, 2 * REQUESTS);
      pipeline.awaitCommits();
      assertThat(pipeline.topics().succeed("read", "results").out().lines())
          .hasSize(2 * REQUESTS)
          .noneMatch(line -> line.matches(".*(vip|clues|wire_id|order).*"))
          .containsExactlyInAnyOrderElementsOf(expected);
      assertThat(cluesAt(pipeline, "sent7", false))
          .hasSize(1)
          .isEqualTo(cluesAt(pipeline, "query7", true))
          .isNotEqualTo(cluesAt(pipeline, "sent7", true));
    }
  }

  private static List<Integer> cluesAt(Pipeline pipeline, String id, boolean caller)
      throws Exception {
    return pipeline.edges().stream()
        .map(edge -> caller ? edge.getSent() : edge.getReceived())
        .filter(side -> side.getId().equals(id))
        .findFirst()
        .orElseThrow()
        .getCluesList();
  }
}
