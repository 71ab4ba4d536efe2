package io.chainstitch.simulation;

import io.chainstitch.progress.InputRecord;
import io.chainstitch.progress.PartitionId;
import java.util.ArrayList;
import java.util.List;

/** One partition on the broker. */
final class Log {
  /** What an offset holds. A transaction marker has no record. */
  record Entry(InputRecord record, boolean committed) {}

  final PartitionId id;
  final List<Entry> entries = new ArrayList<>();
  int leaderEpoch;

  /** Until then its leader answers for its end, but no fetch comes back. */
  long stalledUntilMs;

  Log(PartitionId id) {
    this.id = id;
  }

  int end() {
    return entries.size();
  }

  void append(byte[] value, long nowMs, boolean committed) {
    entries.add(new Entry(new InputRecord(id, end(), leaderEpoch, nowMs, null, value), committed));
  }

  void appendMarker() {
    entries.add(new Entry(null, false));
  }

  /** An unclean election. */
  void cut(int newEnd) {
    entries.subList(newEnd, end()).clear();
    leaderEpoch++;
  }
}
