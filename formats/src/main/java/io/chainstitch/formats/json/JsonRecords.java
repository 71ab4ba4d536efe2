package io.chainstitch.formats.json;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.databind.JsonNode;
import io.chainstitch.call.InvalidCallException;
import io.chainstitch.formats.Format;
import io.chainstitch.formats.Input;
import io.chainstitch.formats.Outcomes;
import io.chainstitch.formats.text.Line;
import io.chainstitch.formats.text.Shipped;
import io.chainstitch.formats.text.Text;
import io.chainstitch.formats.text.Wrappers;
import java.io.IOException;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Finds a format's records in JSON: one after another, in arrays, in the one array of a wrapping
 * object, or under Kafka Connect's {@code payload} or Elasticsearch's {@code _source}. A broken
 * record costs only itself.
 */
public final class JsonRecords implements Format.Decoder {
  private static final Pattern OBJECT_START = Pattern.compile("\\{\\s*([\"'}]|\\w+\\s*:|$)");

  /** Makes calls of one record. An {@link InvalidCallException} rejects it. */
  public interface Handler {
    void read(JsonRecord record) throws InvalidCallException, IOException;

    /** Text between the records, up to the end of its line. */
    default void other(Line line) throws InvalidCallException, IOException {
      throw new InvalidCallException(
          "unparsable: not a JSON object: " + Text.quote(Text.trim(line.text())));
    }

    /** Comes before a record or text with bytes that make no sense in the encoding. */
    default void misencoded(long line) throws InvalidCallException {
      throw new InvalidCallException(Text.MISENCODED);
    }
  }

  /** As {@link Outcomes#reject}. */
  public interface Rejects {
    void reject(long line, String reason, byte[] record);
  }

  private final Predicate<String> isOwnKey;
  private final int maxChars;
  private final Rejects rejects;
  private final Handler handler;

  /** For records of up to {@link Text#MAX_ROW_CHARS}. */
  public JsonRecords(Predicate<String> isOwnKey, Outcomes outcomes, Handler handler) {
    this(isOwnKey, Text.MAX_ROW_CHARS, outcomes::reject, handler);
  }

  /**
   * An object with none of the format's own keys is opened if it holds records. If it holds none,
   * the handler gets it all the same, to say what it lacks.
   *
   * @param isOwnKey tells the top-level keys that a record has and nothing around it would
   * @param maxChars the longest record; the array or object around them has no limit
   */
  public JsonRecords(Predicate<String> isOwnKey, int maxChars, Rejects rejects, Handler handler) {
    this.isOwnKey = isOwnKey;
    this.maxChars = maxChars;
    this.rejects = rejects;
    this.handler = handler;
  }

  /** Whether a line starts as JSON does, and not as a title or a log's line that has a bracket. */
  public static boolean startsJson(Line line) {
    String text = Text.trim(line.text());
    return OBJECT_START.matcher(text).lookingAt()
        || JsonPieces.ARRAY_START.matcher(text).lookingAt();
  }

  public boolean isOwnKey(String key) {
    return isOwnKey.test(key);
  }

  @Override
  public void read(Input input) throws IOException {
    if (!readIfOneRecord(input)) {
      Text text = input.text(isOwnKey);
      read(text.readPart(), text);
    }
  }

  /** Most messages are one plain record, and need not be decoded and cut first. */
  public boolean readIfOneRecord(Input input) throws IOException {
    JsonRecord only = input.isMessage() && input.peek(0) == '{' ? onlyRecord(input) : null;
    try {
      if (only != null) {
        handler.read(only);
      }
    } catch (InvalidCallException e) {
      rejects.reject(1, e.reason(), input.copy(input.buffered()));
    }
    return only != null;
  }

  /** Reads a line that the text has already given, and then the rest. */
  public void read(@Nullable Line first, Text text) throws IOException {
    // What was inside a wrapper is cut by itself, as an object may go on over many wrapped lines.
    JsonPieces unwrapped = new JsonPieces(maxChars, this::readOrReject);
    Wrappers wrappers = text.wrappers();
    JsonPieces pieces =
        new JsonPieces(
            maxChars,
            (piece, from) -> {
              Line inner = from.isBatchTail() ? piece : wrappers.unwrap(piece);
              if (inner == piece) {
                readOrReject(piece, from);
              } else if (inner != null) {
                unwrapped.feed(inner);
              }
            });
    for (Line line = first; line != null; line = text.readPart()) {
      (line.outer() == null ? pieces : unwrapped).feed(line);
    }
    boolean isWhole = pieces.finish();
    for (Line line = wrappers.nextUnfinished(); line != null; line = wrappers.nextUnfinished()) {
      try {
        line.check();
        unwrapped.feed(line);
      } catch (InvalidCallException e) {
        rejects.reject(line.number(), e.reason(), line.bytes());
      }
    }
    if (!unwrapped.finish() || !isWhole) {
      rejects.reject(
          text.lineNumber(), "the array never ends; the file was cut short", new byte[0]);
    }
  }

  private @Nullable JsonRecord onlyRecord(Input input) {
    if (input.buffered() > maxChars) {
      return null;
    }
    try (JsonParser in =
        JsonRecord.FACTORY.createParser(input.array(), input.position(), input.buffered())) {
      in.nextToken();
      JsonRecord record = new JsonRecord(1, in);
      return in.nextToken() == null && Shipped.of(record, isOwnKey) == null ? record : null;
    } catch (IOException broken) {
      return null;
    }
  }

  private void readOrReject(Line piece, JsonPieces from) throws IOException {
    try {
      if (!from.isBatchTail()) {
        read(piece, from);
      } else if (Batch.holdsKey(piece.text(), isOwnKey)) {
        throw new InvalidCallException(
            "the wrapping object holds more records after its array; give it only one array");
      }
    } catch (InvalidCallException e) {
      rejects.reject(piece.number(), e.reason(), piece.bytes());
    }
  }

  private void read(Line piece, JsonPieces from) throws IOException, InvalidCallException {
    String text = Text.trim(piece.text());
    JsonRecord record = text.length() > maxChars ? null : piece.record();
    boolean isOwn = record != null && record.hasKey(isOwnKey);
    if (!isOwn && text.startsWith("{") && !from.isInBatch()) {
      Batch batch = Batch.of(piece.text(), isOwnKey, from.isFirst());
      if (batch != null) {
        from.enter(piece, batch, record != null);
        return;
      }
    }
    if (piece.text().length() > maxChars) {
      throw new InvalidCallException(
          "the row is longer than the limit of " + maxChars + " characters");
    }
    if (piece.isMisencoded()) {
      handler.misencoded(piece.number());
    }
    if (record == null && !text.startsWith("{")) {
      handler.other(piece);
    } else if (record == null) {
      handler.read(JsonRecord.parse(piece.number(), text));
    } else if (isOwn || from.isInArray() || !isEmptyBatch(record)) {
      handler.read(isOwn ? record : opened(record));
    }
  }

  private static boolean isEmptyBatch(JsonRecord record) {
    return record.size() == 1 && record.value(0).isArray() && record.value(0).isEmpty();
  }

  /** Under a schema of strings, Kafka Connect writes the record as text. */
  private static JsonRecord opened(JsonRecord envelope) throws InvalidCallException {
    JsonNode inside = envelope.at(envelope.has("_source") ? "_source" : "payload");
    if (inside.isObject()) {
      return new JsonRecord(envelope.line(), inside);
    }
    String text = inside.asText();
    return text.startsWith("{") ? JsonRecord.parse(envelope.line(), text) : envelope;
  }
}
