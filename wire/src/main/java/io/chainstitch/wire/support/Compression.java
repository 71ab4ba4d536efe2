package io.chainstitch.wire.support;

import com.google.common.io.ByteStreams;
import io.airlift.compress.Decompressor;
import io.airlift.compress.lz4.Lz4Decompressor;
import io.airlift.compress.snappy.SnappyDecompressor;
import io.airlift.compress.zstd.ZstdDecompressor;
import io.chainstitch.wire.decode.Bytes;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.zip.DataFormatException;
import java.util.zip.GZIPInputStream;
import java.util.zip.Inflater;

/** The ways in which protocols pack their messages. */
public enum Compression {
  ZLIB,
  GZIP,
  SNAPPY,
  LZ4,
  ZSTD;

  /** No message is unpacked further than this. */
  public static final int MAX_BYTES = 1 << 20;

  // These are too large to make for each connection or message.
  private static final ThreadLocal<byte[]> PLAIN =
      ThreadLocal.withInitial(() -> new byte[MAX_BYTES]);
  private static final ThreadLocal<Decompressor> ZSTANDARD =
      ThreadLocal.withInitial(ZstdDecompressor::new);

  /**
   * Unpacks up to so many bytes. Of a message that is longer or incomplete, zlib and gzip give the
   * start, and the others nothing. Broken bytes give nothing. The result lasts until the next call
   * on this thread.
   */
  public Bytes unpack(Bytes packed, long size) {

    byte[] plain = PLAIN.get();
    int count;
    try {
      count = unpack(packed, plain, (int) Math.max(0, Math.min(size, MAX_BYTES)));
    } catch (DataFormatException | IOException | RuntimeException e) {
      // The block codecs report bad bytes with several unchecked exceptions.
      count = 0;
    }
    return new Bytes().wrap(plain, 0, Math.max(0, count));
  }

  private int unpack(Bytes packed, byte[] plain, int limit)
      throws DataFormatException, IOException {
    if (this == ZLIB) {
      Inflater inflater = new Inflater();
      try {
        inflater.setInput(packed.array(), packed.from(), packed.size());
        return inflater.inflate(plain, 0, limit);
      } finally {
        inflater.end();
      }
    } else if (this == GZIP) {
      InputStream source = new ByteArrayInputStream(packed.array(), packed.from(), packed.size());
      try (InputStream in = new GZIPInputStream(source)) {
        return ByteStreams.read(in, plain, 0, limit);
      }
    }
    Decompressor blocks =
        this == ZSTD
            ? ZSTANDARD.get()
            : this == LZ4 ? new Lz4Decompressor() : new SnappyDecompressor();
    return blocks.decompress(packed.array(), packed.from(), packed.size(), plain, 0, limit);
  }
}
