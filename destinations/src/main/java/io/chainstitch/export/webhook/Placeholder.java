package io.chainstitch.export.webhook;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonGenerator;
import io.chainstitch.export.channels.Notice;
import io.chainstitch.export.channels.Turns;
import io.chainstitch.json.Json;
import io.chainstitch.json.ProtoJson;
import io.chainstitch.proto.AlertWire.Alert;
import io.chainstitch.text.SafeText;
import java.io.IOException;
import java.util.Locale;
import java.util.function.Function;

/** What a body's template can say of a notice. */
enum Placeholder {
  TITLE,
  TEXT,
  KEY,
  PIPELINE,
  LEVEL,
  COUNT,
  RULE,
  SUBJECT,
  STATE,
  /** The turns as a JSON array. */
  ALERTS;

  String of(Notice notice) {
    switch (this) {
      case TITLE:
        return notice.title();
      case TEXT:
        return notice.text();
      case KEY:
        return notice.key();
      case PIPELINE:
        return notice.pipeline();
      case LEVEL:
        return SafeText.escape(notice.level());
      case COUNT:
        return String.valueOf(notice.turns().size());
      case RULE:
        return common(notice, Alert::getRule);
      case SUBJECT:
        return common(notice, Turns::subject);
      case STATE:
        return common(notice, Alert::getState);
      case ALERTS:
        return new String(Json.toBytes(out -> writeTurns(notice, out)), UTF_8);
    }
    throw new AssertionError(this);
  }

  @Override
  public String toString() {
    return name().toLowerCase(Locale.ROOT);
  }

  /** What all of a digest's turns share, or nothing. */
  private static String common(Notice notice, Function<Alert, String> field) {
    String first = field.apply(notice.turns().get(0));
    return notice.turns().stream().map(field).allMatch(first::equals) ? SafeText.escape(first) : "";
  }

  private static void writeTurns(Notice notice, JsonGenerator out) throws IOException {
    out.writeStartArray();
    for (Alert turn : notice.turns()) {
      out.writeStartObject();
      out.writeStringField("key", Turns.key(notice.pipeline(), turn));
      out.writeStringField("subject", Turns.subject(turn));
      ProtoJson.writeFields(turn, out);
      out.writeEndObject();
    }
    out.writeEndArray();
  }
}
