package io.chainstitch.benchmarks.chaos;

import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.google.common.io.MoreFiles;
import com.google.common.io.RecursiveDeleteOption;
import io.chainstitch.process.CommandFailure;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** {@code bin/benchmark chaos}. */
@Command(
    name = "chaos",
    mixinStandardHelpOptions = true,
    showDefaultValues = true,
    description = {
      "Runs four jobs, the agent and serve through random faults, and checks all their output.",
      "It ends with status 1 if any record is lost, repeated or wrong."
    })
public final class ChaosCommand implements Callable<Integer> {
  /** What a round is taken to last, until one has. */
  private static final Duration FIRST_GUESS = Duration.ofSeconds(90);

  @Spec private CommandSpec spec;

  @Option(names = "--faults", paramLabel = "N", description = "How many faults.")
  private int faults = 100;

  @Option(
      names = "--minutes",
      paramLabel = "N",
      description = "More faults overlap if they would not fit into this time otherwise.")
  private int minutes = 30;

  @Option(names = "--seed", paramLabel = "S", description = "Decides the faults and the calls.")
  private long seed = 1;

  @Option(
      names = "--rate",
      paramLabel = "N",
      description = "Calls a second, beside 40 for the hot host and the incidents.")
  private int rate = 60;

  @Option(
      names = "--detect-seconds",
      paramLabel = "N",
      description = "A process that is silent for so long counts as dead. Raise it on a busy host.")
  private int detectSeconds = 12;

  @Option(
      names = "--sabotage",
      description = "Does real damage at the end. Then the status is 1 unless every check fails.")
  private boolean sabotage;

  @Option(names = "--json", description = "Prints one JSON object.")
  private boolean json;

  private final List<Fault.Kind> inflicted = new ArrayList<>();
  private final List<Duration> recoveries = new ArrayList<>();

  @Override
  public Integer call() throws Exception {
    if (faults < 0 || rate < 1 || rate > 1_000 || detectSeconds < 3) {
      throw new CommandFailure(
          "give --faults 0 or more, a --rate from 1 to 1000, and --detect-seconds 3 or more");
    }
    if (!Network.isNew()) {
      return Network.runInNew(spec.root().commandLine().getParseResult().originalArgs());
    }
    long detectMs = detectSeconds * 1_000L;
    Path directory = Files.createTempDirectory("chainstitch-chaos");
    Trial.log("starting a cluster in " + directory + ", which stays unless all goes well");
    try (ReplicatedCluster cluster = new ReplicatedCluster(directory, detectMs)) {
      cluster.start();
      Trial trial = new Trial(directory, cluster, new Script(rate, seed));
      boolean isGood = run(trial, new Deck(seed, detectMs));
      if (!isGood || trial.hiccups() > 0) {
        return isGood ? 0 : 1;
      }
    }
    MoreFiles.deleteRecursively(directory, RecursiveDeleteOption.ALLOW_INSECURE);
    return 0;
  }

  private boolean run(Trial trial, Deck deck) throws Exception {
    trial.awaitRecovery();
    Duration calm = trial.awaitRecovery();
    Trial.log("with no fault, a call reaches ClickHouse in " + seconds(calm) + " s");
    boolean isWhole = trial.survives(() -> inflictAll(trial, deck));
    if (sabotage) {
      trial.survives(trial::sabotage);
    }
    Audit audit = trial.endStream();
    Verdict verdict = trial.judge(audit);
    verdict.lines().forEach(System.err::println);
    Trial.log("checks that failed: " + verdict.failed() + "; that passed: " + verdict.passed());

    ObjectNode figures = JsonNodeFactory.instance.objectNode();
    figures.put("faults", inflicted.size()).put("rounds", recoveries.size());
    for (Fault.Kind kind : Fault.Kind.values()) {
      figures.put(kind.name().toLowerCase(Locale.ROOT), Collections.frequency(inflicted, kind));
    }
    figures.put("restarts_while_hot", trial.hotStops()).put("hiccups", trial.hiccups());
    figures.put("calls", audit.calls());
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
          .forEachRemaining(name -> System.out.printf("%-22s%s%n", name, figures.get(name)));
    }
    return isWhole && (sabotage ? verdict.passed() : verdict.failed()).isEmpty();
  }

  private void inflictAll(Trial trial, Deck deck) throws Exception {
    Instant began = Instant.now();
    while (inflicted.size() < faults) {
      int left = faults - inflicted.size();
      Duration spent = Duration.between(began, Instant.now());
      Duration usual = recoveries.isEmpty() ? FIRST_GUESS : spent.dividedBy(recoveries.size());
      long rounds = Math.max(1, Duration.ofMinutes(minutes).minus(spent).dividedBy(usual));
      List<Fault> round = deck.round((int) Math.ceil((double) left / rounds), left);
      trial.inflict(round);
      round.forEach(fault -> inflicted.add(fault.kind()));
      Duration recovery = trial.awaitRecovery();
      recoveries.add(recovery);
      Trial.log(
          "recovered in %s s, after %d of %d faults"
              .formatted(seconds(recovery), inflicted.size(), faults));
    }
  }

  private static double seconds(Duration time) {
    return Math.round(time.toMillis() / 100.0) / 10.0;
  }
}
