package io.chainstitch.progress;

import io.chainstitch.bytes.ByteReader;
import io.chainstitch.bytes.ByteWriter;
import io.chainstitch.progress.Brokers.NoAnswerException;
import org.jspecify.annotations.Nullable;

/**
 * A place in a partition's log, which can be found again when the log has changed.
 *
 * <p>An offset alone is not enough: a log that has lost its end, or was created anew, uses the same
 * offsets for other records. Kafka's 2.4 client knows no topic ids, and does not recover from a
 * cut. So a cursor remembers two records. The log's first tells whether it is still the same log.
 * The last one read tells whether it was cut, and its leader epoch tells where: whatever was
 * written after the cut has a later one.
 */
public final class Cursor {
  /** What has become of a log. */
  enum Finding {
    INTACT,
    /** Retention has removed records that were not read. */
    TRIMMED,
    /** The brokers have lost its end. */
    CUT,
    /** It holds nothing of what it held. */
    REPLACED
  }

  public final long next;

  /** From here up to next there were only transaction markers and aborted records. */
  private final long skippedFrom;

  private final @Nullable Landmark origin;
  private final @Nullable Landmark last;

  public Cursor(long next) {
    this(next, next, null, null);
  }

  private Cursor(long next, long skippedFrom, @Nullable Landmark origin, @Nullable Landmark last) {
    this.next = next;
    this.skippedFrom = skippedFrom;
    this.origin = origin;
    this.last = last;
  }

  public static Cursor read(ByteReader in) {
    return new Cursor(in.readVarLong(), in.readVarLong(), Landmark.read(in), Landmark.read(in));
  }

  public void writeTo(ByteWriter out) {
    out.writeVarLong(next).writeVarLong(skippedFrom);
    Landmark.write(origin, out);
    Landmark.write(last, out);
  }

  Cursor after(InputRecord record) {
    return new Cursor(record.offset() + 1, record.offset() + 1, origin, Landmark.of(record));
  }

  /** Passes transaction markers and aborted records. */
  Cursor skippedTo(long offset) {
    return offset > next ? new Cursor(offset, skippedFrom, origin, last) : this;
  }

  /**
   * Whether the leader may have changed since the last record, so that the log may have been cut.
   * Aborted records show no epoch, so that is also so when there were only those.
   */
  boolean mayBeOfOtherEpoch(InputRecord record) {
    return last == null ? skippedFrom < next : record.leaderEpoch() != last.leaderEpoch;
  }

  /** The log was empty when it was last looked at, and is no longer. */
  boolean lacksOrigin() {
    return origin == null && last != null;
  }

  /** Retention and compaction only ever move a log's first record forward. */
  private boolean isOfOtherLog(LogView log) {
    if (origin == null) {
      return false;
    }
    return log.first == null
        ? log.end <= origin.offset
        : log.first.offset() <= origin.offset && !origin.isOf(log.first);
  }

  /** The same place, in a log whose first record retention may have changed. */
  Cursor in(LogView log) {
    return new Cursor(next, skippedFrom, originOf(log), last);
  }

  /**
   * Where to go on in this log, so that nothing is read twice and nothing that it holds is left
   * out.
   *
   * @param mayReadTwice what to risk when the log ends before the cursor and no record is known, as
   *     in state that release 0.1.0 saved: records read twice, or records left out
   */
  Resumption resumeIn(LogView log, boolean mayReadTwice) throws NoAnswerException {
    boolean knowsNoRecord = origin == null && last == null;
    if (isOfOtherLog(log) || (knowsNoRecord && next > log.end && mayReadTwice)) {
      return new Resumption(Finding.REPLACED, log, log.beginning, null);
    } else if (next < log.beginning) {
      return new Resumption(Finding.TRIMMED, log, log.beginning, null);
    }
    if (last != null && last.offset >= log.beginning) {
      InputRecord there = log.firstFrom(last.offset);
      boolean compacted =
          there != null && there.offset() > last.offset && there.leaderEpoch() == last.leaderEpoch;
      if (!last.isOf(there) && !compacted) {
        return findCut(log, last);
      }
    }
    // A cut may have put other records where those that were skipped lay.
    long fromOffset = Math.min(Math.max(skippedFrom, log.beginning), log.end);
    return new Resumption(next > log.end ? Finding.CUT : Finding.INTACT, log, fromOffset, last);
  }

  /** Bisects for the end of the records that were written before the cut. */
  private static Resumption findCut(LogView log, Landmark lost) throws NoAnswerException {
    long low = log.beginning;
    long high = Math.min(log.end, lost.offset);
    Landmark survivor = null;
    while (low < high) {
      long middle = low + (high - low) / 2;
      InputRecord record = log.firstFrom(middle);
      if (record != null && record.offset() < high && record.leaderEpoch() <= lost.leaderEpoch) {
        survivor = Landmark.of(record);
        low = record.offset() + 1;
      } else {
        high = middle;
      }
    }
    return new Resumption(Finding.CUT, log, low, survivor);
  }

  private static @Nullable Landmark originOf(LogView log) {
    if (log.first != null) {
      return Landmark.of(log.first);
    }
    return log.beginning > 0 ? Landmark.unseen(log.beginning - 1) : null;
  }

  /** Where to go on, and why there. */
  static final class Resumption {
    final Finding finding;
    final Cursor cursor;

    private Resumption(Finding finding, LogView log, long next, @Nullable Landmark last) {
      this.finding = finding;
      this.cursor = new Cursor(next, next, originOf(log), last);
    }
  }
}
