package io.chainstitch.call;

import static com.google.common.collect.ImmutableList.toImmutableList;
import static com.google.protobuf.WireFormat.WIRETYPE_LENGTH_DELIMITED;

import com.google.common.collect.ImmutableList;
import com.google.protobuf.Descriptors.FieldDescriptor;
import io.chainstitch.bytes.ByteReader;
import io.chainstitch.bytes.Ranges;
import io.chainstitch.proto.Wire;

/** The fields of {@code Call} from 101 up, and sets of them with a bit for each. */
final class DetailFields {
  static final int FIRST_NUMBER = Wire.Call.OPERATION_FIELD_NUMBER;

  static final int TAGS = bit(Wire.Call.TAGS_FIELD_NUMBER);
  static final int ONLY_SENT = TAGS | bit(Wire.Call.CONNECTION_FIELD_NUMBER);
  static final int HOSTS =
      bit(Wire.Call.SRC_HOST_FIELD_NUMBER) | bit(Wire.Call.DST_HOST_FIELD_NUMBER);
  static final int WIRE_ID = bit(Wire.Call.WIRE_ID_FIELD_NUMBER);
  static final int CLUES =
      bit(Wire.Call.CLUES_FIELD_NUMBER) | bit(Wire.Call.REPLY_CLUES_FIELD_NUMBER);
  static final int PASSED_ON =
      bit(Wire.Call.OPERATION_FIELD_NUMBER)
          | bit(Wire.Call.TRACE_ID_FIELD_NUMBER)
          | bit(Wire.Call.TRACE_ID_IS_REQUEST_ID_FIELD_NUMBER)
          | CLUES;
  static final int CALLEE_CLUES =
      bit(Wire.Call.CALLEE_CLUES_FIELD_NUMBER) | bit(Wire.Call.CALLEE_REPLY_CLUES_FIELD_NUMBER);

  /** What serves to link calls, and is shown to nobody. */
  static final int EVIDENCE = WIRE_ID | CLUES | CALLEE_CLUES | bit(Wire.Call.VALUES_FIELD_NUMBER);

  static final ImmutableList<FieldDescriptor> ALL =
      Wire.Call.getDescriptor().getFields().stream()
          .filter(field -> field.getNumber() >= FIRST_NUMBER)
          .collect(toImmutableList());

  static final ImmutableList<FieldDescriptor> SHOWN =
      ALL.stream().filter(field -> !isIn(EVIDENCE, field.getNumber())).collect(toImmutableList());

  static final int SLOTS =
      ALL.stream().mapToInt(FieldDescriptor::getNumber).max().orElse(0) - FIRST_NUMBER + 1;

  private DetailFields() {}

  /** A number that is no detail's has no bit. */
  static int bit(int number) {
    int slot = number - FIRST_NUMBER;
    return slot >= 0 && slot < Integer.SIZE ? 1 << slot : 0;
  }

  /** Whether the texts among these single fields are UTF-8, and their lists whole. */
  static boolean areValid(byte[] bytes, int from, int to) {
    for (ByteReader in = new ByteReader(bytes, from, to); in.hasMore(); ) {
      int tag = in.readVarInt();
      if ((tag & 7) != WIRETYPE_LENGTH_DELIMITED) {
        in.skipValue(tag);
        continue;
      } else if (isIn(CLUES | CALLEE_CLUES, tag >>> 3)) {
        for (ByteReader packed = in.readSection(); packed.hasMore(); ) {
          packed.readVarLong();
        }
        continue;
      }
      int length = in.skipBytes();
      if (!Ranges.isUtf8(bytes, in.position() - length, in.position())) {
        return false;
      }
    }
    return true;
  }

  static boolean isIn(int set, int number) {
    return (set & bit(number)) != 0;
  }
}
