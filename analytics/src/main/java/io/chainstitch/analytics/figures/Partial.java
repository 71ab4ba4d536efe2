package io.chainstitch.analytics.figures;

import io.chainstitch.bytes.ByteReader;
import io.chainstitch.bytes.ByteWriter;
import io.chainstitch.bytes.Codec;

/**
 * A part of one shard of one window, as bytes. Figures and alerts send and store these, and never
 * single calls.
 */
public final class Partial {
  /** The shards of subjects are numbered from 0 to below this. */
  public static final int SHARDS = 1 << Slot.SHARD_BITS;

  /** The shard of readings that hold a {@link Pulse}. */
  public static final int EVERY_SHARD = -2;

  private static final int SMALLEST_FOLD_BYTES = 32_768;

  final Slot slot;
  private final byte[] content;

  Partial(Slot slot, byte[] content) {
    this.slot = slot;
    this.content = content;
  }

  /** A partial for the alert rules. */
  public static Partial ofReadings(Window window, int shard, byte[] content) {
    return new Partial(new Slot(Stage.READINGS, window, shard), content);
  }

  /** Tells the shard of the input that all calls so far ended before this time. */
  public static Partial ofFlush(long sealedBeforeMs) {
    Window instant = Window.holding(sealedBeforeMs, 1);
    return new Partial(new Slot(Stage.FLUSH, instant, Subject.INPUT.shard()), new byte[0]);
  }

  static Partial of(Slot slot, Aggregate aggregate) {
    ByteWriter out = new ByteWriter();
    aggregate.writeTo(out);
    return new Partial(slot, out.toByteArray());
  }

  public Window window() {
    return slot.window;
  }

  public int shard() {
    return slot.shard;
  }

  public boolean isFlush() {
    return slot.stage == Stage.FLUSH;
  }

  /** Whether it holds a {@link ChainSample}. */
  public boolean isSample() {
    return slot.stage == Stage.SAMPLE;
  }

  public ByteReader content() {
    return new ByteReader(content);
  }

  /** This partial with another one's content after its own. */
  public Partial followedBy(Partial next) {
    ByteWriter out = new ByteWriter(content.length + next.content.length);
    out.writeRaw(content, 0, content.length).writeRaw(next.content, 0, next.content.length);
    return new Partial(slot, out.toByteArray());
  }

  int sizeBytes() {
    return content.length;
  }

  /**
   * The bytes that may be stored behind this partial before all are folded into one. Folding each
   * time the size has doubled bounds both the state and the work for each byte.
   */
  long roomBytes() {
    return Math.max(SMALLEST_FOLD_BYTES, content.length);
  }

  /** Its version covers the content too. Version 2 only adds to what version 1 could hold. */
  public static final class Format implements Codec<Partial> {
    private static final long serialVersionUID = 1L;

    @Override
    public int version() {
      return 2;
    }

    @Override
    public void write(Partial partial, ByteWriter out) {
      partial.slot.window.writeTo(out.writeByte(partial.slot.stage.code));
      out.writeVarLong(partial.slot.shard).writeBytes(partial.content);
    }

    @Override
    public Partial read(ByteReader in, int version) {
      Slot slot = new Slot(Stage.withCode(in.readByte()), Window.read(in), in.readVarInt());
      return new Partial(slot, in.readBytes());
    }
  }
}
