package io.chainstitch.analytics.figures;

import io.chainstitch.bytes.ByteReader;
import io.chainstitch.bytes.ByteWriter;
import io.chainstitch.proto.FigureWire.Figure;
import org.jspecify.annotations.Nullable;

/** A span of event time that holds its start but not its end. */
public final class Window {
  private final long startMs;
  private final long endMs;

  private Window(long startMs, long endMs) {
    this.startMs = startMs;
    this.endMs = endMs;
  }

  /** The window of this size, aligned to the epoch, that holds the time. */
  public static Window holding(long timeMs, long sizeMs) {
    long startMs = timeMs - Math.floorMod(timeMs, sizeMs);
    return new Window(startMs, startMs + sizeMs);
  }

  public static Window read(ByteReader in) {
    long startMs = in.readSignedVarLong();
    return new Window(startMs, startMs + in.readVarLong());
  }

  public void writeTo(ByteWriter out) {
    out.writeSignedVarLong(startMs).writeVarLong(sizeMs());
  }

  public long startMs() {
    return startMs;
  }

  public long endMs() {
    return endMs;
  }

  public long sizeMs() {
    return endMs - startMs;
  }

  /** The watermark that closes this window. */
  public long lastMs() {
    return endMs - 1;
  }

  /** The time that this window shares with one that overlaps it. */
  Window overlap(Window other) {
    return new Window(Math.max(startMs, other.startMs), Math.min(endMs, other.endMs));
  }

  boolean holds(long timeMs) {
    return startMs <= timeMs && timeMs < endMs;
  }

  Figure.Builder newFigure(String kind) {
    return Figure.newBuilder().setKind(kind).setWindowStartMs(startMs).setWindowEndMs(endMs);
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Window
        && startMs == ((Window) other).startMs
        && endMs == ((Window) other).endMs;
  }

  @Override
  public int hashCode() {
    return Long.hashCode(31 * startMs + endMs);
  }

  @Override
  public String toString() {
    return "[" + startMs + ", " + endMs + ")";
  }
}
