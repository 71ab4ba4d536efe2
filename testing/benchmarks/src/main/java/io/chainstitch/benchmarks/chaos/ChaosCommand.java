package io.chainstitch.benchmarks.chaos;

import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.google.common.io.MoreFiles;
import com.google.common.io.RecursiveDeleteOption;
import io.chainstitch.oracle.Row;
import io.chainstitch.process.CommandFailure;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** {@code bin/benchmark chaos}. */
@Command(
    name = "chaos",
    mixinStandardHelpOptions = true,
    showDefaultValues = true,
    description = {
      "Runs four jobs on a replicated cluster through random faults, and checks all their output.",
      "It ends with status 1 if any record is lost, repeated or wrong."
    })
public final class ChaosCommand implements Callable<Integer> {
  @Option(names = "--faults", paramLabel = "N", description = "How many faults.")
  private int faults = 100;

  @Option(names = "--seed", paramLabel = "S", description = "Decides the faults and the calls.")
  private long seed = 1;

  @Option(names = "--rate", paramLabel = "N", description = "Calls a second.")
  private int rate = 100;

  @Option(
      names = "--detect-seconds",
      paramLabel = "N",
      description = "A process that is silent for so long counts as dead. Raise it on a busy host.")
  private int detectSeconds = 6;

  @Option(
      names = "--sabotage",
      description = "Restores jobs wrongly on purpose, to show that the check can fail.")
  private boolean sabotage;

  @Option(names = "--json", description = "Prints one JSON object.")
  private boolean json;

  @Override
  public Integer call() throws Exception {
    if (faults < 0 || rate < 1 || rate > 1_000 || detectSeconds < 3) {
      throw new CommandFailure(
          "give --faults 0 or more, a --rate from 1 to 1000, and --detect-seconds 3 or more");
    }
    long detectMs = detectSeconds * 1_000L;
    Path directory = Files.createTempDirectory("chainstitch-chaos");
    Trial.log("starting a cluster in " + directory + ", which stays unless all goes well");
    boolean clean;
    try (ReplicatedCluster cluster = new ReplicatedCluster(directory, detectMs)) {
      cluster.start();
      clean = run(new Trial(directory, cluster, detectMs, rate, seed), detectMs);
    }
    if (clean) {
      MoreFiles.deleteRecursively(directory, RecursiveDeleteOption.ALLOW_INSECURE);
    }
    return clean ? 0 : 1;
  }

  private boolean run(Trial trial, long detectMs) throws Exception {
    trial.awaitRecovery();
    Duration calm = trial.awaitRecovery();
    Trial.log("with no fault, a call reaches ClickHouse in " + seconds(calm) + " s");
    List<Duration> recoveries = new ArrayList<>();
    int done = 0;
    for (List<Fault> round : Fault.rounds(faults, seed, detectMs)) {
      trial.inflict(round);
      Duration recovery = trial.awaitRecovery();
      recoveries.add(recovery);
      done += round.size();
      Trial.log(
          "recovered in %s s, after %d of %d faults".formatted(seconds(recovery), done, faults));
    }
    if (sabotage) {
      trial.sabotage();
    }
    List<Row> calls = trial.endStream();
    Verdict verdict = trial.audit(calls);
    verdict.lines().forEach(System.err::println);

    ObjectNode figures = JsonNodeFactory.instance.objectNode();
    figures.put("faults", done).put("calls", calls.size());
    figures.put("lost", verdict.lost()).put("repeated", verdict.repeated());
    figures.put("wrong", verdict.wrong()).put("calm_delay_s", seconds(calm));
    if (!recoveries.isEmpty()) {
      Collections.sort(recoveries);
      figures.put("median_recovery_s", seconds(recoveries.get(recoveries.size() / 2)));
      figures.put("longest_recovery_s", seconds(Collections.max(recoveries)));
    }
    if (json) {
      System.out.println(figures);
    } else {
      figures
          .fieldNames()
          .forEachRemaining(name -> System.out.printf("%-20s%s%n", name, figures.get(name)));
    }
    return verdict.isClean();
  }

  private static double seconds(Duration time) {
    return Math.round(time.toMillis() / 100.0) / 10.0;
  }
}
