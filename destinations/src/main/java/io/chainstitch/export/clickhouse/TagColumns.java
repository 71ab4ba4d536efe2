package io.chainstitch.export.clickhouse;

import com.google.common.base.Utf8;
import io.chainstitch.bytes.ByteReader;
import io.chainstitch.bytes.ByteWriter;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Gives tag keys columns of their own. A column's default reads the map, so it has a value in rows
 * older than itself, an insert never names it, and nothing depends on an ALTER succeeding.
 */
final class TagColumns {
  /**
   * A constraint that is always true, and whose name counts the ALTERs. Each drops the one that it
   * has read, so of two exporters that race one fails, and the limit and the names hold.
   */
  static final String ROUND = "tag_columns_round_";

  static final long ALTER_EVERY_MS = 10_000;

  private static final Pattern LAST_ROUND =
      Pattern.compile("(?s).*CONSTRAINT " + ROUND + "(\\d+) CHECK");
  private static final String PREFIX = "tag_";
  private static final int STATE_VERSION = 1;
  private static final int MAX_KEY_BYTES = 256;
  private static final int MAX_NAME_CHARS = 100;
  private static final int SPARE_CANDIDATES = 1_000;

  private final Schema schema;
  private final int limit;
  private final Set<String> known = new HashSet<>();

  /** The keys with no column yet, and the calls that had each. */
  private final Map<String, Long> candidates = new HashMap<>();

  private boolean full;
  private long nextAlterMs;

  TagColumns(Schema schema, int limit, byte[] saved) {
    this.schema = schema;
    this.limit = limit;
    full = limit == 0;
    ByteReader in = new ByteReader(saved);
    if (in.skipIf(STATE_VERSION)) {
      while (in.hasMore()) {
        candidates.put(in.readString(), in.readVarLong());
      }
    }
  }

  void saw(String key, int calls) {
    if (full || known.contains(key) || key.isEmpty() || Utf8.encodedLength(key) > MAX_KEY_BYTES) {
      return;
    }
    if (candidates.size() >= 2L * (limit + SPARE_CANDIDATES)) {
      // In a flood, the keys that are used once make way for those that recur.
      List<String> ranked = mostUsedFirst();
      ranked.subList(ranked.size() / 2, ranked.size()).forEach(candidates::remove);
    }
    candidates.merge(key, (long) calls, Long::sum);
  }

  /** The tables may have been made anew. */
  void forget() {
    known.clear();
    full = limit == 0;
  }

  void addIfDue(long nowMs) throws IOException {
    if (nowMs >= nextAlterMs && !candidates.isEmpty()) {
      nextAlterMs = nowMs + ALTER_EVERY_MS;
      add();
    }
  }

  /** Adds columns for the most used keys, in one ALTER. */
  void add() throws IOException {
    if (candidates.isEmpty()) {
      return;
    }
    long round = round();
    Map<String, String> keyByColumn = schema.ofColumns(Layout.storeName(Table.CALLS), "comment");
    keyByColumn.keySet().removeIf(column -> !column.startsWith(PREFIX));
    List<String> changes = new ArrayList<>();
    for (String key : mostUsedFirst()) {
      if (keyByColumn.size() < limit && !keyByColumn.containsValue(key)) {
        String column = freeName(key, keyByColumn.keySet());
        keyByColumn.put(column, key);
        changes.add(
            String.format(
                "ADD COLUMN %s String DEFAULT tags[%s] COMMENT %s",
                Sql.name(column), Sql.text(key), Sql.text(key)));
      }
    }
    if (!changes.isEmpty()) {
      if (round >= 0) {
        changes.add("DROP CONSTRAINT " + ROUND + round);
      }
      changes.add("ADD CONSTRAINT " + ROUND + (round + 1) + " CHECK 1");
      schema.alter(Table.CALLS, changes);
    }
    schema.expose(Table.CALLS);
    known.addAll(keyByColumn.values());
    full = keyByColumn.size() >= limit;
    candidates.clear();
  }

  /** The keys that still wait, since no later call may have them. */
  byte[] save() {
    ByteWriter out = new ByteWriter().writeByte(STATE_VERSION);
    candidates.forEach((key, calls) -> out.writeString(key).writeVarLong(calls));
    return out.toByteArray();
  }

  private long round() throws IOException {
    Matcher round =
        LAST_ROUND.matcher(
            schema.ofTables("create_table_query").getOrDefault(Layout.storeName(Table.CALLS), ""));
    return round.lookingAt() ? Long.parseLong(round.group(1)) : -1;
  }

  private List<String> mostUsedFirst() {
    List<String> keys = new ArrayList<>(candidates.keySet());
    keys.sort(
        Comparator.<String>comparingLong(key -> -candidates.getOrDefault(key, 0L))
            .thenComparing(Comparator.naturalOrder()));
    return keys;
  }

  private static String freeName(String key, Set<String> taken) {
    String plain = PREFIX + key.replaceAll("[^A-Za-z0-9_]", "_");
    String name = plain.substring(0, Math.min(plain.length(), MAX_NAME_CHARS));
    String free = name;
    for (int number = 2; taken.contains(free); number++) {
      free = name + "_" + number;
    }
    return free;
  }
}
