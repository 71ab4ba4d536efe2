package io.chainstitch.benchmarks.chaos;

import static io.chainstitch.benchmarks.chaos.ReplicatedCluster.NODES;

import io.chainstitch.benchmarks.chaos.Fault.Kind;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Random;

/** Deals faults like cards, so that even a short run has every kind. */
final class Deck {
  private static final int USUAL_ROUND = 8;
  private static final int LARGEST_ROUND = 14;
  private static final int SPREAD_MS = 12_000;
  private static final int LONGEST_DEATH_MS = 4_000;

  private record Card(Kind kind, List<String> targets) {}

  private final Random random;
  private final long detectMs;
  private final List<Card> cards = new ArrayList<>();

  /** The jobs that have left a savepoint in an earlier round. */
  private final List<String> saved = new ArrayList<>();

  Deck(long seed, long detectMs) {
    random = new Random(seed);
    this.detectMs = detectMs;
  }

  /** Faults that overlap, each with a target of its own. */
  List<Fault> round(int atLeast, int atMost) {
    int wanted = Math.max(atLeast, 1 + random.nextInt(USUAL_ROUND));
    int size = Math.min(wanted, Math.min(atMost, LARGEST_ROUND));
    List<Fault> round = new ArrayList<>();
    for (int next = 0; round.size() < size; ) {
      if (next == cards.size()) {
        cards.addAll(shuffled());
      }
      List<String> free = new ArrayList<>(cards.get(next).targets());
      round.forEach(other -> free.removeIf(other.target()::equals));
      if (free.isEmpty()) {
        next++;
      } else {
        round.add(fault(cards.remove(next).kind(), free.get(random.nextInt(free.size()))));
      }
    }
    round.stream().filter(it -> it.kind() == Kind.RESCALE).forEach(it -> saved.add(it.target()));
    round.sort(Comparator.comparingInt(Fault::afterMs));
    return round;
  }

  private List<Card> shuffled() {
    List<Card> pack = new ArrayList<>();
    pack.addAll(Collections.nCopies(3, new Card(Kind.KILL, NODES)));
    pack.addAll(Collections.nCopies(2, new Card(Kind.PAUSE, NODES)));
    pack.addAll(Collections.nCopies(3, new Card(Kind.PARTITION, NODES)));
    pack.add(new Card(Kind.KILL, List.of("agent")));
    pack.add(new Card(Kind.KILL, List.of("serve")));
    pack.add(new Card(Kind.CHANGE_KAFKA_LEADERS, List.of("")));
    pack.add(new Card(Kind.KILL_FLINK_LEADER, List.of("")));
    pack.add(new Card(Kind.RESCALE, List.of(Jobs.DETECTOR)));
    pack.add(new Card(Kind.RESCALE, Jobs.NAMES));
    pack.add(new Card(Kind.NO_STATE, Jobs.NAMES));
    pack.add(new Card(Kind.OLD_STATE, saved));
    Collections.shuffle(pack, random);
    return pack;
  }

  private Fault fault(Kind kind, String target) {
    boolean fromAll = random.nextBoolean();
    List<String> peers =
        NODES.stream()
            .filter(peer -> !peer.equals(target) && (fromAll || random.nextBoolean()))
            .toList();
    // Long enough to be given up for dead, so that it comes back beside its successor.
    long silentMs = (long) (detectMs * (1.25 + random.nextDouble()));
    boolean isSilence = kind == Kind.PAUSE || kind == Kind.PARTITION;
    long forMs = isSilence ? silentMs : random.nextInt(LONGEST_DEATH_MS);
    return new Fault(kind, target, peers, random.nextInt(SPREAD_MS), forMs);
  }
}
