package io.chainstitch.progress;

import io.chainstitch.proto.Wire.Marker;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The markers in force on one partition of the edge topic.
 *
 * <p>A marker replaces every earlier one that it overlaps, even with an earlier time: the detector
 * may have been rescaled, or replaced by one that starts afresh.
 */
public final class MarkerTable {
  private final List<Marker> markers = new ArrayList<>();
  private @Nullable Marker latest;

  /** Whether the marker's key groups make sense. */
  public static boolean isValid(Marker marker) {
    return marker.getFirstKeyGroup() >= 0
        && marker.getFirstKeyGroup() <= marker.getLastKeyGroup()
        && marker.getLastKeyGroup() < marker.getKeyGroups();
  }

  public void add(Marker next) {
    markers.removeIf(
        old ->
            old.getKeyGroups() != next.getKeyGroups()
                || (old.getFirstKeyGroup() <= next.getLastKeyGroup()
                    && next.getFirstKeyGroup() <= old.getLastKeyGroup()));
    markers.add(next);
    latest = next;
    markers.sort(Comparator.comparingInt(Marker::getFirstKeyGroup));
  }

  public @Nullable Marker latest() {
    return latest;
  }

  public List<Marker> markers() {
    return markers;
  }

  /** Every side that ended before this is on the partition; the least long if that is unknown. */
  public long sealedBeforeMs() {
    if (markers.isEmpty() || firstUncovered() < markers.get(0).getKeyGroups()) {
      return Long.MIN_VALUE;
    }
    // A drained subtask tells the last time that it held anything, and there is nothing after that.
    if (markers.stream().allMatch(Marker::getDrained)) {
      return markers.stream().mapToLong(Marker::getSealedBeforeMs).max().getAsLong();
    }
    return slowest().getSealedBeforeMs();
  }

  /** Whether the whole detector has sealed all that it held. */
  public boolean isFlushed() {
    return sealedBeforeMs() != Long.MIN_VALUE
        && markers.stream().allMatch(marker -> marker.getFlushed() || marker.getDrained());
  }

  /** Which key groups hold the partition back, for a log. */
  public String describeSlowest() {
    if (markers.isEmpty()) {
      return "it has no marker yet from any key group";
    }
    if (firstUncovered() < markers.get(0).getKeyGroups()) {
      return "it has no marker yet from key group " + firstUncovered();
    }
    Marker slowest = slowest();
    return "key groups "
        + slowest.getFirstKeyGroup()
        + " to "
        + slowest.getLastKeyGroup()
        + " are sealed only before "
        + slowest.getSealedBeforeMs();
  }

  private Marker slowest() {
    return markers.stream().min(Comparator.comparingLong(Marker::getSealedBeforeMs)).get();
  }

  private int firstUncovered() {
    int next = 0;
    for (Marker marker : markers) {
      if (marker.getFirstKeyGroup() == next) {
        next = marker.getLastKeyGroup() + 1;
      }
    }
    return next;
  }
}
