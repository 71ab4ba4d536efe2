package io.chainstitch.bytes;

import com.google.common.base.Utf8;
import java.nio.ByteBuffer;

/**
 * Looks at ranges of arrays eight bytes at a time, which Java 8 offers only through a buffer. The
 * last eight bytes of a range may overlap those before them.
 */
public final class Ranges {
  private static final long HIGH_BITS = 0x8080808080808080L;
  private static final long MIXER = 0x9E3779B97F4A7C15L;

  private Ranges() {}

  public static boolean isAscii(byte[] bytes, int from, int to) {
    long all = 0;
    if (to - from < Long.BYTES) {
      for (int at = from; at < to; at++) {
        all |= bytes[at];
      }
    } else {
      ByteBuffer words = ByteBuffer.wrap(bytes);
      all = words.getLong(to - Long.BYTES);
      for (int at = from; at < to - Long.BYTES; at += Long.BYTES) {
        all |= words.getLong(at);
      }
    }
    return (all & HIGH_BITS) == 0;
  }

  public static boolean isUtf8(byte[] bytes, int from, int to) {
    return isAscii(bytes, from, to) || Utf8.isWellFormed(bytes, from, to - from);
  }

  /** For tables in memory, which should use its high bits. It may change, so never store it. */
  public static int hash(byte[] bytes, int from, int to) {
    long hash = (long) to - from;
    if (to - from < Long.BYTES) {
      for (int at = from; at < to; at++) {
        hash = hash << Byte.SIZE ^ bytes[at];
      }
    } else {
      ByteBuffer words = ByteBuffer.wrap(bytes);
      for (int at = from; at < to - Long.BYTES; at += Long.BYTES) {
        hash = Long.rotateLeft((hash ^ words.getLong(at)) * MIXER, Integer.SIZE);
      }
      hash ^= words.getLong(to - Long.BYTES);
    }
    return (int) ((hash * MIXER) >>> Integer.SIZE);
  }

  /** Whether so many bytes are the same in both. */
  public static boolean same(byte[] a, int aFrom, byte[] b, int bFrom, int length) {
    long differences = 0;
    if (length < Long.BYTES) {
      for (int at = 0; at < length; at++) {
        differences |= a[aFrom + at] ^ b[bFrom + at];
      }
    } else {
      ByteBuffer these = ByteBuffer.wrap(a);
      ByteBuffer those = ByteBuffer.wrap(b);
      int last = length - Long.BYTES;
      differences = these.getLong(aFrom + last) ^ those.getLong(bFrom + last);
      for (int at = 0; at < last; at += Long.BYTES) {
        differences |= these.getLong(aFrom + at) ^ those.getLong(bFrom + at);
      }
    }
    return differences == 0;
  }
}
