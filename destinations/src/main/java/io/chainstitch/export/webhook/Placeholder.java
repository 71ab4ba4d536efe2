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
@SuppressWarnings("ImmutableEnumChecker") // The functions are pure.
enum Placeholder {
  TITLE(Notice::title),
  TEXT(Notice::text),
  KEY(Notice::key),
  PIPELINE(Notice::pipeline),
  LEVEL(notice -> SafeText.escape(notice.level())),
  COUNT(notice -> String.valueOf(notice.turns().size())),
  RULE(notice -> common(notice, Alert::getRule)),
  SUBJECT(notice -> common(notice, Turns::subject)),
  STATE(notice -> common(notice, Alert::getState)),
  /** The turns as a JSON array. */
  ALERTS(notice -> new String(Json.toBytes(out -> writeTurns(notice, out)), UTF_8));

  private final Function<Notice, String> value;

  Placeholder(Function<Notice, String> value) {
    this.value = value;
  }

  String of(Notice notice) {
    return value.apply(notice);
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
