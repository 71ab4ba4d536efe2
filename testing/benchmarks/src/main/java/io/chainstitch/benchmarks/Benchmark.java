package io.chainstitch.benchmarks;

import io.chainstitch.benchmarks.accuracy.AccuracyCommand;
import io.chainstitch.benchmarks.alerts.BaselinesCommand;
import io.chainstitch.benchmarks.alerts.DiagnosisCommand;
import io.chainstitch.benchmarks.chaos.ChaosCommand;
import io.chainstitch.benchmarks.speed.AnalyticsCommand;
import io.chainstitch.benchmarks.speed.BacklogCommand;
import io.chainstitch.benchmarks.speed.CaptureCommand;
import io.chainstitch.benchmarks.speed.ClickHouseCommand;
import io.chainstitch.benchmarks.speed.Comparison;
import io.chainstitch.benchmarks.speed.DirectCommand;
import io.chainstitch.benchmarks.speed.GatewayCommand;
import io.chainstitch.benchmarks.speed.LiveCommand;
import io.chainstitch.benchmarks.speed.QuestionsCommand;
import io.chainstitch.benchmarks.speed.ScaleCommand;
import io.chainstitch.benchmarks.speed.SegmentsCommand;
import io.chainstitch.benchmarks.speed.SflowCommand;
import io.chainstitch.benchmarks.speed.WatchCommand;
import io.chainstitch.benchmarks.survey.SurveyCommand;
import io.chainstitch.process.CommandFailure;
import picocli.CommandLine;
import picocli.CommandLine.Command;

/** {@code bin/benchmark}. With no command, it compares the jobs with the two baselines. */
@Command(
    name = "benchmark",
    description =
        "Measures the shipped jobs beside a floor and a plain copy, on a cluster of its own.",
    subcommands = {
      LiveCommand.class,
      WatchCommand.class,
      BacklogCommand.class,
      ScaleCommand.class,
      GatewayCommand.class,
      AnalyticsCommand.class,
      DirectCommand.class,
      CaptureCommand.class,
      ClickHouseCommand.class,
      QuestionsCommand.class,
      AccuracyCommand.class,
      DiagnosisCommand.class,
      BaselinesCommand.class,
      SflowCommand.class,
      SegmentsCommand.class,
      SurveyCommand.class,
      ChaosCommand.class
    })
public final class Benchmark extends Comparison {
  private Benchmark() {}

  public static void main(String[] args) {
    CommandLine line = new CommandLine(new Benchmark());
    line.setCaseInsensitiveEnumValuesAllowed(true);
    line.setExecutionExceptionHandler(
        (failure, command, parsed) -> {
          if (!(failure instanceof CommandFailure)) {
            throw failure;
          }
          System.err.println("benchmark: " + failure.getMessage());
          return 1;
        });
    System.exit(line.execute(args));
  }
}
