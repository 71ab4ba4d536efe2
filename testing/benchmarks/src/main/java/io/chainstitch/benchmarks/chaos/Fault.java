package io.chainstitch.benchmarks.chaos;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Random;

/**
 * One thing that goes wrong.
 *
 * @param target a node or a job; empty where the kind says it all
 * @param afterMs when it strikes, from the start of its round
 * @param forMs how long its process stays dead or stopped
 */
record Fault(Kind kind, String target, int afterMs, long forMs) {
  private static final int LARGEST_ROUND = 8;
  private static final int SPREAD_MS = 8_000;
  private static final int LONGEST_DEATH_MS = 4_000;

  enum Kind {
    KILL,
    PAUSE,
    CHANGE_KAFKA_LEADERS,
    KILL_FLINK_LEADER,
    RESCALE
  }

  /** So many faults, in rounds. Those of one round overlap, and the seed decides them all. */
  static List<List<Fault>> rounds(int faults, long seed, long detectMs) {
    Random random = new Random(seed);
    List<List<Fault>> rounds = new ArrayList<>();
    for (int left = faults; left > 0; ) {
      int size = Math.min(left, 1 + random.nextInt(LARGEST_ROUND));
      List<Fault> round = new ArrayList<>();
      while (round.size() < size) {
        Fault fault = draw(random, detectMs);
        if (round.stream().noneMatch(other -> other.target.equals(fault.target))) {
          round.add(fault);
        }
      }
      round.sort(Comparator.comparingInt(Fault::afterMs));
      rounds.add(round);
      left -= size;
    }
    return rounds;
  }

  private static Fault draw(Random random, long detectMs) {
    String node = ReplicatedCluster.NODES.get(random.nextInt(ReplicatedCluster.NODES.size()));
    String job = Jobs.NAMES.get(random.nextInt(Jobs.NAMES.size()));
    int afterMs = random.nextInt(SPREAD_MS);
    int deadMs = random.nextInt(LONGEST_DEATH_MS);
    // Long enough to be given up for dead, so that it wakes up beside its successor.
    long pausedMs = (long) (detectMs * (1.25 + random.nextDouble()));
    return switch (random.nextInt(12)) {
      case 0, 1, 2, 3 -> new Fault(Kind.KILL, node, afterMs, deadMs);
      case 4, 5, 6, 7 -> new Fault(Kind.PAUSE, node, afterMs, pausedMs);
      case 8 -> new Fault(Kind.CHANGE_KAFKA_LEADERS, "", afterMs, 0);
      case 9 -> new Fault(Kind.KILL_FLINK_LEADER, "", afterMs, deadMs);
      default -> new Fault(Kind.RESCALE, job, 0, 0);
    };
  }

  @Override
  public String toString() {
    return switch (kind) {
      case KILL -> "kill -9 " + target;
      case PAUSE -> "stop %s for %d s".formatted(target, forMs / 1_000);
      case CHANGE_KAFKA_LEADERS -> "change Kafka's leaders";
      case KILL_FLINK_LEADER -> "kill -9 the leading JobManager";
      case RESCALE -> "rescale " + target;
    };
  }
}
