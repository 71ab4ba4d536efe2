package io.chainstitch.page;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.util.JsonGeneratorDelegate;
import com.google.common.base.Utf8;
import io.chainstitch.json.Json;
import io.chainstitch.text.SafeText;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.util.Locale;
import java.util.StringJoiner;

/** The JSON object that the page's scripts read, safe to stand inside a script element. */
final class PageData {
  /** Longer than any valid id or address. */
  private static final int MAX_TEXT_CODE_POINTS = 500;

  private final StringJoiner fields = new StringJoiner(",\n", "{", "}");

  private int spareBytes;

  interface ValueWriter {
    void write(JsonGenerator json) throws IOException;
  }

  interface RowWriter<T> {
    void write(T row, JsonGenerator json) throws IOException;
  }

  /** Adds a value whose size is bounded by its nature. */
  void field(String name, ValueWriter value) throws IOException {
    add(name, encode(value));
  }

  /** Adds the rows, which come most wanted first, that fit in the section. */
  <T> void rows(Section section, Iterable<T> rows, RowWriter<T> writer) throws IOException {
    rows(section, section.maxBytes, rows, writer);
  }

  <T> void rows(Section section, int maxBytes, Iterable<T> rows, RowWriter<T> writer)
      throws IOException {
    StringJoiner kept = new StringJoiner(",", "[", "]");
    int freeBytes = maxBytes;
    for (T row : rows) {
      String encoded = encode(json -> writer.write(row, json));
      int bytes = Utf8.encodedLength(encoded) + ",".length();
      if (bytes <= freeBytes) {
        kept.add(encoded);
        freeBytes -= bytes;
      }
    }
    spareBytes += freeBytes;
    add(section.name().toLowerCase(Locale.ROOT), kept.toString());
  }

  /** What the sections so far have left unused. */
  int spareBytes() {
    return spareBytes;
  }

  String toJson() {
    return fields.toString();
  }

  private void add(String name, String json) {
    fields.add('"' + name + "\":" + json);
  }

  private static String encode(ValueWriter value) throws IOException {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try (JsonGenerator json = new DisplayText(Json.FACTORY.createGenerator(bytes))) {
      value.write(json);
    }
    // Only "<" can end a script element or open a comment, and JSON has it only inside strings.
    return bytes.toString(UTF_8).replace("<", "\\u003c");
  }

  /** Cuts every string short, and keeps it from changing the direction of the text around it. */
  private static final class DisplayText extends JsonGeneratorDelegate {
    DisplayText(JsonGenerator json) {
      super(json);
    }

    @Override
    public void writeString(String text) throws IOException {
      boolean fits = text.codePointCount(0, text.length()) <= MAX_TEXT_CODE_POINTS;
      String shown =
          fits ? text : text.substring(0, text.offsetByCodePoints(0, MAX_TEXT_CODE_POINTS)) + "…";
      super.writeString(SafeText.escape(shown));
    }
  }
}
