package io.chainstitch.wire.thrift;

import io.chainstitch.call.Values;
import io.chainstitch.wire.decode.Bytes;
import io.chainstitch.wire.decode.Contents;
import io.chainstitch.wire.decode.Flow;
import io.chainstitch.wire.support.Scalars;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** Walks a struct of either protocol. It can stop between any two values, and go on later. */
final class Fields {
  /** What came of a step. */
  enum Step {
    TAKEN,
    MORE,
    INVALID
  }

  // The types, as the binary protocol numbers them.
  private static final int STOP = 0;
  private static final int BOOL = 2;
  private static final int BYTE = 3;
  private static final int DOUBLE = 4;
  private static final int I16 = 6;
  private static final int I32 = 8;
  private static final int I64 = 10;
  private static final int STRING = 11;
  private static final int STRUCT = 12;
  private static final int MAP = 13;
  private static final int SET = 14;
  private static final int LIST = 15;
  private static final int UUID = 16;
  private static final int[] OF_COMPACT = {
    STOP, BOOL, BOOL, BYTE, I16, I32, I64, DOUBLE, STRING, LIST, SET, MAP, STRUCT, UUID, -1, -1
  };

  private static final int MAX_DEPTH = 64;

  // Each open struct or container has a level of four numbers.
  private static final int FIELD = 0;
  private static final int LEFT = 1;
  private static final int TYPES = 2;
  private static final int LAST_ID = 3;
  private static final int LEVEL = 4;
  private static final int IN_STRUCT = -1;

  /** The id of the outermost struct's first field, which in a reply is 0 unless it is an error. */
  int firstId;

  private final Bytes rest = new Bytes();
  private final Bytes text = new Bytes();
  private int[] levels = new int[2 * LEVEL];
  private int top = -LEVEL;
  private boolean isCompact;
  private boolean isShort;
  private long skipsAfter;

  void start(boolean compact, int field) {
    isCompact = compact;
    firstId = 0;
    top = -LEVEL;
    isShort = false;
    push(field, IN_STRUCT, 0);
  }

  void stop() {
    top = -LEVEL;
  }

  boolean isDone() {
    return top < 0;
  }

  /** Takes a field, an element or the end of a level, or takes nothing if that has not all come. */
  Step step(Flow in, @Nullable Values values) {
    int level = top;
    if (levels[level + LEFT] == 0) {
      top -= LEVEL;
      return Step.TAKEN;
    }
    rest.wrap(in, 0, in.size());
    isShort = false;
    skipsAfter = 0;
    boolean isValid = levels[level + LEFT] == IN_STRUCT ? field(values) : element(values);
    if (isShort) {
      return Step.MORE;
    }
    in.skip(in.size() - rest.size() + skipsAfter);
    return isValid ? Step.TAKEN : Step.INVALID;
  }

  private boolean field(@Nullable Values values) {
    int level = top;
    int head = (int) fixed(1);
    if (head == STOP) {
      top -= isShort ? 0 : LEVEL;
      return true;
    }
    int delta = isCompact ? (head >> 4) & 0xF : 0;
    int id = delta != 0 ? levels[level + LAST_ID] + delta : (int) whole(Short.BYTES);
    int type = type(head);
    // In the compact protocol, a field's type says whether it is true or false.
    boolean isValid =
        (isCompact && type == BOOL) || value(type, Values.field(levels[level + FIELD], id), values);
    if (!isShort) {
      firstId = level == 0 && levels[LAST_ID] == 0 && firstId == 0 ? id : firstId;
      levels[level + LAST_ID] = id;
    }
    return isValid;
  }

  /** A map has twice as many, of two types in turn. Its key may say that its value is secret. */
  private boolean element(@Nullable Values values) {
    int level = top;
    boolean isOdd = levels[level + LEFT] % 2 != 0;
    int type = (byte) (levels[level + TYPES] >> (isOdd ? 0 : Byte.SIZE));
    boolean isMap = levels[level + TYPES] >> Short.SIZE != 0;
    int field = levels[level + (isMap && isOdd ? LAST_ID : FIELD)];
    boolean isName = isMap && !isOdd && type == STRING;
    boolean isValid = value(type, field, isName ? null : values);
    if (!isShort) {
      levels[level + LEFT]--;
      levels[level + LAST_ID] = isName && values != null ? Contents.field(field, text) : field;
    }
    return isValid;
  }

  private boolean value(int type, int field, @Nullable Values values) {
    switch (type) {
      case BOOL:
      case BYTE:
        fixed(1);
        return true;
      case I16:
      case I32:
      case I64:
        long number = whole(type == I16 ? 2 : type == I32 ? 4 : 8);
        if (values != null && !isShort) {
          values.add(field, number);
        }
        return true;
      case DOUBLE:
        long bits = fixed(Long.BYTES);
        if (values != null && !isShort) {
          values.addDouble(
              field, Double.longBitsToDouble(isCompact ? Long.reverseBytes(bits) : bits));
        }
        return true;
      case UUID:
      case STRING:
        return bytes(type == UUID, field, values);
      case STRUCT:
        return push(field, IN_STRUCT, 0);
      case SET:
      case LIST:
        return list(field);
      case MAP:
        return map(field);
      default:
        return false;
    }
  }

  private boolean bytes(boolean isUuid, int field, @Nullable Values values) {
    int size = isUuid ? Scalars.UUID_BYTES : count();
    text.wrap(rest, 0, Math.min(size, Values.LONGEST_BYTES));
    isShort |= size <= Values.LONGEST_BYTES && text.size() < size;
    skipsAfter = size;
    if (values != null && !isShort && isUuid) {
      Scalars.addUuid(values, field, text, 0);
    } else if (values != null && !isShort && (text.size() == size || text.u8(0) == '{')) {
      Contents.any(values, field, text);
    }
    return size >= 0;
  }

  private boolean list(int field) {
    int head = (int) fixed(1) & 0xFF;
    int count = isCompact && head >> 4 != 0xF ? head >> 4 : count();
    int type = type(head) & 0xFF;
    return count >= 0 && push(field, count, type << Byte.SIZE | type);
  }

  private boolean map(int field) {
    int count = isCompact ? count() : 0;
    int types = isCompact && count == 0 ? 0 : (int) fixed(isCompact ? 1 : 2);
    int keyType = type(types >> (isCompact ? 4 : Byte.SIZE)) & 0xFF;
    count = isCompact ? count : count();
    return count >= 0
        && count < Integer.MAX_VALUE / 2
        && push(field, 2 * count, 1 << Short.SIZE | keyType << Byte.SIZE | (type(types) & 0xFF));
  }

  private boolean push(int field, int left, int types) {
    if (top == MAX_DEPTH * LEVEL) {
      return false;
    } else if (!isShort) {
      top += LEVEL;
      levels = top < levels.length ? levels : Arrays.copyOf(levels, 2 * top);
      levels[top + FIELD] = field;
      levels[top + LEFT] = left;
      levels[top + TYPES] = types;
      levels[top + LAST_ID] = 0;
    }
    return true;
  }

  private int type(int code) {
    return isCompact ? OF_COMPACT[code & 0xF] : code & 0xFF;
  }

  private int count() {
    return (int) (isCompact ? varint() : fixed(Integer.BYTES));
  }

  private long whole(int size) {
    long coded = isCompact ? varint() : fixed(size);
    return isCompact ? coded >>> 1 ^ -(coded & 1) : coded;
  }

  private long varint() {
    int last = 0;
    while (last < 9 && rest.u8(last) >= 0x80) {
      last++;
    }
    isShort |= last >= rest.size();
    return rest.takeVarint();
  }

  private long fixed(int size) {
    isShort |= rest.size() < size;
    long number = rest.i64(0) >> (Long.SIZE - Byte.SIZE * size);
    rest.skip(size);
    return number;
  }
}
