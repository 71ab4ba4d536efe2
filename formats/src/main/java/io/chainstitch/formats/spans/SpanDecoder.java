package io.chainstitch.formats.spans;

import static io.chainstitch.formats.protobuf.Framing.FIELD_ONE;

import io.chainstitch.bytes.MalformedBytesException;
import io.chainstitch.call.InvalidCallException;
import io.chainstitch.formats.CallBuilder;
import io.chainstitch.formats.Format;
import io.chainstitch.formats.Input;
import io.chainstitch.formats.Outcomes;
import io.chainstitch.formats.Sign;
import io.chainstitch.formats.json.JsonRecord;
import io.chainstitch.formats.json.JsonRecords;
import io.chainstitch.formats.protobuf.Fields;
import io.chainstitch.formats.protobuf.Framing;
import io.chainstitch.join.Span;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;

/** Finds a tracer's records in JSON or protobuf. A bad span costs only itself. */
public final class SpanDecoder implements Format.Decoder {
  /** A reason for a reject that is none in a file, where the Collector may write all signals. */
  public static final String METRICS_OR_LOGS = "it is not OTLP's trace data, but metrics or logs";

  /** The longest record, in bytes of protobuf or characters of JSON. */
  private static final int MAX_RECORD_SIZE = 32 << 20;

  private static final int BATCH_SPANS = 10_000;

  /** Describes one span. */
  public interface Filler {
    void fill(SpanBuilder span) throws InvalidCallException;
  }

  private final SpanFormat format;
  private final CallBuilder call;
  private final Outcomes outcomes;
  private final JsonRecords json;
  private final List<Span> batch = new ArrayList<>();
  private final List<Long> batchLines = new ArrayList<>();
  private long line;
  private boolean isFile;
  private long skipped;

  SpanDecoder(SpanFormat format, CallBuilder call, Outcomes outcomes) {
    this.format = format;
    this.call = call;
    this.outcomes = outcomes;
    json =
        new JsonRecords(
            format.ownKeys::contains, MAX_RECORD_SIZE, outcomes::reject, this::readJson);
  }

  @Override
  public void read(Input input) throws IOException {
    isFile = !input.isMessage();
    skipped = 0;
    input.whenIdle(this::flush);
    try {
      if (input.isText() || !readAsBinary(input)) {
        json.read(input);
      }
    } finally {
      flush();
    }
    if (skipped > 0) {
      outcomes.note("records of metrics or logs were skipped: " + skipped);
    }
  }

  /** Adds a span, or rejects the message that describes it. */
  public void add(Message described, Filler filler) {
    try {
      SpanBuilder span = new SpanBuilder(call.begin(line));
      filler.fill(span);
      batch.add(span.build());
      batchLines.add(line);
    } catch (InvalidCallException e) {
      if (isFile && e.reason().equals(METRICS_OR_LOGS)) {
        skipped++;
      } else {
        outcomes.reject(line, e.reason(), described.raw());
      }
    } catch (MalformedBytesException e) {
      outcomes.reject(line, "unparsable: " + e.getMessage(), described.raw());
    }
  }

  /** Something that the current record showed. */
  public void saw(Sign sign, String text) {
    outcomes.saw(sign, line, text);
  }

  /** False, with nothing read, if field 1 is not where any framing would put it. */
  private boolean readAsBinary(Input input) throws IOException {
    Framing framing = Framing.of(input, MAX_RECORD_SIZE, 1L << FIELD_ONE);
    boolean isConfluent = input.peek(0) == 0 && input.peek(5) == 0 && input.peek(6) == FIELD_ONE;
    if (framing == null && (input.peek(0) == FIELD_ONE || isConfluent)) {
      Framing.readBare(input, SpanDecoder::lengthOfPart, outcomes, this::readFrame);
      return true;
    }
    // The Collector's file, cut short in its first message.
    boolean isCut = framing == null && input.peek(0) == 0 && input.peek(4) == FIELD_ONE;
    framing = isCut ? Framing.LENGTH_32 : framing;
    if (framing != null) {
      framing.read(input, MAX_RECORD_SIZE, outcomes, this::readFrame);
    }
    return framing != null;
  }

  /** Messages that follow one another are one message, which may be far larger than the heap. */
  private static int lengthOfPart(Input input) throws IOException, InvalidCallException {
    Fields part = new Fields(input, 0, MAX_RECORD_SIZE);
    do {
      part.next();
    } while (!part.isBroken() && input.peek(part.at()) >= 0 && input.peek(part.at()) != FIELD_ONE);
    if (part.isBroken()) {
      throw new InvalidCallException(
          "unparsable: a record is broken, cut short or over 32 MB; nothing from there on was read");
    }
    return part.at();
  }

  private void readFrame(long number, byte[] bytes, int from, int length)
      throws InvalidCallException {
    if (length > 0) {
      readRecord(number, new WireMessage(bytes, from, from + length));
    }
  }

  private void readJson(JsonRecord record) throws InvalidCallException {
    readRecord(record.line(), new JsonMessage(record.tree()));
  }

  private void readRecord(long recordLine, Message record) throws InvalidCallException {
    line = recordLine;
    if (batch.size() >= BATCH_SPANS) {
      flush();
    }
    try {
      format.read(record, this);
    } catch (MalformedBytesException e) {
      throw new InvalidCallException("unparsable: " + e.getMessage());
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
}
