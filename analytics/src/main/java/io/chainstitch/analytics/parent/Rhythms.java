package io.chainstitch.analytics.parent;

import io.chainstitch.bytes.ByteReader;
import io.chainstitch.bytes.ByteWriter;
import java.util.ArrayList;
import java.util.List;

/** Which kinds of call come at a steady beat, as a timer's do. */
final class Rhythms {
  private static final int MOST_STORED = 128;
  private static final int MOST_HELD = 8 * MOST_STORED;

  /** Calls nearer than this are one tick of a timer. */
  private static final long ONE_TICK_MS = 50;

  private static final double STEADY_WITHIN = 0.1;

  /** What is kept of the counts at each tick. */
  private static final double KEPT = 0.98;

  /** By chance about one interval in twenty is like the one before. */
  private static final double STEADY_SHARE = 0.5;

  private static final double FEWEST_BEATS = 1.5;
  private static final double UNIT = 1.0 / 64;

  private final KeyMap<Rhythm> byKey = new KeyMap<>();
  private final List<Rhythm> all = new ArrayList<>();

  private static final class Rhythm {
    final long key;
    long lastMs;
    long intervalMs;

    /** The recent intervals, and those of them that were like the one before. */
    double ticks;

    double beats;

    Rhythm(long key, long lastMs) {
      this.key = key;
      this.lastMs = lastMs;
    }
  }

  /** Calls come in order. One that was seen in an earlier step changes nothing. */
  void observe(long key, long startMs) {
    Rhythm rhythm = byKey.get(key);
    if (rhythm == null) {
      if (all.size() < MOST_HELD) {
        all.add(byKey.put(key, new Rhythm(key, startMs)));
      }
    } else if (startMs - rhythm.lastMs >= ONE_TICK_MS) {
      long intervalMs = startMs - rhythm.lastMs;
      boolean steady = Math.abs(intervalMs - rhythm.intervalMs) <= STEADY_WITHIN * intervalMs;
      rhythm.ticks = rhythm.ticks * KEPT + 1;
      rhythm.beats = rhythm.beats * KEPT + (steady ? 1 : 0);
      rhythm.intervalMs = intervalMs;
      rhythm.lastMs = startMs;
    } else {
      // So that a busy kind is one long tick, and not a tick every 50 ms.
      rhythm.lastMs = Math.max(rhythm.lastMs, startMs);
    }
  }

  /** The period, or 0 if there is none. */
  long periodMs(long key) {
    Rhythm rhythm = byKey.get(key);
    boolean steady = rhythm != null && rhythm.beats >= STEADY_SHARE * rhythm.ticks + FEWEST_BEATS;
    return rhythm != null && steady ? rhythm.intervalMs : 0;
  }

  void read(ByteReader in) {
    for (int left = in.readVarInt(); left > 0; left--) {
      Rhythm rhythm = new Rhythm(in.readSignedVarLong(), in.readSignedVarLong());
      rhythm.intervalMs = in.readVarLong();
      rhythm.ticks = in.readVarLong() * UNIT;
      rhythm.beats = in.readVarLong() * UNIT;
      all.add(byKey.put(rhythm.key, rhythm));
    }
  }

  /** Keeps the steadiest, and of those the latest. */
  void write(ByteWriter out, long nowMs) {
    all.removeIf(rhythm -> nowMs - rhythm.lastMs > StoredModel.IDLE_LIMIT_MS);
    all.sort(
        (a, b) -> {
          int order = Double.compare(b.beats / (b.ticks + 1), a.beats / (a.ticks + 1));
          return order != 0 ? order : Long.compare(b.lastMs, a.lastMs);
        });
    List<Rhythm> kept = all.subList(0, Math.min(all.size(), MOST_STORED));
    out.writeVarLong(kept.size());
    for (Rhythm rhythm : kept) {
      out.writeSignedVarLong(rhythm.key).writeSignedVarLong(rhythm.lastMs);
      out.writeVarLong(rhythm.intervalMs);
      out.writeVarLong(Math.round(rhythm.ticks / UNIT))
          .writeVarLong(Math.round(rhythm.beats / UNIT));
    }
  }
}
