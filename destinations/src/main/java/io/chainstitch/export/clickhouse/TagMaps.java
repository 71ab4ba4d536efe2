package io.chainstitch.export.clickhouse;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.chainstitch.bytes.ByteWriter;
import io.chainstitch.bytes.Ranges;
import io.chainstitch.call.TagCursor;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.ObjIntConsumer;
import org.jspecify.annotations.Nullable;

/** The column {@code tags} of one block. Values go from the records' bytes to its own. */
final class TagMaps {
  private final Dictionary dictionary = new Dictionary();
  private final Map<String, Key> keys = new HashMap<>();
  private final List<byte[]> records = new ArrayList<>();

  /** For each row, the tags in it and before it. */
  private final int[] ends;

  // For each tag, its key's number and the place of its value in its record.
  private int[] keyNumbers = new int[1_024];
  private int[] valuesFrom = new int[keyNumbers.length];
  private int[] valueLengths = new int[keyNumbers.length];
  private int size;

  TagMaps(List<TagCursor> rows) {
    ends = new int[rows.size()];
    Key last = keyOf("");
    for (int row = 0; row < ends.length; row++) {
      TagCursor tags = rows.get(row);
      int first = size;
      while (tags.next()) {
        last = after(last, tags);
        // As in protobuf, a key that is given again takes the later value.
        if (last.place < first) {
          add(last);
        }
        valuesFrom[last.place] = tags.valueFrom();
        valueLengths[last.place] = tags.valueTo() - tags.valueFrom();
      }
      records.add(tags.array());
      ends[row] = size;
    }
  }

  /** Gives each key, with the number of calls that have it. */
  void countKeys(ObjIntConsumer<String> counts) {
    keys.forEach((text, key) -> counts.accept(text, key.calls));
  }

  void write(ByteWriter out) {
    out.writeFixedLong(Dictionary.VERSION);
    for (int end : ends) {
      out.writeFixedLong(end);
    }
    dictionary.write(keyNumbers, size, out);
    for (int row = 0, at = 0; row < ends.length; row++) {
      for (byte[] record = records.get(row); at < ends[row]; at++) {
        out.writeVarLong(valueLengths[at]).writeRaw(record, valuesFrom[at], valueLengths[at]);
      }
    }
  }

  /** Calls mostly have their keys in one order, which spares making and looking up a string. */
  private Key after(Key last, TagCursor tag) {
    Key key = last.follower;
    int length = tag.keyTo() - tag.keyFrom();
    if (key == null
        || key.bytes.length != length
        || !Ranges.same(key.bytes, 0, tag.array(), tag.keyFrom(), length)) {
      key = keyOf(new String(tag.array(), tag.keyFrom(), length, UTF_8));
      last.follower = key;
    }
    return key;
  }

  private Key keyOf(String text) {
    return keys.computeIfAbsent(text, unused -> new Key(text, dictionary.numberOf(text)));
  }

  private void add(Key key) {
    if (size == keyNumbers.length) {
      keyNumbers = Arrays.copyOf(keyNumbers, 2 * size);
      valuesFrom = Arrays.copyOf(valuesFrom, 2 * size);
      valueLengths = Arrays.copyOf(valueLengths, 2 * size);
    }
    key.calls++;
    key.place = size;
    keyNumbers[size++] = key.number;
  }

  private static final class Key {
    final byte[] bytes;
    final int number;
    int calls;

    /** Of the last tag that had it. */
    int place = -1;

    @Nullable Key follower;

    Key(String text, int number) {
      bytes = text.getBytes(UTF_8);
      this.number = number;
    }
  }
}
