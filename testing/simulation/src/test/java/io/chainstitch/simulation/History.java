package io.chainstitch.simulation;

import static io.chainstitch.simulation.Outcome.require;
import static io.chainstitch.simulation.Setup.CALLS;
import static io.chainstitch.simulation.Setup.EDGES;
import static io.chainstitch.simulation.Setup.IDLE_MS;

import io.chainstitch.flink.Parcel;
import io.chainstitch.kafka.EdgeEvent;
import io.chainstitch.kafka.Output;
import io.chainstitch.options.Topic;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.function.BooleanSupplier;

/**
 * One seeded run of a pipeline: stretches of calls with trouble during and between them, then calm.
 *
 * <p>Most histories are short. A few are backlogs that are long enough for votes and pauses, since
 * the product's limits are not scaled down.
 */
final class History {
  static final int BACKLOG_EVERY = 25;

  private static final int BACKLOG_PADDING_BYTES = 1_000;
  private static final int CHECKPOINT_MS = 10_000;

  /** A flush of doubted calls, a lost marker's repeat, and the commits after them. */
  private static final int CALM_MS = 180_000;

  /** Two rounds of a partition's clock, 1 MB, and the polls until the next tick. */
  private static final int MAX_CALLS_AHEAD = 2 * 4_096 + 1_300 + 2 * Client.MAX_POLL_RECORDS;

  private final World world;
  private final Setup setup;
  private final boolean backlog;
  private final Feed feed;
  private final Outcome outcome = new Outcome();
  private final Job<Parcel> detector;
  private final Job<EdgeEvent> assembler;
  private final boolean hasJunkPartition;
  private final boolean junkIsLate;

  private boolean sendsJunk = true;
  private boolean detectorHasCrashed;
  private int hotCrashesLeft;
  private long checkpointAtMs;

  History(int seed, Logic logic) throws Exception {
    world = new World(seed);
    setup = Setup.any(world);
    backlog = seed % BACKLOG_EVERY == 0;
    feed =
        backlog
            ? new Feed(world, setup, 400, BACKLOG_PADDING_BYTES)
            : new Feed(world, setup, world.between(2, 20), 0);
    hasJunkPartition = world.oneIn(4);
    junkIsLate = world.oneIn(2);
    hotCrashesLeft = world.between(0, 2);
    world.addPartitions(CALLS, world.between(1, backlog ? 2 : 4) + (hasJunkPartition ? 1 : 0));
    world.addPartitions(EDGES, world.between(1, 3));
    detector =
        new Job<>(
            world,
            setup.detector(),
            () -> logic.callClient(world),
            product -> logic.intake(product, setup),
            this::write);
    assembler =
        new Job<>(world, setup.assembler(), () -> logic.edgeClient(world), it -> it, this::write);
  }

  Set<World.Event> run() throws Exception {
    for (int left = backlog ? 1 : world.between(1, 3); left > 0; left--) {
      sendStretch();
      if (left > 1) {
        pause();
      }
    }
    calmUntil(() -> outcome.hasAll(feed.calls), "the last calls");
    sendsJunk = false;
    catchUp(detector, CALLS);
    catchUp(assembler, EDGES);
    outcome.check(setup.oracle(), feed);
    require(detector.operators().entriesAndTimers() == 0, Outcome.UNBOUNDED, "detector");
    require(
        assembler.operators().entriesAndTimers() == 0 || outcome.hasExcuses(),
        Outcome.UNBOUNDED,
        "assembler");
    detector.close();
    assembler.close();
    return world.seen;
  }

  private void sendStretch() throws Exception {
    int count = backlog ? world.between(12_000, 20_000) : world.between(20, 250);
    List<Log> shares = new ArrayList<>();
    for (Log log : fedLogs()) {
      for (int share = world.anyOf(List.of(backlog ? 1 : 0, 1, 1, 8)); share > 0; share--) {
        shares.add(log);
      }
    }
    feed.beginStretch(
        count,
        world.anyOf(backlog ? List.of(20, 50) : List.of(20, 400, 3_000)),
        shares.isEmpty() ? fedLogs() : shares);
    int perStep = backlog || world.oneIn(3) ? count : world.between(1, 4);
    if (backlog && world.oneIn(2)) {
      world.anyOf(fedLogs()).stalledUntilMs = world.nowMs + 20_000;
    }
    for (int extraSteps = backlog ? 80 : 5; feed.hasMore() || extraSteps-- > 0; ) {
      if (!world.isDown()) {
        feed.send(perStep);
      }
      if (world.oneIn(15)) {
        makeTrouble();
      }
      step(world.between(100, 400));
    }
  }

  /** Between two stretches. */
  private void pause() throws Exception {
    switch (world.random.nextInt(5)) {
      case 0 -> {
        calmUntil(() -> outcome.hasAll(feed.calls), "a long silence");
        feed.skipWrongCalls();
      }
      case 1 -> {
        for (int ms = world.between(0, 3 * IDLE_MS); ms > 0; ms -= 250) {
          step(250);
        }
      }
      case 2 -> loseCallsThatWereRead();
      case 3 -> world.addPartitions(CALLS, 1);
      default -> world.addPartitions(EDGES, 1);
    }
    // A restore in the middle of a burst forgets that the burst was doubted.
    if (detectorHasCrashed) {
      feed.skipWrongCalls();
    }
  }

  private void makeTrouble() throws Exception {
    Job<?> job = world.oneIn(2) ? detector : assembler;
    int forMs = world.between(0, 3 * IDLE_MS);
    switch (world.random.nextInt(9)) {
      case 0, 1 -> job.checkpoint();
      case 2 -> crash(job, forMs);
      case 3 -> world.anyOf(job.sources).heldUpUntilMs = world.nowMs + forMs;
      case 4 -> world.anyOf(fedLogs()).stalledUntilMs = world.nowMs + forMs;
      case 5 -> world.anyOf(world.topic(EDGES)).stalledUntilMs = world.nowMs + forMs;
      case 6 -> restartBroker(forMs);
      case 7 -> cutEdges(forMs);
      default -> feed.sendJunk(world.anyOf(fedLogs()), world.oneIn(2), detector.savedFrontierMs());
    }
  }

  private void crash(Job<?> job, int forMs) throws Exception {
    detectorHasCrashed |= job == detector;
    job.crash(forMs);
  }

  private void restartBroker(int forMs) {
    world.downUntilMs = world.nowMs + forMs;
    List.of(CALLS, EDGES).forEach(topic -> world.topic(topic).forEach(log -> log.leaderEpoch++));
  }

  /** The assembler runs on, is held up, or is down, while the detector writes over the cut. */
  private void cutEdges(int forMs) throws Exception {
    if (world.oneIn(2)) {
      assembler.checkpoint();
    }
    for (Log log : world.topic(EDGES)) {
      int newEnd = world.between(0, log.end());
      long safe = Math.min(log.end(), assembler.savedOffset(log.id));
      // An earlier cut may have left other records at offsets that the checkpoint calls read.
      for (int offset = newEnd; offset < log.end(); offset++) {
        Log.Entry entry = log.entries.get(offset);
        if (entry.committed() && (offset >= safe || entry.record().leaderEpoch() > 0)) {
          outcome.excuse(entry.record().value());
        }
      }
      log.cut(newEnd);
    }
    if (world.oneIn(3)) {
      crash(assembler, forMs);
    } else if (world.oneIn(2)) {
      assembler.sources.forEach(source -> source.heldUpUntilMs = world.nowMs + forMs);
    }
    detector.checkpoint();
  }

  /** The calls topic is cut, or deleted and created anew. Nothing in it was unread. */
  private void loseCallsThatWereRead() throws Exception {
    sendsJunk = false;
    catchUp(detector, CALLS);
    if (world.oneIn(2)) {
      world.topic(CALLS).forEach(log -> feed.cut(log, world.between(0, log.end())));
    } else {
      world.topic(CALLS).clear();
      world.addPartitions(CALLS, world.between(2, 4));
      if (world.oneIn(2)) {
        crash(detector, IDLE_MS);
      } else {
        detector.sources.forEach(source -> source.heldUpUntilMs = 0);
        step(500);
      }
    }
    sendsJunk = true;
    feed.skipWrongCalls();
  }

  /** Until the job has read the topic, and committed what came of it. */
  private void catchUp(Job<?> job, String topic) throws Exception {
    calmUntil(() -> false, 1_000);
    calmUntil(() -> world.topic(topic).stream().allMatch(job::hasRead), topic);
    job.checkpoint();
  }

  private void calmUntil(BooleanSupplier done, String what) throws Exception {
    require(calmUntil(done, CALM_MS), Outcome.STUCK, what + "; " + detector + "; " + assembler);
  }

  private boolean calmUntil(BooleanSupplier done, int mostMs) throws Exception {
    for (int ms = 0; ms < mostMs && !done.getAsBoolean(); ms += 500) {
      step(500);
    }
    return done.getAsBoolean();
  }

  private void step(int ms) throws Exception {
    world.nowMs += ms;
    if (hasJunkPartition && sendsJunk && !world.isDown()) {
      feed.sendJunk(world.topic(CALLS).get(0), junkIsLate, detector.savedFrontierMs());
    }
    // A second poll lets a reader that keeps up do so on each of its partitions.
    for (int polls = 0; polls < 2; polls++) {
      detector.step();
      assembler.step();
    }
    checkLead();
    // Other trouble seldom hits the moment when a hot slice is on its way, or not yet committed.
    if (hotCrashesLeft > 0 && detector.hasUncommittedHotWork() && world.oneIn(4)) {
      hotCrashesLeft--;
      crash(detector, world.between(0, IDLE_MS));
    }
    if (world.nowMs >= checkpointAtMs) {
      checkpointAtMs = world.nowMs + CHECKPOINT_MS;
      assembler.checkpoint();
      detector.checkpoint();
    }
  }

  /** What is read far beyond the frontier is state that waits, and must not grow with a backlog. */
  private void checkLead() {
    for (Job<Parcel>.Source source : detector.sources) {
      long leadMs = setup.disorderMs() + setup.maxLatencyMs() + 5_000;
      for (Log log : fedLogs()) {
        long read = Math.min(log.end(), source.client.positions.getOrDefault(log.id, 0L));
        int back = (int) read - MAX_CALLS_AHEAD;
        if (back > 0 && feed.trueTimeAt(log, back) - leadMs > greatestWatermarkMs()) {
          throw new AssertionError(Outcome.UNBOUNDED + ": " + log.id + " is read to " + read);
        }
      }
    }
  }

  private long greatestWatermarkMs() {
    return detector.sources.stream()
        .mapToLong(source -> source.watermarkMs)
        .reduce(detector.savedFrontierMs(), Math::max);
  }

  private List<Log> fedLogs() {
    List<Log> all = world.topic(CALLS);
    return List.copyOf(all.subList(hasJunkPartition ? 1 : 0, all.size()));
  }

  private void write(List<Output> transaction, boolean committed) {
    List<Log> edges = world.topic(EDGES);
    for (Output output : transaction) {
      if (committed) {
        outcome.commit(output);
      }
      if (output.isForEveryPartition()) {
        edges.forEach(log -> log.append(output.value(), world.nowMs, committed));
      } else if (output.topic() == Topic.EDGES) {
        Log log = edges.get(Math.floorMod(Arrays.hashCode(output.key()), edges.size()));
        log.append(output.value(), world.nowMs, committed);
      }
    }
    if (transaction.stream().anyMatch(output -> output.topic() == Topic.EDGES)) {
      edges.forEach(Log::appendMarker);
    }
  }
}
