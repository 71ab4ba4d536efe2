package io.chainstitch.formats;

import com.fasterxml.jackson.databind.JsonNode;
import com.google.common.base.CharMatcher;
import com.google.common.base.Joiner;
import com.google.common.base.Splitter;
import com.google.common.collect.ImmutableSet;
import com.google.common.collect.Iterables;
import io.chainstitch.call.DetailsInput;
import io.chainstitch.call.InvalidCallException;
import io.chainstitch.call.Values;
import io.chainstitch.formats.json.JsonRecord;
import io.chainstitch.formats.text.Text;
import java.util.Map;

/** Sets details by name, from a cell or a JSON value. What makes no sense is dropped. */
public final class TextDetails {
  /** What input may give beside the six fields. */
  public static final ImmutableSet<String> NAMES =
      ImmutableSet.<String>builder().addAll(DetailsInput.names()).add("values").build();

  /** What logs and exports write for nothing. As a trace id, it would tie unrelated calls. */
  private static final ImmutableSet<String> NOTHING =
      ImmutableSet.of("", "-", "null", "NULL", "\\N");

  private static final Splitter PAIRS = Splitter.on(';').trimResults().omitEmptyStrings();
  private static final Splitter WORDS = Splitter.on(CharMatcher.whitespace()).omitEmptyStrings();
  private static final String TAGS = "tags";
  private static final String VALUES = "values";

  private TextDetails() {}

  /** The tags may be a JSON object, or {@code key=value;key=value}. */
  public static void set(CallBuilder call, String name, String text) {
    if (NOTHING.contains(text)) {
      return;
    }
    if (name.equals(TAGS)) {
      setTags(call, text);
    } else if (!isUnicode(text)) {
      call.details().drop();
    } else if (name.equals(VALUES)) {
      WORDS.split(text).forEach(value -> addValue(call, value));
    } else if (name.equals("operation")) {
      call.operation(text);
    } else {
      DetailsInput.set(call.details(), name, name.equals("dst_port") ? Text.wholeCode(text) : text);
    }
  }

  /** An object within the tags gives dotted keys. */
  public static void set(CallBuilder call, String name, JsonNode value) {
    if (!value.isContainerNode()) {
      set(call, name, JsonRecord.textOf(value));
    } else if (name.equals(TAGS) && value.isObject()) {
      for (Map.Entry<String, JsonNode> tag : value.properties()) {
        tag(call, tag.getKey(), tag.getValue());
      }
    } else if (name.equals(TAGS)) {
      value.forEach(element -> addListedTag(call, element));
    } else if (name.equals(VALUES) && value.isArray()) {
      value.forEach(element -> addValue(call, JsonRecord.textOf(element)));
    } else if (name.endsWith("clues") && value.isArray()) {
      DetailsInput.set(
          call.details(),
          name,
          Joiner.on(' ').join(Iterables.transform(value, JsonRecord::textOf)));
    } else {
      call.details().drop();
    }
  }

  /** A value that the record names as its own, such as an order's number. */
  public static void addValue(CallBuilder call, String value) {
    if (!NOTHING.contains(value)) {
      call.values().add(Values.NAMED, Text.wholeCode(value));
    }
  }

  /** An empty cell is no tag. */
  public static void tag(CallBuilder call, String key, String value) {
    if (!value.isEmpty()) {
      put(call, key, value);
    }
  }

  public static void tag(CallBuilder call, String key, JsonNode value) {
    if (value.isTextual()) {
      put(call, key, value.asText());
    } else {
      JsonRecord.forEachLeaf(key, value, (path, text) -> put(call, path, text));
    }
  }

  /** Avro and some protobuf libraries write a map as a list of keys and values. */
  private static void addListedTag(CallBuilder call, JsonNode element) {
    if (element.path("key").isTextual() && element.has("value")) {
      tag(call, element.path("key").asText(), element.path("value"));
    } else {
      addPair(call, element.asText());
    }
  }

  private static void setTags(CallBuilder call, String text) {
    if (!text.startsWith("{")) {
      PAIRS.split(text).forEach(pair -> addPair(call, pair));
      return;
    }
    try {
      set(call, TAGS, JsonRecord.parse(0, text).tree());
    } catch (InvalidCallException notAnObject) {
      call.details().drop();
    }
  }

  private static void addPair(CallBuilder call, String pair) {
    int at = pair.indexOf('=');
    if (at < 0) {
      call.details().drop();
    } else {
      put(call, pair.substring(0, at), pair.substring(at + 1));
    }
  }

  private static void put(CallBuilder call, String key, String value) {
    if (isUnicode(key) && isUnicode(value)) {
      call.details().tag(key, value);
    } else {
      call.details().drop();
    }
  }

  /** Bytes in an unknown encoding were decoded to half a surrogate pair. */
  private static boolean isUnicode(String text) {
    for (int at = 0; at < text.length(); at++) {
      if (Character.isSurrogate(text.charAt(at)) && text.codePointAt(at++) <= Character.MAX_VALUE) {
        return false;
      }
    }
    return true;
  }
}
