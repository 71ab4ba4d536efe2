package io.chainstitch.call;

import static com.google.protobuf.WireFormat.WIRETYPE_LENGTH_DELIMITED;
import static com.google.protobuf.WireFormat.WIRETYPE_VARINT;
import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.collect.ImmutableList;
import com.google.protobuf.Descriptors.FieldDescriptor;
import com.google.protobuf.InvalidProtocolBufferException;
import com.google.protobuf.Message;
import com.google.protobuf.WireFormat;
import io.chainstitch.bytes.ByteReader;
import io.chainstitch.bytes.ByteWriter;
import io.chainstitch.bytes.MalformedBytesException;
import io.chainstitch.proto.Wire;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * What a call carries beyond its six fields: the fields of {@code Call} from 101 up.
 *
 * <p>They stay in protobuf form, in order of number but with the tags last. Whatever the {@code
 * .proto} declares travels with the call; only code that looks at a detail needs an accessor here.
 * An absent text is empty.
 */
public final class Details {
  public static final Details NONE = new Details(new byte[0], 0, 0, 0, 0);
  public static final String CALLER = "caller";
  public static final String CALLEE = "callee";

  static final int TAGS_TAG = Wire.Call.TAGS_FIELD_NUMBER << 3 | WIRETYPE_LENGTH_DELIMITED;
  static final int KEY_TAG = 0x0A;
  static final int VALUE_TAG = 0x12;

  /** Every detail's name in JSON, with its punctuation and a number at its longest. */
  private static final int JSON_FRAME_BYTES = 490;

  private static final int[] NO_CLUES = {};

  private final byte[] bytes;
  private final int from;
  private final int tagsFrom;
  private final int to;

  /** The {@link DetailFields} that are there, tags aside. */
  private final int present;

  Details(byte[] bytes, int from, int tagsFrom, int to, int present) {
    this.present = present;
    this.bytes = bytes;
    this.from = from;
    this.tagsFrom = tagsFrom;
    this.to = to;
  }

  public static DetailsBuilder builder() {
    return new DetailsBuilder();
  }

  /** For input. Every tag and every operation passes these, however it is given. */
  public static DetailsBuilder builder(TagScreen tags, UnaryOperator<byte[]> operations) {
    return new DetailsBuilder(tags, operations);
  }

  /** The details that a result may have, as the {@code .proto} declares them. */
  public static ImmutableList<FieldDescriptor> fields() {
    return DetailFields.SHOWN;
  }

  /** Whether a field of {@code Call} or {@code LinkedCall} is one that no output may have. */
  public static boolean isEvidence(FieldDescriptor field) {
    return DetailFields.isIn(DetailFields.EVIDENCE, field.getNumber());
  }

  /** The details of a call, a result or a hop that Chainstitch wrote. */
  public static Details of(Message message) {
    return DetailsInput.of(message).build();
  }

  /** Reads the details that stand before a call's id, if any do. */
  static Details read(ByteReader in) {
    return in.atLongNumber() ? readPresent(in) : NONE;
  }

  private static Details readPresent(ByteReader in) {
    int from = in.position();
    int tagsFrom = from;
    int present = 0;
    while (in.atLongNumber()) {
      boolean pastTags = in.position() > tagsFrom;
      int tag = in.readVarInt();
      if (tag >>> 3 < DetailFields.FIRST_NUMBER
          || (tag & 7) == WireFormat.WIRETYPE_FIXED32
          || (pastTags && tag != TAGS_TAG)) {
        throw new MalformedBytesException(
            "field " + (tag >>> 3) + " of a call is not in its place");
      }
      in.skipValue(tag);
      present |= DetailFields.bit(tag >>> 3);
      tagsFrom = tag == TAGS_TAG ? tagsFrom : in.position();
      in.skipAll(TAGS_TAG);
    }
    return new Details(in.array(), from, tagsFrom, in.position(), present & ~DetailFields.TAGS);
  }

  public DetailsBuilder toBuilder() {
    return new DetailsBuilder(this);
  }

  /** Adds all but the evidence to a {@code Call}, a {@code LinkedCall} or a {@code Hop}. */
  public <B extends Message.Builder> B copyTo(B message) {
    Details shown = without(DetailFields.EVIDENCE);
    try {
      if (!shown.isEmpty()) {
        message.mergeFrom(shown.bytes, shown.from, shown.sizeBytes());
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
    return DetailFields.isIn(present, Wire.Call.ERROR_FIELD_NUMBER);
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

  /** Whether the trace id is one that a proxy may have made up, so that it forbids nothing. */
  public boolean traceIdIsRequestId() {
    return number(Wire.Call.TRACE_ID_IS_REQUEST_ID_FIELD_NUMBER) != 0;
  }

  public String protocol() {
    return text(Wire.Call.PROTOCOL_FIELD_NUMBER);
  }

  /** Zero if it is not known. */
  public int dstPort() {
    return (int) number(Wire.Call.DST_PORT_FIELD_NUMBER);
  }

  public String connection() {
    return text(Wire.Call.CONNECTION_FIELD_NUMBER);
  }

  /** The name that a client of TLS asks for is only the best that a capture knows. */
  public boolean yieldsDstService() {
    return dstService().isEmpty() || protocol().equals("tls");
  }

  public boolean hasWireId() {
    return has(DetailFields.WIRE_ID);
  }

  public long wireId() {
    ByteReader in = find(Wire.Call.WIRE_ID_FIELD_NUMBER << 3 | WireFormat.WIRETYPE_FIXED64);
    return in == null ? 0 : in.readFixedLong();
  }

  public boolean hasClues() {
    return has(DetailFields.CLUES);
  }

  /** Of the request, in the order in which they were picked, decoded anew each time. */
  public int[] clues() {
    return numbers(Wire.Call.CLUES_FIELD_NUMBER);
  }

  public int[] replyClues() {
    return numbers(Wire.Call.REPLY_CLUES_FIELD_NUMBER);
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
    for (TagCursor in = tagFields(); in.next(); ) {
      tags.put(
          new String(bytes, in.keyFrom(), in.keyTo() - in.keyFrom(), UTF_8),
          new String(bytes, in.valueFrom(), in.valueTo() - in.valueFrom(), UTF_8));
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
    return has(DetailFields.HOSTS);
  }

  String srcHost() {
    return text(Wire.Call.SRC_HOST_FIELD_NUMBER);
  }

  String dstHost() {
    return text(Wire.Call.DST_HOST_FIELD_NUMBER);
  }

  boolean has(int anyOf) {
    return (present & anyOf) != 0 || ((anyOf & DetailFields.TAGS) != 0 && hasTags());
  }

  /** These details themselves, if they have none of that set of {@link DetailFields}. */
  Details without(int fields) {
    if (!has(fields)) {
      return this;
    }
    return copyWithout(fields, new ByteWriter(to - from));
  }

  /** Copies them to the start of a buffer that has room, and returns the copy. */
  Details copyWithout(int fields, ByteWriter out) {
    int keptFrom = from;
    ByteReader in = singleFields();
    for (int left = present & fields; left != 0 && in.hasMore(); ) {
      int first = in.position();
      int tag = in.readVarInt();
      in.skipValue(tag);
      if (DetailFields.isIn(fields, tag >>> 3)) {
        out.writeRaw(bytes, keptFrom, first - keptFrom);
        keptFrom = in.position();
        left &= ~DetailFields.bit(tag >>> 3);
      }
    }
    int singleBytes = out.size() + tagsFrom - keptFrom;
    out.writeRaw(bytes, keptFrom, ((fields & DetailFields.TAGS) != 0 ? tagsFrom : to) - keptFrom);
    return new Details(out.array(), 0, singleBytes, out.size(), present & ~fields);
  }

  int[] numbers(int number) {
    ByteReader in = find(number << 3 | WIRETYPE_LENGTH_DELIMITED);
    if (in == null) {
      return NO_CLUES;
    }
    ByteReader packed = in.readSection();
    int[] numbers = new int[in.position() - packed.position()];
    int count = 0;
    while (packed.hasMore()) {
      numbers[count++] = packed.readVarInt();
    }
    return Arrays.copyOf(numbers, count);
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

  int tagBytes() {
    return to - tagsFrom;
  }

  TagCursor tagFields() {
    return new TagCursor(bytes, tagsFrom, to);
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
    return DetailFields.areValid(bytes, from, tagsFrom) && tagFields().isRestPlain();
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
    if (!DetailFields.isIn(present, wanted >>> 3)) {
      return null;
    }
    for (ByteReader in = new ByteReader(bytes, from, tagsFrom); in.hasMore(); ) {
      int tag = in.readVarInt();
      if (tag == wanted) {
        return in;
      }
      in.skipValue(tag);
    }
    return null;
  }
}
