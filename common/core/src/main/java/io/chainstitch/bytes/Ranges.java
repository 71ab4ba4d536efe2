package io.chainstitch.bytes;

import com.google.common.base.Throwables;
import com.google.common.base.Utf8;
import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.nio.ByteOrder;
import org.jspecify.annotations.Nullable;

/** Looks at ranges of arrays eight bytes at a time. The last eight may overlap those before. */
public final class Ranges {
  private static final long HIGH_BITS = 0x8080808080808080L;
  private static final long MIXER = 0x9E3779B97F4A7C15L;

  /** Java 9's way to read a long from an array in one instruction. Java 8 has none. */
  private static final @Nullable MethodHandle WORD_AT = findWordAt();

  private Ranges() {}

  public static boolean isAscii(byte[] bytes, int from, int to) {
    long all = 0;
    if (to - from < Long.BYTES) {
      for (int at = from; at < to; at++) {
        all |= bytes[at];
      }
    } else {
      all = wordAt(bytes, to - Long.BYTES);
      for (int at = from; at < to - Long.BYTES; at += Long.BYTES) {
        all |= wordAt(bytes, at);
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
      for (int at = from; at < to - Long.BYTES; at += Long.BYTES) {
        hash = Long.rotateLeft((hash ^ wordAt(bytes, at)) * MIXER, Integer.SIZE);
      }
      hash ^= wordAt(bytes, to - Long.BYTES);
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
      int last = length - Long.BYTES;
      differences = wordAt(a, aFrom + last) ^ wordAt(b, bFrom + last);
      for (int at = 0; at < last; at += Long.BYTES) {
        differences |= wordAt(a, aFrom + at) ^ wordAt(b, bFrom + at);
      }
    }
    return differences == 0;
  }

  static long wordAt(byte[] bytes, int at) {
    try {
      return WORD_AT != null ? (long) WORD_AT.invokeExact(bytes, at) : gather(bytes, at);
    } catch (Throwable e) {
      Throwables.throwIfUnchecked(e);
      throw new AssertionError(e);
    }
  }

  static long gather(byte[] bytes, int from) {
    long word = 0;
    for (int at = from + Long.BYTES - 1; at >= from; at--) {
      word = word << Byte.SIZE | (bytes[at] & 0xFF);
    }
    return word;
  }

  private static @Nullable MethodHandle findWordAt() {
    try {
      Object view =
          MethodHandles.class
              .getMethod("byteArrayViewVarHandle", Class.class, ByteOrder.class)
              .invoke(null, long[].class, ByteOrder.LITTLE_ENDIAN);
      Class<?> mode = Class.forName("java.lang.invoke.VarHandle$AccessMode");
      return (MethodHandle)
          Class.forName("java.lang.invoke.VarHandle")
              .getMethod("toMethodHandle", mode)
              .invoke(view, mode.getField("GET").get(null));
    } catch (ReflectiveOperationException e) {
      return null;
    }
  }
}
