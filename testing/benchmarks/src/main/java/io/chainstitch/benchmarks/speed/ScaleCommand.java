package io.chainstitch.benchmarks.speed;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.chainstitch.benchmarks.rig.CallsTopic;
import io.chainstitch.benchmarks.rig.Pipeline;
import io.chainstitch.benchmarks.rig.Rig;
import io.chainstitch.cli.generate.TrafficSettings;
import picocli.CommandLine.Command;

/** Whether the time for a call depends on how many came before it, or on how many are held. */
@Command(
    name = "scale",
    description = "Time per call with ten times the calls, and ten times the rate and hosts.")
public final class ScaleCommand extends Scenario {
  private static final double STRETCH_S = 45;

  /** The wide stream's state takes this long to fill. */
  private static final double WIDE_WARM_UP_S = 70;

  @Override
  void measure(ObjectNode figures) throws Exception {
    try (Rig rig = newRig();
        CallsTopic input =
            CallsTopic.filled(rig, "long", standard(quick ? 30_000_000 : 70_000_000))) {
      double beforeUs = measureMany(rig, input, figures.putObject("many_calls"));
      ObjectNode tenfold = figures.putObject("ten_times_rate_and_hosts");
      double wideUs = measureWide(rig, tenfold);
      // The standard stream runs on both sides of the wide one, so that a steady drift cancels.
      try (Pipeline pipeline = rig.pipeline("again", input)) {
        pipeline.startShipped();
        double afterUs =
            1e6 / Throughput.watch(pipeline, Throughput.WARM_UP_S + STRETCH_S).callsPerSecond();
        tenfold.put("standard_us_before", round(beforeUs)).put("standard_us_after", round(afterUs));
        tenfold.put("to_standard", round(2 * wideUs / (beforeUs + afterUs)));
      }
    }
  }

  /** Returns the microseconds for one of the last calls. */
  private static double measureMany(Rig rig, CallsTopic input, ObjectNode figures)
      throws Exception {
    try (Pipeline pipeline = rig.pipeline("long", input)) {
      pipeline.startShipped();
      Throughput seen = Throughput.watch(pipeline, 1_800);
      double earlyUs =
          1e6 / seen.callsPerSecond(Throughput.WARM_UP_S, Throughput.WARM_UP_S + STRETCH_S);
      double lateUs = 1e6 / seen.callsPerSecond(seen.endS() - STRETCH_S, seen.endS());
      figures.put("calls", input.sent());
      figures.put("edges_per_call", round(Throughput.edgesPerCall(pipeline)));
      figures.put("us_per_call_early", round(earlyUs)).put("us_per_call_late", round(lateUs));
      figures.put("late_to_early", round(lateUs / earlyUs));
      return lateUs;
    }
  }

  /** Returns the microseconds for a call. */
  private double measureWide(Rig rig, ObjectNode figures) throws Exception {
    TrafficSettings wide =
        TrafficSettings.of(quick ? 25_000_000 : 35_000_000, 10 * RATE, 10 * HOSTS, SEED);
    try (CallsTopic input = CallsTopic.filled(rig, "wide", wide);
        Pipeline pipeline = rig.pipeline("wide", input)) {
      pipeline.startShipped();
      Throughput seen = Throughput.watch(pipeline, 1_800);
      double us = 1e6 / seen.callsPerSecond(WIDE_WARM_UP_S, seen.endS());
      figures.put("edges_per_call", round(Throughput.edgesPerCall(pipeline)));
      figures.put("us_per_call", round(us));
      figures.put("taskmanager_peak_resident_mb", rig.peakResidentBytes() >> 20);
      return us;
    }
  }
}
