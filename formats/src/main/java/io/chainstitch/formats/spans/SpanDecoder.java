package io.chainstitch.formats.spans;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.google.common.collect.ImmutableSet;
import io.chainstitch.bytes.MalformedBytesException;
import io.chainstitch.call.InvalidCallException;
import io.chainstitch.formats.CallBuilder;
import io.chainstitch.formats.Format;
import io.chainstitch.formats.Input;
import io.chainstitch.formats.Outcomes;
import io.chainstitch.formats.json.JsonRecord;
import io.chainstitch.formats.json.JsonRecords;
import io.chainstitch.formats.protobuf.Fields;
import io.chainstitch.formats.protobuf.Framing;
import io.chainstitch.join.Span;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;

/** Finds a tracer's records in JSON or protobuf. A bad span costs only itself. */
public abstract class SpanDecoder implements Format.Decoder {
  /** The longest record, in bytes of protobuf or characters of JSON. */
  public static final int MAX_RECORD_SIZE = 32 << 20;

  /** Every tracer's outermost message starts with field 1, which has a length. */
  private static final int FIELD_ONE = 0x0A;

  private static final int SNIFFED_BYTES = 256;
  private static final int BATCH_SPANS = 10_000;

  /** Describes one span. */
  protected interface Filler {
    void fill(SpanBuilder span) throws InvalidCallException;
  }

  private final Outcomes outcomes;
  private final SpanBuilder builder;
  private final JsonRecords json;
  private final List<Span> batch = new ArrayList<>();
  private final List<Long> batchLines = new ArrayList<>();
  private long line;

  /**
   * @param ownKeys the keys that tell a record in JSON from what is wrapped around it
   */
  protected SpanDecoder(CallBuilder call, Outcomes outcomes, ImmutableSet<String> ownKeys) {
    this.outcomes = outcomes;
    builder = new SpanBuilder(call);
    json = new JsonRecords(ownKeys::contains, MAX_RECORD_SIZE, outcomes, this::readJson);
  }

  protected abstract void read(JsonNode record) throws InvalidCallException;

  /** The outermost message, or a part of it that starts at one field 1 and ends at the next. */
  protected abstract void read(FieldCursor message) throws InvalidCallException;

  @Override
  public final void read(Input input) throws IOException {
    try {
      if (!readAsProtobuf(input)) {
        json.read(input);
      }
    } finally {
      flush();
    }
  }

  protected final void add(JsonNode record, Filler filler) {
    add(() -> record.toString().getBytes(UTF_8), filler);
  }

  protected final void add(Supplier<byte[]> record, Filler filler) {
    try {
      builder.begin(line);
      filler.fill(builder);
      batch.add(builder.build());
      batchLines.add(line);
    } catch (InvalidCallException e) {
      outcomes.reject(line, e.reason(), record.get());
    } catch (MalformedBytesException e) {
      outcomes.reject(line, unparsable(e), record.get());
    }
  }

  /** Empty if it is missing, null, an object or an array. */
  protected static String text(JsonNode object, String key) {
    return JsonRecord.textOf(object.path(key));
  }

  private void readJson(JsonRecord record) throws InvalidCallException {
    begin(record.line());
    read(record.tree());
  }

  private void readMessage(long number, byte[] bytes, int from, int length)
      throws InvalidCallException {
    begin(number);
    try {
      read(new FieldCursor(bytes, from, from + length));
    } catch (MalformedBytesException e) {
      throw new InvalidCallException(unparsable(e));
    }
  }

  private void begin(long recordLine) {
    line = recordLine;
    if (batch.size() >= BATCH_SPANS) {
      flush();
    }
  }

  private void flush() {
    List<Span> spans = Span.withKindsFromParents(batch);
    for (int i = 0; i < spans.size(); i++) {
      outcomes.span(spans.get(i), batchLines.get(i));
    }
    batch.clear();
    batchLines.clear();
  }

  /** False, with nothing read, if field 1 is not where any framing would put it. */
  private boolean readAsProtobuf(Input input) throws IOException {
    if (isText(input)) {
      return false;
    }
    if (input.peek(0) == FIELD_ONE) {
      readUnframed(input);
      return true;
    }
    if (input.peek(0) == 0 && input.peek(5) == 0 && input.peek(6) == FIELD_ONE) {
      Framing.skipConfluentFrame(input);
      readUnframed(input);
      return true;
    }
    for (Framing framing : new Framing[] {Framing.DELIMITED, Framing.LENGTH_32, Framing.GRPC}) {
      Fields prefix = new Fields(input, 0);
      long length = framing.readLength(prefix);
      if (length > 0 && input.peek(prefix.at()) == FIELD_ONE) {
        framing.read(input, MAX_RECORD_SIZE, outcomes, this::readMessage);
        return true;
      }
    }
    return false;
  }

  /** Messages that follow one another are one message, which may be far larger than the heap. */
  private void readUnframed(Input input) throws IOException {
    for (long number = 1; input.has(1); number++) {
      Fields part = new Fields(input, 0, MAX_RECORD_SIZE);
      do {
        part.next();
      } while (!part.isBroken()
          && input.peek(part.at()) >= 0
          && input.peek(part.at()) != FIELD_ONE);
      if (part.isBroken()) {
        outcomes.reject(
            number,
            "unparsable: a record is broken, cut short or over 32 MB; nothing from there on was read",
            input.copy(Framing.MAX_RECORD_BYTES));
        return;
      }
      Framing.take(input, part.at(), number, outcomes, this::readMessage);
    }
  }

  /**
   * Field 1 is also a line end, and a length may be a brace. But the next field's tag is no text.
   */
  private static boolean isText(Input input) throws IOException {
    boolean hasUtf16Mark = input.peek(0) + input.peek(1) == 0xFF + 0xFE;
    if (hasUtf16Mark && (input.peek(2) == 0 || input.peek(3) == 0)) {
      return true;
    }
    for (int at = 0; at < SNIFFED_BYTES; at++) {
      int unit = input.peek(at);
      if (unit < ' ' && unit != '\t' && unit != '\n' && unit != '\r') {
        return unit < 0;
      }
    }
    return true;
  }

  private static String unparsable(MalformedBytesException e) {
    return "unparsable: " + e.getMessage();
  }
}
