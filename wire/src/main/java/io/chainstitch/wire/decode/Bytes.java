package io.chainstitch.wire.decode;

import static java.nio.charset.StandardCharsets.UTF_8;

/**
 * A window on an array, which is reused and never copies. Offsets count from its start, and a byte
 * outside it reads as zero, so a decoder checks {@link #size} only where that matters. Numbers are
 * big-endian unless their name ends in {@code le}.
 */
public class Bytes {
  static final byte[] NONE = new byte[0];

  byte[] array = NONE;
  int from;
  int to;

  public final Bytes wrap(byte[] bytes, int start, int end) {
    array = bytes;
    from = start;
    to = end;
    return this;
  }

  /** Becomes a part of another window, or as much of that part as it holds. */
  public final Bytes wrap(Bytes whole, int offset, long length) {
    int start = whole.index(offset);
    return wrap(whole.array, start, start + (int) Math.max(0, Math.min(length, whole.to - start)));
  }

  /** Lets go of its array. */
  public final void forget() {
    wrap(NONE, 0, 0);
  }

  /** For a tight loop or a library, from {@link #from} to {@link #to}. Do not change or keep it. */
  public final byte[] array() {
    return array;
  }

  public final int from() {
    return from;
  }

  public final int to() {
    return to;
  }

  public final int size() {
    return to - from;
  }

  public final boolean isEmpty() {
    return to == from;
  }

  /** Drops bytes from the start. A negative count drops all, so that a bad length ends a loop. */
  public void skip(long count) {
    from = count < 0 || count > to - from ? to : from + (int) count;
  }

  public final int u8(int offset) {
    return offset >= 0 && offset < to - from ? array[from + offset] & 0xFF : 0;
  }

  public final int u16(int offset) {
    return u8(offset) << 8 | u8(offset + 1);
  }

  public final int u24(int offset) {
    return u16(offset) << 8 | u8(offset + 2);
  }

  public final int i32(int offset) {
    return u16(offset) << 16 | u16(offset + 2);
  }

  public final long u32(int offset) {
    return Integer.toUnsignedLong(i32(offset));
  }

  public final long i64(int offset) {
    return u32(offset) << 32 | u32(offset + 4);
  }

  public final int u16le(int offset) {
    return u8(offset + 1) << 8 | u8(offset);
  }

  public final int u24le(int offset) {
    return u8(offset + 2) << 16 | u16le(offset);
  }

  public final int i32le(int offset) {
    return Integer.reverseBytes(i32(offset));
  }

  public final long i64le(int offset) {
    return Long.reverseBytes(i64(offset));
  }

  /** Takes a number in protobuf's base 128 from the start. */
  public final long takeVarint() {
    long value = 0;
    for (int shift = 0; shift < Long.SIZE && from < to; shift += 7) {
      int unit = array[from++];
      value |= (long) (unit & 0x7F) << shift;
      if (unit >= 0) {
        break;
      }
    }
    return value;
  }

  /** The offset of the first such byte at or after this one, or -1. */
  public final int indexOf(int unit, int offset) {
    for (int at = index(offset); at < to; at++) {
      if (array[at] == (byte) unit) {
        return at - from;
      }
    }
    return -1;
  }

  /** Whether this text, with a char for each byte, stands at the offset. */
  public final boolean has(int offset, String text) {
    return matches(offset, text, false);
  }

  /** The same in any case. The text is in lower case. */
  public final boolean hasIgnoringCase(int offset, String text) {
    return matches(offset, text, true);
  }

  /** Whether it holds just this text, which is in lower case, in any case. */
  public final boolean isIgnoringCase(String text) {
    return size() == text.length() && matches(0, text, true);
  }

  public final String text(int offset, int length) {
    int start = index(offset);
    return new String(array, start, Math.max(0, Math.min(length, to - start)), UTF_8);
  }

  public final String text() {
    return text(0, size());
  }

  private boolean matches(int offset, String text, boolean ignoresCase) {
    if (offset < 0 || text.length() > size() - offset) {
      return false;
    }
    for (int i = 0; i < text.length(); i++) {
      int unit = array[from + offset + i] & 0xFF;
      if ((ignoresCase && unit >= 'A' && unit <= 'Z' ? unit | 0x20 : unit) != text.charAt(i)) {
        return false;
      }
    }
    return true;
  }

  private int index(int offset) {
    return offset < 0 || offset > to - from ? to : from + offset;
  }
}
