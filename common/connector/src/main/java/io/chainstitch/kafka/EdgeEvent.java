package io.chainstitch.kafka;

import io.chainstitch.bytes.ByteReader;
import io.chainstitch.bytes.ByteWriter;
import io.chainstitch.bytes.Codec;
import io.chainstitch.flink.CodecType;
import io.chainstitch.link.Rule;
import io.chainstitch.link.Side;
import io.chainstitch.proto.Wire;
import org.jspecify.annotations.Nullable;

/**
 * What {@link EdgeSource} emits: a side, a tally, the detector's rule, or the notice of a flush.
 */
public final class EdgeEvent {
  public static final CodecType<EdgeEvent> TYPE = CodecType.of(new Format());

  private final @Nullable Object content;
  private final long timeMs;

  private EdgeEvent(@Nullable Object content, long timeMs) {
    this.content = content;
    this.timeMs = timeMs;
  }

  public static EdgeEvent of(Side side) {
    return new EdgeEvent(side, side.call().endMs());
  }

  public static EdgeEvent of(Wire.Tally tally) {
    return new EdgeEvent(tally, tally.getAtMs());
  }

  /** The detector's settings. They come before the first watermark that they apply to. */
  public static EdgeEvent rule(long maxLatencyMs, long clockSkewMs) {
    return new EdgeEvent(new Rule(maxLatencyMs, clockSkewMs, Rule.DEFAULT_MAX_LINKS), 0);
  }

  /** The detector holds nothing more: every call that it has sealed ended before this time. */
  public static EdgeEvent flush(long sealedBeforeMs) {
    return new EdgeEvent(null, sealedBeforeMs);
  }

  public @Nullable Side side() {
    return content instanceof Side ? (Side) content : null;
  }

  public Wire.@Nullable Tally tally() {
    return content instanceof Wire.Tally ? (Wire.Tally) content : null;
  }

  /** Only its longest latency and its clock skew are the detector's. */
  public @Nullable Rule rule() {
    return content instanceof Rule ? (Rule) content : null;
  }

  public boolean isFlush() {
    return content == null;
  }

  /** A side's end, a tally's time, or how far a flush went. It is also the record's timestamp. */
  public long timeMs() {
    return timeMs;
  }

  /** An event between tasks. */
  public static final class Format implements Codec<EdgeEvent> {
    private static final long serialVersionUID = 1L;
    private static final int SIDE = 0;
    private static final int TALLY = 1;
    private static final int RULE = 2;
    private static final int FLUSH = 3;

    @Override
    public void write(EdgeEvent event, ByteWriter out) {
      Side side = event.side();
      Wire.Tally tally = event.tally();
      Rule rule = event.rule();
      if (side != null) {
        side.writeTo(out.writeByte(SIDE));
      } else if (tally != null) {
        out.writeByte(TALLY).writeBytes(tally.toByteArray());
      } else if (rule != null) {
        out.writeByte(RULE).writeVarLong(rule.maxLatencyMs()).writeVarLong(rule.clockSkewMs());
      } else {
        out.writeByte(FLUSH).writeVarLong(event.timeMs);
      }
    }

    @Override
    public EdgeEvent read(ByteReader in, int version) {
      switch (in.readByte()) {
        case SIDE:
          return of(Side.read(in));
        case TALLY:
          return of(in.readMessage(Wire.Tally.parser()));
        case RULE:
          return rule(in.readVarLong(), in.readVarLong());
        default:
          return flush(in.readVarLong());
      }
    }
  }
}
