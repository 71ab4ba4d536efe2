package io.chainstitch.formats.log;

import io.chainstitch.formats.json.JsonRecord;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Makes entries of a log's JSON. */
public final class Entries {
  private static final int REMEMBERED_SHAPES = 100;

  private final List<String> timeKeys;
  private final Map<List<String>, Entry.Keys> shapes = new HashMap<>();

  /** Times count in an id once they are read, and not as they are written. */
  public Entries(String... timeKeys) {
    this.timeKeys = Arrays.asList(timeKeys);
  }

  public Entry of(JsonRecord record) {
    if (shapes.size() > REMEMBERED_SHAPES) {
      shapes.clear();
    }
    String[] values = new String[record.size()];
    Arrays.setAll(values, at -> JsonRecord.textOf(record.value(at)));
    return new Entry(
        shapes.computeIfAbsent(record.keys(), keys -> new Entry.Keys(keys, timeKeys)), values);
  }
}
