package io.chainstitch.cli.faults;

import static io.chainstitch.cli.faults.Patience.await;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** A job on the cluster, handled with Flink's client and watched through its REST API. */
record Job(Cluster cluster, String id) {
  private static final Set<String> ENDED = Set.of("FINISHED", "CANCELED", "FAILED");
  private static final String CHECKPOINT = "chk-";

  /** Runs {@code flink run -d} with these arguments. */
  static Job submit(Cluster cluster, List<String> arguments) {
    String out = cluster.launcher().succeed("flink", "run", "-d", arguments).out();
    return new Job(cluster, find("JobID (\\w+)", out));
  }

  /** Stops the job, and returns its savepoint. */
  Path stop(String... flags) {
    String out = cluster.launcher().succeed("flink", "stop", List.of(flags), id).out();
    awaitState("FINISHED");
    return Path.of(URI.create(find("Path: (\\S+)", out)));
  }

  /** The running job of this name. */
  static Job named(Cluster cluster, String name) throws IOException {
    for (JsonNode job : cluster.get("/jobs/overview").path("jobs")) {
      if (job.path("name").asText().equals(name) && !ENDED.contains(job.path("state").asText())) {
        return new Job(cluster, job.path("jid").asText());
      }
    }
    throw new AssertionError(name + " is not running");
  }

  /** Cancels the job through the REST API, which spares the start of a client. */
  void cancel() throws IOException {
    boolean known = cluster.get("/jobs").findValuesAsText("id").contains(id);
    if (known && !ENDED.contains(state())) {
      cluster.get("/jobs/" + id + "/yarn-cancel");
      await("the end of " + id).until(() -> ENDED.contains(state()));
    }
  }

  /** The newest complete checkpoint on disk, as an operator finds it with no JobManager to ask. */
  Path retainedCheckpoint() throws IOException {
    try (Stream<Path> all = Files.list(cluster.home().resolve("checkpoints").resolve(id))) {
      return all.filter(dir -> dir.resolve("_metadata").toFile().length() > 0)
          .max(Comparator.comparingLong(Job::checkpointNumber))
          .orElseThrow();
    }
  }

  void awaitState(String state) {
    await("the state " + state).until(this::state, state::equals);
  }

  void awaitCheckpoints(int more) throws IOException {
    long goal = checkpoints("completed") + more;
    await(more + " more checkpoints")
        .failFast(this::checkAlive)
        .until(() -> checkpoints("completed") >= goal);
  }

  void checkAlive() throws IOException {
    if (state().equals("FAILED")) {
      throw new AssertionError("the job failed: " + failure());
    }
  }

  /** The last failure, also one that the job has recovered from; or nothing. */
  String failure() throws IOException {
    return get("/exceptions").path("root-exception").asText("");
  }

  void assertNeverRestarted() throws IOException {
    assertThat(failure()).isEmpty();
    assertThat(checkpoints("restored")).as("restores").isZero();
  }

  /** How many checkpoints were "completed" or "restored". */
  long checkpoints(String outcome) throws IOException {
    return get("/checkpoints").path("counts").path(outcome).asLong();
  }

  /** Waits until one of the project's metrics, summed over the subtasks, has this value. */
  void awaitMetric(String name, long sum) {
    await(name).until(() -> metric(name, "sum"), Optional.of(sum)::equals);
  }

  /**
   * The "sum", "min" or "max" of a metric over the subtasks, once Flink has fetched it. Those of
   * several operators are added.
   */
  Optional<Long> metric(String name, String aggregate) throws IOException {
    List<JsonNode> found = new ArrayList<>();
    for (JsonNode vertex : get("").path("vertices")) {
      String metrics = "/vertices/" + vertex.path("id").asText() + "/subtasks/metrics";
      for (String metric : get(metrics).findValuesAsText("id")) {
        if (metric.endsWith(".chainstitch." + name)) {
          found.addAll(get(metrics + "?get=" + metric).findValues(aggregate));
        }
      }
    }
    return found.stream().map(JsonNode::asLong).reduce(Long::sum);
  }

  int parallelism() throws IOException {
    return get("").path("vertices").path(0).path("parallelism").asInt();
  }

  private String state() throws IOException {
    return get("").path("state").asText();
  }

  private JsonNode get(String path) throws IOException {
    return cluster.get("/jobs/" + id + path);
  }

  private static long checkpointNumber(Path dir) {
    return Long.parseLong(dir.getFileName().toString().substring(CHECKPOINT.length()));
  }

  /** The first group of the pattern, which the text must hold. */
  static String find(String pattern, String text) {
    Matcher matcher = Pattern.compile(pattern).matcher(text);
    assertThat(matcher.find()).as("%s in: %s", pattern, text).isTrue();
    return matcher.group(1);
  }
}
