package io.chainstitch.options;

import picocli.CommandLine.Option;

/** The settings of top tables, of calls and of traffic alike. */
public final class TopOptions {
  @Option(
      names = "--top",
      paramLabel = "N",
      converter = Converters.Count.class,
      description = "Entries in a top table (default: 10).")
  private int top = 10;

  @Option(
      names = "--top-window",
      paramLabel = "DURATION",
      converter = Converters.PositiveDuration.class,
      description = "The length of a top table's window (default: 2m).")
  private long topWindowMs = 120_000;

  public int top() {
    return top;
  }

  public long topWindowMs() {
    return topWindowMs;
  }
}
