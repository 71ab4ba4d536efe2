package io.chainstitch.cli.local;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.chainstitch.kafka.Receipts;
import io.chainstitch.local.Installation;
import io.chainstitch.local.LocalCluster;
import io.chainstitch.options.UsageException;
import io.chainstitch.process.Cleanup;
import io.chainstitch.process.CommandFailure;
import io.chainstitch.process.ExitStatus;
import java.io.IOException;
import java.io.InputStream;
import java.net.Proxy;
import java.net.URI;
import java.net.URLConnection;
import java.net.URLEncoder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Starts and stops jobs on the local cluster with Flink's own client, and remembers their
 * savepoints.
 */
public final class LocalJobs {
  private static final Set<String> ENDED = Set.of("FINISHED", "CANCELED", "FAILED");
  private static final Pattern NAMED_STATE = Pattern.compile("(?m)^" + Receipts.RESTORE + "(.+)$");
  private static final Pattern SAVEPOINT = Pattern.compile("(?m)Path: (.+)$");
  private static final Pattern JOB_ID = Pattern.compile("JobID (\\w+)");
  private static final Duration READY_LIMIT = Duration.ofMinutes(5);
  private static final int REST_TIMEOUT_MS = 60_000;

  private final LocalCluster cluster;

  public LocalJobs(LocalCluster cluster) {
    this.cluster = cluster;
  }

  /** The names of the jobs that have not ended, by their ids. */
  public Map<String, String> running() throws IOException {
    Map<String, String> names = new LinkedHashMap<>();
    for (JsonNode job : ask("/jobs/overview").path("jobs")) {
      if (!ENDED.contains(job.path("state").asText())) {
        names.put(job.path("jid").asText(), job.path("name").asText());
      }
    }
    return names;
  }

  /**
   * Submits a job from the savepoint of its last stop. If it has run since, and crashed, it refuses
   * that and names its newest state.
   *
   * @return its id
   */
  public String start(String name, List<String> jarAndOptions, boolean afresh)
      throws IOException, InterruptedException {
    Path note = savepointNote(name);
    Said said = run(!afresh && Files.exists(note) ? Files.readString(note) : null, jarAndOptions);
    Matcher newest = NAMED_STATE.matcher(said.text);
    if (said.status == ExitStatus.WRONG_USAGE && newest.find()) {
      said = run(newest.group(1), jarAndOptions);
    }
    String id = said.find(JOB_ID, "start " + name);
    Files.deleteIfExists(note);
    return id;
  }

  /** Whether {@code down} has saved this job, and it has not been started since. */
  public boolean isSaved(String name) {
    return Files.exists(savepointNote(name));
  }

  /** Waits until all tasks of the job run. */
  public void awaitReady(String id, String name) throws IOException, InterruptedException {
    long deadline = System.nanoTime() + READY_LIMIT.toNanos();
    // A task counts as running while it still restores, so only a checkpoint shows that it works.
    while (ask("/jobs/" + id + "/checkpoints").path("counts").path("completed").asLong() == 0) {
      boolean ended = ENDED.contains(ask("/jobs/" + id).path("state").asText());
      if (ended || System.nanoTime() - deadline > 0) {
        String cause = ask("/jobs/" + id + "/exceptions").path("root-exception").asText("");
        throw new CommandFailure(
            "%s %s; see %s%s"
                .formatted(
                    name,
                    ended ? "has failed" : "has completed no checkpoint, and may lack slots",
                    cluster.flinkUrl(),
                    lastCause(cause).map(": "::concat).orElse("")));
      }
      Thread.sleep(200);
    }
  }

  void stop(String id, String name) throws IOException, InterruptedException {
    String savepoint = client(List.of("stop", id)).find(SAVEPOINT, "save " + name);
    Files.writeString(savepointNote(name), savepoint);
  }

  private Said run(@Nullable String state, List<String> jarAndOptions)
      throws IOException, InterruptedException {
    // All five jobs fit into the slots at this parallelism, and a job's own option overrides it.
    List<String> arguments = new ArrayList<>(List.of("run", "-d", "-p", "1"));
    if (state != null) {
      arguments.addAll(List.of("-s", state));
    }
    arguments.addAll(jarAndOptions);
    return client(arguments);
  }

  private Said client(List<String> arguments) throws IOException, InterruptedException {
    ProcessBuilder builder = new FlinkCommand().tool(arguments, cluster);
    builder.command().add(0, Installation.java());
    Process client = builder.redirectErrorStream(true).start();
    Cleanup endWithUs = Cleanup.of(client::destroy);
    try (endWithUs) {
      String text = new String(client.getInputStream().readAllBytes(), UTF_8);
      return new Said(client.waitFor(), text);
    }
  }

  private Path savepointNote(String name) {
    return cluster
        .home()
        .directory()
        .resolve("savepoints")
        .resolve("last-" + URLEncoder.encode(name, UTF_8));
  }

  private JsonNode ask(String path) throws IOException {
    URLConnection rest =
        URI.create(cluster.flinkUrl() + path).toURL().openConnection(Proxy.NO_PROXY);
    rest.setReadTimeout(REST_TIMEOUT_MS);
    try (InputStream in = rest.getInputStream()) {
      return new ObjectMapper().readTree(in);
    }
  }

  /** Of a stack trace. */
  private static Optional<String> lastCause(String trace) {
    return trace
        .lines()
        .filter(line -> line.startsWith("Caused by: "))
        .reduce((outer, inner) -> inner)
        .map(line -> line.substring("Caused by: ".length()));
  }

  private record Said(int status, String text) {
    String find(Pattern pattern, String action) {
      Matcher found = pattern.matcher(text);
      if (status == ExitStatus.WRONG_USAGE) {
        throw new UsageException(text.strip());
      } else if (status != ExitStatus.DONE || !found.find()) {
        throw new CommandFailure("cannot " + action + ": " + lastCause(text).orElse(text.strip()));
      }
      return found.group(1);
    }
  }
}
