package io.chainstitch.options;

import java.util.Locale;

/** The topics of a pipeline. */
public enum Topic {
  CALLS,
  EDGES,
  LATE,
  REJECTS,
  RESULTS,
  CHAINS,
  METRICS,
  ALERTS,
  RULES,
  SFLOW,
  TRAFFIC,
  DEAD_LETTERS;

  /** Whether only the traffic job or the export job needs it, so that a pipeline may lack it. */
  public boolean isOptional() {
    return this == SFLOW || this == TRAFFIC || this == DEAD_LETTERS;
  }

  /** What follows the pipeline's name in the topic's default name. */
  public String suffix() {
    return name().toLowerCase(Locale.ROOT).replace('_', '-');
  }
}
