package io.chainstitch.formats.json;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.databind.JsonNode;
import com.google.common.collect.ImmutableSet;
import io.chainstitch.call.InvalidCallException;
import io.chainstitch.formats.Format;
import io.chainstitch.formats.Input;
import io.chainstitch.formats.Outcomes;
import io.chainstitch.formats.text.Text;
import io.chainstitch.text.SafeText;
import java.io.IOException;
import java.util.Locale;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Finds a format's records in JSON, whatever they are packed in: one after another, arrays, an
 * array inside a wrapping object, an envelope such as Kafka Connect's {@code payload}, a string,
 * Confluent's frame. A broken record costs only itself.
 */
public final class JsonRecords implements Format.Decoder {
  private static final Pattern OBJECT_START = Pattern.compile("\\{\\s*([\"'}]|\\w+\\s*:|$)");
  private static final Pattern QUOTED_START =
      Pattern.compile("\"[\\[{](?:[\\[{\\s]|\\\\[nrt]){0,40}\\\\\"");

  /** Kafka Connect's and Elasticsearch's, which hold the record whatever it lacks. */
  private static final ImmutableSet<String> SURE_ENVELOPES = ImmutableSet.of("payload", "_source");

  /** Those of Debezium, CloudEvents, Kafka's REST proxy, queues and log shippers. */
  private static final ImmutableSet<String> LIKELY_ENVELOPES =
      ImmutableSet.of(
          "after", "data", "value", "body", "message", "log", "event", "record", "call");

  private static final int MAX_ENVELOPES = 4;

  /** Makes calls of one record. An {@link InvalidCallException} rejects it. */
  public interface Handler {
    void read(JsonRecord record) throws InvalidCallException, IOException;

    /** Text between the records, up to the end of its line. */
    default void other(long line, String text) throws InvalidCallException, IOException {
      throw new InvalidCallException("unparsable: not a JSON object: " + SafeText.quote(text));
    }
  }

  private final Predicate<String> isOwnKey;
  private final int maxChars;
  private final Outcomes outcomes;
  private final Handler handler;
  private int openEnvelopes;

  /** For records of up to {@link Text#MAX_ROW_CHARS}. */
  public JsonRecords(Predicate<String> isOwnKey, Outcomes outcomes, Handler handler) {
    this(isOwnKey, Text.MAX_ROW_CHARS, outcomes, handler);
  }

  /**
   * An object with none of the format's own keys is opened if it is an envelope. If it is none, the
   * handler gets it all the same, to say what it lacks.
   *
   * @param isOwnKey tells the top-level keys that a record has and no envelope would: not "id"
   * @param maxChars the longest record; the array or wrapper around them has no limit
   */
  public JsonRecords(Predicate<String> isOwnKey, int maxChars, Outcomes outcomes, Handler handler) {
    this.isOwnKey = isOwnKey;
    this.maxChars = maxChars;
    this.outcomes = outcomes;
    this.handler = handler;
  }

  /** Whether text starts as JSON does, and not as a title or a log's line that has a bracket. */
  public static boolean startsJson(String preview) {
    String text = Text.trim(preview);
    return OBJECT_START.matcher(text).lookingAt()
        || QUOTED_START.matcher(text).lookingAt()
        || JsonPieces.ARRAY_START.matcher(text).lookingAt();
  }

  @Override
  public void read(Input input) throws IOException {
    JsonRecord only = input.isMessage() && input.peek(0) == '{' ? onlyRecord(input) : null;
    if (only == null) {
      read(input.text());
      return;
    }
    try {
      handler.read(only);
    } catch (InvalidCallException e) {
      outcomes.reject(1, e.reason(), input.copy(input.buffered()));
    }
  }

  public void read(Text text) throws IOException {
    JsonPieces pieces = new JsonPieces(text, maxChars);
    boolean isFirst = true;
    for (String piece = pieces.next(); piece != null; piece = pieces.next()) {
      try {
        read(piece, pieces, isFirst);
      } catch (InvalidCallException e) {
        outcomes.reject(pieces.line(), e.reason(), piece.getBytes(UTF_8));
        pieces.skipRest();
      }
      isFirst = false;
    }
    if (pieces.isInArray()) {
      outcomes.reject(
          text.lineNumber(), "the array never ends; the file was cut short", new byte[0]);
    }
  }

  /** Most messages are one plain record, and need not be decoded and cut first. */
  private @Nullable JsonRecord onlyRecord(Input input) {
    if (input.buffered() > maxChars) {
      return null;
    }
    try (JsonParser in =
        JsonRecord.FACTORY.createParser(input.array(), input.position(), input.buffered())) {
      in.nextToken();
      JsonRecord record = new JsonRecord(1, in);
      return in.nextToken() == null && record.hasKey(isOwnKey) ? record : null;
    } catch (IOException broken) {
      return null;
    }
  }

  private void read(String piece, JsonPieces pieces, boolean isFirst)
      throws IOException, InvalidCallException {
    if (pieces.isWrapperTail()) {
      if (Wrapper.holdsKey(piece, isOwnKey)) {
        throw new InvalidCallException(
            "the wrapping object holds more records after its array; give it only one array");
      }
      pieces.skipRest();
      return;
    }
    boolean isObject = piece.startsWith("{");
    if (!isObject && piece.length() <= maxChars) {
      boolean isQuoted = QUOTED_START.matcher(piece).lookingAt();
      if (!isQuoted || !open(JsonRecord.parse(0, "{\"\":" + piece + "}").value(0), pieces.line())) {
        handler.other(pieces.line(), piece);
      }
      return;
    }
    JsonRecord record;
    try {
      record = parse(piece, pieces.line());
    } catch (InvalidCallException e) {
      if (isObject && enter(piece, pieces, isFirst, false)) {
        return;
      }
      throw e;
    }
    if (record.hasKey(isOwnKey)) {
      handler.read(record);
    } else if (!enter(piece, pieces, isFirst, true)
        && (pieces.isInArray() || !isEmptyBatch(record))) {
      if (!open(record)) {
        handler.read(unwrap(record));
      }
    }
  }

  private JsonRecord parse(String piece, long line) throws InvalidCallException {
    if (piece.length() > maxChars) {
      throw new InvalidCallException(
          "the row is longer than the limit of "
              + maxChars
              + " characters; a file is an array of calls, or calls");
    }
    return JsonRecord.parse(line, piece);
  }

  private boolean enter(String piece, JsonPieces pieces, boolean isFirst, boolean isValid)
      throws IOException {
    Wrapper wrapper = pieces.canEnter() ? Wrapper.of(piece, isOwnKey, isFirst) : null;
    if (wrapper != null) {
      pieces.enter(wrapper.arrayAt, wrapper.depth, isValid);
    }
    return wrapper != null;
  }

  private static boolean isEmptyBatch(JsonRecord record) {
    return record.size() == 1 && record.value(0).isArray() && record.value(0).isEmpty();
  }

  /** Reads the records that an envelope holds. False if it is none. */
  private boolean open(JsonRecord envelope) throws IOException, InvalidCallException {
    for (int i = 0; i < envelope.size(); i++) {
      String key = envelope.key(i).toLowerCase(Locale.ROOT);
      boolean mayHold =
          envelope.size() == 1 || SURE_ENVELOPES.contains(key) || LIKELY_ENVELOPES.contains(key);
      if (mayHold && open(envelope.value(i), envelope.line())) {
        return true;
      }
    }
    return false;
  }

  private boolean open(JsonNode inside, long line) throws IOException, InvalidCallException {
    if (openEnvelopes == MAX_ENVELOPES) {
      return false;
    }
    openEnvelopes++;
    try {
      if (inside.isObject()) {
        JsonRecord record = new JsonRecord(line, inside);
        if (!record.hasKey(isOwnKey)) {
          return open(record);
        }
        handler.read(record);
        return true;
      }
      // JSON that was serialized twice, or a log's line as a shipper wraps it.
      String text = inside.asText();
      boolean holdsRecords = startsJson(text) && Wrapper.holdsKey(text, isOwnKey);
      if (holdsRecords) {
        read(Text.of(text.replace('\n', ' ').replace('\r', ' '), line));
      }
      return holdsRecords;
    } finally {
      openEnvelopes--;
    }
  }

  private static JsonRecord unwrap(JsonRecord envelope) {
    for (String key : SURE_ENVELOPES) {
      JsonNode inside = envelope.at(key);
      if (inside.isObject()) {
        return new JsonRecord(envelope.line(), inside);
      }
    }
    return envelope;
  }
}
