package io.chainstitch.progress;

import com.google.errorprone.annotations.FormatMethod;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Logs and counts what the brokers do to a subtask's input. Any thread may read the counts. */
public final class Mishaps {
  private static final Logger LOG = LoggerFactory.getLogger(Mishaps.class);
  private static final long REPEAT_AFTER_MS = 60_000;

  private final AtomicLong offsetsTrimmed = new AtomicLong();
  private final AtomicLong offsetsCut = new AtomicLong();
  private final AtomicLong partitionsReplaced = new AtomicLong();
  private final Map<PartitionId, Block> blocks = new ConcurrentHashMap<>();
  private final Consumer<String> losses;
  private final Consumer<String> warnings;
  private String lastComplaint = "";
  private long complainedAtMs;

  Mishaps() {
    this(LOG::error, LOG::warn);
  }

  Mishaps(Consumer<String> losses, Consumer<String> warnings) {
    this.losses = losses;
    this.warnings = warnings;
  }

  /** Offsets that the brokers no longer have: trimmed before they were read, or cut off. */
  public long offsetsLost() {
    return offsetsTrimmed.get() + offsetsCut.get();
  }

  public long offsetsCut() {
    return offsetsCut.get();
  }

  public long partitionsReplaced() {
    return partitionsReplaced.get();
  }

  /** The longest that an open transaction has kept a partition from being read. */
  public long blockedMs() {
    return blocks.values().stream().mapToLong(block -> block.forMs).max().orElse(0);
  }

  public long transactionsHanging() {
    return blocks.values().stream().filter(block -> block.hangs).count();
  }

  void found(PartitionId id, Cursor.Finding finding, long was, long now) {
    if (finding == Cursor.Finding.TRIMMED) {
      offsetsTrimmed.addAndGet(now - was);
      tell(losses, "Offsets %s to %s of %s were deleted before they were read", was, now - 1, id);
    } else if (finding == Cursor.Finding.CUT) {
      offsetsCut.addAndGet(was - now);
      tell(
          losses,
          "The log of %s was truncated: the brokers lost offsets %s to %s, which had been read,"
              + " and any after them, which had not. Reading on from offset %s",
          id,
          now,
          was - 1,
          now);
    } else if (finding == Cursor.Finding.REPLACED) {
      partitionsReplaced.incrementAndGet();
      tell(
          losses,
          "The topic of %s was deleted and created anew, or has lost all its records. The old one"
              + " had been read up to offset %s. Reading the new one from its start",
          id,
          was);
    }
  }

  void gone(PartitionId id) {
    partitionsReplaced.incrementAndGet();
    unblocked(id);
    tell(losses, "%s is gone: its topic was deleted and created anew, with fewer partitions", id);
  }

  void noAnswer(Iterable<String> topics, String why, long nowMs) {
    if (!why.equals(lastComplaint) || nowMs - complainedAtMs >= REPEAT_AFTER_MS) {
      lastComplaint = why;
      complainedAtMs = nowMs;
      tell(
          warnings,
          "Kafka gives no answer about %s; trying again: %s",
          String.join(", ", topics),
          why);
    }
  }

  /** A transaction whose records were read had been committed, so a cut has taken its marker. */
  void blocked(Partition<?> partition, long openFrom) {
    Block block = new Block(partition.stuckMs, openFrom < partition.cursor.next);
    Block before = blocks.put(partition.id, block);
    long minutesBefore = before == null ? 0 : before.forMs / REPEAT_AFTER_MS;
    if (block.forMs / REPEAT_AFTER_MS > minutesBefore || (block.hangs && before == null)) {
      tell(
          warnings,
          "A transaction that is open from offset %s has kept %s from being read for %s s. %s:"
              + " end it with kafka-transactions.sh abort --topic %s --partition %s"
              + " --start-offset %s",
          openFrom,
          partition.id,
          block.forMs / 1_000,
          block.hangs
              ? "It is a hanging transaction, whose commit the brokers have lost"
              : "If it outlasts its writer's transaction timeout, it is a hanging transaction",
          partition.id.topic(),
          partition.id.number(),
          openFrom);
    }
  }

  void unblocked(PartitionId id) {
    blocks.remove(id);
  }

  @FormatMethod
  private static void tell(Consumer<String> listener, String format, Object... values) {
    listener.accept(String.format(format, values));
  }

  private static final class Block {
    final long forMs;
    final boolean hangs;

    Block(long forMs, boolean hangs) {
      this.forMs = forMs;
      this.hangs = hangs;
    }
  }
}
