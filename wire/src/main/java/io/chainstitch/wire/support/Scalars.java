package io.chainstitch.wire.support;

import io.chainstitch.call.Values;
import io.chainstitch.wire.decode.Bytes;
import io.chainstitch.wire.decode.Contents;
import java.util.UUID;

/** Adds binary values as text would write them, so that they match those in a path or in JSON. */
public final class Scalars {
  public static final int UUID_BYTES = 16;

  private Scalars() {}

  /**
   * A value of PostgreSQL or Cassandra. Its type was often agreed before the capture began, so its
   * size and its bytes tell.
   */
  public static void addUntyped(Values values, int field, Bytes value) {
    int size = value.size();
    if (size == 0 || isText(value)) {
      addText(values, field, value);
    } else if (size == Short.BYTES) {
      values.add(field, (short) value.u16(0));
    } else if (size == Integer.BYTES) {
      values.add(field, value.i32(0));
    } else if (size == Long.BYTES) {
      // The bits of a whole number make an absurd fraction.
      double fraction = Double.longBitsToDouble(value.i64(0));
      if (Math.abs(fraction) > 1e-9 && Math.abs(fraction) < 1e15) {
        values.addDouble(field, fraction);
      } else {
        values.add(field, value.i64(0));
      }
    } else if (size == UUID_BYTES) {
      addUuid(values, field, value, 0);
    }
  }

  public static void addUuid(Values values, int field, Bytes bytes, int offset) {
    values.add(field, new UUID(bytes.i64(offset), bytes.i64(offset + Long.BYTES)).toString());
  }

  /** A literal or a parameter of SQL. A pattern such as {@code %word%} gives its word. */
  public static void addText(Values values, int field, Bytes text) {
    int from = text.u8(0) == '%' ? 1 : 0;
    int to = text.size() - (text.u8(text.size() - 1) == '%' ? 1 : 0);
    Contents.any(values, field, text.wrap(text, from, to - from));
  }

  /** The field of an argument or a column, by its place. */
  public static int at(int place) {
    return Values.field(Values.TOP, place);
  }

  /** A signed number from its zigzag form, in which small ones of either sign are short. */
  public static long takeZigzag(Bytes in) {
    long coded = in.takeVarint();
    return coded >>> 1 ^ -(coded & 1);
  }

  /** Whether its start is UTF-8 with no control character but white space. */
  private static boolean isText(Bytes value) {
    int following = 0;
    for (int at = 0; at < Math.min(value.size(), UUID_BYTES); at++) {
      int unit = value.u8(at);
      boolean follows = (unit & 0xC0) == 0x80;
      if (follows != following > 0 || (unit < ' ' && "\t\r\n".indexOf(unit) < 0)) {
        return false;
      }
      following = follows ? following - 1 : unit >= 0xF0 ? 3 : unit >= 0xE0 ? 2 : unit >> 7;
    }
    return following == 0 || value.size() > UUID_BYTES;
  }
}
