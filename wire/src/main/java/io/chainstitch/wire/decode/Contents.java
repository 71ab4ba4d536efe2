package io.chainstitch.wire.decode;

import io.chainstitch.call.Credentials;
import io.chainstitch.call.Values;

/**
 * Finds the values in keys, JSON and protobuf. It is given only the start of a long payload, and
 * has no schema, so it validates nothing and stops where the bytes end.
 */
public final class Contents {
  private static final int MAX_DEPTH = 6;
  private static final int VARINT = 0;
  private static final int FIXED64 = 1;
  private static final int DELIMITED = 2;
  private static final int FIXED32 = 5;

  private Contents() {}

  /** The field with this name, which is {@link Values#SECRET} for a credential's. */
  public static int field(int parent, Bytes name) {
    return Values.field(parent, name.array, name.from, name.to);
  }

  /** One value, without its quotes. */
  public static void value(Values values, int field, Bytes value) {
    values.add(field, value.array, value.from, value.to);
  }

  /**
   * A key such as {@code cart:17:items}, whose parts are values. A name can make the next secret.
   */
  public static void key(Values values, int field, Bytes key) {
    int part = 0;
    int start = key.from;
    int parent = field;
    for (int at = start; at <= key.to; at++) {
      if (at == key.to || ":/|{}#=, ".indexOf(key.array[at]) >= 0) {
        values.add(Values.field(parent, part++), key.array, start, at);
        boolean isName = at < key.to && key.array[start] >= 'A';
        parent = isName && Credentials.isName(key.array, start, at) ? Values.SECRET : parent;
        start = at + 1;
      }
    }
  }

  /** A payload, or its start: JSON gives the values within, and other short text is one value. */
  public static void any(Values values, int field, Bytes content) {
    int first = afterSpace(content);
    if (isJson(content)) {
      json(values, field, content);
      return;
    }
    int end = content.size();
    while (end > first && content.u8(end - 1) <= ' ') {
      end--;
    }
    int quotes = content.u8(first) == '"' ? 1 : 0;
    values.add(field, content.array, content.from + first + quotes, content.from + end - quotes);
  }

  /** Whether it starts as an object or a list does. */
  public static boolean isJson(Bytes content) {
    int first = content.u8(afterSpace(content));
    return first == '{' || first == '[';
  }

  private static int afterSpace(Bytes content) {
    int first = 0;
    while (first < content.size() && content.u8(first) <= ' ') {
      first++;
    }
    return first;
  }

  /** A value's field is the nearest name before it. All that lies under a secret name is left. */
  private static void json(Values values, int parent, Bytes content) {
    byte[] bytes = content.array;
    int field = parent;
    int depth = 0;
    int secretDepth = Integer.MAX_VALUE;
    for (int at = content.from; at < content.to && !values.isFull(); ) {
      int unit = bytes[at];
      int start = at++;
      if (unit == '"') {
        while (at < content.to && bytes[at] != '"') {
          at += bytes[at] == '\\' ? 2 : 1;
        }
        int end = at++;
        while (at < content.to && bytes[at] <= ' ') {
          at++;
        }
        if (at < content.to && bytes[at] == ':' && depth <= secretDepth) {
          field = Values.field(parent, bytes, start + 1, end);
          secretDepth = field == Values.SECRET ? depth : Integer.MAX_VALUE;
        } else if (end < content.to && depth < secretDepth) {
          values.add(field, bytes, start + 1, end);
        }
      } else if (unit == '-' || (unit >= '0' && unit <= '9')) {
        while (at < content.to && bytes[at] > ' ' && ",]}".indexOf(bytes[at]) < 0) {
          at++;
        }
        if (at < content.to && depth < secretDepth) {
          values.add(field, bytes, start, at);
        }
      } else if (unit == '{' || unit == '[') {
        depth++;
      } else if ((unit == '}' || unit == ']') && --depth < secretDepth) {
        secretDepth = Integer.MAX_VALUE;
      }
    }
  }

  /** A message, or its start. */
  public static void protobuf(Values values, int field, Bytes message) {
    protobuf(values, field, new Bytes().wrap(message, 0, message.size()), 0);
  }

  private static void protobuf(Values values, int parent, Bytes in, int depth) {
    while (!in.isEmpty() && !values.isFull()) {
      long tag = in.takeVarint();
      int field = Values.field(parent, (int) (tag >>> 3));
      int type = (int) tag & 7;
      if (type == VARINT) {
        values.add(field, in.takeVarint());
      } else if (type == FIXED64 && in.size() >= Long.BYTES) {
        double number = Double.longBitsToDouble(in.i64le(0));
        if (isSensible(number)) {
          values.addDouble(field, number);
        } else {
          values.add(field, in.i64le(0));
        }
        in.skip(Long.BYTES);
      } else if (type == FIXED32 && in.size() >= Integer.BYTES) {
        float number = Float.intBitsToFloat(in.i32le(0));
        if (isSensible(number)) {
          values.addFloat(field, number);
        } else {
          values.add(field, in.i32le(0));
        }
        in.skip(Integer.BYTES);
      } else if (type == DELIMITED) {
        long length = in.takeVarint();
        Bytes inner = new Bytes().wrap(in, 0, length);
        if (inner.size() == length && isText(inner)) {
          any(values, field, inner);
        } else if (depth < MAX_DEPTH && isMessage(inner, inner.size() < length)) {
          protobuf(values, field, inner, depth + 1);
        } else if (inner.size() == length) {
          value(values, field, inner);
        }
        in.skip(length);
      } else {
        return;
      }
    }
  }

  /** The bits of a whole number make an absurd fraction. */
  private static boolean isSensible(double fraction) {
    return Math.abs(fraction) > 1e-9 && Math.abs(fraction) < 1e15;
  }

  private static boolean isText(Bytes bytes) {
    for (int at = 0; at < bytes.size(); at++) {
      if (bytes.u8(at) < ' ') {
        return false;
      }
    }
    return true;
  }

  private static boolean isMessage(Bytes bytes, boolean isCut) {
    Bytes in = new Bytes().wrap(bytes, 0, bytes.size());
    while (!in.isEmpty()) {
      long tag = in.takeVarint();
      int type = (int) tag & 7;
      long length = type == FIXED64 ? Long.BYTES : type == FIXED32 ? Integer.BYTES : -1;
      if (type == VARINT || type == DELIMITED) {
        long number = in.takeVarint();
        length = type == VARINT ? 0 : number;
      }
      if (tag < 8 || length < 0 || (length > in.size() && !isCut)) {
        return false;
      }
      in.skip(length);
    }
    return true;
  }
}
