package io.chainstitch.live.watch;

import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;

/** The time that a stream has reached, whether it is live, replayed or poured in from a file. */
final class StreamClock {
  static final long UNKNOWN = Long.MIN_VALUE;
  private static final int VOTES = 64;

  private record Reading(long wallMs, long streamMs) {}

  private final long disorderMs;
  private final Deque<Reading> readings = new ArrayDeque<>();
  private long settledMs = UNKNOWN;

  StreamClock(long disorderMs) {
    this.disorderMs = disorderMs;
  }

  /**
   * Takes the ends of the records that have just come. The median of the last ones counts, so that
   * a few wrong clocks do not. With no records, the stream's time goes on with the wall clock.
   */
  void tick(long[] endsMs, long wallMs) {
    Reading last = readings.peekLast();
    long streamMs = last == null ? UNKNOWN : last.streamMs();
    if (endsMs.length > 0) {
      long[] lastMs = Arrays.copyOfRange(endsMs, Math.max(0, endsMs.length - VOTES), endsMs.length);
      Arrays.sort(lastMs);
      streamMs = Math.max(streamMs, Math.min(wallMs, lastMs[(lastMs.length - 1) / 2]));
    } else if (last != null) {
      streamMs += Math.max(0, wallMs - last.wallMs());
    } else {
      return;
    }
    readings.add(new Reading(wallMs, streamMs));
    while (readings.size() > 1 && readings.element().wallMs() <= wallMs - disorderMs) {
      settledMs = readings.remove().streamMs();
    }
  }

  /**
   * No record that is still to come has ended before this. The disorder is waited out on both
   * clocks, so that files which are poured in one after another still meet.
   */
  long settledMs() {
    return settledMs == UNKNOWN ? UNKNOWN : Math.min(settledMs, hurriedMs());
  }

  /** The same by the stream's clock alone, for when there is no room to wait. */
  long hurriedMs() {
    return readings.isEmpty() ? UNKNOWN : readings.getLast().streamMs() - disorderMs;
  }
}
