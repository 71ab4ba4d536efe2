package io.chainstitch.wire.dubbo;

import static io.chainstitch.call.Values.SECRET;

import io.chainstitch.call.Values;
import io.chainstitch.wire.decode.Bytes;
import java.util.ArrayList;
import java.util.List;

/** Hessian 2, in which a value's first byte is its type, and often its size or its value too. */
final class Hessian extends Serialization {
  private static final int UNTIL_END = -1;

  /** The names of the fields of each class that the body has defined. */
  private final List<List<Bytes>> classes = new ArrayList<>();

  Hessian(Bytes in, Values values) {
    super(in, values);
  }

  @Override
  boolean next(int field) {
    return value(field, 0);
  }

  private boolean value(int field, int depth) {
    if (in.isEmpty() || depth > MAX_DEPTH) {
      return false;
    }
    int code = in.u8(0);
    in.skip(1);
    if (code >= 0x80) {
      return compactNumber(code, field);
    } else if (code < 0x20) {
      return string(bytesOf(code), field);
    } else if (code < 0x30) {
      return other(code - 0x20);
    } else if (code < 0x38) {
      int length = (code & 3) << 8 | in.u8(0);
      other(1);
      return code < 0x34 ? string(bytesOf(length), field) : other(length);
    } else if (code < 0x40) {
      return whole((code - 0x3C) << 16 | in.u16(0), 2, field);
    } else if (code >= 0x78) {
      return list(code - 0x78, field, depth);
    } else if (code >= 0x70) {
      return value(SECRET, depth + 1) && list(code - 0x70, field, depth);
    } else if (code >= 0x60) {
      return object(code - 0x60, field, depth);
    }
    return "CHMOQUVWX".indexOf(code) >= 0 ? compound(code, field, depth + 1) : scalar(code, field);
  }

  private boolean compactNumber(int code, int field) {
    if (code < 0xC0 || (code >= 0xD8 && code < 0xF0)) {
      return whole(code - (code < 0xC0 ? 0x90 : 0xE0), 0, field);
    } else if (code >= 0xD0 && code < 0xD8) {
      return whole((code - 0xD4) << 16 | in.u16(0), 2, field);
    }
    return whole((code - (code < 0xD0 ? 0xC8 : 0xF8)) << 8 | in.u8(0), 1, field);
  }

  private boolean scalar(int code, int field) {
    switch (code) {
      case 'N':
      case 'T':
      case 'F':
        return other(0);
      case 'I':
      case 'Y':
        return whole(in.i32(0), 4, field);
      case 'L':
        return whole(in.i64(0), 8, field);
      case 'D':
        return fraction(Double.longBitsToDouble(in.i64(0)), 8, field);
      case 0x5B:
      case 0x5C:
        return fraction(code - 0x5B, 0, field);
      case 0x5D:
        return fraction((byte) in.u8(0), 1, field);
      case 0x5E:
        return fraction((short) in.u16(0), 2, field);
      case 0x5F:
        return fraction(in.i32(0) / 1000.0, 4, field);
      case 'J': // A time in milliseconds
        return other(8);
      case 'K': // or in minutes.
        return other(4);
      case 'S':
        int chars = in.u16(0);
        return other(2) && string(bytesOf(chars), field);
      case 'B':
        return other(2 + in.u16(0));
      default:
        // Also the chunks R and A, which only a value of 32 kB or more has.
        return false;
    }
  }

  private boolean compound(int code, int field, int depth) {
    boolean isTyped = code == 'M' || code == 'U' || code == 'V' || code == 'C';
    if (isTyped && !value(SECRET, depth)) {
      return false;
    } else if (code == 'H' || code == 'M') {
      return map(field, depth);
    } else if (code == 'U' || code == 'W') {
      return list(UNTIL_END, field, depth);
    } else if (!value(SECRET, depth) || !isNumber || number < 0) {
      return false;
    }
    switch (code) {
      case 'C':
        return define(number, depth) && value(field, depth);
      case 'O':
        return object(number, field, depth);
      case 'Q': // A reference to an earlier object.
        return other(0);
      default:
        return list(number, field, depth);
    }
  }

  private boolean define(long count, int depth) {
    List<Bytes> names = new ArrayList<>();
    while (names.size() < count && value(SECRET, depth)) {
      names.add(new Bytes().wrap(text, 0, text.size()));
    }
    classes.add(names);
    return names.size() == count;
  }

  private boolean object(long type, int field, int depth) {
    if (type >= classes.size()) {
      return false;
    }
    for (Bytes name : classes.get((int) type)) {
      if (!value(within(field, name), depth + 1)) {
        return false;
      }
    }
    return other(0);
  }

  private boolean list(long count, int field, int depth) {
    for (long i = 0; count == UNTIL_END ? in.u8(0) != 'Z' : i < count; i++) {
      if (!value(field, depth + 1)) {
        return false;
      }
    }
    return other(count == UNTIL_END ? 1 : 0);
  }

  private boolean map(int field, int depth) {
    Bytes key = new Bytes();
    while (in.u8(0) != 'Z') {
      if (!value(SECRET, depth)) {
        return false;
      }
      key.wrap(text, 0, text.size());
      if (!value(within(field, key), depth)) {
        return false;
      }
      entry(key);
    }
    return other(1);
  }

  /** A string's length counts Java's chars, and its bytes are UTF-8. */
  private int bytesOf(int chars) {
    int size = 0;
    for (int i = 0; i < chars && size <= in.size(); i++) {
      int lead = in.u8(size);
      size += lead < 0xC0 ? 1 : lead < 0xE0 ? 2 : lead < 0xF0 ? 3 : 4;
      i += lead >= 0xF0 ? 1 : 0;
    }
    return size;
  }
}
