package io.chainstitch.formats.log;

import com.google.common.collect.Iterables;
import io.chainstitch.formats.json.JsonRecord;
import java.util.Arrays;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;

/** Makes entries of a log's JSON. */
public final class Entries {
  private static final int REMEMBERED_SHAPES = 100;

  private final List<String> timeKeys;
  private final Map<List<Object>, Entry.Keys> shapes = new HashMap<>();

  /** Times count in an id once they are read, and not as they are written. */
  public Entries(String... timeKeys) {
    this.timeKeys = Arrays.asList(timeKeys);
  }

  /** Tells these keys, however they are spelled. */
  public static Predicate<String> anyOf(Collection<String> plainKeys) {
    return key -> plainKeys.contains(Entry.plainKey(key));
  }

  public Entry of(JsonRecord record) {
    if (shapes.size() > REMEMBERED_SHAPES) {
      shapes.clear();
    }
    String[] values = new String[record.size()];
    for (int at = 0; at < values.length; at++) {
      values[at] = JsonRecord.textOf(record.value(at));
    }
    Entry.Keys keys =
        shapes.computeIfAbsent(
            Arrays.asList(record.keys(), record.notInIds()),
            shape -> new Entry.Keys(record.keys(), Iterables.concat(timeKeys, record.notInIds())));
    return new Entry(keys, values);
  }
}
