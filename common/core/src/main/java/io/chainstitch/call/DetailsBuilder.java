package io.chainstitch.call;

import static com.google.protobuf.WireFormat.WIRETYPE_FIXED64;
import static com.google.protobuf.WireFormat.WIRETYPE_LENGTH_DELIMITED;
import static com.google.protobuf.WireFormat.WIRETYPE_VARINT;
import static io.chainstitch.call.DetailFields.FIRST_NUMBER;
import static io.chainstitch.call.DetailFields.SLOTS;
import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.base.Strings;
import com.google.protobuf.Descriptors.FieldDescriptor;
import com.google.protobuf.Descriptors.FieldDescriptor.JavaType;
import io.chainstitch.bytes.ByteReader;
import io.chainstitch.bytes.ByteWriter;
import io.chainstitch.bytes.Ranges;
import io.chainstitch.proto.Wire;
import java.util.Arrays;
import java.util.Locale;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * Gathers a call's details and keeps their limits. Nothing here fails: a detail that is unreadable
 * or too long is dropped or cut, and counted. A null or empty text is absent, and so is a time of
 * 0.
 */
public final class DetailsBuilder {
  public static final int MAX_TEXT_BYTES = 512;
  public static final int MAX_TAGS = 256;

  /** Of all of a call's keys and values together. */
  public static final int MAX_TAG_BYTES = 16_384;

  /** Of a request, and of a reply. */
  public static final int MAX_CLUES = 16;

  private static final byte[] CALLER = Details.CALLER.getBytes(UTF_8);
  private static final byte[] CALLEE = Details.CALLEE.getBytes(UTF_8);
  private static final int MAX_CLUE = 0xFFFF;
  private static final int MAX_PORT = 0xFFFF;

  /** By number: the UTF-8 of a text, packed numbers, or a Long. */
  private final @Nullable Object[] values = new Object[SLOTS];

  /** Its tags are copied whole, unless another is added. */
  private Details inherited = Details.NONE;

  private @Nullable Tags tags;
  private int dropped;

  private @Nullable TagScreen screen;
  private UnaryOperator<byte[]> operations = UnaryOperator.identity();

  DetailsBuilder() {}

  DetailsBuilder(TagScreen screen, UnaryOperator<byte[]> operations) {
    this.screen = screen;
    this.operations = operations;
  }

  DetailsBuilder(Details details) {
    inherited = details;
    for (ByteReader in = details.singleFields(); in.hasMore(); ) {
      int tag = in.readVarInt();
      Object value;
      if ((tag & 7) == WIRETYPE_LENGTH_DELIMITED) {
        value = in.readBytes();
      } else {
        value = (tag & 7) == WIRETYPE_VARINT ? in.readVarLong() : in.readFixedLong();
      }
      if ((tag >>> 3) - FIRST_NUMBER < SLOTS) {
        put(tag >>> 3, value);
      }
    }
  }

  /** Gives what a request keeps as it passes a proxy: its operation, its trace id and its clues. */
  public void passOn(DetailsBuilder next) {
    for (int slot = 0; slot < SLOTS; slot++) {
      next.values[slot] = (DetailFields.PASSED_ON >> slot & 1) == 1 ? values[slot] : null;
    }
  }

  public DetailsBuilder operation(@Nullable String operation) {
    return text(Wire.Call.OPERATION_FIELD_NUMBER, operation);
  }

  public DetailsBuilder status(@Nullable String status) {
    return text(Wire.Call.STATUS_FIELD_NUMBER, status);
  }

  public DetailsBuilder error(boolean failed) {
    return put(Wire.Call.ERROR_FIELD_NUMBER, failed ? 1L : 0L);
  }

  public DetailsBuilder srcService(@Nullable String service) {
    return text(Wire.Call.SRC_SERVICE_FIELD_NUMBER, service);
  }

  public DetailsBuilder dstService(@Nullable String service) {
    return text(Wire.Call.DST_SERVICE_FIELD_NUMBER, service);
  }

  public DetailsBuilder startUs(long timeUs) {
    return number(Wire.Call.START_AT_US_FIELD_NUMBER, timeUs);
  }

  public DetailsBuilder endUs(long timeUs) {
    return number(Wire.Call.END_AT_US_FIELD_NUMBER, timeUs);
  }

  /** From a tracer, so it takes the place of a request id. An absent one changes nothing. */
  public DetailsBuilder traceId(@Nullable String traceId) {
    if (Strings.isNullOrEmpty(traceId)) {
      return this;
    }
    put(Wire.Call.TRACE_ID_IS_REQUEST_ID_FIELD_NUMBER, null);
    return text(Wire.Call.TRACE_ID_FIELD_NUMBER, traceId);
  }

  /** An id that a proxy may have made up. It is the trace id of a call that has no other. */
  public DetailsBuilder requestId(@Nullable String requestId) {
    if (Strings.isNullOrEmpty(requestId) || has(Wire.Call.TRACE_ID_FIELD_NUMBER)) {
      return this;
    }
    put(Wire.Call.TRACE_ID_IS_REQUEST_ID_FIELD_NUMBER, 1L);
    return text(Wire.Call.TRACE_ID_FIELD_NUMBER, requestId);
  }

  public DetailsBuilder protocol(@Nullable String protocol) {
    return text(Wire.Call.PROTOCOL_FIELD_NUMBER, protocol);
  }

  /** Zero is absent. */
  public DetailsBuilder dstPort(long port) {
    return port < 0 || port > MAX_PORT ? drop() : number(Wire.Call.DST_PORT_FIELD_NUMBER, port);
  }

  public DetailsBuilder connection(@Nullable String connection) {
    return text(Wire.Call.CONNECTION_FIELD_NUMBER, connection);
  }

  /** Zero is absent. */
  public DetailsBuilder wireId(long wireId) {
    return number(Wire.Call.WIRE_ID_FIELD_NUMBER, wireId);
  }

  /** Each has 16 bits. They take the place of any that it had. */
  public DetailsBuilder clues(int[] ofRequest, int[] ofReply) {
    return clues(Wire.Call.CLUES_FIELD_NUMBER, ofRequest)
        .clues(Wire.Call.REPLY_CLUES_FIELD_NUMBER, ofReply);
  }

  /** For a call that was seen at both ends. An end with no clues takes the other's. */
  public DetailsBuilder cluesOfBothEnds(Details caller, Details callee) {
    Details first = caller.hasClues() ? caller : callee;
    clues(first.clues(), first.replyClues());
    if (!Arrays.equals(first.clues(), callee.clues())
        || !Arrays.equals(first.replyClues(), callee.replyClues())) {
      clues(Wire.Call.CALLEE_CLUES_FIELD_NUMBER, callee.clues());
      clues(Wire.Call.CALLEE_REPLY_CLUES_FIELD_NUMBER, callee.replyClues());
    }
    return this;
  }

  DetailsBuilder calleeCluesOf(Details merged) {
    return clues(
        merged.numbers(Wire.Call.CALLEE_CLUES_FIELD_NUMBER),
        merged.numbers(Wire.Call.CALLEE_REPLY_CLUES_FIELD_NUMBER));
  }

  /** Whether the single detail of this number in {@code Call} is set. */
  public boolean has(int number) {
    return values[number - FIRST_NUMBER] != null;
  }

  /** The operation so far, or nothing. */
  public String operation() {
    Object text = values[Wire.Call.OPERATION_FIELD_NUMBER - FIRST_NUMBER];
    return text == null ? "" : new String((byte[]) text, UTF_8);
  }

  public DetailsBuilder seenAt(@Nullable String end) {
    return text(Wire.Call.SEEN_AT_FIELD_NUMBER, end);
  }

  public DetailsBuilder calleeStartUs(long timeUs) {
    return number(Wire.Call.CALLEE_START_AT_US_FIELD_NUMBER, timeUs);
  }

  public DetailsBuilder calleeEndUs(long timeUs) {
    return number(Wire.Call.CALLEE_END_AT_US_FIELD_NUMBER, timeUs);
  }

  public DetailsBuilder srcHost(@Nullable String host) {
    return text(Wire.Call.SRC_HOST_FIELD_NUMBER, host);
  }

  public DetailsBuilder dstHost(@Nullable String host) {
    return text(Wire.Call.DST_HOST_FIELD_NUMBER, host);
  }

  /** A key that is given again takes the later value. */
  public DetailsBuilder tag(String key, String value) {
    byte[] name = key.getBytes(UTF_8);
    byte[] text = value.getBytes(UTF_8);
    return tag(new Tags.Tag(name, 0, name.length, text, 0, text.length));
  }

  /** The same, for ranges of an array that stays as it is until the details are built. */
  public DetailsBuilder tag(byte[] bytes, int keyFrom, int keyTo, int valueFrom, int valueTo) {
    int keyLength = keyTo - keyFrom;
    int valueLength = valueTo - valueFrom;
    boolean isAscii = keyTo <= valueFrom && Ranges.isAscii(bytes, keyFrom, valueTo);
    return isAscii
            || (Ranges.isUtf8(bytes, keyFrom, keyTo) && Ranges.isUtf8(bytes, valueFrom, valueTo))
        ? tag(new Tags.Tag(bytes, keyFrom, keyLength, bytes, valueFrom, valueLength))
        : drop();
  }

  private DetailsBuilder tag(Tags.Tag given) {
    Tags.Tag tag = screen == null ? given : screen.pass(given);
    return tag == null || tags().put(tag) ? this : drop();
  }

  /** Adds the tags of other details. One whose key has another value here gets the prefix. */
  public DetailsBuilder addTags(Details others, String prefix) {
    byte[] prefixBytes = prefix.getBytes(UTF_8);
    for (TagCursor in = others.tagFields(); in.next(); ) {
      Tags.Tag tag = screen == null ? Tags.Tag.at(in) : screen.pass(Tags.Tag.at(in));
      dropped += tag == null || tags().putBeside(tag, prefixBytes) ? 0 : 1;
    }
    return this;
  }

  /** Counts a detail that the caller could not read. */
  public DetailsBuilder drop() {
    dropped++;
    return this;
  }

  /** How many details were dropped or cut. */
  public int dropped() {
    return dropped;
  }

  /** The call with these details, less microseconds that are not those of its milliseconds. */
  public Call attachTo(Call call) {
    dropUnlessNear(Wire.Call.START_AT_US_FIELD_NUMBER, call.startMs());
    dropUnlessNear(Wire.Call.END_AT_US_FIELD_NUMBER, call.endMs());
    return call.withDetails(this);
  }

  public Details build() {
    return writeTo(new ByteWriter(sizeBytes()));
  }

  /** What {@link #writeTo} writes. Each field's number takes two bytes. */
  int sizeBytes() {
    int size = tags == null ? inherited.tagBytes() : tags.sizeBytes();
    for (int slot = 0; slot < SLOTS; slot++) {
      Object value = values[slot];
      if (value instanceof Long) {
        size +=
            2
                + (1 << slot == DetailFields.WIRE_ID
                    ? Long.BYTES
                    : ByteWriter.varLongSize((Long) value));
      } else if (value != null) {
        size += 1 + Call.fieldSize(((byte[]) value).length);
      }
    }
    return size;
  }

  /** Writes them at the start of a buffer that has room. */
  Details writeTo(ByteWriter out) {
    int present = 0;
    for (int slot = 0; slot < SLOTS; slot++) {
      Object value = values[slot];
      int field = (FIRST_NUMBER + slot) << 3;
      present |= value == null ? 0 : 1 << slot;
      if (value != null && 1 << slot == DetailFields.WIRE_ID) {
        out.writeVarLong(field | WIRETYPE_FIXED64).writeFixedLong((Long) value);
      } else if (value instanceof Long) {
        out.writeVarLong(field | WIRETYPE_VARINT).writeVarLong((Long) value);
      } else if (value != null) {
        out.writeVarLong(field | WIRETYPE_LENGTH_DELIMITED).writeBytes((byte[]) value);
      }
    }
    int tagsFrom = out.size();
    if (tags == null) {
      inherited.writeTagsTo(out);
    } else {
      tags.writeTo(out);
    }
    return new Details(out.array(), 0, tagsFrom, out.size(), present);
  }

  private Tags tags() {
    if (tags == null) {
      tags = new Tags();
      for (TagCursor in = inherited.tagFields(); in.next(); ) {
        tags.put(Tags.Tag.at(in));
      }
    }
    return tags;
  }

  private void dropUnlessNear(int number, long timeMs) {
    Object timeUs = values[number - FIRST_NUMBER];
    if (timeUs != null && Math.abs(Math.floorDiv((Long) timeUs, 1_000L) - timeMs) > 1) {
      put(number, null).drop();
    }
  }

  DetailsBuilder text(int number, @Nullable String text) {
    return text == null ? put(number, null) : text(number, text.getBytes(UTF_8));
  }

  /** Takes valid UTF-8, and keeps the array. */
  DetailsBuilder text(int number, byte[] text) {
    if (text.length == 0) {
      return put(number, null);
    } else if (number == Wire.Call.SEEN_AT_FIELD_NUMBER && !isEnd(text)) {
      byte[] plain = new String(text, UTF_8).trim().toLowerCase(Locale.ROOT).getBytes(UTF_8);
      return isEnd(plain) ? put(number, plain) : drop();
    }
    if (number == Wire.Call.STATUS_FIELD_NUMBER && screen != null) {
      return put(number, cut(screen.pass(text), MAX_TEXT_BYTES));
    }
    boolean isOperation = number == Wire.Call.OPERATION_FIELD_NUMBER;
    return put(number, cut(isOperation ? operations.apply(text) : text, MAX_TEXT_BYTES));
  }

  private static boolean isEnd(byte[] text) {
    return Arrays.equals(text, CALLER) || Arrays.equals(text, CALLEE);
  }

  DetailsBuilder clues(int number, int[] clues) {
    if (clues.length == 0) {
      return put(number, null);
    }
    ByteWriter packed = new ByteWriter(3 * clues.length);
    for (int clue : clues) {
      if (clue < 0 || clue > MAX_CLUE || clues.length > MAX_CLUES) {
        return drop();
      }
      packed.writeVarLong(clue);
    }
    return put(number, packed.toByteArray());
  }

  void number(FieldDescriptor field, long value) {
    if (field.getNumber() == Wire.Call.DST_PORT_FIELD_NUMBER) {
      dstPort(value);
    } else if (field.getJavaType() == JavaType.BOOLEAN) {
      put(field.getNumber(), value != 0 ? 1L : 0L);
    } else {
      number(field.getNumber(), value);
    }
  }

  private DetailsBuilder number(int number, long value) {
    return put(number, value == 0 ? null : Long.valueOf(value));
  }

  private DetailsBuilder put(int number, @Nullable Object value) {
    values[number - FIRST_NUMBER] = value;
    return this;
  }

  private byte[] cut(byte[] text, int mostBytes) {
    if (text.length <= mostBytes) {
      return text;
    }
    dropped++;
    return Arrays.copyOf(text, cutLength(text, 0, mostBytes));
  }

  /** Where to cut a longer text, between characters. */
  static int cutLength(byte[] text, int from, int mostBytes) {
    int length = mostBytes;
    while (length > 0 && (text[from + length] & 0xC0) == 0x80) {
      length--;
    }
    return length;
  }
}
