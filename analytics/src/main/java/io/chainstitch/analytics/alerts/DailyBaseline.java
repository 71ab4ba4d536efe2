package io.chainstitch.analytics.alerts;

import io.chainstitch.analytics.figures.Window;
import io.chainstitch.bytes.ByteReader;
import io.chainstitch.bytes.ByteWriter;
import org.jspecify.annotations.Nullable;

/**
 * What is normal for one figure of one subject at this time of day, on this kind of day.
 *
 * <p>A day is cut into slots of ten minutes. This holds only the slot that is going on; when it is
 * over, one value goes to a {@link DailyPage} in the {@link History}: its worse quartile, which
 * shows a regular peak of a few minutes but no single outlier.
 *
 * <p>The baseline is the median over the days. The slots before and after count too, and the most
 * lenient wins. A slot that spent a quarter of its time past a multiple is an incident, and is not
 * learned, unless it is the fourth such day of its kind in a row.
 */
final class DailyBaseline {
  /** Bounds the samples of a slot, however short the windows are. */
  private static final long SAMPLE_EVERY_MS = 20_000;

  private final AlertTrackKey key;
  private final String zone;
  private long slotStartMs = Long.MIN_VALUE;
  private int slot;
  private double usual = Double.NaN;
  private Baseline samples = new Baseline();
  private int unusualSamples;
  private long nextSampleMs = Long.MIN_VALUE;

  DailyBaseline(AlertTrackKey key, String zone) {
    this.key = key;
    this.zone = zone;
  }

  static DailyBaseline read(AlertTrackKey key, ByteReader in) {
    DailyBaseline daily = new DailyBaseline(key, in.readString());
    daily.slotStartMs = in.readSignedVarLong();
    daily.slot = in.readVarInt();
    daily.usual = in.readDouble();
    daily.samples = Baseline.read(in);
    daily.unusualSamples = in.readVarInt();
    daily.nextSampleMs = in.readSignedVarLong();
    return daily;
  }

  void writeTo(ByteWriter out) {
    out.writeString(zone).writeSignedVarLong(slotStartMs).writeVarLong(slot).writeDouble(usual);
    samples.writeTo(out);
    out.writeVarLong(unusualSamples).writeSignedVarLong(nextSampleMs);
  }

  /** Whether what it has learned still holds under this calendar. */
  boolean fits(@Nullable WorkCalendar calendar) {
    return calendar != null && calendar.zone.getId().equals(zone);
  }

  boolean lacksHistory() {
    return Double.isNaN(usual);
  }

  /** Moves on to the window, and returns its baseline: not a number for too little history. */
  double moveTo(Window window, WorkCalendar calendar, boolean below, History history) {
    long startMs = WorkCalendar.slotStartMs(window.startMs(), window.endMs());
    if (startMs != slotStartMs) {
      closeSlot(below, history);
      slotStartMs = startMs;
      slot = calendar.slotOf(startMs);
      usual = pageOf(slot, history).usual(slot, below);
      // A rush that begins or ends inside this slot may show only in one beside it.
      for (long stepMs : new long[] {-WorkCalendar.SLOT_MS, WorkCalendar.SLOT_MS}) {
        int beside = calendar.slotOf(startMs + stepMs);
        double other = pageOf(beside, history).usual(beside, below);
        usual = (below ? other < usual : other > usual) ? other : usual;
      }
    }
    return usual;
  }

  /** Takes the value of the window that it was last moved to. */
  void learn(Window window, double value, boolean unusual) {
    if (window.startMs() >= nextSampleMs) {
      nextSampleMs = Window.holding(window.startMs(), SAMPLE_EVERY_MS).endMs();
      samples.learn(value);
      unusualSamples += unusual ? 1 : 0;
    }
  }

  void erase(History history) {
    for (int page = 0; page < WorkCalendar.SLOTS / DailyPage.SLOTS; page++) {
      history.put(key.ofPage(page), null);
    }
  }

  private void closeSlot(boolean below, History history) {
    if (!samples.isEmpty()) {
      DailyPage page = pageOf(slot, history);
      page.learn(slot, samples.quartile(!below), 4 * unusualSamples >= samples.size());
      history.put(key.ofPage(slot / DailyPage.SLOTS), page.toBytes());
    }
    samples.forget();
    unusualSamples = 0;
    nextSampleMs = Long.MIN_VALUE;
  }

  private DailyPage pageOf(int anySlot, History history) {
    return new DailyPage(history.get(key.ofPage(anySlot / DailyPage.SLOTS)));
  }
}
