package io.chainstitch.benchmarks.chaos;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.chainstitch.benchmarks.rig.CallsTopic;
import io.chainstitch.json.ProtoJson;
import io.chainstitch.local.Installation;
import io.chainstitch.oracle.Row;
import io.chainstitch.process.CommandFailure;
import io.chainstitch.proto.ChainWire.Chain;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;
import java.util.stream.Stream;

/** The four jobs under a stream of calls, and what can be done to them. */
final class Trial {
  private static final Duration PATIENCE = Duration.ofMinutes(6);
  private static final Duration LAST_EXPORT = Duration.ofSeconds(20);
  private static final long POLL_MS = 500;

  private final Path directory;
  private final ReplicatedCluster cluster;
  private final Jobs jobs;
  private final Outputs outputs;
  private final CallStream stream;

  /** Waits for the cluster, and starts the jobs and the stream. */
  Trial(Path directory, ReplicatedCluster cluster, long detectMs, int rate, long seed)
      throws Exception {
    this.directory = directory;
    this.cluster = cluster;
    jobs = new Jobs(cluster, detectMs);
    outputs = new Outputs(cluster);
    await("the brokers", cluster.brokers()::areAllUp);
    CallsTopic calls =
        new CallsTopic(cluster.brokers().client(), Jobs.PIPELINE + ".calls", KafkaNodes.COUNT);
    chainstitch(
        List.of(
            "topics",
            "--bootstrap-servers=" + cluster.brokers().bootstrapServers(),
            "--pipeline=" + Jobs.PIPELINE,
            "--partitions=3",
            "--replication-factor=" + KafkaNodes.COUNT));
    together(Jobs.NAMES, job -> jobs.start(job, Optional.empty()));
    stream = new CallStream(calls, rate, seed);
  }

  /**
   * Returns when the last fault is over. A job that is to be rescaled is stopped first, while the
   * cluster is whole, and is started again among the other faults.
   */
  void inflict(List<Fault> round) throws Exception {
    Map<String, String> savepoints = new ConcurrentHashMap<>();
    together(
        round.stream().filter(fault -> fault.kind() == Fault.Kind.RESCALE).toList(),
        fault -> savepoints.put(fault.target(), jobs.stop(fault.target())));
    together(
        round,
        fault -> {
          Thread.sleep(fault.afterMs());
          log(fault.toString());
          switch (fault.kind()) {
            case KILL -> cluster.node(fault.target()).killFor(fault.forMs());
            case PAUSE -> cluster.node(fault.target()).pauseFor(fault.forMs());
            case KILL_FLINK_LEADER -> cluster.flinkLeader().killFor(fault.forMs());
            case CHANGE_KAFKA_LEADERS -> await("new leaders", cluster.brokers()::changeLeaders);
            case RESCALE ->
                jobs.start(fault.target(), Optional.ofNullable(savepoints.get(fault.target())));
          }
        });
  }

  /** Breaks exactly-once in the two ways that a job refuses unless it is told to. */
  void sabotage() throws Exception {
    log("sabotage: the detector starts without its state");
    jobs.stop("edge-detector");
    jobs.start("edge-detector", Optional.empty(), "--start-afresh");
    Optional<String> old = Optional.of(jobs.stop("assembler"));
    jobs.start("assembler", old);
    awaitRecovery();
    log("sabotage: the assembler goes back to an old savepoint");
    jobs.stop("assembler");
    jobs.start("assembler", old, "--accept-repeats");
    awaitRecovery();
  }

  /** How long it takes until calls that end now, and their figures, are in ClickHouse. */
  Duration awaitRecovery() throws Exception {
    long fromMs = stream.nowMs();
    awaitJobs("fresh calls in ClickHouse", () -> outputs.haveCallsAndFiguresPast(fromMs));
    return Duration.ofMillis(stream.nowMs() - fromMs);
  }

  /** Ends the stream, and returns its calls when they have come out. */
  List<Row> endStream() throws Exception {
    List<Row> calls = stream.end();
    awaitJobs(
        "the end of the stream in ClickHouse",
        () ->
            outputs.haveCallsAndFiguresPast(CallStream.CLOSING_MS)
                && outputs.haveHopsPast(CallStream.CLOSING_MS));
    return calls;
  }

  /** One partition may be a moment behind the one that showed the end, so a loss must last. */
  Verdict audit(List<Row> calls) throws Exception {
    Instant settled = Instant.now().plus(LAST_EXPORT);
    Audit audit = new Audit(calls, calmChains(calls));
    while (true) {
      boolean last = Instant.now().isAfter(settled);
      Verdict verdict = audit.of(outputs);
      if (verdict.lost() == 0 || last) {
        return verdict;
      }
    }
  }

  static void log(String event) {
    System.err.printf("%tT %s%n", Instant.now().toEpochMilli(), event);
  }

  private List<Chain> calmChains(List<Row> calls) throws IOException, InterruptedException {
    Path input = directory.resolve("calls.csv");
    Path output = directory.resolve("chains.jsonl");
    Files.write(
        input, Stream.concat(Stream.of(Row.CSV_HEADER), calls.stream().map(Row::toCsv)).toList());
    List<String> run = new ArrayList<>(List.of("run", "--direct", input.toString()));
    run.addAll(List.of("--chains=" + output, "--out=" + directory.resolve("results.jsonl")));
    run.addAll(CallStream.RULE_OPTIONS);
    chainstitch(run);
    List<Chain> chains = new ArrayList<>();
    for (String line : Files.readAllLines(output)) {
      chains.add(ProtoJson.decode(line.getBytes(UTF_8), Chain.getDefaultInstance()));
    }
    return chains;
  }

  private void chainstitch(List<String> arguments) throws IOException, InterruptedException {
    ProcessBuilder command = new ProcessBuilder(Installation.find().launcher().toString());
    command.command().addAll(arguments);
    cluster.run(command);
  }

  /** Runs the step for each item in a thread of its own, and waits for all. */
  private <T> void together(List<T> items, Step<T> step) throws Exception {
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
    await(items.toString(), () -> tasks.stream().allMatch(FutureTask::isDone));
    for (FutureTask<T> task : tasks) {
      try {
        task.get();
      } catch (ExecutionException e) {
        throw e.getCause() instanceof CommandFailure failure ? failure : e;
      }
    }
  }

  private void awaitJobs(String what, Callable<Boolean> condition) throws Exception {
    int[] polls = {0};
    await(
        what,
        () -> {
          if (++polls[0] % 30 == 0) {
            jobs.requireNoneFailed();
          }
          return condition.call();
        });
  }

  /** Meanwhile it is the cluster's supervisor. */
  private void await(String what, Callable<Boolean> condition) throws Exception {
    Instant deadline = Instant.now().plus(PATIENCE);
    while (!condition.call()) {
      if (Instant.now().isAfter(deadline)) {
        throw new CommandFailure("waited " + PATIENCE.toMinutes() + " min in vain for " + what);
      }
      for (Node node : cluster.nodes()) {
        if (node.reviveIfEnded()) {
          log(node.name() + " had ended by itself, and is started again");
        }
      }
      Thread.sleep(POLL_MS);
    }
  }

  private interface Step<T> {
    void take(T item) throws Exception;
  }
}
