package io.chainstitch.wire.dubbo;

import static io.chainstitch.call.Values.SECRET;

import io.chainstitch.call.Values;
import io.chainstitch.wire.decode.Bytes;
import java.util.HashMap;
import java.util.Map;

/** The binary form of fastjson2, which Dubbo 3.2 prefers. Each object follows its size. */
final class Jsonb extends Serialization {
  private static final int SHORT_ASCII = 0x49;
  private static final int ASCII = 0x79;
  private static final int UTF8 = 0x7A;
  private static final int SYMBOL = 0x7F;
  private static final int TYPED = 0x92;
  private static final int SHORT_ARRAY = 0x94;
  private static final int ARRAY = 0xA4;
  private static final int OBJECT_END = 0xA5;
  private static final int OBJECT = 0xA6;

  /** A name is written once, with a number that then stands for it. */
  private final Map<Long, Bytes> symbols = new HashMap<>();

  Jsonb(Bytes in, Values values) {
    super(in, values);
  }

  @Override
  boolean next(int field) {
    long after = in.size() - Integer.BYTES - in.u32(0);
    in.skip(Integer.BYTES);
    symbols.clear();
    boolean isRead = value(field, 0);
    // The size leads past an object with a type that is not known here.
    in.skip(in.size() - after);
    return isRead || after > 0;
  }

  private boolean value(int field, int depth) {
    if (in.isEmpty() || depth > MAX_DEPTH) {
      return false;
    }
    int code = in.u8(0);
    in.skip(1);
    if (code < SHORT_ASCII || code >= 0xBC) {
      return number(code, field);
    } else if (code < ASCII) {
      return string(code - SHORT_ASCII, field);
    } else if (code < SYMBOL) {
      return count(depth) && string(number, code <= UTF8 ? field : SECRET);
    } else if (code >= SHORT_ARRAY && code < ARRAY) {
      return array(code - SHORT_ARRAY, field, depth);
    }
    switch (code) {
      case SYMBOL:
        return symbol(depth);
      case TYPED:
        return symbol(depth) && value(field, depth + 1);
      case ARRAY:
        return count(depth) && array(number, field, depth);
      case OBJECT:
        return object(field, depth + 1);
      default:
        return scalar(code, field, depth + 1);
    }
  }

  private boolean scalar(int code, int field, int depth) {
    switch (code) {
      case 0x91: // Bytes
        return count(depth) && string(number, SECRET) && other(0);
      case 0x90: // A char
      case 0x93: // The path of an earlier object
        return value(SECRET, depth) && other(0);
      case 0xA7: // Times and dates
        return other(7);
      case 0xA8:
        return other(11);
      case 0xA9:
      case 0xAC:
      case 0xAD:
        return other(4);
      case 0xAB:
        return other(8);
      case 0xAF: // Null, false, true, 0.0 and 1.0
      case 0xB0:
      case 0xB1:
      case 0xB2:
      case 0xB3:
        return other(0);
      case 0xB4: // A double, a float, a decimal or a big integer, written as a whole number
      case 0xB6:
      case 0xB8:
      case 0xBA:
        return value(field, depth);
      case 0xB5:
        return fraction(Double.longBitsToDouble(in.i64(0)), 8, field);
      case 0xB7:
        return fraction(Double.parseDouble("" + Float.intBitsToFloat(in.i32(0))), 4, field);
      case 0xAE: // An instant's seconds and nanoseconds, or a decimal's scale and digits
      case 0xB9:
        return array(2, SECRET, depth);
      default:
        return false;
    }
  }

  private boolean number(int code, int field) {
    if (code < 0x30 || code >= 0xF0) {
      return whole((byte) code, 0, field);
    } else if (code >= 0xD8) {
      return whole(code - 0xE0, 0, field);
    } else if (code < 0x40 || code >= 0xC8) {
      return whole((code - (code < 0x40 ? 0x38 : 0xD0)) << 8 | in.u8(0), 1, field);
    } else if (code < 0x48 || code >= 0xC0) {
      return whole((code - (code < 0x48 ? 0x44 : 0xC4)) << 16 | in.u16(0), 2, field);
    }
    int size = code == 0xBD ? 1 : code == 0xBC ? 2 : code == 0xBE ? 8 : 4;
    return whole(in.i64(0) >> (Long.SIZE - Byte.SIZE * size), size, field);
  }

  private boolean count(int depth) {
    return value(SECRET, depth + 1) && isNumber && number >= 0;
  }

  private boolean symbol(int depth) {
    if (!value(SECRET, depth + 1)) {
      return false;
    } else if (!isNumber) {
      Bytes written = new Bytes().wrap(text, 0, text.size());
      if (!value(SECRET, depth + 1)) {
        return false;
      }
      symbols.put(Math.abs(number), written);
    }
    Bytes name = symbols.get(Math.abs(number));
    if (name != null) {
      text.wrap(name, 0, name.size());
    }
    return name != null;
  }

  private boolean array(long count, int field, int depth) {
    long read = 0;
    while (read < count && value(field, depth + 1)) {
      read++;
    }
    return read == count && other(0);
  }

  private boolean object(int field, int depth) {
    Bytes key = new Bytes();
    while (in.u8(0) != OBJECT_END && value(SECRET, depth)) {
      key.wrap(text, 0, text.size());
      if (!value(within(field, key), depth)) {
        return false;
      }
      entry(key);
    }
    return in.u8(0) == OBJECT_END && other(1);
  }
}
