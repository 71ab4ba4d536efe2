package io.chainstitch.simulation;

import io.chainstitch.progress.Brokers;
import io.chainstitch.progress.InputRecord;
import io.chainstitch.progress.PartitionId;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import java.util.Set;

/**
 * Kafka's client at its least helpful. It looks into a change of leader only when it has nothing to
 * fetch, and it waits for ever on a topic whose leader epoch has gone back.
 */
class Client implements Brokers {
  static final int MAX_POLL_RECORDS = 500;

  final Map<PartitionId, Long> positions = new LinkedHashMap<>();

  private final World world;
  private final Map<PartitionId, Integer> epochsProbed = new HashMap<>();
  private final Map<PartitionId, Integer> epochsFetched = new HashMap<>();
  private Set<PartitionId> paused = Set.of();

  Client(World world) {
    this.world = world;
  }

  @Override
  public int partitionCount(String topic) throws NoAnswerException {
    return logs(topic).size();
  }

  @Override
  public void reconnect() {
    epochsProbed.clear();
  }

  @Override
  public long beginning(PartitionId id) throws NoAnswerException {
    probed(id);
    return 0;
  }

  @Override
  public Map<PartitionId, Long> ends(Collection<PartitionId> ids) throws NoAnswerException {
    Map<PartitionId, Long> ends = new HashMap<>();
    for (PartitionId id : ids) {
      ends.put(id, (long) probed(id).end());
    }
    return ends;
  }

  @Override
  public long committedEnd(PartitionId id) throws NoAnswerException {
    return probed(id).end();
  }

  @Override
  public OptionalLong offsetAt(PartitionId id, long timestampMs) {
    throw new UnsupportedOperationException("no history is bounded");
  }

  @Override
  public InputRecord firstRecord(PartitionId id, long offset, long end) throws NoAnswerException {
    Log log = probed(id);
    for (int at = (int) offset; at < Math.min(end, log.end()); at++) {
      if (log.entries.get(at).record() != null) {
        return log.entries.get(at).record();
      }
    }
    return null;
  }

  @Override
  public void readFrom(Map<PartitionId, Long> offsets) {
    positions.clear();
    positions.putAll(offsets);
    epochsFetched.clear();
    paused = Set.of();
  }

  @Override
  public void pauseOnly(Collection<PartitionId> ids) {
    paused = Set.copyOf(ids);
  }

  @Override
  public Map<PartitionId, List<InputRecord>> poll() throws NoAnswerException {
    List<Log> ready = new ArrayList<>();
    for (PartitionId id : positions.keySet()) {
      List<Log> topic = world.topic(id.topic());
      if (!world.isDown() && !paused.contains(id) && id.number() < topic.size()) {
        Log log = topic.get(id.number());
        if (positions.get(id) == log.end()
            && epochsFetched.getOrDefault(id, log.leaderEpoch) < log.leaderEpoch) {
          throw new NoAnswerException("the log may have been truncated");
        } else if (world.nowMs >= log.stalledUntilMs
            && isCurrent(log, epochsFetched)
            && positions.get(id) != log.end()) {
          ready.add(log);
        }
      }
    }
    return ready.isEmpty() ? Map.of() : fetch(world.anyOf(ready));
  }

  @Override
  public OptionalLong position(PartitionId id) {
    return OptionalLong.of(positions.get(id));
  }

  void outOfRange(PartitionId id) throws NoAnswerException {
    throw new NoAnswerException("out of range");
  }

  private Map<PartitionId, List<InputRecord>> fetch(Log log) throws NoAnswerException {
    if (positions.get(log.id) > log.end()) {
      outOfRange(log.id);
    }
    int from = positions.get(log.id).intValue();
    int to = Math.min(log.end(), from + world.between(1, MAX_POLL_RECORDS));
    positions.put(log.id, (long) to);
    List<InputRecord> records = new ArrayList<>();
    for (Log.Entry entry : log.entries.subList(from, to)) {
      if (entry.committed()) {
        records.add(entry.record());
      }
    }
    return records.isEmpty() ? Map.of() : Map.of(log.id, records);
  }

  private List<Log> logs(String topic) throws NoAnswerException {
    if (world.isDown()) {
      throw new NoAnswerException("the broker is down");
    }
    return world.topic(topic);
  }

  private Log probed(PartitionId id) throws NoAnswerException {
    List<Log> topic = logs(id.topic());
    if (id.number() >= topic.size() || !isCurrent(topic.get(id.number()), epochsProbed)) {
      throw new NoAnswerException("timed out");
    }
    return topic.get(id.number());
  }

  private static boolean isCurrent(Log log, Map<PartitionId, Integer> seen) {
    return seen.merge(log.id, log.leaderEpoch, Math::max) == log.leaderEpoch;
  }
}
