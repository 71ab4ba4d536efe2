package io.chainstitch.flink;

import io.chainstitch.bytes.ByteReader;
import io.chainstitch.bytes.ByteWriter;
import java.util.Arrays;
import java.util.function.Consumer;
import net.jpountz.lz4.LZ4Compressor;
import net.jpountz.lz4.LZ4Factory;

/**
 * The entries of one slice that went to the state backend together.
 *
 * <p>Wide entries are compressed here, once. RocksDB then has less to flush, compact and copy into
 * checkpoints, where its own compression would be paid for at each of those.
 */
public final class Chunk {
  static final int WIDE_ENTRY_BYTES = 512;

  /** Stands for the compressed length. */
  private static final int NOT_COMPRESSED = 0;

  final int entries;
  final int size;
  private final int compressed;
  private final byte[] bytes;
  private final int from;

  Chunk(int entries, byte[] bytes) {
    this(entries, bytes.length, NOT_COMPRESSED, bytes, 0);
  }

  private Chunk(int entries, int size, int compressed, byte[] bytes, int from) {
    this.entries = entries;
    this.size = size;
    this.compressed = compressed;
    this.bytes = bytes;
    this.from = from;
  }

  /** Of the entries that a function writes to the start of an array. */
  static Chunk of(int entries, int size, Consumer<byte[]> contents, Spares spares) {
    if (size / entries < WIDE_ENTRY_BYTES) {
      byte[] bytes = new byte[size];
      contents.accept(bytes);
      return new Chunk(entries, bytes);
    }
    LZ4Compressor lz4 = LZ4Factory.fastestInstance().fastCompressor();
    byte[] scratch = spares.scratch(size + lz4.maxCompressedLength(size));
    contents.accept(scratch);
    int compressed = lz4.compress(scratch, 0, size, scratch, size);
    return new Chunk(
        entries, size, compressed, Arrays.copyOfRange(scratch, size, size + compressed), 0);
  }

  /** Version 1 is never compressed, and does not say so. */
  static Chunk read(ByteReader in, int version) {
    int entries = in.readVarInt();
    int compressed = version == 1 ? NOT_COMPRESSED : in.readVarInt();
    int size = in.readVarInt();
    Chunk stored = new Chunk(entries, size, compressed, in.array(), in.position());
    // It may be cached, and read many times.
    return compressed == NOT_COMPRESSED ? stored : new Chunk(entries, stored.contents().array());
  }

  void writeTo(ByteWriter out) {
    out.writeVarLong(entries).writeVarLong(compressed).writeVarLong(size);
    out.writeRaw(bytes, from, compressed == NOT_COMPRESSED ? size : compressed);
  }

  ByteReader contents() {
    if (compressed == NOT_COMPRESSED) {
      return new ByteReader(bytes, from, from + size);
    }
    byte[] whole = new byte[size];
    LZ4Factory.fastestInstance().safeDecompressor().decompress(bytes, from, compressed, whole, 0);
    return new ByteReader(whole);
  }

  int heapBytes() {
    return bytes.length;
  }
}
