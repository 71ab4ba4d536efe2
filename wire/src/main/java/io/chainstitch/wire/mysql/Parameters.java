package io.chainstitch.wire.mysql;

import io.chainstitch.call.Values;
import io.chainstitch.wire.decode.Bytes;
import io.chainstitch.wire.decode.Exchange;
import io.chainstitch.wire.sql.Statement;
import io.chainstitch.wire.support.Scalars;
import org.jspecify.annotations.Nullable;

/**
 * A prepared statement's parameters and a query's attributes: a bit for each NULL, a byte that says
 * whether types follow, the types, and the values. With attributes, a count comes first and each
 * type has a name.
 */
final class Parameters {
  static final int UNSIGNED = 0x8000;

  /** The statement's id, the flags and the count of iterations. */
  private static final int EXECUTE_HEADER_BYTES = 9;

  private static final int FLOAT = 4;
  private static final int DOUBLE = 5;

  private final Bytes rest = new Bytes();
  private final Bytes nulls = new Bytes();
  private final Bytes types = new Bytes();
  private final Bytes name = new Bytes();
  private final Bytes value = new Bytes();

  /** Takes the attributes from before a query's text, if it has any. */
  void takeAttributes(Bytes body, @Nullable Exchange exchange) {
    // Their count is followed by a 1, which is no part of any statement.
    if (body.u8(1) == 1) {
      int count = body.u8(0);
      body.skip(2);
      if (count > 0) {
        walk(body, count, true, null, exchange);
        body.skip(body.size() - rest.size());
      }
    }
  }

  /** The layout and the count may be unknown. The right ones are those that fit the bytes. */
  void read(Bytes body, boolean isWhole, Statement statement, Exchange exchange) {
    body.skip(EXECUTE_HEADER_BYTES);
    int known = statement.parameters;
    if (body.size() <= 1) {
      statement.parameters = Math.max(0, known);
      return;
    }
    int stated = body.u8(0);
    int most = known == Statement.UNKNOWN ? Statement.MAX_FIELDS : known;
    for (int count = Math.max(1, known); count <= most; count++) {
      if (fits(body, count, false, statement, isWhole || known < 0)) {
        statement.parameters = count;
        walk(body, count, false, statement, exchange);
        return;
      }
    }
    body.skip(1);
    if (stated > 0 && stated >= known && fits(body, stated, true, statement, isWhole)) {
      statement.parameters = known == Statement.UNKNOWN ? stated : known;
      walk(body, stated, true, statement, exchange);
    }
  }

  private boolean fits(Bytes body, int count, boolean isNamed, Statement statement, boolean ends) {
    return ends
        ? walk(body, count, isNamed, statement, null) && rest.isEmpty()
        : body.u8((count + 7) / 8) == 1;
  }

  /** Says whether all were there. With an exchange, it also adds them and notes their types. */
  private boolean walk(
      Bytes body, int count, boolean isNamed, @Nullable Statement asked, @Nullable Exchange to) {
    nulls.wrap(body, 0, (count + 7) / 8);
    int hasTypes = body.size() > nulls.size() ? body.u8(nulls.size()) : -1;
    rest.wrap(body, nulls.size() + 1, body.size());
    types.wrap(rest, 0, rest.size());
    char[] kept = asked == null ? null : asked.parameterTypes;
    if (hasTypes == 1) {
      for (int i = 0; i < count; i++) {
        if (takeType(rest, isNamed) < 0) {
          return false;
        }
      }
      if (asked != null && to != null && (kept == null || kept.length != count)) {
        kept = count <= Statement.MAX_FIELDS ? new char[count] : null;
        asked.parameterTypes = kept;
      }
    } else if (hasTypes != 0 || kept == null || kept.length != count) {
      return false;
    }
    boolean isComplete = true;
    for (int i = 0; i < count; i++) {
      name.skip(name.size());
      int type = hasTypes == 0 && kept != null ? kept[i] : takeType(types, isNamed);
      if (to != null && kept != null) {
        kept[i] = (char) type;
      }
      if (!isNull(nulls, i)) {
        boolean isShown = asked != null && name.isEmpty() && asked.showsParameter(i);
        Values values = to != null && isShown ? to.requestValues() : null;
        isComplete &= takeValue(rest, type, value, values, i);
        if (to != null && !name.isEmpty()) {
          to.header(name, value);
        }
      }
    }
    return isComplete;
  }

  /** It is -1 where there is none. */
  private int takeType(Bytes in, boolean isNamed) {
    int type = in.u16le(0);
    boolean isValid = in.size() >= 2 && ((type & ~UNSIGNED) <= 0x13 || (type & 0x7FF0) == 0xF0);
    in.skip(2);
    return isValid && (!isNamed || Mysql.takeString(in, name)) ? type : -1;
  }

  static boolean isNull(Bytes bits, int index) {
    return (bits.u8(index / 8) >> (index % 8) & 1) != 0;
  }

  /** Takes a value in binary form, and says whether all of it was there. */
  static boolean takeValue(Bytes in, int type, Bytes value, @Nullable Values values, int place) {
    int field = Scalars.at(place);
    int kind = type & 0xFF;
    int size = fixedSize(kind);
    if (size < 0) {
      boolean isWhole = Mysql.takeString(in, value);
      // The types from 7 to 14 are dates and times.
      if (isWhole && values != null && (kind < 7 || kind > 14)) {
        Scalars.addText(values, field, value);
      }
      return isWhole;
    }
    value.wrap(in, 0, size);
    in.skip(size);
    if (values != null && size > 0 && value.size() == size) {
      long bits = value.i64le(0);
      int unused = (type & UNSIGNED) == 0 ? Long.SIZE - Byte.SIZE * size : 0;
      if (kind == FLOAT) {
        values.addFloat(field, Float.intBitsToFloat((int) bits));
      } else if (kind == DOUBLE) {
        values.addDouble(field, Double.longBitsToDouble(bits));
      } else {
        values.add(field, bits << unused >> unused);
      }
    }
    return value.size() == size;
  }

  /** It is -1 for a type whose values state their size. */
  private static int fixedSize(int kind) {
    switch (kind) {
      case 6: // NULL
        return 0;
      case 1: // TINY
        return 1;
      case 2: // SHORT
      case 13: // YEAR
        return 2;
      case 3: // LONG
      case 9: // INT24
      case FLOAT:
        return 4;
      case 8: // LONGLONG
      case DOUBLE:
        return 8;
      default:
        return -1;
    }
  }
}
