package io.chainstitch.kafka;

import io.chainstitch.flink.SavedState;
import io.chainstitch.options.UsageException;
import io.chainstitch.progress.Cursor;
import io.chainstitch.progress.PartitionId;
import io.chainstitch.progress.ReaderState;
import io.chainstitch.text.SafeText;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** What a {@link Group} holds: one {@link Receipt} for each partition. */
public final class Receipts {
  /** In a refusal, this starts the line that names the state to restore. Programs look for it. */
  public static final String RESTORE = "  flink run -s ";

  /** Of the topics that are to be read. */
  private final List<Receipt> own = new ArrayList<>();

  /** Those, and the last run's for topics that it read and this one will not. */
  private final List<Receipt> current = new ArrayList<>();

  Receipts(List<Receipt> all, List<String> topics) {
    long newestMs =
        all.stream()
            .filter(receipt -> !receipt.job.isEmpty())
            .mapToLong(receipt -> receipt.takenAtMs)
            .reduce(Long.MIN_VALUE, Math::max);
    for (Receipt receipt : all) {
      boolean isOwn = receipt.cursors.keySet().stream().allMatch(id -> topics.contains(id.topic()));
      if (isOwn) {
        own.add(receipt);
      }
      if (isOwn || receipt.takenAtMs == newestMs) {
        current.add(receipt);
      }
    }
  }

  /** The one with the least frontier, before which every subtask has sealed. */
  public Optional<Receipt> slowest() {
    return own.stream().min(Comparator.comparingLong(receipt -> receipt.frontierMs));
  }

  /** The saved state, with the group's places for the partitions that it lacks. */
  public ReaderState fillIn(ReaderState saved) {
    return saved.orAt(cursors(), Long.MIN_VALUE);
  }

  /**
   * Where a job with no state begins. If the last run held nothing it goes on from that run's
   * frontier, so a call that comes again is still late and gets no second result.
   */
  ReaderState firstState() {
    long frontierMs = slowest().map(receipt -> receipt.frontierMs).orElse(Long.MIN_VALUE);
    boolean exact = frontierMs != Long.MAX_VALUE && current.stream().noneMatch(it -> it.holds);
    return ReaderState.at(cursors()).orAt(cursors(), exact ? frontierMs : Long.MIN_VALUE);
  }

  /**
   * Throws {@link UsageException} if a start with no state would lose something.
   *
   * @param unknownHolds what to assume of a run that has left only offsets
   */
  void requireNothingHeld(boolean unknownHolds) {
    boolean hasRead = cursors().values().stream().anyMatch(cursor -> cursor.next > 0);
    if (current.stream().anyMatch(it -> it.job.isEmpty() ? unknownHolds && hasRead : it.holds)) {
      throw refusal(
          "an earlier run still held some of what it had read, and a start without its state would"
              + " lose that",
          "--start-afresh to accept the loss");
    }
  }

  /** Throws {@link UsageException} if a restore of this state would write something twice. */
  void requireNoneIsPast(ReaderState saved) {
    if (own.stream().anyMatch(receipt -> receipt.isPast(saved))) {
      throw refusal(
          "this state is older than what the job has committed, so it would write that again",
          "--accept-repeats to accept the repeats");
    }
  }

  /** The last run's newest savepoint or checkpoint, as far as that can be told from here. */
  Optional<String> newestState() {
    return current.stream()
        .filter(receipt -> !receipt.location.isEmpty())
        .max(Comparator.comparingLong(receipt -> receipt.takenAtMs))
        .map(receipt -> SavedState.newestBeside(receipt.location));
  }

  /** Adds the receipt of a checkpoint that has left none, if the job had moved on in it. */
  void addIfLater(Receipt missing) {
    long lastMs = own.stream().mapToLong(it -> it.takenAtMs).reduce(Long.MIN_VALUE, Math::max);
    long frontierMs = slowest().map(it -> it.frontierMs).orElse(Long.MIN_VALUE);
    if (missing.isPast(ReaderState.at(cursors()).orAt(cursors(), frontierMs).takenAt(lastMs))) {
      own.add(missing);
      current.add(missing);
    }
  }

  private UsageException refusal(String cause, String flag) {
    String state =
        newestState()
            .map(path -> "with\n" + RESTORE + SafeText.escape(path) + "\n")
            .orElse("(its last savepoint or retained checkpoint) with flink run -s, ");
    return new UsageException(
        cause + ". If that run has ended, restore its newest state " + state + "or give " + flag);
  }

  private Map<PartitionId, Cursor> cursors() {
    Map<PartitionId, Cursor> cursors = new HashMap<>();
    own.forEach(receipt -> cursors.putAll(receipt.cursors));
    return cursors;
  }
}
