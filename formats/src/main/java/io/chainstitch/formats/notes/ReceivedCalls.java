package io.chainstitch.formats.notes;

import java.util.List;
import java.util.function.LongUnaryOperator;

/** The calls that one host received, in order of start. */
final class ReceivedCalls {
  final List<Sighting> calls;

  /** The latest end among the calls up to each. */
  private final long[] latestEndsMs;

  ReceivedCalls(List<Sighting> calls, LongUnaryOperator latencyReading) {
    this.calls = calls;
    latestEndsMs = new long[calls.size()];
    long latestMs = Long.MIN_VALUE;
    for (int i = 0; i < calls.size(); i++) {
      Sighting call = calls.get(i);
      latestMs = Math.max(latestMs, call.startMs + latencyReading.applyAsLong(call.latencyMs()));
      latestEndsMs[i] = latestMs;
    }
  }

  /** How many started at this time or before. */
  int startedBy(long timeMs) {
    int low = 0;
    int high = calls.size();
    while (low < high) {
      int middle = (low + high) >>> 1;
      if (calls.get(middle).startMs <= timeMs) {
        low = middle + 1;
      } else {
        high = middle;
      }
    }
    return low;
  }

  /** Of the first so many, which must be at least one. */
  long latestEndMs(int count) {
    return latestEndsMs[count - 1];
  }

  /** Whether one was in progress for all of this time. */
  boolean cover(long startMs, long endMs) {
    int count = startedBy(startMs);
    return count > 0 && latestEndMs(count) >= endMs;
  }
}
