package io.chainstitch.formats.log;

import com.google.common.base.Ascii;
import io.chainstitch.formats.json.JsonRecord;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** One line of a proxy's log. Its user names the keys, so their case and dashes do not count. */
public final class Entry {
  private final Map<String, String> values = new TreeMap<>();

  public static Entry of(JsonRecord record) {
    Entry entry = new Entry();
    for (int i = 0; i < record.size(); i++) {
      entry.put(plainKey(record.key(i)), JsonRecord.textOf(record.value(i)));
    }
    return entry;
  }

  public static String plainKey(String key) {
    return Ascii.toLowerCase(key).replace('-', '_');
  }

  public void put(String key, String value) {
    String plain = value.trim();
    values.put(key, plain.equals("-") ? "" : plain);
  }

  /**
   * The first of these that has a value. A proxy writes a dash for none, and here that is empty.
   */
  public String get(String... keys) {
    for (String key : keys) {
      String value = values.getOrDefault(key, "");
      if (!value.isEmpty()) {
        return value;
      }
    }
    return "";
  }

  /** Whether the log has one of these fields, even if this line has no value for it. */
  public boolean has(String... keys) {
    for (String key : keys) {
      if (values.containsKey(key)) {
        return true;
      }
    }
    return false;
  }

  public List<String> missing(Iterable<String> keys) {
    List<String> missing = new ArrayList<>();
    for (String key : keys) {
      if (!has(key)) {
        missing.add(key);
      }
    }
    return missing;
  }

  /**
   * Its values but for these times, which count in an id once they are read. A log that a shipper
   * has written anew, in another order or with 200.0 for 200, gives the same.
   */
  public String content(String... times) {
    StringBuilder content = new StringBuilder();
    values.forEach(
        (key, value) -> {
          if (!value.isEmpty() && !Arrays.asList(times).contains(key)) {
            int length = value.length() - (value.endsWith(".0") ? 2 : 0);
            content.append(key).append('=').append(value, 0, length).append('\n');
          }
        });
    return content.toString();
  }
}
