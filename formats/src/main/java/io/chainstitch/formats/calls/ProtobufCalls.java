package io.chainstitch.formats.calls;

import static com.google.protobuf.WireFormat.WIRETYPE_FIXED32;
import static com.google.protobuf.WireFormat.WIRETYPE_FIXED64;
import static com.google.protobuf.WireFormat.WIRETYPE_LENGTH_DELIMITED;
import static com.google.protobuf.WireFormat.WIRETYPE_VARINT;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.concurrent.TimeUnit.MILLISECONDS;

import com.google.common.base.Utf8;
import com.google.protobuf.CodedInputStream;
import io.chainstitch.call.DetailsInput;
import io.chainstitch.call.InvalidCallException;
import io.chainstitch.call.Values;
import io.chainstitch.formats.CallBuilder;
import io.chainstitch.formats.Exact;
import io.chainstitch.formats.protobuf.Framing;
import io.chainstitch.proto.Wire;
import java.io.IOException;
import org.jspecify.annotations.Nullable;

/** Reads one {@code Call}. By hand, because the generated parser hides a wrong type as a zero. */
final class ProtobufCalls implements Framing.Handler {
  static final String UNPARSABLE = "unparsable: not JSON, and not a protobuf Call";

  private static final int TEXT = WIRETYPE_LENGTH_DELIMITED;
  private static final int NUMBER = WIRETYPE_VARINT;
  private static final Exact ZERO = Exact.of(0, MILLISECONDS);

  /** A call that gives only an end has no length if that end is a date, from 1973 on. */
  private static final Exact SURELY_A_DATE = Exact.of(100_000_000_000L, MILLISECONDS);

  private static final String USE_A_MAPPING = "; to read a schema of your own, write a mapping";

  private final CallRow row;
  private final CallBuilder call;
  private String src = "";
  private String dst = "";
  private @Nullable Exact start;
  private @Nullable Exact latency;
  private @Nullable Exact end;
  private long startUs;
  private long endUs;

  ProtobufCalls(CallRow row, CallBuilder call) {
    this.row = row;
    this.call = call;
  }

  /** Whether a field has one of the six numbers, with the type that a call gives it. */
  static boolean isOneOfSix(int tag) {
    int number = tag >>> 3;
    return number <= Wire.Call.END_AT_MS_FIELD_NUMBER
        && (tag & 7) == (number <= Wire.Call.DST_IP_FIELD_NUMBER ? TEXT : NUMBER);
  }

  @Override
  public void read(long number, byte[] bytes, int from, int length) throws InvalidCallException {
    row.begin(number);
    // The schema has an id, so one that is left out is empty.
    call.id("");
    src = "";
    dst = "";
    start = null;
    latency = null;
    end = null;
    startUs = 0;
    endUs = 0;
    CodedInputStream in = CodedInputStream.newInstance(bytes, from, length);
    // A field with a wrong type matters only if it is the one place where its value could be.
    int mistyped = 0;
    int seen = 0;
    try {
      for (int tag = in.readTag(); tag != 0; tag = in.readTag()) {
        if (isOneOfSix(tag)) {
          seen |= 1 << (tag >>> 3);
        } else if (tag >>> 3 <= Wire.Call.END_AT_MS_FIELD_NUMBER && mistyped == 0) {
          mistyped = tag;
        }
        readField(tag, in);
      }
    } catch (IOException e) {
      throw new InvalidCallException(UNPARSABLE);
    }
    boolean timesAreKnown = start != null && (latency != null || end != null);
    boolean isSpareTime = mistyped >>> 3 > Wire.Call.START_AT_MS_FIELD_NUMBER && timesAreKnown;
    if (mistyped != 0 && (seen & (1 << (mistyped >>> 3))) == 0 && !isSpareTime) {
      throw wrongType(mistyped);
    }
    fillInZeros();
    row.setTimes(start, latency, end, startUs, endUs);
    call.untrimmed(src, dst).dropUnsetZeros().emit();
  }

  private void readField(int tag, CodedInputStream in) throws IOException, InvalidCallException {
    switch (tag) {
      case Wire.Call.ID_FIELD_NUMBER << 3 | TEXT:
        call.id(text("id", in.readByteArray()));
        break;
      case Wire.Call.SRC_IP_FIELD_NUMBER << 3 | TEXT:
        src = address("src_ip", in.readByteArray());
        break;
      case Wire.Call.DST_IP_FIELD_NUMBER << 3 | TEXT:
        dst = address("dst_ip", in.readByteArray());
        break;
      case Wire.Call.START_AT_MS_FIELD_NUMBER << 3 | NUMBER:
        start = Exact.of(in.readInt64(), MILLISECONDS);
        break;
      case Wire.Call.LATENCY_MSEC_FIELD_NUMBER << 3 | NUMBER:
        latency = Exact.of(in.readInt64(), MILLISECONDS);
        break;
      case Wire.Call.END_AT_MS_FIELD_NUMBER << 3 | NUMBER:
        end = Exact.of(in.readInt64(), MILLISECONDS);
        break;
      case Wire.Call.START_AT_US_FIELD_NUMBER << 3 | NUMBER:
        startUs = in.readInt64();
        break;
      case Wire.Call.END_AT_US_FIELD_NUMBER << 3 | NUMBER:
        endUs = in.readInt64();
        break;
      case Wire.Call.VALUES_FIELD_NUMBER << 3 | TEXT:
        byte[] value = in.readByteArray();
        call.values().add(Values.NAMED, value, 0, value.length);
        break;
      default:
        if (!DetailsInput.readField(call.details(), tag, in) && !in.skipField(tag)) {
          throw new IOException("a group ends that never began");
        }
    }
  }

  /** Protobuf leaves a zero out, so a time that is missing may be one. */
  private void fillInZeros() {
    if (start == null && startUs == 0 && endUs == 0) {
      boolean endsOnADate = end != null && !end.isBefore(SURELY_A_DATE);
      start = endsOnADate || (end != null && latency != null) ? null : ZERO;
    }
    boolean hasStart = start != null || startUs != 0;
    boolean hasEnd = end != null || endUs != 0;
    // A call of no length may also end 1 ms before it starts.
    boolean endsEarly = start != null && end != null && start.minus(end).floorMs() == 1;
    if (latency == null && (!hasStart || !hasEnd || endsEarly)) {
      latency = ZERO;
    }
  }

  private static String text(String name, byte[] bytes) throws InvalidCallException {
    if (!Utf8.isWellFormed(bytes)) {
      throw new InvalidCallException(name + " is not valid UTF-8");
    }
    return new String(bytes, UTF_8);
  }

  private static String address(String name, byte[] bytes) throws InvalidCallException {
    if (bytes.length == 4 || bytes.length == 16) {
      boolean isRaw = !Utf8.isWellFormed(bytes);
      for (byte unit : bytes) {
        isRaw |= unit == 0 || (bytes.length == 4 && unit > 0 && unit < ' ');
      }
      if (isRaw) {
        throw new InvalidCallException(
            name
                + " holds the "
                + bytes.length
                + " raw bytes of an address, but must be UTF-8 text like 10.0.0.2"
                + USE_A_MAPPING);
      }
    }
    return text(name, bytes);
  }

  private static InvalidCallException wrongType(int tag) {
    int number = tag >>> 3;
    int type = tag & 7;
    String found = type == NUMBER ? "an integer" : "a string or a message";
    found = type == WIRETYPE_FIXED64 ? "a double or a fixed64" : found;
    found = type == WIRETYPE_FIXED32 ? "a float or a fixed32" : found;
    return new InvalidCallException(
        Field.nameOf(number - 1)
            + " (field "
            + number
            + ") has the wrong wire type: it is "
            + found
            + ", but must be "
            + (number <= Wire.Call.DST_IP_FIELD_NUMBER ? "a string" : "an int64")
            + USE_A_MAPPING);
  }
}
