package io.chainstitch.flink;

import io.chainstitch.bytes.ByteReader;
import io.chainstitch.bytes.ByteWriter;
import net.jpountz.lz4.LZ4Factory;

/**
 * The entries of one slice that went to the state backend together.
 *
 * <p>Wide entries are compressed here, once. RocksDB then has less to flush, compact and copy into
 * checkpoints, where its own compression would be paid for at each of those.
 */
public final class Chunk {
  private static final int WIDE_ENTRY_BYTES = 512;

  /** Stands for the compressed length. */
  private static final int NOT_COMPRESSED = 0;

  final int entries;
  final int size;
  private final byte[] bytes;
  private final int from;

  Chunk(int entries, byte[] bytes) {
    this(entries, bytes.length, bytes, 0);
  }

  private Chunk(int entries, int size, byte[] bytes, int from) {
    this.entries = entries;
    this.size = size;
    this.bytes = bytes;
    this.from = from;
  }

  /** Version 1 is never compressed, and does not say so. */
  static Chunk read(ByteReader in, int version) {
    int entries = in.readVarInt();
    int compressed = version == 1 ? NOT_COMPRESSED : in.readVarInt();
    int size = in.readVarInt();
    if (compressed == NOT_COMPRESSED) {
      return new Chunk(entries, size, in.array(), in.position());
    }
    byte[] bytes = new byte[size];
    LZ4Factory.fastestInstance()
        .safeDecompressor()
        .decompress(in.array(), in.position(), compressed, bytes, 0);
    return new Chunk(entries, bytes);
  }

  void writeTo(ByteWriter out) {
    out.writeVarLong(entries);
    if (size / entries < WIDE_ENTRY_BYTES) {
      out.writeVarLong(NOT_COMPRESSED).writeVarLong(size).writeRaw(bytes, from, size);
    } else {
      byte[] compressed = LZ4Factory.fastestInstance().fastCompressor().compress(bytes, from, size);
      out.writeVarLong(compressed.length).writeVarLong(size);
      out.writeRaw(compressed, 0, compressed.length);
    }
  }

  ByteReader contents() {
    return new ByteReader(bytes, from, from + size);
  }

  int heapBytes() {
    return bytes.length;
  }
}
