package io.chainstitch.benchmarks.chaos;

import java.util.List;

/**
 * One thing that goes wrong.
 *
 * @param target a node or a job; empty where the kind says it all
 * @param peers those that a partition cuts the target off from
 * @param afterMs when it strikes, from the start of its round
 * @param forMs how long its node stays dead, stopped or cut off
 */
record Fault(Kind kind, String target, List<String> peers, int afterMs, long forMs) {
  enum Kind {
    KILL,
    PAUSE,
    PARTITION,
    CHANGE_KAFKA_LEADERS,
    KILL_FLINK_LEADER,
    RESCALE,
    NO_STATE,
    OLD_STATE
  }

  @Override
  public String toString() {
    return switch (kind) {
      case KILL -> "kill -9 " + target;
      case PAUSE -> "stop %s for %d s".formatted(target, forMs / 1_000);
      case PARTITION -> "cut %s off from %s for %d s".formatted(target, peers, forMs / 1_000);
      case CHANGE_KAFKA_LEADERS -> "change Kafka's leaders";
      case KILL_FLINK_LEADER -> "kill -9 the leading JobManager";
      case RESCALE -> "rescale " + target;
      case NO_STATE -> "start " + target + " with no state";
      case OLD_STATE -> "start " + target + " from old state";
    };
  }
}
