package io.chainstitch.formats.calls;

import static io.chainstitch.formats.protobuf.Framing.MAX_RECORD_BYTES;

import io.chainstitch.call.InvalidCallException;
import io.chainstitch.formats.Input;
import io.chainstitch.formats.Outcomes;
import io.chainstitch.formats.protobuf.Fields;
import io.chainstitch.formats.protobuf.Framing;
import io.chainstitch.proto.Wire;
import java.io.IOException;
import org.jspecify.annotations.Nullable;

/** Finds the calls in protobuf, which says nothing of how it was packed, by their addresses. */
final class ProtobufBatches {
  private static final int ID = Wire.Call.ID_FIELD_NUMBER;
  private static final int SRC = Wire.Call.SRC_IP_FIELD_NUMBER;
  private static final int DST = Wire.Call.DST_IP_FIELD_NUMBER;
  private static final int SRC_TAG = 0x12;
  private static final int DST_TAG = 0x1A;
  private static final long ADDRESS_TAGS = 1L << SRC_TAG | 1L << DST_TAG;

  private final ProtobufCalls calls;
  private final Outcomes outcomes;

  ProtobufBatches(ProtobufCalls calls, Outcomes outcomes) {
    this.calls = calls;
    this.outcomes = outcomes;
  }

  /** False, with nothing read, if no call shows. */
  boolean readIfCalls(Input input) throws IOException {
    boolean isBare = startsWithCall(input);
    Framing framing = isBare ? null : framingOf(input);
    if (framing != null) {
      framing.read(input, outcomes, calls);
      return true;
    }
    // In Confluent's frame, protobuf starts with a small count, and JSON with text.
    boolean isFramed = input.startsWithConfluentFrame();
    isBare = isFramed ? input.peek(Input.CONFLUENT_HEADER_BYTES) < '\t' : isBare || isCall(input);
    if (isBare) {
      readToSayWhyNot(input);
    }
    return isBare;
  }

  /** Reads it as calls with nothing between them, whatever it is. */
  void readToSayWhyNot(Input input) throws IOException {
    if (input.peek(0) == 0) {
      Framing.skipConfluentFrame(input);
      if (input.has(1) && input.peek(0) != Framing.FIELD_ONE && !isCall(input)) {
        throw new IOException(ProtobufCalls.UNPARSABLE + " in Confluent's frame; Avro is not read");
      }
    }
    Framing.readBare(input, ProtobufBatches::lengthOfCall, outcomes, calls);
  }

  private static @Nullable Framing framingOf(Input input) throws IOException {
    return Framing.REPEATED.fits(input, MAX_RECORD_BYTES, ADDRESS_TAGS)
        ? Framing.REPEATED
        : Framing.of(input, MAX_RECORD_BYTES, ADDRESS_TAGS);
  }

  /** Chainstitch itself writes details first, and a detail's tag would also pass for a length. */
  private static boolean startsWithCall(Input input) throws IOException {
    Fields fields = new Fields(input, 0);
    int tag = fields.next();
    while (tag >>> 3 > 100 && tag >>> 3 < 128) {
      tag = fields.next();
    }
    return tag == Framing.FIELD_ONE && fields.next() == SRC_TAG && fields.next() == DST_TAG;
  }

  /** Whether both addresses come, in any order. */
  private static boolean isCall(Input input) throws IOException {
    Fields fields = new Fields(input, 0);
    long seen = 0;
    for (int tag = 1; tag != 0 && seen != ADDRESS_TAGS; ) {
      tag = fields.next();
      seen |= tag == SRC_TAG || tag == DST_TAG ? 1L << tag : 0;
    }
    return seen == ADDRESS_TAGS;
  }

  /** A call ends where its id or an address comes again. */
  private static int lengthOfCall(Input input) throws IOException, InvalidCallException {
    Fields fields = new Fields(input, 0);
    int seen = 0;
    boolean detailsLead = false;
    int afterSix = 0;
    for (int at = 0; ; at = fields.at()) {
      boolean idIsNext = input.peek(at) == Framing.FIELD_ONE;
      int number = fields.next() >>> 3;
      // What was cut short may still show that the call before it is whole.
      boolean followsCall = idIsNext && (seen & (1 << ID)) != 0 && seen != 1 << ID;
      number = fields.isBroken() && followsCall ? ID : number;
      if (number == 0 && fields.isBroken()) {
        throw new InvalidCallException(ProtobufCalls.UNPARSABLE);
      }
      if (number == 0) {
        return at;
      }
      if (number <= DST && startsAnother(number, seen, input.peek(fields.at()))) {
        return detailsLead ? afterSix : at;
      }
      if (number <= Wire.Call.END_AT_MS_FIELD_NUMBER) {
        seen |= 1 << number;
        afterSix = fields.at();
      } else {
        detailsLead |= seen == 0;
      }
    }
  }

  private static boolean startsAnother(int number, int seen, int nextTag) {
    if ((seen & (1 << number)) != 0) {
      return seen != 1 << number;
    }
    // An id after the addresses is this call's, unless more addresses follow it.
    return number == ID && (seen & (1 << SRC)) != 0 && nextTag == SRC_TAG;
  }
}
