package io.chainstitch.analytics.alerts;

import io.chainstitch.bytes.ByteReader;
import io.chainstitch.bytes.ByteWriter;
import io.chainstitch.bytes.MalformedBytesException;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** What one subject did in two hours of one kind of day: for each slot, its latest days. */
final class DailyPage {
  static final int SLOTS = 12;
  static final int MIN_DAYS = 2;

  private static final int VERSION = 1;
  private static final int MAX_DAYS = 5;

  /** What goes on for more days in a row than this is a change of habit, and no incident. */
  private static final int MAX_INCIDENT_DAYS = 3;

  private final Baseline[] days = new Baseline[SLOTS];
  private final int[] incidentDays = new int[SLOTS];

  /** An empty page for null. */
  DailyPage(byte @Nullable [] stored) {
    if (stored == null) {
      Arrays.setAll(days, unused -> new Baseline());
      return;
    }
    ByteReader in = new ByteReader(stored);
    if (in.readByte() > VERSION) {
      throw new MalformedBytesException("this daily baseline was written by a later release");
    }
    for (int at = 0; at < SLOTS; at++) {
      days[at] = Baseline.read(in);
      incidentDays[at] = in.readVarInt();
    }
  }

  byte[] toBytes() {
    ByteWriter out = new ByteWriter().writeByte(VERSION);
    for (int at = 0; at < SLOTS; at++) {
      days[at].writeTo(out);
      out.writeVarLong(incidentDays[at]);
    }
    return out.toByteArray();
  }

  void learn(int slot, double value, boolean incident) {
    int at = slot % SLOTS;
    incidentDays[at] = incident ? Math.min(incidentDays[at], MAX_INCIDENT_DAYS) + 1 : 0;
    if (!incident || incidentDays[at] > MAX_INCIDENT_DAYS) {
      days[at].learn(value, MAX_DAYS);
    }
  }

  /**
   * The median of the days, or not a number if they are too few. Of two in the middle it is the one
   * further from the threshold's side, since the other may be an incident that no one could tell.
   */
  double usual(int slot, boolean below) {
    Baseline values = days[slot % SLOTS];
    return values.size() < MIN_DAYS ? Double.NaN : values.median(below);
  }
}
