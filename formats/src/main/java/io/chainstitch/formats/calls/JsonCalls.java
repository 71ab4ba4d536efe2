package io.chainstitch.formats.calls;

import com.fasterxml.jackson.databind.JsonNode;
import io.chainstitch.call.InvalidCallException;
import io.chainstitch.formats.TextDetails;
import io.chainstitch.formats.Times;
import io.chainstitch.formats.json.JsonRecord;
import io.chainstitch.formats.json.JsonRecords;
import java.util.HashMap;
import java.util.Map;

/** Reads a JSON object as a call. */
final class JsonCalls implements JsonRecords.Handler {
  private static final int REMEMBERED_KEYS = 1_000;

  private final CallRow row;
  private final Map<String, Field> fieldsByKey = new HashMap<>();

  JsonCalls(CallRow row) {
    this.row = row;
  }

  /** A batch may have an id and times of its own, but no addresses. */
  boolean isOwnKey(String key) {
    int kind = fieldNamed(key).kind;
    return kind == Field.SRC_IP || kind == Field.DST_IP;
  }

  @Override
  public void read(JsonRecord record) throws InvalidCallException {
    row.begin(record.line());
    int spelledRight = 0;
    for (int i = 0; i < record.size(); i++) {
      Field field = fieldNamed(record.key(i));
      JsonNode value = record.value(i);
      if (!field.isOneOfSix()) {
        setDetail(field, value);
        continue;
      }
      // Of _id and id, the one that is spelled right is meant.
      boolean isExact = record.key(i).equals(field.name);
      boolean wasExact = (spelledRight & (1 << field.kind)) != 0;
      if (!isExact && (wasExact || (value.isContainerNode() && field.kind == Field.ID))) {
        continue;
      }
      String text = JsonRecord.textOf(value);
      if (value.isContainerNode() && (isExact || !record.has(field.name))) {
        throw new InvalidCallException(field.name + " is a list or an object, not a single value");
      } else if (wasExact && !row.get(field.kind).equals(text)) {
        throw new InvalidCallException(field.name + " is given twice, with different values");
      }
      row.set(field, text);
      spelledRight |= isExact ? 1 << field.kind : 0;
    }
    if (!row.hasId()) {
      record.forEachLeaf((path, text) -> row.distinguishBy(fieldNamed(path), text));
    }
    row.emit(Times.FROM_PROGRAM);
  }

  private void setDetail(Field field, JsonNode value) {
    if (field.kind == Field.TAG) {
      TextDetails.tag(row.call, field.name, value);
    } else if (!value.isContainerNode()) {
      row.set(field, JsonRecord.textOf(value));
    } else if (field.kind != Field.OTHER) {
      TextDetails.set(row.call, field.name, value);
    }
  }

  private Field fieldNamed(String key) {
    Field known = fieldsByKey.get(key);
    if (known != null) {
      return known;
    }
    if (fieldsByKey.size() > REMEMBERED_KEYS) {
      fieldsByKey.clear();
    }
    return fieldsByKey.computeIfAbsent(key, Field::named);
  }
}
