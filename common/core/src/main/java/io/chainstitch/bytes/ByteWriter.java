package io.chainstitch.bytes;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.math.LongMath;
import java.math.RoundingMode;
import java.util.Arrays;

/** A growing buffer that writes protobuf's primitives. {@link ByteReader} reads them back. */
public final class ByteWriter {
  /** The digits of the numbers below 100. */
  private static final byte[] TENS = new byte[100];

  private static final byte[] ONES = new byte[100];

  static {
    for (int number = 0; number < 100; number++) {
      TENS[number] = (byte) ('0' + number / 10);
      ONES[number] = (byte) ('0' + number % 10);
    }
  }

  private byte[] bytes;
  private int size;

  public ByteWriter() {
    this(64);
  }

  public ByteWriter(int capacity) {
    bytes = new byte[capacity];
  }

  /** The bytes that {@link #writeVarLong} takes for this value. */
  public static int varLongSize(long value) {
    return (70 - Long.numberOfLeadingZeros(value | 1)) / 7;
  }

  public ByteWriter writeByte(int value) {
    reserve(1);
    bytes[size++] = (byte) value;
    return this;
  }

  public ByteWriter writeBoolean(boolean value) {
    return writeByte(value ? 1 : 0);
  }

  /** Short for small values that are not negative; a negative one takes ten bytes. */
  public ByteWriter writeVarLong(long value) {
    // Most numbers are lengths of one byte.
    return (value & ~0x7FL) == 0 ? writeByte((int) value) : writeLongNumber(value);
  }

  private ByteWriter writeLongNumber(long value) {
    reserve(varLongSize(value));
    int at = size;
    long rest = value;
    for (; (rest & ~0x7FL) != 0; rest >>>= 7) {
      bytes[at++] = (byte) (rest | 0x80);
    }
    bytes[at] = (byte) rest;
    size = at + 1;
    return this;
  }

  /** Short for values near zero, of either sign. */
  public ByteWriter writeSignedVarLong(long value) {
    return writeVarLong((value << 1) ^ (value >> 63));
  }

  public ByteWriter writeDouble(double value) {
    return writeFixedLong(Double.doubleToLongBits(value));
  }

  public ByteWriter writeFixedLong(long bits) {
    return writeFixed(bits, Long.BYTES);
  }

  /** Writes so many of the number's bytes, from the lowest. */
  public ByteWriter writeFixed(long bits, int length) {
    reserve(length);
    for (int at = 0; at < length; at++) {
      bytes[size + at] = (byte) (bits >>> (Byte.SIZE * at));
    }
    size += length;
    return this;
  }

  /** Writes the number as text. */
  public ByteWriter writeDecimal(long value) {
    if (value < 0) {
      byte[] text = Long.toString(value).getBytes(UTF_8);
      return writeRaw(text, 0, text.length);
    }
    int digits = value == 0 ? 1 : LongMath.log10(value, RoundingMode.FLOOR) + 1;
    reserve(digits);
    int at = size + digits;
    long rest = value;
    for (; rest >= 10; rest /= 100) {
      int pair = (int) (rest % 100);
      bytes[--at] = ONES[pair];
      bytes[--at] = TENS[pair];
    }
    if (at > size) {
      bytes[size] = (byte) ('0' + rest);
    }
    size += digits;
    return this;
  }

  /** Writes the bytes as they are, with no length before them. */
  public ByteWriter writeRaw(byte[] source, int from, int length) {
    reserve(length);
    System.arraycopy(source, from, bytes, size, length);
    size += length;
    return this;
  }

  public ByteWriter writeRaw(byte[] source) {
    return writeRaw(source, 0, source.length);
  }

  /** Writes the length, then the bytes. */
  public ByteWriter writeBytes(byte[] source) {
    return writeVarLong(source.length).writeRaw(source, 0, source.length);
  }

  public ByteWriter writeString(String value) {
    return writeBytes(value.getBytes(UTF_8));
  }

  public int size() {
    return size;
  }

  /** The buffer itself, valid up to {@link #size()} and until the next write. */
  public byte[] array() {
    return bytes;
  }

  /** What was written. A buffer that is exactly full is handed over without a copy. */
  public byte[] toByteArray() {
    return size == bytes.length ? bytes : Arrays.copyOf(bytes, size);
  }

  /** Starts again. An array that {@link #toByteArray()} handed over is left alone. */
  public void clear() {
    if (size == bytes.length) {
      bytes = new byte[size];
    }
    size = 0;
  }

  /** Forgets all but the first so many bytes, and gives up room that was far from needed. */
  public void truncate(int kept) {
    if (size < bytes.length / 4) {
      bytes = Arrays.copyOf(bytes, size);
    }
    size = Math.min(size, kept);
  }

  private void reserve(int length) {
    if (length > bytes.length - size) {
      bytes = Arrays.copyOf(bytes, Math.max(Math.addExact(size, length), bytes.length * 2));
    }
  }
}
