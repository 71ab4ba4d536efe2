package io.chainstitch.wire.mongodb;

import com.google.common.io.BaseEncoding;
import io.chainstitch.call.Values;
import io.chainstitch.wire.decode.Bytes;
import io.chainstitch.wire.decode.Contents;
import io.chainstitch.wire.support.Scalars;
import io.chainstitch.wire.support.Text;

/** Steps through the elements of a BSON document, or of its start. */
final class Document {
  static final int EMBEDDED = 3;

  private static final int DOUBLE = 1;
  private static final int STRING = 2;
  private static final int ARRAY = 4;
  private static final int BINARY = 5;
  private static final int OBJECT_ID = 7;
  private static final int BOOLEAN = 8;
  private static final int INT32 = 0x10;
  private static final int INT64 = 0x12;
  private static final int UUID_SUBTYPE = 4;
  private static final int OBJECT_ID_BYTES = 12;
  private static final int MAX_DEPTH = 8;

  /** So many elements of a list give values. */
  private static final int ITEMS_READ = 4;

  private static final BaseEncoding HEX = BaseEncoding.base16().lowerCase();

  final Bytes name = new Bytes();
  final Bytes value = new Bytes();
  int type;

  private final Bytes rest = new Bytes();
  private boolean isWhole;

  Document(Bytes bytes) {
    rest.wrap(bytes, Integer.BYTES, bytes.i32le(0) - 4L);
  }

  boolean next() {
    type = rest.u8(0);
    int nameEnd = rest.indexOf(0, 1);
    if (type == 0 || nameEnd < 0) {
      return false;
    }
    name.wrap(rest, 1, nameEnd - 1);
    rest.skip(nameEnd + 1);
    long size = valueSize();
    value.wrap(rest, 0, size);
    isWhole = value.size() == size;
    rest.skip(size);
    return true;
  }

  boolean isZero() {
    return isWhole && value.i64le(0) == 0 && (type == BOOLEAN || isNumber());
  }

  /** Adds the element's value, or the values within it. */
  void addValue(Values values, int field, int depth) {
    if (field == Values.SECRET) {
      return;
    } else if ((type == EMBEDDED || type == ARRAY) && depth < MAX_DEPTH) {
      Document inner = new Document(value);
      for (int i = 0; (type == EMBEDDED || i < ITEMS_READ) && !values.isFull(); i++) {
        if (!inner.next()) {
          break;
        }
        inner.addValue(
            values, type == ARRAY ? field : Contents.field(field, inner.name), depth + 1);
      }
    } else if (isWhole) {
      addScalar(values, field);
    }
  }

  private void addScalar(Values values, int field) {
    if (type == STRING) {
      Contents.any(values, field, value.wrap(value, Integer.BYTES, value.size() - 5L));
    } else if (type == DOUBLE) {
      values.addDouble(field, Double.longBitsToDouble(value.i64le(0)));
    } else if (isNumber()) {
      values.add(field, type == INT32 ? value.i32le(0) : value.i64le(0));
    } else if (type == OBJECT_ID) {
      values.add(field, HEX.encode(value.array(), value.from(), OBJECT_ID_BYTES));
    } else if (type == BINARY && value.u8(4) == UUID_SUBTYPE) {
      Scalars.addUuid(values, field, value, 5);
    }
  }

  private boolean isNumber() {
    return type == DOUBLE || type == INT32 || type == INT64;
  }

  /** It is negative for an unknown type, which ends the document. */
  private long valueSize() {
    switch (type) {
      case 0x06: // Undefined, null, and the greatest and least keys
      case 0x0A:
      case 0x7F:
      case 0xFF:
        return 0;
      case BOOLEAN:
        return 1;
      case INT32:
        return 4;
      case DOUBLE:
      case INT64:
      case 0x09: // Times
      case 0x11:
        return 8;
      case OBJECT_ID:
        return OBJECT_ID_BYTES;
      case 0x13: // A decimal
        return 16;
      case STRING:
      case 0x0D: // Code, and a symbol
      case 0x0E:
        return 4L + rest.i32le(0);
      case EMBEDDED:
      case ARRAY:
      case 0x0F: // Code with its scope
        return rest.i32le(0);
      case BINARY:
        return 5L + rest.i32le(0);
      case 0x0B: // A pattern and its options
        return Text.afterZero(rest, Text.afterZero(rest, 0));
      default:
        return -1;
    }
  }
}
