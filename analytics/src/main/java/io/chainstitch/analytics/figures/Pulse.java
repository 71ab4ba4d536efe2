package io.chainstitch.analytics.figures;

import io.chainstitch.bytes.ByteReader;
import io.chainstitch.bytes.ByteWriter;
import io.chainstitch.proto.FigureWire.Figure;
import java.util.function.Consumer;

/**
 * All the calls of one window: how many, and when the first and the last ended. A shard sees only
 * its own subjects, and needs this to tell their silence from that of the whole input.
 */
public final class Pulse implements Aggregate {
  private long calls;
  private long firstEndMs = Long.MAX_VALUE;
  private long lastEndMs = Long.MIN_VALUE;

  public static Pulse read(ByteReader in) {
    Pulse pulse = new Pulse();
    pulse.merge(in);
    return pulse;
  }

  void add(long endMs) {
    calls++;
    firstEndMs = Math.min(firstEndMs, endMs);
    lastEndMs = Math.max(lastEndMs, endMs);
  }

  public long calls() {
    return calls;
  }

  /** Whether more than the first tenth of the window had no call. */
  public boolean startsLateIn(Window window) {
    return firstEndMs - window.startMs() > window.sizeMs() / 10;
  }

  /** Whether more than the last tenth of the window had no call. */
  public boolean stopsEarlyIn(Window window) {
    return window.endMs() - lastEndMs > window.sizeMs() / 10;
  }

  @Override
  public void merge(ByteReader in) {
    calls += in.readVarLong();
    firstEndMs = Math.min(firstEndMs, in.readSignedVarLong());
    lastEndMs = Math.max(lastEndMs, in.readSignedVarLong());
  }

  @Override
  public void writeTo(ByteWriter out) {
    out.writeVarLong(calls).writeSignedVarLong(firstEndMs).writeSignedVarLong(lastEndMs);
  }

  @Override
  public void close(Slot slot, Consumer<Figure> figures, Consumer<Partial> partials) {
    partials.accept(Partial.of(new Slot(Stage.READINGS, slot.window, Partial.EVERY_SHARD), this));
  }
}
