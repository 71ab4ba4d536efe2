package io.chainstitch.benchmarks.chaos;

import com.fasterxml.jackson.databind.JsonNode;
import io.chainstitch.benchmarks.rig.Pipeline;
import io.chainstitch.local.Installation;
import io.chainstitch.process.CommandFailure;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The shipped jars on the cluster, handled with Flink's client as an operator would. */
final class Jobs {
  static final List<String> NAMES = List.of("edge-detector", "assembler", "analytics", "export");
  static final String PIPELINE = "chaos";

  private static final Pattern SAVEPOINT = Pattern.compile("Path: (\\S+)");
  private static final int WIDEST = 3;
  private static final int ATTEMPTS = 5;

  private final ReplicatedCluster cluster;
  private final long detectMs;
  private final Map<String, String> ids = new ConcurrentHashMap<>();
  private final Map<String, Integer> starts = new ConcurrentHashMap<>();

  Jobs(ReplicatedCluster cluster, long detectMs) {
    this.cluster = cluster;
    this.detectMs = detectMs;
  }

  /**
   * Starts a job at another parallelism than it last had. The id is chosen here, so that a
   * submission whose answer was lost can be repeated without making a second copy.
   */
  void start(String job, Optional<String> savepoint, String... more)
      throws IOException, InterruptedException {
    String id = UUID.randomUUID().toString().replace("-", "");
    int parallelism = 1 + (NAMES.indexOf(job) + starts.merge(job, 1, Integer::sum)) % WIDEST;
    List<String> arguments = new ArrayList<>(List.of("run", "-d", "-p", "" + parallelism));
    arguments.add("-D$internal.pipeline.job-id=" + id);
    savepoint.ifPresent(path -> arguments.addAll(List.of("-s", path)));
    arguments.add(Installation.find().jobJar(job + "-job").toString());
    arguments.addAll(options(job));
    arguments.addAll(List.of(more));
    for (int attempt = 1; ; attempt++) {
      try {
        cluster.flink(arguments);
        break;
      } catch (CommandFailure e) {
        if (cluster.askFlink("/jobs/" + id + "/exceptions").isPresent()) {
          break;
        } else if (attempt == ATTEMPTS) {
          throw e;
        }
      }
    }
    ids.put(job, id);
  }

  /** Stops a job, and returns its savepoint. A job that is restarting refuses, so it asks again. */
  String stop(String job) throws IOException, InterruptedException {
    for (int attempt = 1; ; attempt++) {
      try {
        String output = cluster.flink(List.of("stop", Objects.requireNonNull(ids.get(job))));
        Matcher savepoint = SAVEPOINT.matcher(output);
        if (!savepoint.find()) {
          throw new CommandFailure("Flink named no savepoint:\n" + output);
        }
        return savepoint.group(1);
      } catch (CommandFailure e) {
        if (attempt == ATTEMPTS) {
          throw e;
        }
      }
    }
  }

  /** Flink restarts a job for ever, unless the job has given up. */
  void requireNoneFailed() {
    Optional<JsonNode> all = cluster.askFlink("/jobs");
    for (JsonNode job : all.isPresent() ? all.get().path("jobs") : List.<JsonNode>of()) {
      if (job.path("status").asText().equals("FAILED")) {
        throw new CommandFailure(
            "a job has given up: "
                + cluster
                    .askFlink("/jobs/" + job.path("id").asText() + "/exceptions")
                    .map(failure -> failure.path("root-exception").asText())
                    .orElse("see the JobManagers' logs"));
      }
    }
  }

  private List<String> options(String job) {
    List<String> options = new ArrayList<>(CallStream.RULE_OPTIONS);
    options.removeIf(option -> !job.equals("edge-detector") && !Pipeline.isShared(option));
    CallStream.JOB_OPTIONS.stream()
        .filter(option -> job.equals("analytics") || Pipeline.isShared(option))
        .forEach(options::add);
    options.add("--bootstrap-servers=" + cluster.brokers().bootstrapServers());
    options.add("--pipeline=" + PIPELINE);
    options.add("--checkpoint-interval=2s");
    options.add("--kafka=request.timeout.ms=" + detectMs);
    if (job.equals("export")) {
      options.add("--export=clickhouse=" + cluster.clickHouse().url());
    }
    return options;
  }
}
