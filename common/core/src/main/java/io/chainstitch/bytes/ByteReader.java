package io.chainstitch.bytes;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.base.Utf8;
import com.google.protobuf.InvalidProtocolBufferException;
import com.google.protobuf.Parser;
import com.google.protobuf.WireFormat;
import java.util.Arrays;

/**
 * Reads what {@link ByteWriter} wrote. Unlike protobuf's own reader it tells where it is in the
 * array, so that parts of a message can be kept and copied without being decoded.
 *
 * <p>Bytes that run out or make no sense throw {@link MalformedBytesException}.
 */
public final class ByteReader {
  private final byte[] bytes;
  private final int limit;
  private int position;

  public ByteReader(byte[] bytes) {
    this(bytes, 0, bytes.length);
  }

  public ByteReader(byte[] bytes, int from, int to) {
    this.bytes = bytes;
    this.position = from;
    this.limit = to;
  }

  /** Whether a run of fields, each a one-byte tag, a length and its bytes, holds only UTF-8. */
  public static boolean areTextFields(byte[] bytes, int from, int to) {
    boolean isAscii = Ranges.isAscii(bytes, from, to);
    ByteReader in = new ByteReader(bytes, from, to);
    while (!isAscii && in.hasMore()) {
      in.readByte();
      int length = in.skipBytes();
      if (!Utf8.isWellFormed(bytes, in.position - length, length)) {
        return false;
      }
    }
    return true;
  }

  /** Orders two ranges by their unsigned bytes, which sorts UTF-8 by code point. */
  public static int compare(byte[] a, int aFrom, int aTo, byte[] b, int bFrom, int bTo) {
    int shared = Math.min(aTo - aFrom, bTo - bFrom);
    for (int i = 0; i < shared; i++) {
      int difference = (a[aFrom + i] & 0xFF) - (b[bFrom + i] & 0xFF);
      if (difference != 0) {
        return difference;
      }
    }
    return (aTo - aFrom) - (bTo - bFrom);
  }

  public byte[] array() {
    return bytes;
  }

  public int position() {
    return position;
  }

  /** Goes to a position within its range. */
  public ByteReader moveTo(int place) {
    position = place;
    return this;
  }

  public int remaining() {
    return limit - position;
  }

  public boolean hasMore() {
    return position < limit;
  }

  /** Whether a number of more than one byte is next, such as the tag of a field from 16 up. */
  public boolean atLongNumber() {
    return position < limit && bytes[position] < 0;
  }

  /** Steps over the next byte if it is this one. */
  public boolean skipIf(int expected) {
    boolean found = position < limit && bytes[position] == (byte) expected;
    if (found) {
      position++;
    }
    return found;
  }

  public int readByte() {
    if (position >= limit) {
      throw endsEarly();
    }
    return bytes[position++] & 0xFF;
  }

  public boolean readBoolean() {
    return readByte() != 0;
  }

  public long readVarLong() {
    // Most numbers are lengths of one byte, and a loop costs more than they do.
    return position < limit && bytes[position] >= 0 ? bytes[position++] : readLongNumber();
  }

  private long readLongNumber() {
    long value = 0;
    int at = position;
    for (int shift = 0; shift < Long.SIZE; shift += 7) {
      if (at >= limit) {
        throw endsEarly();
      }
      byte next = bytes[at++];
      value |= (long) (next & 0x7F) << shift;
      if (next >= 0) {
        position = at;
        return value;
      }
    }
    throw new MalformedBytesException("a number is longer than ten bytes");
  }

  public int readVarInt() {
    return (int) readVarLong();
  }

  public long readSignedVarLong() {
    long zigzag = readVarLong();
    return (zigzag >>> 1) ^ -(zigzag & 1);
  }

  public double readDouble() {
    return Double.longBitsToDouble(readFixedLong());
  }

  public long readFixedLong() {
    long bits = 0;
    for (int shift = 0; shift < Long.SIZE; shift += Byte.SIZE) {
      bits |= (long) readByte() << shift;
    }
    return bits;
  }

  /** Reads a length, and checks that so many bytes follow. */
  public int readLength() {
    long length = readVarLong();
    if (length < 0 || length > limit - position) {
      throw new MalformedBytesException("a field is longer than the message");
    }
    return (int) length;
  }

  /** Steps over a length and its bytes, and returns the length. */
  public int skipBytes() {
    int length = readLength();
    position += length;
    return length;
  }

  /** Steps over the value that follows this tag of a protobuf field. */
  public void skipValue(int tag) {
    switch (WireFormat.getTagWireType(tag)) {
      case WireFormat.WIRETYPE_LENGTH_DELIMITED:
        skipBytes();
        break;
      case WireFormat.WIRETYPE_VARINT:
        readVarLong();
        break;
      case WireFormat.WIRETYPE_FIXED64:
        readFixedLong();
        break;
      case WireFormat.WIRETYPE_FIXED32:
        for (int left = Integer.BYTES; left > 0; left--) {
          readByte();
        }
        break;
      default:
        throw new MalformedBytesException(
            "field " + WireFormat.getTagFieldNumber(tag) + " is of no known type");
    }
  }

  /** Steps over the fields that come next with this tag, of up to two bytes, and have a length. */
  public void skipAll(int tag) {
    boolean isLong = tag >= 0x80;
    byte first = (byte) (isLong ? tag | 0x80 : tag);
    int tagBytes = isLong ? 2 : 1;
    int at = position;
    while (at + tagBytes <= limit && bytes[at] == first && (!isLong || bytes[at + 1] == tag >> 7)) {
      at += tagBytes;
      if (at < limit && bytes[at] >= 0 && bytes[at] < limit - at) {
        at += 1 + bytes[at];
      } else {
        moveTo(at).skipBytes();
        at = position;
      }
    }
    position = at;
  }

  /** Steps over a length and its bytes, and returns a reader of those bytes. */
  public ByteReader readSection() {
    int length = skipBytes();
    return new ByteReader(bytes, position - length, position);
  }

  public byte[] readBytes() {
    int length = skipBytes();
    return Arrays.copyOfRange(bytes, position - length, position);
  }

  /** Reads a length and a protobuf message. */
  public <M> M readMessage(Parser<M> parser) {
    int length = skipBytes();
    return parse(parser, bytes, position - length, length);
  }

  /** Reads a protobuf message that Chainstitch wrote. */
  public static <M> M parse(Parser<M> parser, byte[] message) {
    return parse(parser, message, 0, message.length);
  }

  private static <M> M parse(Parser<M> parser, byte[] bytes, int from, int length) {
    try {
      return parser.parseFrom(bytes, from, length);
    } catch (InvalidProtocolBufferException e) {
      throw new MalformedBytesException(String.valueOf(e.getMessage()));
    }
  }

  public String readString() {
    int length = skipBytes();
    return new String(bytes, position - length, length, UTF_8);
  }

  private static MalformedBytesException endsEarly() {
    return new MalformedBytesException("it ends in the middle of a field");
  }
}
