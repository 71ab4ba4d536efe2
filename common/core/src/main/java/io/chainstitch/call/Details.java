package io.chainstitch.call;

import static com.google.protobuf.WireFormat.WIRETYPE_LENGTH_DELIMITED;
import static com.google.protobuf.WireFormat.WIRETYPE_VARINT;

import com.google.common.base.Utf8;
import com.google.common.collect.ImmutableList;
import com.google.protobuf.Descriptors.FieldDescriptor;
import com.google.protobuf.InvalidProtocolBufferException;
import com.google.protobuf.Message;
import io.chainstitch.bytes.ByteReader;
import io.chainstitch.bytes.ByteWriter;
import io.chainstitch.bytes.MalformedBytesException;
import io.chainstitch.proto.Wire;
import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * What a call carries beyond its six fields: the fields of {@code Call} from 101 up.
 *
 * <p>They stay in protobuf form, in order of number but with the tags last. Whatever the {@code
 * .proto} declares travels with the call; only code that looks at a detail needs an accessor here.
 * An absent text is empty.
 */
public final class Details {
  public static final Details NONE = new Details(new byte[0], 0, 0, 0);
  public static final String CALLER = "caller";
  public static final String CALLEE = "callee";

  static final int FIRST_NUMBER = Wire.Call.OPERATION_FIELD_NUMBER;
  static final int TAGS_TAG = Wire.Call.TAGS_FIELD_NUMBER << 3 | WIRETYPE_LENGTH_DELIMITED;
  static final int KEY_TAG = 0x0A;
  static final int VALUE_TAG = 0x12;

  /** Every detail's name in JSON, with its punctuation and a number at its longest. */
  private static final int JSON_FRAME_BYTES = 400;

  private final byte[] bytes;
  private final int from;
  private final int tagsFrom;
  private final int to;

  Details(byte[] bytes, int from, int tagsFrom, int to) {
    this.bytes = bytes;
    this.from = from;
    this.tagsFrom = tagsFrom;
    this.to = to;
  }

  public static DetailsBuilder builder() {
    return new DetailsBuilder();
  }

  /** The details as the {@code .proto} declares them. */
  public static ImmutableList<FieldDescriptor> fields() {
    return DetailsBuilder.FIELDS;
  }

  /** The details of a call, a result or a hop that Chainstitch wrote. */
  public static Details of(Message message) {
    return builder().addAll(message).build();
  }

  /** Reads the details that stand before a call's id, if any do. */
  static Details read(ByteReader in) {
    return in.atLongNumber() ? readPresent(in) : NONE;
  }

  private static Details readPresent(ByteReader in) {
    int from = in.position();
    int tagsFrom = from;
    while (in.atLongNumber()) {
      boolean pastTags = in.position() > tagsFrom;
      int tag = in.readVarInt();
      if (tag >>> 3 < FIRST_NUMBER || (pastTags && tag != TAGS_TAG)) {
        throw new MalformedBytesException(
            "field " + (tag >>> 3) + " of a call is not in its place");
      }
      skipValue(tag, in);
      tagsFrom = tag == TAGS_TAG ? tagsFrom : in.position();
      in.skipAll(TAGS_TAG);
    }
    return new Details(in.array(), from, tagsFrom, in.position());
  }

  public DetailsBuilder toBuilder() {
    return new DetailsBuilder(this);
  }

  /** Adds them to a {@code Call}, a {@code LinkedCall} or a {@code Hop}, and returns it. */
  public <B extends Message.Builder> B copyTo(B message) {
    try {
      if (!isEmpty()) {
        message.mergeFrom(bytes, from, to - from);
      }
      return message;
    } catch (InvalidProtocolBufferException e) {
      throw new MalformedBytesException(String.valueOf(e.getMessage()));
    }
  }

  public boolean isEmpty() {
    return from == to;
  }

  public String operation() {
    return text(Wire.Call.OPERATION_FIELD_NUMBER);
  }

  public String status() {
    return text(Wire.Call.STATUS_FIELD_NUMBER);
  }

  /** Whether the source said if the call failed, one way or the other. */
  public boolean hasError() {
    return find(Wire.Call.ERROR_FIELD_NUMBER << 3 | WIRETYPE_VARINT) != null;
  }

  public boolean error() {
    return number(Wire.Call.ERROR_FIELD_NUMBER) != 0;
  }

  public String srcService() {
    return text(Wire.Call.SRC_SERVICE_FIELD_NUMBER);
  }

  public String dstService() {
    return text(Wire.Call.DST_SERVICE_FIELD_NUMBER);
  }

  public boolean hasMicros() {
    return startUs() != 0 && endUs() != 0;
  }

  public long startUs() {
    return number(Wire.Call.START_AT_US_FIELD_NUMBER);
  }

  public long endUs() {
    return number(Wire.Call.END_AT_US_FIELD_NUMBER);
  }

  public String traceId() {
    return text(Wire.Call.TRACE_ID_FIELD_NUMBER);
  }

  /** {@link #CALLER}, {@link #CALLEE} or empty. */
  public String seenAt() {
    return text(Wire.Call.SEEN_AT_FIELD_NUMBER);
  }

  public boolean hasCalleeMicros() {
    return calleeStartUs() != 0 && calleeEndUs() != 0;
  }

  public long calleeStartUs() {
    return number(Wire.Call.CALLEE_START_AT_US_FIELD_NUMBER);
  }

  public long calleeEndUs() {
    return number(Wire.Call.CALLEE_END_AT_US_FIELD_NUMBER);
  }

  public boolean hasTags() {
    return tagsFrom < to;
  }

  /** The tags in the order that they were given, decoded anew each time. */
  public Map<String, String> tags() {
    Map<String, String> tags = new LinkedHashMap<>();
    for (ByteReader in = new ByteReader(bytes, tagsFrom, to); in.hasMore(); ) {
      in.readVarInt();
      ByteReader entry = in.readSection();
      String key = entry.skipIf(KEY_TAG) ? entry.readString() : "";
      tags.put(key, entry.skipIf(VALUE_TAG) ? entry.readString() : "");
    }
    return tags;
  }

  /** At most the bytes that they add to a JSON object. */
  public int mostJsonBytes() {
    int size = isEmpty() ? 0 : JSON_FRAME_BYTES;
    for (int at = from; at < to; at++) {
      byte unit = bytes[at];
      size += unit >= ' ' && unit <= '~' && unit != '"' && unit != '\\' ? 1 : "\\u0000".length();
    }
    return size;
  }

  boolean namesHosts() {
    return !isEmpty() && !(srcHost().isEmpty() && dstHost().isEmpty());
  }

  String srcHost() {
    return text(Wire.Call.SRC_HOST_FIELD_NUMBER);
  }

  String dstHost() {
    return text(Wire.Call.DST_HOST_FIELD_NUMBER);
  }

  Details withoutTags() {
    return new Details(bytes, from, tagsFrom, tagsFrom);
  }

  int sizeBytes() {
    return to - from;
  }

  void writeTo(ByteWriter out) {
    out.writeRaw(bytes, from, to - from);
  }

  void writeTagsTo(ByteWriter out) {
    out.writeRaw(bytes, tagsFrom, to - tagsFrom);
  }

  ByteReader singleFields() {
    return new ByteReader(bytes, from, tagsFrom);
  }

  ByteReader tagFields() {
    return new ByteReader(bytes, tagsFrom, to);
  }

  boolean timesDifferFrom(Details that) {
    return hasMicros() && that.hasMicros() && compareTimes(that) != 0;
  }

  /**
   * Orders calls whose six fields are the same. One with no microseconds repeats every one that has
   * them, so it comes last. The tags decide last, so that both sides of a call keep the same one.
   */
  int compareInList(Details that) {
    int order = Boolean.compare(that.hasMicros(), hasMicros());
    order = order != 0 || !hasMicros() ? order : compareTimes(that);
    order = order != 0 ? order : longerFirst(from, tagsFrom, that, that.from, that.tagsFrom);
    return order != 0 ? order : longerFirst(tagsFrom, to, that, that.tagsFrom, that.to);
  }

  boolean hasValidText() {
    for (ByteReader in = new ByteReader(bytes, from, to); in.hasMore(); ) {
      int tag = in.readVarInt();
      if ((tag & 7) == WIRETYPE_VARINT) {
        in.readVarLong();
        continue;
      }
      int length = in.skipBytes();
      int first = in.position() - length;
      if (!(tag == TAGS_TAG
          ? isTag(first, in.position())
          : Utf8.isWellFormed(bytes, first, length))) {
        return false;
      }
    }
    return true;
  }

  private boolean isTag(int first, int last) {
    ByteReader entry = new ByteReader(bytes, first, last);
    while (entry.skipIf(KEY_TAG) || entry.skipIf(VALUE_TAG)) {
      entry.skipBytes();
    }
    return !entry.hasMore() && ByteReader.areTextFields(bytes, first, last);
  }

  private int compareTimes(Details that) {
    int byStart = Long.compare(startUs(), that.startUs());
    return byStart != 0 ? byStart : Long.compare(endUs(), that.endUs());
  }

  private int longerFirst(int first, int last, Details that, int thatFirst, int thatLast) {
    int bySize = (thatLast - thatFirst) - (last - first);
    return bySize != 0
        ? bySize
        : ByteReader.compare(bytes, first, last, that.bytes, thatFirst, thatLast);
  }

  private String text(int number) {
    ByteReader in = find(number << 3 | WIRETYPE_LENGTH_DELIMITED);
    return in == null ? "" : in.readString();
  }

  private long number(int number) {
    ByteReader in = find(number << 3 | WIRETYPE_VARINT);
    return in == null ? 0 : in.readVarLong();
  }

  private @Nullable ByteReader find(int wanted) {
    if (from == tagsFrom) {
      return null;
    }
    for (ByteReader in = new ByteReader(bytes, from, tagsFrom); in.hasMore(); ) {
      int tag = in.readVarInt();
      if (tag == wanted) {
        return in;
      }
      skipValue(tag, in);
    }
    return null;
  }

  private static void skipValue(int tag, ByteReader in) {
    if ((tag & 7) == WIRETYPE_VARINT) {
      in.readVarLong();
    } else if ((tag & 7) == WIRETYPE_LENGTH_DELIMITED) {
      in.skipBytes();
    } else {
      throw new MalformedBytesException("a detail is neither a text nor a whole number");
    }
  }
}
