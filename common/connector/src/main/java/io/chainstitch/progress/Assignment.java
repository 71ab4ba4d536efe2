package io.chainstitch.progress;

import io.chainstitch.bytes.ByteReader;
import io.chainstitch.bytes.ByteWriter;
import io.chainstitch.progress.Brokers.NoAnswerException;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The partitions that one subtask reads: which they are, and where in each it stands. */
final class Assignment<C extends PartitionTime> {
  private static final Logger LOG = LoggerFactory.getLogger(Assignment.class);

  /** A log can be cut or replaced, and filled again, between two probes with no other sign. */
  private static final long IDENTIFY_EVERY_MS = 10_000;

  /** Looking for that takes at most one part in so many of the time. */
  private static final long IDENTIFY_SHARE = 100;

  private static final long STUCK_AFTER_MS = 10_000;
  private static final long PROBE_MS = 500;

  final Mishaps mishaps;

  private final ReadPlan plan;
  private final Contents<C> intake;
  private final Seat subtask;
  private final Brokers brokers;
  private final ReaderState restored;

  // These three change under the checkpoint lock, and only in the thread that reads.

  /** The ends of the calls from before the restore, and from partitions that are gone. */
  private final Progress earlier = new Progress();

  private final Map<PartitionId, ReaderState.Position> unopened = new LinkedHashMap<>();
  private final Map<PartitionId, Partition<C>> partitions = new LinkedHashMap<>();

  private final Map<String, Integer> partitionCounts = new HashMap<>();
  private boolean answered;
  private boolean mustSeek;
  private boolean starved;
  private long probedAtMs;
  private long probeAtMs;
  private long identifyAtMs;
  private volatile long recordsBehind;

  Assignment(
      ReadPlan plan,
      Contents<C> intake,
      Seat subtask,
      Brokers brokers,
      ReaderState restored,
      Mishaps mishaps) {
    this.mishaps = mishaps;
    this.plan = plan;
    this.intake = intake;
    this.subtask = subtask;
    this.brokers = brokers;
    this.restored = restored;
    earlier.latestEnds.addAll(restored.latestEnds.toArray());
    earlier.vouchedEndMs = restored.vouchedEndMs;
    unopened.putAll(restored.shareOf(plan, subtask.index(), subtask.parallelism()).positions);
    probedAtMs = subtask.elapsedMs();
    probeAtMs = probedAtMs;
    identifyAtMs = probedAtMs + IDENTIFY_EVERY_MS;
  }

  Collection<Partition<C>> partitions() {
    return partitions.values();
  }

  /** Whether every cursor is known to be right for its log. */
  boolean isReadable() {
    return answered && partitions().stream().noneMatch(partition -> partition.inDoubt);
  }

  long recordsBehind() {
    return recordsBehind;
  }

  void probeIfDue() {
    if (subtask.elapsedMs() >= probeAtMs) {
      probe();
      probeAtMs = subtask.elapsedMs() + PROBE_MS;
    }
  }

  /** Gives each partition its next records, and says whether any came. */
  boolean poll() {
    try {
      Map<PartitionId, List<InputRecord>> fetched = brokers.poll();
      for (Partition<C> partition : partitions()) {
        if (!partition.offer(
            fetched.getOrDefault(partition.id, Collections.emptyList()),
            brokers.position(partition.id).orElse(0))) {
          probeAtMs = subtask.elapsedMs();
        }
      }
      starved |= fetched.isEmpty();
      return !fetched.isEmpty();
    } catch (NoAnswerException e) {
      distrust(e);
      return false;
    }
  }

  /** Anything may happen to a log while the brokers cannot be asked about it. */
  private void distrust(NoAnswerException why) {
    mishaps.noAnswer(plan.topics, String.valueOf(why.getMessage()), subtask.elapsedMs());
    answered = false;
    for (Partition<C> partition : partitions()) {
      partition.inDoubt = true;
      partition.breakSilence();
    }
  }

  /**
   * Looks for partitions that are new, gone, cut or replaced, and lets time pass for them.
   *
   * @return whether the brokers answered
   */
  boolean probe() {
    try {
      if (!answered || !plan.bounded) {
        discover();
      }
      Map<PartitionId, Long> ends = brokers.ends(partitions.keySet());
      raiseDoubts(ends);
      for (Partition<C> partition : partitions()) {
        if (partition.inDoubt) {
          resume(partition, new LogView(brokers, partition.id, endOf(partition, ends)));
        }
      }
      if (mustSeek) {
        Map<PartitionId, Long> offsets = new LinkedHashMap<>();
        partitions.forEach((id, partition) -> offsets.put(id, partition.cursor.next));
        brokers.readFrom(offsets);
        mustSeek = false;
        applyPauses();
      }
      answered = true;
      passTime(ends);
    } catch (NoAnswerException e) {
      distrust(e);
    }
    return answered;
  }

  /** Pauses partitions as they are marked, and those that a bounded run is done with. */
  void applyPauses() {
    List<PartitionId> paused = new ArrayList<>();
    for (Partition<C> partition : partitions()) {
      partition.done |=
          plan.bounded
              && (partition.cursor.next >= partition.stopOffset
                  || partition.time.frontierMs() >= plan.range.toMs());
      if (partition.paused || partition.done) {
        paused.add(partition.id);
      }
    }
    brokers.pauseOnly(paused);
  }

  /** Adds what a flush must know. */
  void reportTimes(Progress progress) {
    progress.latestEnds.addAll(earlier.latestEnds.toArray());
    progress.vouchedEndMs = Math.max(progress.vouchedEndMs, earlier.vouchedEndMs);
    partitions().forEach(partition -> partition.time.report(progress));
  }

  void saveTo(ReaderState state) {
    Progress ends = new Progress();
    reportTimes(ends);
    state.latestEnds.addAll(ends.latestEnds.toArray());
    state.vouchedEndMs = ends.vouchedEndMs;
    state.positions.putAll(unopened);
    partitions.forEach((id, partition) -> state.positions.put(id, positionOf(partition)));
  }

  private static ReaderState.Position positionOf(Partition<?> partition) {
    ByteWriter time = new ByteWriter();
    partition.time.writeTo(time);
    return new ReaderState.Position(partition.cursor, partition.stopOffset, time.toByteArray());
  }

  private void discover() throws NoAnswerException {
    Map<String, Integer> counts = new LinkedHashMap<>();
    for (String topic : plan.topics) {
      int count = brokers.partitionCount(topic);
      if (count == 0 && !intake.mayBeMissing(topic)) {
        throw new NoAnswerException("the topic " + topic + " does not exist");
      }
      // A bounded run keeps to the partitions that it began with.
      counts.put(
          topic,
          plan.bounded ? Math.min(count, partitionCounts.getOrDefault(topic, count)) : count);
    }
    if (!answered) {
      brokers.reconnect();
      mustSeek = true;
    }
    for (Map.Entry<String, Integer> topic : counts.entrySet()) {
      if (!topic.getValue().equals(partitionCounts.get(topic.getKey()))) {
        resize(topic.getKey(), topic.getValue());
      }
    }
  }

  private void resize(String topic, int count) throws NoAnswerException {
    for (int number = 0; number < count; number++) {
      PartitionId id = new PartitionId(topic, number);
      if (plan.isReadBy(subtask.index(), subtask.parallelism(), id)
          && !partitions.containsKey(id)) {
        Partition<C> partition = open(id);
        LOG.info("Reading {} from offset {}", id, partition.cursor.next);
        synchronized (subtask.checkpointLock()) {
          unopened.remove(id);
          partitions.put(id, partition);
        }
      }
    }
    for (Partition<C> partition : new ArrayList<>(partitions())) {
      if (partition.id.topic().equals(topic) && partition.id.number() >= count) {
        mishaps.gone(partition.id);
        mustSeek = true;
        // Its place is kept: a broker with old metadata may have given too low a count.
        synchronized (subtask.checkpointLock()) {
          unopened.put(partition.id, positionOf(partition));
          partition.time.report(earlier);
          partitions.remove(partition.id);
        }
      }
    }
    partitionCounts.put(topic, count);
  }

  private Partition<C> open(PartitionId id) throws NoAnswerException {
    ReaderState.Position saved = unopened.get(id);
    long stopOffset = plan.bounded && saved != null ? saved.stopOffset : Long.MAX_VALUE;
    if (plan.bounded && stopOffset == Long.MAX_VALUE) {
      stopOffset = brokers.committedEnd(id);
    }
    Cursor cursor = saved != null ? saved.cursor : new Cursor(firstOffset(id));
    C time = intake.newTime(new ByteReader(saved != null ? saved.time : new byte[0]));
    return new Partition<>(id, time, cursor, stopOffset);
  }

  private long firstOffset(PartitionId id) throws NoAnswerException {
    if (plan.range.fromMs() > 0) {
      OptionalLong first = brokers.offsetAt(id, plan.range.fromMs());
      return first.isPresent() ? first.getAsLong() : brokers.committedEnd(id);
    }
    // A partition that is new since the saved state, or since the start, is read whole.
    if (plan.bounded
        || partitionCounts.containsKey(id.topic())
        || restored.hasEveryPartitionOf(id.topic())) {
      return brokers.beginning(id);
    }
    return plan.startsAtEnd ? brokers.committedEnd(id) : brokers.beginning(id);
  }

  private void raiseDoubts(Map<PartitionId, Long> ends) throws NoAnswerException {
    long beganAtMs = subtask.elapsedMs();
    boolean identifyAll = beganAtMs >= identifyAtMs;
    for (Partition<C> partition : partitions()) {
      long end = endOf(partition, ends);
      partition.inDoubt |= end < partition.cursor.next;
      if (!partition.inDoubt && (identifyAll || partition.cursor.lacksOrigin())) {
        identify(partition, new LogView(brokers, partition.id, end));
      }
      if (partition.stuckMs < STUCK_AFTER_MS) {
        mishaps.unblocked(partition.id);
      } else {
        explainStuck(partition);
      }
    }
    if (identifyAll) {
      long tookMs = subtask.elapsedMs() - beganAtMs;
      identifyAtMs = beganAtMs + Math.max(IDENTIFY_EVERY_MS, IDENTIFY_SHARE * tookMs);
    }
  }

  private void identify(Partition<C> partition, LogView log) throws NoAnswerException {
    partition.inDoubt = partition.cursor.resumeIn(log, false).finding != Cursor.Finding.INTACT;
    if (!partition.inDoubt) {
      synchronized (subtask.checkpointLock()) {
        partition.cursor = partition.cursor.in(log);
      }
    }
  }

  /** Either a transaction is in the way, or the client is waiting for a log that is no more. */
  private void explainStuck(Partition<C> partition) throws NoAnswerException {
    long openFrom = brokers.committedEnd(partition.id);
    if (openFrom <= partition.cursor.next) {
      mishaps.blocked(partition, openFrom);
    } else {
      partition.inDoubt = true;
      partition.stuckMs = 0;
    }
  }

  private void resume(Partition<C> partition, LogView log) throws NoAnswerException {
    Cursor.Resumption found = partition.cursor.resumeIn(log, intake.mayReadTwice());
    mishaps.found(partition.id, found.finding, partition.cursor.next, found.cursor.next);
    synchronized (subtask.checkpointLock()) {
      if (found.finding == Cursor.Finding.INTACT) {
        partition.cursor = found.cursor;
      } else {
        partition.restartAt(found.cursor, log.end);
      }
    }
    partition.inDoubt = false;
    mustSeek = true;
  }

  private void passTime(Map<PartitionId, Long> ends) throws NoAnswerException {
    long sinceMs = subtask.elapsedMs() - probedAtMs;
    probedAtMs += sinceMs;
    long behind = 0;
    synchronized (subtask.checkpointLock()) {
      for (Partition<C> partition : partitions()) {
        partition.probed(endOf(partition, ends), sinceMs, starved);
        behind += Math.max(0, partition.end - partition.cursor.next);
      }
    }
    starved = false;
    recordsBehind = behind;
  }

  private static long endOf(Partition<?> partition, Map<PartitionId, Long> ends)
      throws NoAnswerException {
    Long end = ends.get(partition.id);
    if (end == null) {
      throw new NoAnswerException("the end of " + partition.id + " is not known");
    }
    return end;
  }
}
