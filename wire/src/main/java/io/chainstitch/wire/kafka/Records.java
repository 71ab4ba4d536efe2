package io.chainstitch.wire.kafka;

import io.chainstitch.call.Values;
import io.chainstitch.wire.decode.Bytes;
import io.chainstitch.wire.decode.Contents;
import io.chainstitch.wire.decode.Exchange;
import io.chainstitch.wire.support.Compression;
import io.chainstitch.wire.support.Scalars;
import org.jspecify.annotations.Nullable;

/** Takes the keys and values of a batch's first records, and the trace in their headers. */
final class Records {
  private static final int MAGIC_AT = 16;
  private static final int ATTRIBUTES_AT = 21;
  private static final int HEADER_BYTES = 61;
  private static final int RECORDS_READ = 4;
  private static final int UNPACKED_BYTES = 1 << 16;

  private Records() {}

  /** The exchange, if any, gets the trace of the first record. */
  static void read(Bytes batch, Values values, @Nullable Exchange traced) {
    if (batch.u8(MAGIC_AT) != 2) {
      return;
    }
    Bytes records = new Bytes().wrap(batch, HEADER_BYTES, 12L + batch.i32(8) - HEADER_BYTES);
    records = unpack(records, batch.u16(ATTRIBUTES_AT) & 7);
    Bytes record = new Bytes();
    Bytes name = new Bytes();
    Bytes value = new Bytes();
    for (int i = 0; i < RECORDS_READ && !records.isEmpty(); i++) {
      take(records, record);
      // Attributes, and how far its time and its offset are from the batch's.
      record.skip(1);
      record.takeVarint();
      record.takeVarint();
      if (take(record, value)) {
        Contents.key(values, Scalars.at(0), value);
      }
      if (take(record, value) || value.u8(0) == '{') {
        Contents.any(values, Scalars.at(1), value);
      }
      record.takeVarint();
      while (traced != null && i == 0 && !record.isEmpty()) {
        if (take(record, name) && take(record, value)) {
          traced.header(name, value);
        }
      }
    }
  }

  /** Says whether all of it was there. */
  private static boolean take(Bytes in, Bytes into) {
    long size = Math.max(0, Scalars.takeZigzag(in));
    into.wrap(in, 0, size);
    in.skip(size);
    return into.size() == size;
  }

  /** Snappy and LZ4 come in frames of blocks, of which the first is enough. */
  private static Bytes unpack(Bytes packed, int codec) {
    int size = Compression.MAX_BYTES;
    switch (codec) {
      case 0:
        return packed;
      case 1:
        return Compression.GZIP.unpack(packed, UNPACKED_BYTES);
      case 2:
        boolean isFramed = packed.has(1, "SNAPPY");
        return Compression.SNAPPY.unpack(
            isFramed ? packed.wrap(packed, 20, packed.u32(16)) : packed, size);
      case 3:
        // The frame may state its content's size. A block with the highest bit set is not packed.
        int blockAt = (packed.u8(4) & 8) == 0 ? 7 : 15;
        int block = packed.i32le(blockAt);
        packed.wrap(packed, blockAt + Integer.BYTES, block & Integer.MAX_VALUE);
        return block < 0 ? packed : Compression.LZ4.unpack(packed, size);
      default:
        return Compression.ZSTD.unpack(packed, size);
    }
  }
}
