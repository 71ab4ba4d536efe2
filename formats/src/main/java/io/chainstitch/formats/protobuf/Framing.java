package io.chainstitch.formats.protobuf;

import io.chainstitch.call.InvalidCallException;
import io.chainstitch.formats.Input;
import io.chainstitch.formats.Outcomes;
import java.io.IOException;
import org.jspecify.annotations.Nullable;

/** How protobuf messages that follow one another are parted. */
public enum Framing {
  /** Each behind its length as a varint, as {@code writeDelimitedTo} writes. */
  DELIMITED(0, true),
  /** Each behind its length in four bytes, big-endian. */
  LENGTH_32(4, false),
  /** The same, little-endian. */
  LENGTH_32_LE(4, false),
  /** Each behind its length in two bytes, big-endian. */
  LENGTH_16(2, false),
  /** As in gRPC: a zero, and then the length in four bytes. */
  GRPC(5, false),
  /** As the elements of field 1 of one outer message. */
  REPEATED(1, true);

  /** The longest message in a file. */
  public static final int MAX_RECORD_BYTES = 1 << 20;

  /** The tag of field 1, where that has a length. */
  public static final int FIELD_ONE = 0x0A;

  /** The first messages may be bad ones, or empty. */
  private static final int TRIED_RECORDS = 4;

  /** Finds the length of the bare message that starts the window, or says why it has none. */
  public interface Splitter {
    int lengthOfFirst(Input input) throws IOException, InvalidCallException;
  }

  /** Makes calls of one message. An {@link InvalidCallException} rejects it. */
  public interface Handler {
    void read(long number, byte[] bytes, int from, int length) throws InvalidCallException;
  }

  private final int fixedBytes;
  private final boolean hasVarint;

  Framing(int fixedBytes, boolean hasVarint) {
    this.fixedBytes = fixedBytes;
    this.hasVarint = hasVarint;
  }

  /**
   * Tells the length that stands before each message: a varint, four bytes or gRPC's five. Null if
   * there is none.
   *
   * @param tags a bit for each tag that a good message has
   */
  public static @Nullable Framing of(Input input, int maxBytes, long tags) throws IOException {
    int first = input.peek(0);
    if (first != 0 && first != FIELD_ONE && DELIMITED.fits(input, maxBytes, tags)) {
      return DELIMITED;
    }
    if (first == 0 && GRPC.fits(input, maxBytes, tags)) {
      return GRPC;
    }
    return LENGTH_32.fits(input, maxBytes, tags) ? LENGTH_32 : null;
  }

  /** Reads messages with nothing between them, which may stand in Confluent's frame. */
  public static void readBare(Input input, Splitter splitter, Outcomes outcomes, Handler handler)
      throws IOException {
    if (input.peek(0) == 0) {
      skipConfluentFrame(input);
    }
    long number = 1;
    try {
      do {
        take(input, splitter.lengthOfFirst(input), number, outcomes, handler);
        number++;
      } while (input.has(1));
    } catch (InvalidCallException e) {
      outcomes.reject(number, e.reason(), input.copy(MAX_RECORD_BYTES));
    }
  }

  /** Steps over Confluent's frame: a zero, a schema id, and the message's path in its schema. */
  public static void skipConfluentFrame(Input input) throws IOException {
    Fields frame = new Fields(input, Input.CONFLUENT_HEADER_BYTES);
    long zigZagSteps = frame.varint();
    for (long left = zigZagSteps >> 1; left > 0 && !frame.isBroken(); left--) {
      frame.varint();
    }
    if (frame.isBroken()) {
      throw new IOException("unparsable: it starts with a zero, but not with Confluent's frame");
    }
    input.skip(frame.at());
  }

  /** Gives the handler a message that starts the window, and steps over it. */
  public static void take(
      Input input, int length, long number, Outcomes outcomes, Handler handler) {
    try {
      handler.read(number, input.array(), input.position(), length);
    } catch (InvalidCallException e) {
      outcomes.reject(number, e.reason(), input.copy(length));
    }
    input.skip(length);
  }

  /** Reads to the end. A broken length ends it, since nothing shows where the next one is. */
  public void read(Input input, Outcomes outcomes, Handler handler) throws IOException {
    read(input, MAX_RECORD_BYTES, outcomes, handler);
  }

  /** The same, for a format whose records may be so long. */
  public void read(Input input, int maxBytes, Outcomes outcomes, Handler handler)
      throws IOException {
    for (long number = 1; input.has(1); number++) {
      Fields fields = new Fields(input, 0);
      long length = readLength(fields);
      String problem = null;
      if (length < 0 || length > maxBytes) {
        problem = "a record's length is broken, or over the limit of " + maxBytes + " bytes";
      } else if (!input.has(fields.at() + (int) length)) {
        problem = "the last record was cut short";
      }
      if (problem != null) {
        String reason = "unparsable: " + problem + "; nothing from there on was read";
        outcomes.reject(number, reason, input.copy(MAX_RECORD_BYTES));
        return;
      }
      input.skip(fields.at());
      take(input, (int) length, number, outcomes, handler);
    }
  }

  /** Whether one of the first frames holds whole fields, and all these tags among them. */
  public boolean fits(Input input, int maxBytes, long tags) throws IOException {
    for (int tried = 0, end = 0; tried < TRIED_RECORDS; tried++) {
      Fields fields = new Fields(input, end, maxBytes);
      long length = readLength(fields);
      if (length < 0 || length > maxBytes - end) {
        return false;
      }
      end = fields.at() + (int) length;
      long missing = tags;
      for (int tag = 1; tag != 0 && fields.at() < end; ) {
        tag = fields.next();
        missing &= tag >>> 6 == 0 ? ~(1L << tag) : -1;
      }
      if (missing == 0 && fields.at() == end && !fields.isBroken()) {
        return true;
      }
    }
    return false;
  }

  /** Reads what stands before a message; negative if that is not this framing. */
  private long readLength(Fields fields) throws IOException {
    long fixed = 0;
    for (int i = 0; i < fixedBytes; i++) {
      fixed = fixed << Byte.SIZE | fields.nextByte();
    }
    fixed = this == LENGTH_32_LE ? Integer.reverseBytes((int) fixed) : fixed;
    long length = hasVarint ? fields.varint() : fixed;
    return fields.isBroken() || (this == REPEATED && fixed != FIELD_ONE) ? -1 : length;
  }
}
