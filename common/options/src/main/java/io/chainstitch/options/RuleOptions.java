package io.chainstitch.options;

import io.chainstitch.link.Rule;
import io.chainstitch.time.Durations;
import java.util.Arrays;
import java.util.List;
import picocli.CommandLine.Option;

/** The settings of the linking rule. */
public final class RuleOptions {
  @Option(
      names = "--max-latency",
      paramLabel = "DURATION",
      converter = Converters.PositiveDuration.class,
      description = "Longer calls are flagged OVERLONG, and link only so far back (default: 20s).")
  private long maxLatencyMs = Rule.DEFAULT_MAX_LATENCY_MS;

  @Option(
      names = "--clock-skew",
      paramLabel = "DURATION",
      converter = Converters.Duration.class,
      description = "How far a child may stick out of its parent, at either end (default: 0).")
  private long clockSkewMs;

  @Option(
      names = "--max-links",
      paramLabel = "N",
      converter = Converters.Count.class,
      description = "Longer lists are cut, and flagged TRUNCATED (default: 10000).")
  private int maxLinks = Rule.DEFAULT_MAX_LINKS;

  public Rule rule() {
    return new Rule(maxLatencyMs, clockSkewMs, maxLinks);
  }

  /** These options as arguments for a job. */
  public List<String> toArguments() {
    return Arrays.asList(
        "--max-latency=" + Durations.format(maxLatencyMs),
        "--clock-skew=" + Durations.format(clockSkewMs),
        "--max-links=" + maxLinks);
  }
}
