package io.chainstitch.options;

import io.chainstitch.time.Durations;
import java.util.Arrays;
import java.util.List;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** The settings of the window figures. */
public final class AnalyticsOptions {
  @Option(
      names = "--window",
      paramLabel = "DURATION",
      converter = Converters.PositiveDuration.class,
      description = "The length of a window of figures (default: 7s).")
  private long windowMs = 7_000;

  @Mixin private TopOptions tops;

  public long windowMs() {
    return windowMs;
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
        "--top=" + top(),
        "--top-window=" + Durations.format(topWindowMs()));
  }
}
