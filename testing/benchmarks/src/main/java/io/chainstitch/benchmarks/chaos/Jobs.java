package io.chainstitch.benchmarks.chaos;

import static io.chainstitch.benchmarks.chaos.Trial.log;

import com.fasterxml.jackson.databind.JsonNode;
import io.chainstitch.benchmarks.chaos.ReplicatedCluster.Ending;
import io.chainstitch.local.Installation;
import io.chainstitch.process.CommandFailure;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The shipped jars on the cluster, handled with Flink's client as an operator would. */
final class Jobs {
  static final String DETECTOR = "edge-detector";
  static final List<String> NAMES = List.of(DETECTOR, "assembler", "analytics", "export");
  static final String PIPELINE = "chaos";
  static final String RECORDS = PIPELINE + ".records";
  static final String SPANS = PIPELINE + ".spans";

  /** The agent's topic. */
  static final String CALLS = PIPELINE + ".calls";

  /** How a start went, or that a job gave up. */
  record Event(int number, String what, boolean isRight) {}

  private static final Pattern SAVEPOINT = Pattern.compile("Path: (\\S+)");
  private static final Pattern REFUSAL = Pattern.compile("flink run -s (\\S+)\\s+or give --");
  private static final String UNKNOWN = "UNKNOWN";
  private static final Set<String> ENDED = Set.of("FINISHED", "CANCELED", "FAILED", UNKNOWN);
  private static final int WIDEST = 3;

  private final ReplicatedCluster cluster;
  private final Map<String, String> ids = new ConcurrentHashMap<>();
  private final Map<String, Integer> starts = new ConcurrentHashMap<>();
  private final Map<String, List<String>> savepoints = new ConcurrentHashMap<>();
  private final List<Event> events = new CopyOnWriteArrayList<>();
  private final AtomicInteger hotStops = new AtomicInteger();

  Jobs(ReplicatedCluster cluster) {
    this.cluster = cluster;
  }

  /** Ends the job with a savepoint, or else as a crash would. A restarting job is asked again. */
  void end(String job, boolean saves) throws Exception {
    String id = Objects.requireNonNull(ids.get(job));
    if (job.equals(DETECTOR) && cluster.hasCounted(id, "slicesHandedOver")) {
      hotStops.incrementAndGet();
    }
    if (saves) {
      savepointsOf(job).add(0, "");
    }
    cluster.await(
        "the end of " + job,
        () -> {
          Ending client = cluster.flink(List.of(saves ? "stop" : "cancel", id));
          Matcher savepoint = SAVEPOINT.matcher(client.output());
          if (savepoint.find()) {
            savepointsOf(job).set(0, savepoint.group(1));
          }
          return ENDED.contains(status(id));
        });
  }

  /**
   * Starts a job from its newest savepoint, or from one so many older, which it must refuse. Only
   * the export job may take that, since ClickHouse shows a row once however often it is written.
   */
  void startFromSavepoint(String job, int older, String... more) throws Exception {
    String savepoint = savepointsOf(job).stream().skip(older).findFirst().orElse("");
    if (savepoint.isEmpty()) {
      startWithNoState(job, more);
      return;
    }
    int refusal = start(job, savepoint, more);
    boolean isRight = refusal == 0 ? older == 0 || job.equals("export") : older > 0 && refusal == 2;
    note(job + (older == 0 ? " from its savepoint" : " from old state"), refusal, isRight);
  }

  /** Under a steady stream, the detector and the analytics job always hold something. */
  void startWithNoState(String job, String... more) throws Exception {
    boolean held = ids.containsKey(job) && (job.equals(DETECTOR) || job.equals("analytics"));
    int refusal = start(job, "", more);
    note(job + " with no state", refusal, refusal == 2 || (refusal == 0 && !held));
  }

  /** Flink restarts a job for ever, unless the job has given up. */
  void restartEnded() throws Exception {
    for (Map.Entry<String, String> job : ids.entrySet()) {
      String status = status(job.getValue());
      if (ENDED.contains(status)) {
        add(
            "%s (%s) is %s".formatted(job.getKey(), job.getValue(), status),
            !status.equals("FAILED"));
        startWithNoState(job.getKey());
      }
    }
  }

  List<Event> events() {
    return events;
  }

  /** How often the detector was ended while it was spreading the hot host. */
  int hotStops() {
    return hotStops.get();
  }

  /**
   * Starts a job at another parallelism than it last had, and if it refuses, from the state that it
   * names. The id is chosen here, so that a submission whose answer was lost makes no second copy.
   *
   * @param state empty for none
   * @return the status of the refusal, or 0 if there was none
   */
  private int start(String job, String state, String... more) throws Exception {
    if (ids.containsKey(job) && !ENDED.contains(status(ids.get(job)))) {
      throw new CommandFailure(job + " has not ended, so it is not started again");
    }
    String id = UUID.randomUUID().toString().replace("-", "");
    int parallelism = 1 + (NAMES.indexOf(job) + starts.merge(job, 1, Integer::sum)) % WIDEST;
    String[] from = {state};
    int[] refused = {0};
    ids.put(job, id);
    cluster.await(
        "the start of " + job,
        () -> {
          List<String> run = new ArrayList<>(List.of("run", "-d", "-p", "" + parallelism));
          run.add("-D$internal.pipeline.job-id=" + id);
          run.addAll(from[0].isEmpty() ? List.of() : List.of("-s", from[0]));
          run.add(Installation.find().jobJar(job + "-job").toString());
          run.addAll(options(job));
          run.addAll(List.of(more));
          Ending client = cluster.flink(run);
          if (client.status() == 0 || !status(id).equals(UNKNOWN)) {
            return true;
          }
          Matcher refusal = REFUSAL.matcher(client.output());
          if (refusal.find()) {
            from[0] = refusal.group(1);
            refused[0] = client.status();
          } else {
            log(job + " did not start; see " + client.file());
          }
          return false;
        });
    return refused[0];
  }

  /** Waits until Flink can tell. */
  private String status(String id) throws Exception {
    String[] status = {UNKNOWN};
    cluster.await(
        "Flink's answer",
        () -> {
          try {
            JsonNode job = cluster.leadersRest().get("/jobs/" + id);
            status[0] = job.path("state").asText();
            return true;
          } catch (IOException e) {
            return e instanceof FileNotFoundException;
          }
        });
    return status[0];
  }

  /** The newest first. One is empty if Flink's answer was lost. */
  private List<String> savepointsOf(String job) {
    return savepoints.computeIfAbsent(job, none -> new CopyOnWriteArrayList<>());
  }

  private void note(String start, int refusal, boolean isRight) {
    add(start + (refusal == 0 ? " went on" : " was refused with status " + refusal), isRight);
  }

  private synchronized void add(String what, boolean isRight) {
    log(what + (isRight ? "" : ", which is wrong"));
    events.add(new Event(events.size(), what, isRight));
  }

  private List<String> options(String job) {
    List<String> options = new ArrayList<>(cluster.pipelineOptions());
    options.add("--checkpoint-interval=" + cluster.detectMs() / 3 + "ms");
    options.add("--kafka=request.timeout.ms=" + cluster.detectMs());
    switch (job) {
      case DETECTOR -> {
        options.addAll(CallStream.RULE_OPTIONS);
        options.addAll(List.of("--source=calls=" + RECORDS, "--source=zipkin=" + SPANS));
        // It waits for an agent that is away, whose calls would otherwise be late by the rule.
        options.addAll(List.of("--source=calls=" + CALLS, "--idle-after=off", "--max-disorder=1s"));
      }
      case "analytics" -> options.addAll(CallStream.FIGURE_OPTIONS);
      case "export" -> options.add("--export=clickhouse=" + cluster.clickHouseUrl());
      default -> {}
    }
    return options;
  }
}
