package io.chainstitch.export.clickhouse;

import io.chainstitch.bytes.ByteWriter;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** The values of a {@code LowCardinality(String)} column: each text once, and a number for each. */
final class Dictionary {
  /** It stands before all of a column's data, once for each dictionary in the column's type. */
  static final long VERSION = 1;

  /** The texts come with the block, and replace any before them. */
  private static final long OWN_TEXTS = 1 << 9 | 1 << 10;

  private final Map<String, Integer> numbers = new HashMap<>();
  private final List<String> texts = new ArrayList<>();

  /** The first place is the default value's. */
  Dictionary() {
    numberOf("");
  }

  int numberOf(String text) {
    Integer number = numbers.get(text);
    if (number == null) {
      number = texts.size();
      numbers.put(text, number);
      texts.add(text);
    }
    return number;
  }

  /** Writes the texts, and the first so many of these numbers. With none, it writes nothing. */
  void write(int[] values, int count, ByteWriter out) {
    if (count == 0) {
      return;
    }
    int logOfWidth = texts.size() < 1 << Byte.SIZE ? 0 : texts.size() < 1 << Short.SIZE ? 1 : 2;
    out.writeFixedLong(OWN_TEXTS | logOfWidth).writeFixedLong(texts.size());
    texts.forEach(out::writeString);
    out.writeFixedLong(count);
    for (int at = 0; at < count; at++) {
      out.writeFixed(values[at], 1 << logOfWidth);
    }
  }
}
