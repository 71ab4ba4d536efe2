package io.chainstitch.flink;

import io.chainstitch.bytes.ByteReader;
import io.chainstitch.bytes.ByteWriter;
import io.chainstitch.bytes.Codec;
import java.util.Arrays;
import org.apache.flink.api.common.typeinfo.Types;
import org.apache.flink.streaming.api.datastream.DataStream;
import org.apache.flink.streaming.api.datastream.KeyedStream;

/**
 * Bytes on their way to a shard, labelled so that the shard can file them without decoding them.
 */
public final class Parcel {
  public static final CodecType<Parcel> TYPE = CodecType.of(new Format());

  private final int key;
  private final int kind;
  private final long timeMs;
  private final byte[] bytes;
  private final int from;

  /** The key is one from {@link Shards}; the kind and the time mean what the job says. */
  public Parcel(int key, int kind, long timeMs, byte[] bytes) {
    this(key, kind, timeMs, bytes, 0);
  }

  private Parcel(int key, int kind, long timeMs, byte[] bytes, int from) {
    this.key = key;
    this.kind = kind;
    this.timeMs = timeMs;
    this.bytes = bytes;
    this.from = from;
  }

  public static KeyedStream<Parcel, Integer> byShard(DataStream<Parcel> parcels) {
    return parcels.keyBy(Parcel::key, Types.INT);
  }

  public int key() {
    return key;
  }

  public int kind() {
    return kind;
  }

  public long timeMs() {
    return timeMs;
  }

  public ByteReader contents() {
    return new ByteReader(bytes, from, bytes.length);
  }

  public void writeContentsTo(ByteWriter out) {
    out.writeRaw(bytes, from, bytes.length - from);
  }

  public byte[] copyContents() {
    return Arrays.copyOfRange(bytes, from, bytes.length);
  }

  /**
   * A parcel between tasks. The contents run to the end, so it cannot be nested in another codec.
   */
  public static final class Format implements Codec<Parcel> {
    private static final long serialVersionUID = 1L;

    @Override
    public void write(Parcel parcel, ByteWriter out) {
      out.writeVarLong(parcel.key).writeByte(parcel.kind).writeVarLong(parcel.timeMs);
      parcel.writeContentsTo(out);
    }

    @Override
    public Parcel read(ByteReader in, int version) {
      return new Parcel(
          in.readVarInt(), in.readByte(), in.readVarLong(), in.array(), in.position());
    }
  }
}
