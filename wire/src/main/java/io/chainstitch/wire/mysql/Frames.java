package io.chainstitch.wire.mysql;

import io.chainstitch.wire.decode.Bytes;
import io.chainstitch.wire.decode.Flow;
import io.chainstitch.wire.support.Compression;

/**
 * A compressed connection carries its packets in frames: a size, a number and the size unpacked.
 */
final class Frames {
  static final int HEADER_BYTES = 7;

  private static final int ZSTD_MAGIC = 0x28B52FFD;
  private static final int START_BYTES = 1 << 16;

  private Frames() {}

  /** Whether this is the first frame of a command. */
  static boolean isFrame(Bytes in) {
    if (in.u8(3) != 0 || in.size() < HEADER_BYTES + Mysql.HEADER_BYTES + 1) {
      return false;
    } else if (unpackedSize(in) == 0) {
      return in.u8(HEADER_BYTES + 3) == 0 && in.u24le(HEADER_BYTES) > 0;
    }
    boolean isZlib = in.u8(HEADER_BYTES) == 0x78 && in.u16(HEADER_BYTES) % 31 == 0;
    return (isZlib && !Mysql.isOnePacket(in)) || in.i32(HEADER_BYTES) == ZSTD_MAGIC;
  }

  /** Some drivers write the header of a command's frame, or of its packet, on its own. */
  static boolean isLoneHeader(Flow in) {
    return (in.size() == HEADER_BYTES || in.size() == Mysql.HEADER_BYTES)
        && in.u8(3) == 0
        && in.u24le(0) > in.size() - Mysql.HEADER_BYTES
        && in.startsTurn();
  }

  static int size(Bytes in) {
    return HEADER_BYTES + in.u24le(0);
  }

  /** It is 0 if the frame was too short to be worth packing. */
  static int unpackedSize(Bytes in) {
    return in.u24le(4);
  }

  static Bytes start(Bytes in) {
    return content(in, START_BYTES);
  }

  /** As much of the frame's content as has come and can be unpacked. */
  static Bytes content(Bytes in, int limit) {
    Bytes packed = new Bytes().wrap(in, HEADER_BYTES, in.u24le(0));
    if (unpackedSize(in) == 0) {
      return packed;
    }
    Compression compression = packed.i32(0) == ZSTD_MAGIC ? Compression.ZSTD : Compression.ZLIB;
    return compression.unpack(packed, Math.min(limit, unpackedSize(in)));
  }
}
