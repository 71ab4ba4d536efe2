package io.chainstitch.options;

import com.google.common.primitives.Longs;
import io.chainstitch.link.Rule;
import io.chainstitch.time.Durations;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The settings of the linking rule. */
public final class RuleOptions {
  private static final long LONGEST_FITTED_MS = 120_000;

  @Option(
      names = "--max-latency",
      paramLabel = "DURATION",
      converter = Converters.PositiveDuration.class,
      description =
          "Longer calls are flagged OVERLONG, and link only so far back (default: 20s; on files, the longest call, from 20s to 2m).")
  private @Nullable Long givenLatencyMs;

  private long fittedLatencyMs = Rule.DEFAULT_MAX_LATENCY_MS;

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
    return ruleWith(fittedLatencyMs);
  }

  /** The rule as it would be if the files had a very long call. */
  public Rule widestRule() {
    return ruleWith(LONGEST_FITTED_MS);
  }

  /** For files: makes the default of {@code --max-latency} the length of their longest call. */
  public void fitTo(long longestMs) {
    fittedLatencyMs =
        Longs.constrainToRange(longestMs, Rule.DEFAULT_MAX_LATENCY_MS, LONGEST_FITTED_MS);
  }

  private Rule ruleWith(long usualLatencyMs) {
    return new Rule(
        givenLatencyMs != null ? givenLatencyMs : usualLatencyMs, clockSkewMs, maxLinks);
  }

  /** These options as arguments for a job. */
  public List<String> toArguments() {
    return Arrays.asList(
        "--max-latency=" + Durations.format(rule().maxLatencyMs()),
        "--clock-skew=" + Durations.format(clockSkewMs),
        "--max-links=" + maxLinks);
  }
}
