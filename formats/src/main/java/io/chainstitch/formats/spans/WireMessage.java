package io.chainstitch.formats.spans;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.io.BaseEncoding;
import com.google.protobuf.WireFormat;
import io.chainstitch.bytes.ByteReader;
import io.chainstitch.bytes.MalformedBytesException;
import io.chainstitch.formats.Exact;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * A message in protobuf, read in place. Generated classes would make objects of hundreds of tags
 * that only need copying, and would tie the job to each tracer's library.
 *
 * <p>Bytes that are no message throw {@link MalformedBytesException} once a field is asked for.
 */
final class WireMessage implements Message {
  static final BaseEncoding HEX = BaseEncoding.base16().lowerCase();

  private static final int INDEXED_FIELDS = 16;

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
  public String id(Field field) {
    return has(field) ? HEX.encode(bytes, from, to - from) : "";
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
      if (next() == field.number) {
        new WireMessage(bytes, from, to).readTag(tags, false);
      }
    }
  }

  @Override
  public byte[] raw() {
    return Arrays.copyOfRange(bytes, start, limit);
  }

  @Override
  public boolean copyIfTextAttribute(Conventions tags) {
    return readTag(tags, true);
  }

  /** A value that is wrapped is a message, and a text only if that holds field 1 alone. */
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
      if (valueFrom == valueTo || next() != 1 || to != valueTo) {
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
    int type = tag >>> 3 == 0 ? -1 : tag & 7;
    isNumber = type != WireFormat.WIRETYPE_LENGTH_DELIMITED;
    int length = isNumber ? 0 : in.skipBytes();
    if (type == WireFormat.WIRETYPE_VARINT) {
      number = in.readVarLong();
    } else if (type == WireFormat.WIRETYPE_FIXED64 || type == WireFormat.WIRETYPE_FIXED32) {
      number = 0;
      for (int shift = 0; shift < (type == WireFormat.WIRETYPE_FIXED64 ? 64 : 32); shift += 8) {
        number |= (long) in.readByte() << shift;
      }
    } else if (isNumber) {
      throw new MalformedBytesException("a field has no valid number or type");
    }
    to = in.position();
    from = to - length;
    return tag >>> 3;
  }
}
