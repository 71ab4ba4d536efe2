package io.chainstitch.join;

import io.chainstitch.bytes.ByteReader;
import io.chainstitch.bytes.ByteWriter;
import io.chainstitch.call.Call;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;

/**
 * Turns records into calls, in steps of event time.
 *
 * <p>The calls depend only on the records: not on their order, on which other groups are settled
 * with them, or on where the steps fall. That is why files and the detector give the same calls.
 *
 * @param <T> a record
 */
public interface Join<T> extends Serializable {
  /** Takes the calls. */
  interface Output {
    void accept(Call call);

    /** The tags of a call's two ends were too many together, and so many were dropped or cut. */
    default void dropped(int tags) {}
  }

  /** Records that bear on each other share this. It is the same in every JVM and release. */
  int groupHash(T record);

  /** No call that the record goes into reaches back before the least time of its records. */
  long timeMs(T record);

  /** A record's calls have been given once the limit is this far past its time. */
  long longestWaitMs();

  /**
   * Gives the calls that no later record can change.
   *
   * @param records those that the last step returned, and all new ones timed before the limit. The
   *     list may be changed
   * @param limitMs {@link Long#MAX_VALUE} settles everything
   * @return the records that the next step needs
   */
  List<T> settle(List<T> records, long limitMs, Output out);

  /** Writes a record so that it delimits itself. Savepoints hold this form. */
  void write(T record, ByteWriter out);

  T read(ByteReader in);

  /** Settles records that come sorted by group, then by time, with few of them in memory. */
  default void settleSorted(Iterable<T> sorted, Output out) {
    int smallestStep = 4_096;
    int stepAt = smallestStep;
    List<T> held = new ArrayList<>();
    int lastGroup = 0;
    long lastMs = Long.MIN_VALUE;
    for (T record : sorted) {
      int group = groupHash(record);
      long timeMs = timeMs(record);
      if (group != lastGroup || (held.size() >= stepAt && timeMs > lastMs)) {
        held = settle(held, group != lastGroup ? Long.MAX_VALUE : timeMs, out);
        stepAt = Math.max(smallestStep, 2 * held.size());
      }
      held.add(record);
      lastGroup = group;
      lastMs = timeMs;
    }
    settle(held, Long.MAX_VALUE, out);
  }
}
