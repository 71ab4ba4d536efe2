package io.chainstitch.export.clickhouse;

import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The statements that make the tables, on one server or on a cluster. Rows are kept in NAME_store,
 * and NAME is a view that shows the latest of each.
 */
final class Layout {
  /** Raised by a change that an earlier exporter must not write to. A new column is not one. */
  static final int VERSION = 1;

  /** With the version, the comment of all that the exporter has made. */
  static final String MARK = "chainstitch schema ";

  private static final String COMMENT = " COMMENT '" + MARK + VERSION + "'";

  final String database;
  final @Nullable String cluster;

  Layout(String database, @Nullable String cluster) {
    this.database = database;
    this.cluster = cluster;
  }

  static String storeName(Table table) {
    return table.name + "_store";
  }

  /** Where rows are inserted and read. */
  String entrance(Table table) {
    return inDatabase(cluster == null ? storeName(table) : table.name + "_all");
  }

  String createDatabase() {
    return "CREATE DATABASE IF NOT EXISTS " + Sql.name(database) + onCluster();
  }

  String createStore(Table table) {
    List<String> parts = new ArrayList<>();
    parts.add(
        "time DateTime64(3, 'UTC') DEFAULT fromUnixTimestamp64Milli("
            + table.timeField
            + ", 'UTC') CODEC(Delta, LZ4)");
    table.columns().forEach((name, type) -> parts.add(definition(name, type)));
    parts.add("INDEX by_time " + table.timeField + " TYPE minmax");
    for (String column : table.lookups) {
      parts.add("INDEX by_" + column + " " + column + " TYPE bloom_filter(0.001)");
    }
    if (table == Table.CALLS) {
      parts.add("CONSTRAINT " + TagColumns.ROUND + "0 CHECK 1");
    }
    String engine =
        cluster == null
            ? "ReplacingMergeTree(written_at)"
            : "ReplicatedReplacingMergeTree('/clickhouse/tables/{uuid}/{shard}', '{replica}', written_at)";
    return "CREATE TABLE IF NOT EXISTS "
        + inDatabase(storeName(table))
        + onCluster()
        + " ("
        + String.join(", ", parts)
        + ") ENGINE = "
        + engine
        + " PARTITION BY toDate(time) PRIMARY KEY time ORDER BY (time, row_key)"
        + " SETTINGS ttl_only_drop_parts = 1, materialize_ttl_recalculate_only = 1"
        + COMMENT;
  }

  /** A store as another replica has it. The UUID is its path in Keeper, and so must be the same. */
  String copyStore(Table table, String uuid, String theirs) {
    String name = storeName(table);
    return String.format(
        "CREATE TABLE IF NOT EXISTS %s UUID %s%s%s",
        inDatabase(name),
        Sql.text(uuid),
        onCluster(),
        theirs.substring(theirs.indexOf(name + " (") + name.length()));
  }

  static String definition(String column, String type) {
    boolean rising = type.equals("Int64") && column.matches(".*(_at|_start|_end)_ms");
    return Sql.name(column) + " " + type + (rising ? " CODEC(Delta, LZ4)" : "");
  }

  String alter(Table table, List<String> changes) {
    return "ALTER TABLE "
        + inDatabase(storeName(table))
        + onCluster()
        + " "
        + String.join(", ", changes);
  }

  /** A view keeps the columns that it was made with, so these follow every change of the store. */
  List<String> expose(Table table) {
    List<String> statements = new ArrayList<>();
    if (cluster != null) {
      // The rows of one key must meet on one shard to replace each other.
      statements.add(
          String.format(
              "CREATE OR REPLACE TABLE %s%s AS %s ENGINE = Distributed(%s, %s, %s, row_key)%s",
              entrance(table),
              onCluster(),
              inDatabase(storeName(table)),
              Sql.text(cluster),
              Sql.text(database),
              Sql.text(storeName(table)),
              COMMENT));
    }
    statements.add(
        String.format(
            "CREATE OR REPLACE VIEW %s%s AS (SELECT * FROM %s FINAL)%s",
            inDatabase(table.name), onCluster(), entrance(table), COMMENT));
    return statements;
  }

  private String inDatabase(String table) {
    return Sql.name(database) + "." + table;
  }

  private String onCluster() {
    return cluster == null ? "" : " ON CLUSTER " + Sql.text(cluster);
  }
}
