package io.chainstitch.benchmarks.speed;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.chainstitch.benchmarks.baseline.Floor;
import io.chainstitch.benchmarks.baseline.PlainCopy;
import io.chainstitch.benchmarks.rig.CallsTopic;
import io.chainstitch.benchmarks.rig.Pipeline;
import io.chainstitch.benchmarks.rig.Rig;
import io.chainstitch.options.Topic;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** The shipped jobs, the floor and a plain copy, one after another on the same calls. */
public class Comparison extends Scenario {

  @Option(
      names = "--calls",
      paramLabel = "N",
      description = "The size of the input, which must outlast the measured time.")
  private long calls;

  @Mixin private OtherCheckout other = new OtherCheckout();

  private int runs;

  protected Comparison() {}

  @Override
  final void measure(ObjectNode figures) throws Exception {
    ObjectNode rates = figures.putObject("calls_per_s");
    ObjectNode ratios = figures.putObject("ratios");
    Path otherRoot = other.root().orElse(null);
    double limitS = quick ? 95 : 155;
    try (Rig rig = newRig();
        CallsTopic input =
            CallsTopic.filled(
                rig, "standard", standard(calls > 0 ? calls : (long) (limitS * 260_000)))) {
      // The first pipeline would otherwise pay for the broker's warm-up, a quarter of its rate.
      try (Pipeline pipeline = rig.pipeline("warm-up", input)) {
        pipeline.startShipped();
        Throughput.watch(pipeline, Throughput.WARM_UP_S);
      }
      ObjectNode first = figures.putObject("chainstitch");
      double ours = shipped(rig, input, null, limitS, first);
      double edgesPerCall = first.get("edges_per_call").asDouble();
      // The order is the same backwards, so a steady drift of the machine favours none.
      double theirs =
          otherRoot == null
              ? 0
              : shipped(rig, input, otherRoot, limitS, figures.putObject("other"));
      double floor = floor(rig, input, edgesPerCall, limitS, figures.putObject("floor"));
      if (otherRoot != null) {
        theirs += shipped(rig, input, otherRoot, limitS, figures.putObject("other_again"));
      }
      ours = (ours + shipped(rig, input, null, limitS, figures.putObject("chainstitch_again"))) / 2;
      if (otherRoot != null) {
        rates.put("other", Math.round(theirs / 2));
        ratios.put("to_other", round(2 * ours / theirs));
      }
      figures.put("edges_per_call", edgesPerCall);
      rates.put("chainstitch", Math.round(ours)).put("floor", Math.round(floor));
      ratios.put("to_floor", round(ours / floor));
      double copy = copy(rig, input, limitS);
      rates.put("copy", Math.round(copy));
      ratios.put("to_copy", round(ours / copy));
    }
  }

  /** The rate of this checkout's jobs, or of another's. */
  private double shipped(
      Rig rig, CallsTopic input, @Nullable Path root, double limitS, ObjectNode details)
      throws Exception {
    try (Pipeline pipeline =
        rig.pipeline((root == null ? "chainstitch-" : "other-") + ++runs, input)) {
      System.err.println("Measuring " + (root == null ? "chainstitch" : root));
      if (root == null) {
        pipeline.startShipped();
      } else {
        pipeline.startShippedFrom(root);
      }
      Throughput seen = Throughput.watch(pipeline, limitS);
      seen.describe(details);
      details.put("edges_per_call", round(Throughput.edgesPerCall(pipeline)));
      return seen.callsPerSecond();
    }
  }

  private static double floor(
      Rig rig, CallsTopic input, double edgesPerCall, double limitS, ObjectNode details)
      throws Exception {
    System.err.println("Measuring floor");
    try (Pipeline pipeline = rig.pipeline("floor", input)) {
      pipeline.startBaseline(Floor.class, "2", String.valueOf(edgesPerCall));
      pipeline.startBaseline(Floor.class, "1", String.valueOf(edgesPerCall));
      Throughput seen = Throughput.watch(pipeline, limitS);
      seen.describe(details);
      return seen.callsPerSecond();
    }
  }

  /** From the first commit to the last but one, as it has no state to fill and soon runs dry. */
  private static double copy(Rig rig, CallsTopic input, double limitS) throws Exception {
    System.err.println("Measuring copy");
    try (Pipeline pipeline = rig.pipeline("copy", input)) {
      pipeline.startBaseline(PlainCopy.class, "--checkpoint-interval=5s");
      Commits commits = new Commits();
      long began = System.nanoTime();
      double nowS = 0;
      for (long copied = 0; copied < input.sent() && nowS < limitS; Thread.sleep(100)) {
        nowS = (System.nanoTime() - began) / 1e9;
        copied = pipeline.committed(Topic.RESULTS);
        commits.observe(nowS, copied, 0);
      }
      pipeline.requireHealthy();
      return commits.between(0, nowS - Commits.SAME_COMMIT_S).perSecond();
    }
  }
}
