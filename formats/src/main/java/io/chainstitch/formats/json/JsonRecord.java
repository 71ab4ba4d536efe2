package io.chainstitch.formats.json;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonFactoryBuilder;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.StreamReadConstraints;
import com.fasterxml.jackson.core.io.JsonEOFException;
import com.fasterxml.jackson.core.json.JsonReadFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.MissingNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.node.TextNode;
import com.google.common.collect.ImmutableSet;
import io.chainstitch.call.InvalidCallException;
import io.chainstitch.text.SafeText;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.BiConsumer;
import java.util.function.Predicate;

/**
 * One JSON object, with its members in order and repeated keys kept. A number is held as the text
 * that was written, so none loses digits; {@code asLong()} works on it all the same.
 */
public final class JsonRecord {
  /** How deep objects and arrays may be nested. */
  public static final int MAX_DEPTH = 1_000;

  static final JsonFactory FACTORY =
      new JsonFactoryBuilder()
          .enable(JsonReadFeature.ALLOW_TRAILING_COMMA, JsonReadFeature.ALLOW_NON_NUMERIC_NUMBERS)
          .streamReadConstraints(StreamReadConstraints.builder().maxNestingDepth(MAX_DEPTH).build())
          .build();

  private static final int USUAL_KEYS = 16;
  private static final int MAX_PATH_CHARS = 1_000;
  private static final JsonNodeFactory NODES = JsonNodeFactory.instance;

  private final long line;
  private final List<String> keys = new ArrayList<>(USUAL_KEYS);
  private final List<JsonNode> values = new ArrayList<>(USUAL_KEYS);
  private ImmutableSet<String> notInIds = ImmutableSet.of();

  /** The parser stands at the opening brace, and is left at the closing one. */
  JsonRecord(long line, JsonParser in) throws IOException {
    this.line = line;
    for (String key = in.nextFieldName(); key != null; key = in.nextFieldName()) {
      keys.add(key);
      values.add(readValue(in, in.nextToken()));
    }
  }

  /** The members of an object. Any other value has none. */
  public JsonRecord(long line, JsonNode object) {
    this.line = line;
    for (Map.Entry<String, JsonNode> member : object.properties()) {
      keys.add(member.getKey());
      values.add(member.getValue());
    }
  }

  /** One object and nothing more, such as a cell may hold. */
  public static JsonRecord parse(long line, String text) throws InvalidCallException {
    try (JsonParser in = FACTORY.createParser(text)) {
      if (!text.startsWith("{") || in.nextToken() != JsonToken.START_OBJECT) {
        throw new InvalidCallException("unparsable: not a JSON object: " + SafeText.quote(text));
      }
      JsonRecord record = new JsonRecord(line, in);
      if (in.nextToken() != null) {
        throw new InvalidCallException("unparsable JSON: more follows the closing brace");
      }
      return record;
    } catch (JsonEOFException e) {
      throw new InvalidCallException("unparsable JSON: the object never ends");
    } catch (JsonProcessingException e) {
      throw new InvalidCallException("unparsable JSON: " + SafeText.quote(e.getOriginalMessage()));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** The line on which it starts. */
  public long line() {
    return line;
  }

  public int size() {
    return keys.size();
  }

  public List<String> keys() {
    return keys;
  }

  public String key(int index) {
    return keys.get(index);
  }

  public JsonNode value(int index) {
    return values.get(index);
  }

  /** The whole object. Of a repeated key, the last counts. */
  public ObjectNode tree() {
    ObjectNode tree = NODES.objectNode();
    for (int i = 0; i < size(); i++) {
      tree.set(key(i), value(i));
    }
    return tree;
  }

  /**
   * The value at a dotted path, or a missing node. Keys may hold dots themselves, so {@code a.b}
   * finds both {"a": {"b": 1}} and {"a.b": 1}. A number steps into an array.
   */
  public JsonNode at(String path) {
    for (int i = size() - 1; i >= 0; i--) {
      String key = key(i);
      if (path.equals(key)) {
        return value(i);
      }
      if (key.length() < path.length()
          && path.charAt(key.length()) == '.'
          && path.startsWith(key)) {
        JsonNode found = at(value(i), path.substring(key.length() + 1));
        if (!found.isMissingNode()) {
          return found;
        }
      }
    }
    return MissingNode.getInstance();
  }

  /** The text at a dotted path; empty if it is missing, null, an object or an array. */
  public String text(String path) {
    return textOf(at(path));
  }

  /** The text at the first of these paths that has one. */
  public String text(String... paths) {
    for (String path : paths) {
      String text = text(path);
      if (!text.isEmpty()) {
        return text;
      }
    }
    return "";
  }

  /** For the keys that a shipper has added, so that the record keeps the id that it had before. */
  public void leaveOutOfIds(ImmutableSet<String> addedKeys) {
    notInIds = addedKeys;
  }

  public ImmutableSet<String> notInIds() {
    return notInIds;
  }

  public boolean has(String path) {
    return !at(path).isMissingNode();
  }

  /** Empty for null, an object or an array. */
  public static String textOf(JsonNode value) {
    return value instanceof TextNode ? value.textValue() : value.isNull() ? "" : value.asText();
  }

  /** Gives what an id is made of: every text that is not empty, with its dotted path. */
  public void forEachLeaf(BiConsumer<String, String> action) {
    for (int i = 0; i < size(); i++) {
      if (!notInIds.contains(key(i))) {
        forEachLeaf(key(i), value(i), action);
      }
    }
  }

  /** The same for a value that stands at this path, which may be empty. */
  public static void forEachLeaf(String path, JsonNode value, BiConsumer<String, String> action) {
    // A path is cut, or long keys nested deep would be copied again for every leaf.
    String shown = path.length() > MAX_PATH_CHARS ? path.substring(0, MAX_PATH_CHARS) : path;
    String prefix = value.isContainerNode() && !shown.isEmpty() ? shown + "." : "";
    for (Map.Entry<String, JsonNode> member : value.properties()) {
      forEachLeaf(prefix + member.getKey(), member.getValue(), action);
    }
    for (int i = 0; value.isArray() && i < value.size(); i++) {
      forEachLeaf(prefix + i, value.get(i), action);
    }
    if (!textOf(value).isEmpty()) {
      action.accept(shown, textOf(value));
    }
  }

  public boolean hasKey(Predicate<String> test) {
    for (String key : keys) {
      if (test.test(key)) {
        return true;
      }
    }
    return false;
  }

  private static JsonNode at(JsonNode node, String path) {
    JsonNode found = step(node, path);
    int dot = path.indexOf('.');
    while (found.isMissingNode() && node.isContainerNode() && dot >= 0) {
      found = at(step(node, path.substring(0, dot)), path.substring(dot + 1));
      dot = path.indexOf('.', dot + 1);
    }
    return found;
  }

  private static JsonNode step(JsonNode node, String key) {
    boolean isIndex = node.isArray() && key.matches("\\d{1,9}");
    return isIndex ? node.path(Integer.parseInt(key)) : node.path(key);
  }

  private static JsonNode readValue(JsonParser in, JsonToken token) throws IOException {
    switch (token) {
      case START_OBJECT:
        ObjectNode object = NODES.objectNode();
        for (String key = in.nextFieldName(); key != null; key = in.nextFieldName()) {
          object.set(key, readValue(in, in.nextToken()));
        }
        return object;
      case START_ARRAY:
        ArrayNode array = NODES.arrayNode();
        for (JsonToken next = in.nextToken(); next != JsonToken.END_ARRAY; next = in.nextToken()) {
          array.add(readValue(in, next));
        }
        return array;
      case VALUE_NULL:
        return NODES.nullNode();
      case VALUE_TRUE:
      case VALUE_FALSE:
        return NODES.booleanNode(token == JsonToken.VALUE_TRUE);
      default:
        return NODES.textNode(in.getText());
    }
  }
}
