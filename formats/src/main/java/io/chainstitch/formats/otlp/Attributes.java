package io.chainstitch.formats.otlp;

import com.fasterxml.jackson.databind.JsonNode;
import com.google.common.io.BaseEncoding;
import com.google.common.primitives.Doubles;
import io.chainstitch.formats.json.JsonRecord;
import io.chainstitch.formats.spans.FieldCursor;
import java.util.StringJoiner;
import java.util.function.BiConsumer;

/**
 * OpenTelemetry's typed attributes as text, the same from protobuf and from JSON. An array is
 * {@code a,b}, and a map {@code a=1,b=2}.
 */
final class Attributes {
  private static final int MAX_DEPTH = 32;

  private static final int KEY = 1;
  private static final int VALUE = 2;

  private static final int STRING = 1;
  private static final int BOOL = 2;
  private static final int INT = 3;
  private static final int DOUBLE = 4;
  private static final int ARRAY = 5;
  private static final int MAP = 6;
  private static final int BYTES = 7;

  private Attributes() {}

  /** Reads a {@code KeyValue}. */
  static void read(FieldCursor pair, BiConsumer<String, String> out) {
    read(pair, 0, out);
  }

  /** Reads a list of {@code KeyValue}. */
  static void readAll(JsonNode pairs, BiConsumer<String, String> out) {
    readAll(pairs, 0, out);
  }

  private static void read(FieldCursor pair, int depth, BiConsumer<String, String> out) {
    String key = "";
    String value = "";
    while (pair.next()) {
      if (pair.field() == KEY) {
        key = pair.text();
      } else if (pair.field() == VALUE) {
        value = text(pair.inside(), depth);
      }
    }
    out.accept(key, value);
  }

  private static void readAll(JsonNode pairs, int depth, BiConsumer<String, String> out) {
    for (JsonNode pair : pairs) {
      out.accept(JsonRecord.textOf(pair.path("key")), text(pair.path("value"), depth));
    }
  }

  private static String text(FieldCursor any, int depth) {
    if (depth > MAX_DEPTH || !any.next()) {
      return "";
    }
    switch (any.field()) {
      case STRING:
        return any.text();
      case BOOL:
        return Boolean.toString(any.number() != 0);
      case INT:
        return Long.toString(any.number());
      case DOUBLE:
        return Double.toString(Double.longBitsToDouble(any.number()));
      case BYTES:
        return BaseEncoding.base64().encode(any.copy());
      default:
        StringJoiner all = new StringJoiner(",");
        for (FieldCursor values = any.inside(); values.next(1); ) {
          if (any.field() == ARRAY) {
            all.add(text(values.inside(), depth + 1));
          } else if (any.field() == MAP) {
            read(values.inside(), depth + 1, (key, value) -> all.add(key + "=" + value));
          }
        }
        return all.toString();
    }
  }

  private static String text(JsonNode any, int depth) {
    if (depth > MAX_DEPTH || !any.isObject() || any.isEmpty()) {
      return JsonRecord.textOf(any);
    }
    String type = any.fieldNames().next();
    JsonNode value = any.path(type);
    StringJoiner all = new StringJoiner(",");
    if (type.startsWith("array")) {
      value.path("values").forEach(element -> all.add(text(element, depth + 1)));
    } else if (type.startsWith("kvlist")) {
      readAll(value.path("values"), depth + 1, (key, text) -> all.add(key + "=" + text));
    } else {
      Double number = type.startsWith("double") ? Doubles.tryParse(value.asText()) : null;
      return number == null ? JsonRecord.textOf(value) : number.toString();
    }
    return all.toString();
  }
}
