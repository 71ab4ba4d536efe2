package io.chainstitch.options;

import io.chainstitch.time.Durations;
import java.util.Arrays;
import java.util.List;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** The settings of the window figures. */
public final class AnalyticsOptions {
  public static final int DEFAULT_MAX_OPERATIONS = 500;

  @Option(
      names = "--window",
      paramLabel = "DURATION",
      converter = Converters.PositiveDuration.class,
      description = "The length of a window of figures (default: 7s).")
  private long windowMs = 7_000;

  @Option(
      names = "--max-operations",
      paramLabel = "N",
      converter = Converters.Count.class,
      description =
          "The busiest operations of a service that get figures of their own (default: 500).")
  private int maxOperations = DEFAULT_MAX_OPERATIONS;

  @Mixin private TopOptions tops;

  public long windowMs() {
    return windowMs;
  }

  public int maxOperations() {
    return maxOperations;
  }

  public int top() {
    return tops.top();
  }

  public long topWindowMs() {
    return tops.topWindowMs();
  }

  /** These options as arguments for a job. */
  public List<String> toArguments() {
    return Arrays.asList(
        "--window=" + Durations.format(windowMs),
        "--max-operations=" + maxOperations,
        "--top=" + top(),
        "--top-window=" + Durations.format(topWindowMs()));
  }
}
