package io.chainstitch.export.clickhouse;

import com.fasterxml.jackson.databind.JsonNode;
import com.google.common.base.CharMatcher;
import io.chainstitch.http.SuspectException;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * Brings the database up to this release, and changes nothing in one that is. Any number of
 * exporters may do so at once.
 */
final class Schema {
  /** A retention that leaves the tables' own as it is. */
  static final long AS_IT_IS = -1;

  static final long FOR_EVER = 0;

  private static final int MAX_RACES = 5;

  private final Sql sql;
  private final Layout layout;
  private final long retentionSeconds;

  Schema(Sql sql, Layout layout, long retentionSeconds) {
    this.sql = sql;
    this.layout = layout;
    this.retentionSeconds = retentionSeconds;
  }

  void ensure() throws IOException {
    if (sql.select("SELECT 1 FROM system.databases WHERE name = " + database()).isEmpty()) {
      sql.execute(layout.createDatabase());
    }
    Map<String, String> comments = ofTables("comment");
    for (Table table : Table.ALL) {
      checkOurs(table.name, comments);
      checkOurs(Layout.storeName(table), comments);
    }
    for (Table table : Table.ALL) {
      if (!comments.containsKey(Layout.storeName(table))) {
        createStore(table);
      }
      addFields(table);
      expose(table);
    }
    if (retentionSeconds != AS_IT_IS) {
      setRetention();
    }
  }

  /**
   * Another exporter may replace the view with one made a moment earlier, and an error may be that
   * of another replica, so this goes by what it finds afterwards.
   */
  void expose(Table table) throws IOException {
    IOException failure = new IOException(table.name + " does not take the columns of its table");
    for (int round = 0; round < MAX_RACES; round++) {
      if (ofColumns(table.name, "type").equals(ofColumns(Layout.storeName(table), "type"))) {
        return;
      }
      for (String statement : layout.expose(table)) {
        try {
          sql.execute(statement);
        } catch (SuspectException e) {
          throw e;
        } catch (IOException e) {
          failure = e;
        }
      }
    }
    throw failure;
  }

  void alter(Table table, List<String> changes) throws IOException {
    sql.execute(layout.alter(table, changes));
  }

  /** The columns that the store has with another type, each with the right one. */
  Map<String, String> mistyped(Table table) throws IOException {
    Map<String, String> stored = ofColumns(Layout.storeName(table), "type");
    CharMatcher layoutMarks = CharMatcher.anyOf(" \n`");
    Map<String, String> wanted = table.columns();
    stored.forEach(
        (name, type) -> {
          if (layoutMarks
              .removeFrom(type)
              .equals(layoutMarks.removeFrom(wanted.getOrDefault(name, type)))) {
            wanted.remove(name);
          }
        });
    return wanted;
  }

  /** One column of system.tables, by the table's name. */
  Map<String, String> ofTables(String what) throws IOException {
    return byName("SELECT name, " + what + " FROM system.tables WHERE database = " + database());
  }

  /** One column of system.columns, by the column's name, for those that {@code *} selects. */
  Map<String, String> ofColumns(String table, String what) throws IOException {
    return byName(
        String.format(
            "SELECT name, %s FROM system.columns WHERE database = %s AND table = %s"
                + " AND default_kind IN ('', 'DEFAULT')",
            what, database(), Sql.text(table)));
  }

  /** A replica that has come back empty joins the others. A new store needs all to have none. */
  private void createStore(Table table) throws IOException {
    for (int skipDown = 1; layout.cluster != null && skipDown >= 0; skipDown--) {
      JsonNode found =
          sql.select(
              String.format(
                  "SELECT uuid, create_table_query FROM clusterAllReplicas(%s, system.tables)"
                      + " WHERE database = %s AND name = %s ORDER BY total_rows DESC LIMIT 1"
                      + " SETTINGS skip_unavailable_shards = %s",
                  Sql.text(layout.cluster),
                  database(),
                  Sql.text(Layout.storeName(table)),
                  skipDown));
      if (!found.isEmpty()) {
        sql.execute(layout.copyStore(table, found.at("/0/0").asText(), found.at("/0/1").asText()));
        return;
      }
    }
    sql.execute(layout.createStore(table));
  }

  private void checkOurs(String table, Map<String, String> comments) throws IOException {
    String comment = comments.get(table);
    if (comment == null) {
      return;
    }
    String name = layout.database + "." + table;
    if (!comment.matches(Layout.MARK + "\\d{1,9}")) {
      throw new IOException(
          name + " was not made by Chainstitch; rename it, or choose another with #database=NAME");
    }
    int version = Integer.parseInt(comment.substring(Layout.MARK.length()));
    if (version > Layout.VERSION) {
      throw new IOException(
          String.format(
              "%s has schema %d, and this release knows %d; upgrade Chainstitch",
              name, version, Layout.VERSION));
    }
  }

  /** Adds the fields that the messages have gained since the table was made. */
  private void addFields(Table table) throws IOException {
    Map<String, String> stored = ofColumns(Layout.storeName(table), "type");
    List<String> changes = new ArrayList<>();
    table
        .columns()
        .forEach(
            (name, type) -> {
              if (!stored.containsKey(name)) {
                changes.add("ADD COLUMN IF NOT EXISTS " + Layout.definition(name, type));
              }
            });
    for (Column field : table.fields) {
      String type = stored.get(field.name());
      if (type != null && field.parts().stream().anyMatch(part -> !hasPart(type, part))) {
        changes.add("MODIFY COLUMN " + Layout.definition(field.name(), field.type()));
      }
    }
    if (!changes.isEmpty()) {
      alter(table, changes);
    }
  }

  private static boolean hasPart(String tupleType, Column part) {
    return tupleType.matches("(?s).*\\b" + part.name() + "`? .*");
  }

  /** Counted from when a row was written: by event time, a replay of old calls would vanish. */
  private void setRetention() throws IOException {
    String ttl = "TTL toDateTime(written_at) + toIntervalSecond(" + retentionSeconds + ")";
    Map<String, String> engines = ofTables("engine_full");
    for (Table table : Table.ALL) {
      String engine = engines.getOrDefault(Layout.storeName(table), "");
      if (retentionSeconds == FOR_EVER && engine.contains(" TTL ")) {
        alter(table, Collections.singletonList("REMOVE TTL"));
      } else if (retentionSeconds != FOR_EVER && !engine.contains(ttl)) {
        alter(table, Collections.singletonList("MODIFY " + ttl));
      }
    }
  }

  private Map<String, String> byName(String query) throws IOException {
    Map<String, String> values = new HashMap<>();
    sql.select(query).forEach(row -> values.put(row.get(0).asText(), row.get(1).asText()));
    return values;
  }

  private String database() {
    return Sql.text(layout.database);
  }
}
