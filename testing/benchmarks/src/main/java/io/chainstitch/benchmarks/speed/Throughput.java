package io.chainstitch.benchmarks.speed;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.chainstitch.benchmarks.rig.Pipeline;
import io.chainstitch.local.Service;
import io.chainstitch.options.Topic;
import io.chainstitch.process.CommandFailure;
import java.time.Duration;
import java.util.EnumMap;
import java.util.Map;

/** Watches two running jobs work through a full calls topic. */
final class Throughput {
  /** By then the compiler has done most of its work, and the state has filled. */
  static final double WARM_UP_S = 50;

  private static final Duration POLL = Duration.ofMillis(100);
  private static final int POLLS_PER_SECOND = 10;
  private static final double SETTLE_S = 2;

  /** Just under a checkpoint interval. */
  private static final double SINCE_CHECKPOINT_BEFORE_S = 9;

  private final Commits sides = new Commits();
  private final Commits results = new Commits();
  private final Map<Service, Commits> resultsByService = new EnumMap<>(Service.class);
  private double endS;

  private Throughput() {}

  /** Watches until the time is up, or the first job has run out of calls. */
  static Throughput watch(Pipeline pipeline, double limitS) throws Exception {
    Throughput seen = new Throughput();
    long began = System.nanoTime();
    seen.endS = limitS;
    double nowS = 0;
    for (int polls = 0; nowS < seen.endS + SETTLE_S; polls++) {
      Thread.sleep(POLL.toMillis());
      nowS = (System.nanoTime() - began) / 1e9;
      double cpuS = pipeline.rig().cpuTime().toMillis() / 1e3;
      seen.sides.observe(nowS, pipeline.committed(Topic.EDGES), cpuS);
      long results = pipeline.committed(Topic.RESULTS);
      seen.results.observe(nowS, results, cpuS);
      for (Service service : Service.values()) {
        seen.resultsByService
            .computeIfAbsent(service, unused -> new Commits())
            .observe(nowS, results, pipeline.rig().cpuTime(service).toMillis() / 1e3);
      }
      if (polls % POLLS_PER_SECOND == 0
          && pipeline.callsCheckpointed() >= pipeline.calls().sent()) {
        seen.endS = Math.min(seen.endS, nowS - SINCE_CHECKPOINT_BEFORE_S);
      }
    }
    pipeline.requireHealthy();
    return seen;
  }

  double endS() {
    return endS;
  }

  /** No result comes until the state has filled. */
  double firstResultS() {
    return results.firstS();
  }

  /** The processor time that one process took for each result. */
  double cpuUsPerCall(Service service, double fromS) {
    Commits.Span span = requireNonNull(resultsByService.get(service)).between(fromS, endS);
    return span.cpuS() * 1e6 / span.records();
  }

  double callsPerSecond() {
    return callsPerSecond(WARM_UP_S, endS);
  }

  /** The slower job's rate: the other's lead, or its work on a backlog, cannot last. */
  double callsPerSecond(double fromS, double toS) {
    Commits.Span first = sides.between(fromS, toS);
    Commits.Span second = results.between(fromS, toS);
    if (first.seconds() == 0 || second.seconds() == 0) {
      throw new CommandFailure(
          "fewer than two commits fell in the measured time; if the input ran out, give more of it");
    }
    return Math.min(first.perSecond() / 2, second.perSecond());
  }

  void describe(ObjectNode figures) {
    Commits.Span second = results.between(WARM_UP_S, endS);
    figures.put(
        "first_job_calls_per_s", Math.round(sides.between(WARM_UP_S, endS).perSecond() / 2));
    figures.put("second_job_calls_per_s", Math.round(second.perSecond()));
    figures.put("cpu_us_per_call", Scenario.round(second.cpuS() * 1e6 / second.records()));
    figures.put("measured_s", Math.round(second.seconds()));
  }

  /** The edges found for each call that the running detector has sealed. */
  static double edgesPerCall(Pipeline pipeline) throws Exception {
    pipeline.refreshMetrics();
    return pipeline.metric("edges") / (double) pipeline.metric("callsSealed");
  }
}
