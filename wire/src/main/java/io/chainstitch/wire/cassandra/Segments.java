package io.chainstitch.wire.cassandra;

import io.chainstitch.wire.decode.Bytes;
import io.chainstitch.wire.support.Compression;

/** A segment holds whole envelopes, or a part of a long one, between two checksums. */
final class Segments {
  static final int MAX_BYTES = (1 << 17) + 16;

  private static final int PLAIN_HEADER_BYTES = 6;
  static final int PACKED_HEADER_BYTES = 8;
  private static final int HEADER_CHECKSUM_BYTES = 3;
  private static final int TRAILER_BYTES = 4;
  private static final int SIZE_BITS = 17;
  private static final int SIZE_MASK = (1 << SIZE_BITS) - 1;

  private Segments() {}

  /** The size of the segment that starts here, or -1. */
  static int size(Bytes in) {
    int header = headerBytes(in);
    return header < 0 ? -1 : header + (in.i32le(0) & SIZE_MASK) + TRAILER_BYTES;
  }

  static boolean isSelfContained(Bytes segment) {
    int bit = headerBytes(segment) == PLAIN_HEADER_BYTES ? SIZE_BITS : 2 * SIZE_BITS;
    return (segment.i64le(0) >>> bit & 1) != 0;
  }

  /** How many bytes it carries, once unpacked. */
  static int contentSize(Bytes segment) {
    int unpacked = unpackedSize(segment);
    return unpacked == 0 ? segment.i32le(0) & SIZE_MASK : unpacked;
  }

  static Bytes content(Bytes segment) {
    Bytes payload = new Bytes().wrap(segment, headerBytes(segment), segment.i32le(0) & SIZE_MASK);
    int unpacked = unpackedSize(segment);
    return unpacked == 0 ? payload : Compression.LZ4.unpack(payload, unpacked);
  }

  private static int unpackedSize(Bytes segment) {
    boolean isPlain = headerBytes(segment) == PLAIN_HEADER_BYTES;
    return isPlain ? 0 : (int) (segment.i64le(0) >>> SIZE_BITS) & SIZE_MASK;
  }

  private static int headerBytes(Bytes in) {
    // The last bits before the checksum are padding.
    if (in.u8(2) < 4 && hasChecksum(in, PLAIN_HEADER_BYTES)) {
      return PLAIN_HEADER_BYTES;
    }
    return in.u8(4) < 8 && hasChecksum(in, PACKED_HEADER_BYTES) ? PACKED_HEADER_BYTES : -1;
  }

  /** CRC-24, with the start and the polynomial of the protocol's specification. */
  private static boolean hasChecksum(Bytes in, int headerBytes) {
    int checked = headerBytes - HEADER_CHECKSUM_BYTES;
    int crc = 0x875060;
    for (int at = 0; at < checked; at++) {
      crc ^= in.u8(at) << 16;
      for (int bit = 0; bit < Byte.SIZE; bit++) {
        crc = crc << 1 ^ ((crc & 0x800000) == 0 ? 0 : 0x1974F0B);
      }
    }
    return in.size() >= headerBytes && crc == in.u24le(checked);
  }
}
