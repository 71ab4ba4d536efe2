package io.chainstitch.simulation;

import io.chainstitch.progress.PartitionId;
import java.time.Instant;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;

/** The clock, the dice and the broker's logs. */
final class World {
  /** What the histories are meant to cover, but only the product can bring about. */
  enum Event {
    HOT_HOST,
    CRASH_WHILE_HOT,
    RESCALE_WHILE_HOT
  }

  final Random random;
  final Set<Event> seen = EnumSet.noneOf(Event.class);

  /** Years after the calls, so that the wall clock shields none of them from going late. */
  long nowMs = Instant.parse("2024-01-01T00:00:00Z").toEpochMilli();

  long downUntilMs;

  private final Map<String, List<Log>> topics = new HashMap<>();

  World(long seed) {
    // Neighbouring seeds begin with nearly the same number.
    random = new Random(new Random(seed).nextLong() * 0x9E3779B97F4A7C15L);
  }

  boolean isDown() {
    return nowMs < downUntilMs;
  }

  List<Log> topic(String name) {
    return topics.computeIfAbsent(name, first -> new ArrayList<>());
  }

  void addPartitions(String topic, int more) {
    for (int added = 0; added < more; added++) {
      topic(topic).add(new Log(new PartitionId(topic, topic(topic).size())));
    }
  }

  boolean oneIn(int many) {
    return random.nextInt(many) == 0;
  }

  int between(int least, int most) {
    return least + random.nextInt(most - least + 1);
  }

  <T> T anyOf(List<T> choices) {
    return choices.get(random.nextInt(choices.size()));
  }
}
