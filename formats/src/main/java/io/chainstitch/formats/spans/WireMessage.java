package io.chainstitch.formats.spans;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.protobuf.WireFormat;
import io.chainstitch.bytes.ByteReader;
import io.chainstitch.bytes.ByteWriter;
import io.chainstitch.bytes.MalformedBytesException;
import io.chainstitch.bytes.Ranges;
import io.chainstitch.formats.Exact;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * A message in protobuf, read in place. Generated classes would make objects of hundreds of tags
 * that only need copying, and would tie the job to each tracer's library.
 *
 * <p>Bytes that are no message throw {@link MalformedBytesException} once a field is asked for.
 */
final class WireMessage implements Message {
  private static final char[] HEX = "0123456789abcdef".toCharArray();
  private static final int INDEXED_FIELDS = 16;
  private static final int WHOLE_NUMBER = 3;
  private static final int FIRST_TEXT = 1 << 3 | WireFormat.WIRETYPE_LENGTH_DELIMITED;
  private static final int SECOND_TEXT = 2 << 3 | WireFormat.WIRETYPE_LENGTH_DELIMITED;

  private final byte[] bytes;
  private final int start;
  private final int limit;
  private final ByteReader in;

  /** For each number, one more than the place of its last field. */
  private int @Nullable [] index;

  private int highestField;

  // The value of the field that was read last: a number, or else a range of the bytes.
  private boolean isNumber;
  private long number;
  private int from;
  private int to;

  WireMessage(byte[] bytes, int start, int limit) {
    this.bytes = bytes;
    this.start = start;
    this.limit = limit;
    in = new ByteReader(bytes, start, limit);
  }

  @Override
  public int highestField() {
    index();
    return highestField;
  }

  /** It also steps onto the field. */
  @Override
  public boolean has(Field field) {
    int at = index()[field.number] - 1;
    if (at >= 0) {
      in.moveTo(at);
      next();
    }
    return at >= 0;
  }

  @Override
  public String text(Field field) {
    if (!has(field)) {
      return "";
    }
    return isNumber ? Long.toString(number) : new String(bytes, from, to - from, UTF_8);
  }

  @Override
  public boolean is(Field field, String name, int value) {
    return has(field) && (isNumber ? number == value : Message.super.is(field, name, value));
  }

  @Override
  public String id(Field field) {
    return has(field) ? hex(bytes, from, to) : "";
  }

  /** Guava's encoder takes as long as all else that a span's ids need. */
  static String hex(byte[] id, int first, int last) {
    char[] digits = new char[2 * (last - first)];
    for (int at = 0; at < last - first; at++) {
      digits[2 * at] = HEX[id[first + at] >> 4 & 0xF];
      digits[2 * at + 1] = HEX[id[first + at] & 0xF];
    }
    return new String(digits);
  }

  @Override
  public @Nullable Exact time(Field field, TimeUnit unit) {
    return has(field) && isNumber ? Exact.of(number, unit) : null;
  }

  @Override
  public @Nullable Exact duration(Field field, TimeUnit unit) {
    return time(field, unit);
  }

  @Override
  public Message child(Field field) {
    return has(field) ? new WireMessage(bytes, from, to) : new WireMessage(bytes, 0, 0);
  }

  @Override
  public List<Message> all(Field field) {
    List<Message> all = new ArrayList<>();
    int end = index()[field.number];
    for (in.moveTo(start); in.position() < end; ) {
      if (next() == field.number) {
        all.add(new WireMessage(bytes, from, to));
      }
    }
    return all;
  }

  @Override
  public void readTags(Field field, Conventions tags) {
    int end = index()[field.number];
    for (in.moveTo(start); in.position() < end; ) {
      if (next() == field.number && !readIfShortTag(tags, 0)) {
        new WireMessage(bytes, from, to).readTag(tags, false);
      }
    }
  }

  @Override
  public void readAttributes(Field field, Conventions tags, Consumer<Message> others) {
    int end = index()[field.number];
    for (in.moveTo(start); in.position() < end; ) {
      if (next() == field.number && !readIfShortTag(tags, 2)) {
        WireMessage pair = new WireMessage(bytes, from, to);
        if (!pair.readTag(tags, true)) {
          others.accept(pair);
        }
      }
    }
  }

  @Override
  public byte[] raw() {
    return Arrays.copyOfRange(bytes, start, limit);
  }

  /**
   * Reads the field that it is on, if that is as nearly every tag is: a key and then a value, with
   * lengths of one byte.
   *
   * @param wrapping the bytes of the message that is around the value, if one is
   */
  private boolean readIfShortTag(Conventions tags, int wrapping) {
    int first = from;
    int last = to;
    int keyTo = last - first < 2 ? last : first + 2 + bytes[first + 1];
    int valueFrom = keyTo + 2 + wrapping;
    boolean isShort =
        keyTo > first + 1
            && valueFrom <= last
            && bytes[first] == FIRST_TEXT
            && bytes[keyTo] == SECOND_TEXT
            && bytes[keyTo + 1] == last - keyTo - 2
            && bytes[valueFrom - 1] == last - valueFrom
            && (wrapping == 0 || bytes[keyTo + 2] == FIRST_TEXT);
    if (isShort) {
      tags.tag(bytes, first + 2, keyTo, valueFrom, last);
    }
    return isShort;
  }

  /**
   * A value that is wrapped is a message, and is read only if that holds a text or a number alone.
   */
  private boolean readTag(Conventions tags, boolean isWrapped) {
    int keyFrom = 0;
    int keyTo = 0;
    int valueFrom = 0;
    int valueTo = 0;
    for (in.moveTo(start); in.hasMore(); ) {
      int field = next();
      if (field == 1) {
        keyFrom = from;
        keyTo = to;
      } else if (field == 2) {
        valueFrom = from;
        valueTo = to;
      }
    }
    if (isWrapped) {
      in.moveTo(valueFrom);
      int kind = valueFrom == valueTo ? 0 : next();
      if (kind == WHOLE_NUMBER
          && isNumber
          && to == valueTo
          && Ranges.isUtf8(bytes, keyFrom, keyTo)) {
        ByteWriter pair = new ByteWriter().writeRaw(bytes, keyFrom, keyTo - keyFrom);
        int keyBytes = pair.size();
        pair.writeDecimal(number);
        tags.tag(pair.array(), 0, keyBytes, keyBytes, pair.size());
        return true;
      } else if (kind != 1 || to != valueTo) {
        return false;
      }
      valueFrom = from;
    }
    tags.tag(bytes, keyFrom, keyTo, valueFrom, valueTo);
    return true;
  }

  private int[] index() {
    if (index == null) {
      int[] places = new int[INDEXED_FIELDS];
      for (in.moveTo(start); in.hasMore(); ) {
        int at = in.position();
        int field = next();
        highestField = Math.max(highestField, field);
        if (field < INDEXED_FIELDS) {
          places[field] = at + 1;
        }
      }
      index = places;
    }
    return index;
  }

  /** Steps over a field, and gives its number. */
  private int next() {
    int tag = in.readVarInt();
    isNumber = (tag & 7) != WireFormat.WIRETYPE_LENGTH_DELIMITED || tag >>> 3 == 0;
    int length = isNumber ? 0 : in.skipBytes();
    if (isNumber) {
      number = readNumber(tag >>> 3 == 0 ? -1 : tag & 7);
    }
    to = in.position();
    from = to - length;
    return tag >>> 3;
  }

  private long readNumber(int type) {
    switch (type) {
      case WireFormat.WIRETYPE_VARINT:
        return in.readVarLong();
      case WireFormat.WIRETYPE_FIXED64:
        return in.readFixedLong();
      case WireFormat.WIRETYPE_FIXED32:
        long bits = 0;
        for (int shift = 0; shift < Integer.SIZE; shift += Byte.SIZE) {
          bits |= (long) in.readByte() << shift;
        }
        return bits;
      default:
        throw new MalformedBytesException("a field has no valid number or type");
    }
  }
}
