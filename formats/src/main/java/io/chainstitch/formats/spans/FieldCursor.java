package io.chainstitch.formats.spans;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.io.BaseEncoding;
import com.google.protobuf.WireFormat;
import io.chainstitch.bytes.ByteReader;
import io.chainstitch.bytes.MalformedBytesException;
import java.util.Arrays;

/**
 * Steps through the fields of a protobuf message, in place. Generated classes would make objects of
 * hundreds of tags that only need copying, and would tie the job to each tracer's library.
 *
 * <p>Bytes that are no message throw {@link MalformedBytesException}.
 */
public final class FieldCursor {
  private static final BaseEncoding HEX = BaseEncoding.base16().lowerCase();

  private final byte[] bytes;
  private final int start;
  private final int limit;
  private final ByteReader in;
  private int field;
  private long number;
  private int from;
  private int to;

  public FieldCursor(byte[] bytes, int start, int limit) {
    this.bytes = bytes;
    this.start = start;
    this.limit = limit;
    in = new ByteReader(bytes, start, limit);
  }

  /** Steps onto the next field. Read as another type than its own, a field is 0 or empty. */
  public boolean next() {
    if (!in.hasMore()) {
      return false;
    }
    int tag = in.readVarInt();
    field = tag >>> 3;
    number = 0;
    int length = 0;
    switch (field == 0 ? -1 : tag & 7) {
      case WireFormat.WIRETYPE_LENGTH_DELIMITED:
        length = in.skipBytes();
        break;
      case WireFormat.WIRETYPE_VARINT:
        number = in.readVarLong();
        break;
      case WireFormat.WIRETYPE_FIXED64:
        number = readFixed(Long.BYTES);
        break;
      case WireFormat.WIRETYPE_FIXED32:
        number = readFixed(Integer.BYTES);
        break;
      default:
        throw new MalformedBytesException("a field has no valid number or type");
    }
    to = in.position();
    from = to - length;
    return true;
  }

  /** Steps onto the next field of this number. */
  public boolean next(int wanted) {
    while (next()) {
      if (field == wanted) {
        return true;
      }
    }
    return false;
  }

  public int field() {
    return field;
  }

  public long number() {
    return number;
  }

  public int length() {
    return to - from;
  }

  public String text() {
    return new String(bytes, from, to - from, UTF_8);
  }

  public String hex() {
    return HEX.encode(bytes, from, to - from);
  }

  public byte[] copy() {
    return Arrays.copyOfRange(bytes, from, to);
  }

  /** The message that this field holds. */
  public FieldCursor inside() {
    return new FieldCursor(bytes, from, to);
  }

  /** The same message, from its start. */
  public FieldCursor again() {
    return new FieldCursor(bytes, start, limit);
  }

  byte[] array() {
    return bytes;
  }

  int from() {
    return from;
  }

  int to() {
    return to;
  }

  /** The whole message, for a reject. */
  public byte[] message() {
    return Arrays.copyOfRange(bytes, start, limit);
  }

  private long readFixed(int count) {
    long value = 0;
    for (int i = 0; i < count; i++) {
      value |= (long) in.readByte() << (i * Byte.SIZE);
    }
    return value;
  }
}
