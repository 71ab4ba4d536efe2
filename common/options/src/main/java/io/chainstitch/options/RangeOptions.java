package io.chainstitch.options;

import io.chainstitch.time.TimeRange;
import picocli.CommandLine.Option;

/** A range of event time. */
public final class RangeOptions {
  @Option(
      names = "--from",
      paramLabel = "TIME",
      converter = Converters.Instant.class,
      description = "Only calls that ended at or after this: epoch milliseconds, or ISO-8601.")
  private long fromMs = Long.MIN_VALUE;

  @Option(
      names = "--to",
      paramLabel = "TIME",
      converter = Converters.Instant.class,
      description = "Only calls that ended before this.")
  private long toMs = Long.MAX_VALUE;

  public TimeRange range() {
    if (fromMs >= toMs) {
      throw new UsageException("--from must be earlier than --to");
    }
    return new TimeRange(fromMs, toMs);
  }
}
