package io.chainstitch.benchmarks.chaos;

import io.chainstitch.benchmarks.rig.CallsTopic;
import io.chainstitch.oracle.DetailedRow;
import io.chainstitch.process.CommandFailure;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;

/** The jobs, the agent and {@code serve} under a stream of calls, and what can be done to them. */
final class Trial {
  private static final Duration LAST_EXPORT = Duration.ofSeconds(20);
  private static final int POLLS_BETWEEN_LOOKS = 30;

  private final Path directory;
  private final ReplicatedCluster cluster;
  private final Path rules;
  private final Script script;
  private final Capture capture = new Capture();
  private final Jobs jobs;
  private final Outputs outputs;
  private final CallStream stream;
  private int hiccups;
  private int polls;

  /** Waits for the cluster, and starts the product and the stream. */
  Trial(Path directory, ReplicatedCluster cluster, Script script) throws Exception {
    this.directory = directory;
    this.cluster = cluster;
    this.script = script;
    jobs = new Jobs(cluster);
    outputs = new Outputs(cluster);
    rules = Files.writeString(directory.resolve("rules.yaml"), Script.RULES);
    KafkaNodes brokers = cluster.brokers();
    cluster.await("the brokers", brokers::areAllUp);
    CallsTopic records = new CallsTopic(brokers.client(), Jobs.RECORDS, KafkaNodes.COUNT);
    CallsTopic spans = new CallsTopic(brokers.client(), Jobs.SPANS, KafkaNodes.COUNT);
    // With several, what a killed agent sends again could exceed this short disorder.
    brokers.createWithOnePartition(Jobs.CALLS);
    cluster.succeed(
        cluster.chainstitch(
            "topics", "--partitions=3", "--replication-factor=" + KafkaNodes.COUNT));
    cluster.succeed(cluster.chainstitch("rules", "put", rules.toString()));
    cluster.startAgentAndServe(capture);
    together(Jobs.NAMES, jobs::startWithNoState);
    stream = new CallStream(script, records, spans, capture);
  }

  /**
   * Returns when the last fault is over. A job that is to be started is ended first, while the
   * cluster is whole, and is started again among the other faults.
   */
  void inflict(List<Fault> round) throws Exception {
    together(
        round.stream().filter(fault -> Jobs.NAMES.contains(fault.target())).toList(),
        fault -> jobs.end(fault.target(), fault.kind() != Fault.Kind.NO_STATE));
    together(
        round,
        fault -> {
          Thread.sleep(fault.afterMs());
          String target = fault.target();
          log(fault.toString());
          if (target.equals("agent")) {
            outputs.spooledByAgent().ifPresent(capture::noteSpooled);
          }
          switch (fault.kind()) {
            case KILL -> cluster.node(target).killFor(fault.forMs());
            case PAUSE -> cluster.node(target).pauseFor(fault.forMs());
            case PARTITION -> cluster.network().cutFor(target, fault.peers(), fault.forMs());
            case KILL_FLINK_LEADER -> cluster.node(cluster.flinkLeader()).killFor(fault.forMs());
            case CHANGE_KAFKA_LEADERS ->
                cluster.await("new leaders", cluster.brokers()::changeLeaders);
            case RESCALE -> jobs.startFromSavepoint(target, 0);
            case NO_STATE -> jobs.startWithNoState(target);
            case OLD_STATE -> jobs.startFromSavepoint(target, 1);
          }
        });
  }

  /** Loses, repeats and forges records in every place that the audit looks at. */
  void sabotage() throws Exception {
    List<String> replayed = List.of("assembler", "analytics");
    together(replayed, job -> jobs.end(job, true));
    together(replayed, job -> jobs.startFromSavepoint(job, 0));
    awaitRecovery();
    log("sabotage: calls are forged, the detector drops its state, and two jobs go back in time");
    stream.forge();
    together(
        List.of(Jobs.DETECTOR, "assembler", "analytics"),
        job -> {
          jobs.end(job, true);
          if (replayed.contains(job)) {
            jobs.startFromSavepoint(job, 1, "--accept-repeats");
          } else {
            jobs.startWithNoState(job, "--start-afresh");
          }
        });
    awaitRecovery();
  }

  /**
   * How long it takes until calls that end now, and their figures, are in ClickHouse. If they do
   * not come, Flink's processes get one new start.
   */
  Duration awaitRecovery() throws Exception {
    long fromMs = stream.nowMs();
    Callable<Boolean> hasRecovered = () -> outputs.haveCallsAndFiguresPast(fromMs);
    if (!survives(() -> awaitJobs("fresh calls in ClickHouse", hasRecovered))) {
      together(ReplicatedCluster.FLINK, name -> cluster.node(name).killFor(0));
      awaitJobs("fresh calls in ClickHouse", hasRecovered);
    }
    return Duration.ofMillis(stream.nowMs() - fromMs);
  }

  /** Ends the stream, and then Flink, which would only slow the audit down. */
  Audit endStream() throws Exception {
    List<DetailedRow> calls = stream.end();
    survives(() -> awaitJobs("the stream's end in ClickHouse", outputs::haveTheEnd));
    survives(() -> cluster.await("the last rows", () -> outputs.standStillFor(LAST_EXPORT)));
    ReplicatedCluster.FLINK.forEach(name -> cluster.node(name).close());
    log("the stream has come out, so run --direct and the oracle get its calls");
    Path chains = directory.resolve("chains.jsonl");
    Path alerts = directory.resolve("alerts.jsonl");
    ProcessBuilder direct =
        ReplicatedCluster.launcher("run", "--direct", "--out=/dev/null", "--chains=" + chains);
    direct.command().addAll(List.of("--rules=" + rules, "--alerts=" + alerts));
    direct.command().addAll(CallStream.RULE_OPTIONS);
    direct.command().addAll(CallStream.FIGURE_OPTIONS);
    direct.command().addAll(stream.saveIn(directory));
    cluster.succeed(direct);
    return new Audit(calls, script.turns(), chains, alerts);
  }

  Verdict judge(Audit audit) throws Exception {
    log("comparing");
    survives(() -> cluster.await("serve", outputs::askServe));
    Verdict[] verdict = {new Verdict()};
    cluster.await(
        "the outputs", () -> survives(() -> verdict[0] = audit.of(outputs, jobs.events())));
    return verdict[0];
  }

  /** Whether the step worked. A run that has taken long goes on, so as to reach its audit. */
  boolean survives(Step step) throws Exception {
    try {
      step.take();
      return true;
    } catch (CommandFailure | ExecutionException | IOException e) {
      hiccups++;
      log("hiccup: " + e.getMessage());
      return false;
    }
  }

  int hiccups() {
    return hiccups;
  }

  int hotStops() {
    return jobs.hotStops();
  }

  static void log(String event) {
    System.err.printf("%tT %s%n", Instant.now().toEpochMilli(), event);
  }

  /** Takes the step for each item in a thread of its own, and waits for all. */
  private <T> void together(List<T> items, StepFor<T> step) throws Exception {
    List<FutureTask<T>> tasks = new ArrayList<>();
    for (T item : items) {
      FutureTask<T> task =
          new FutureTask<>(
              () -> {
                step.take(item);
                return item;
              });
      new Thread(task).start();
      tasks.add(task);
    }
    while (!tasks.stream().allMatch(FutureTask::isDone)) {
      cluster.supervise();
    }
    for (FutureTask<T> task : tasks) {
      survives(task::get);
    }
  }

  private void awaitJobs(String what, Callable<Boolean> condition) throws Exception {
    cluster.await(
        what,
        () -> {
          if (++polls % POLLS_BETWEEN_LOOKS == 0) {
            jobs.restartEnded();
            outputs.askServe();
          }
          return condition.call();
        });
  }

  interface Step {
    void take() throws Exception;
  }

  private interface StepFor<T> {
    void take(T item) throws Exception;
  }
}
