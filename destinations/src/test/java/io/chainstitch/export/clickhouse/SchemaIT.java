package io.chainstitch.export.clickhouse;

import static io.chainstitch.export.clickhouse.Records.call;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.chainstitch.export.api.Feed;
import io.chainstitch.export.testing.Exporting;
import io.chainstitch.oracle.ClickHouseServer;
import io.chainstitch.proto.FigureWire.Figure;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.UUID;
import org.junit.jupiter.api.Test;

class SchemaIT extends WithDatabase {
  @Test
  void checksTheServersOwnLoginAndRights() throws Exception {
    String at = "@127.0.0.1:" + server.port();
    try (Exporting wrong = exporting("http://writer:guess" + at);
        Exporting reader = exporting("http://" + ClickHouseServer.READER + at);
        Exporting writer = exporting("http://" + ClickHouseServer.WRITER + at)) {
      assertThatThrownBy(wrong.route()::check).hasMessageContaining("AUTHENTICATION_FAILED");
      writer.route().check();
      assertThatThrownBy(reader.route()::check).hasMessageContaining("READONLY");
    }
  }

  @Test
  void leavesAloneATableThatIsNotItsOwnOrIsNewer() throws Exception {
    server.query("default", "CREATE DATABASE " + pipeline);
    query("CREATE TABLE hops (mine UInt8) ENGINE = Memory");
    try (Exporting export = exporting(server.url())) {
      assertThatThrownBy(export.route()::check).hasMessageContaining("not made by Chainstitch");
      assertThat(query("SHOW TABLES")).containsExactly("hops");

      query("ALTER TABLE hops MODIFY COMMENT 'chainstitch schema 2'");
      assertThatThrownBy(export.route()::check).hasMessageContaining("upgrade");
    }
  }

  @Test
  void addsTheFieldsThatAnOlderTableLacks() throws Exception {
    try (Exporting export = exporting(server.url())) {
      export.route().check();
      query("ALTER TABLE calls_store DROP COLUMN status");
      query("ALTER TABLE figures_store MODIFY COLUMN entries Array(Tuple(root_id String))");
      export.send(Feed.CALLS, List.of(call("x").setStatus("200").build()));
      export.send(Feed.FIGURES, List.of(Records.full(Figure.newBuilder())));
    }

    assertThat(query("SELECT status FROM calls")).containsExactly("200");
    assertThat(query("SELECT entries[1].calls > 0 FROM figures")).containsExactly("1");
  }

  /** The fixture is the first schema, with rows. Their keys must stay what they were. */
  @Test
  void takesOverTheFirstSchemaAndReplacesItsRows() throws Exception {
    server.query("default", "CREATE DATABASE " + pipeline);
    for (String statement :
        Files.readAllLines(Path.of(getClass().getResource("/v1/clickhouse.sql").toURI()))) {
      query(statement);
    }
    try (Exporting export = exporting(server.url())) {
      Records.sendOneOfEach(export);
      export.finish();
      assertThat(query("SELECT dst_port, protocol FROM calls")).containsExactly("\\N\t");

      var call = call("x").setProtocol("redis").setDstPort(6379).setConnection("c1");
      export.sendWrittenAt(
          export.nowMs() + 1, Feed.CALLS, List.of(call.putTags("region", "east").build()));
    }

    assertThat(query("SELECT protocol, dst_port, connection FROM calls"))
        .containsExactly("redis\t6379\tc1");
    assertThat(query("SELECT name FROM system.columns WHERE database = currentDatabase()"))
        .noneMatch(name -> name.matches("wire_id|.*clues|values"));
    for (String table : List.of("calls", "hops", "figures", "alerts")) {
      assertThat(query("SELECT count(), min(written_at) > '2020-01-01' FROM " + table))
          .containsExactly("1\t1");
    }
    assertThat(query("SELECT tag_region FROM calls")).containsExactly("east");
  }

  @Test
  void countsRetentionFromWhenARowWasWritten() throws Exception {
    try (Exporting export = exporting(server.url() + "#retention=7d")) {
      export.send(Feed.CALLS, List.of(call("new").build()));
      export.sendWrittenAt(
          export.nowMs() - 8 * 24 * Exporting.HOUR_MS, Feed.CALLS, List.of(call("old").build()));
    }
    query("OPTIMIZE TABLE calls_store FINAL");
    assertThat(query("SELECT id FROM calls")).containsExactly("new");

    for (String settings : List.of("", "#retention=off")) {
      assertThat(query("SHOW CREATE calls_store").toString()).contains("TTL ");
      try (Exporting export = exporting(server.url() + settings)) {
        export.route().check();
      }
    }
    assertThat(query("SHOW CREATE calls_store").toString()).doesNotContain("TTL ");
  }

  /** No server here runs ON CLUSTER, so that clause is only parsed. */
  @Test
  void writesValidStatementsForACluster() throws Exception {
    Layout layout = new Layout("my.pipeline", "main");
    List<String> statements = new ArrayList<>(layout.expose(Table.CALLS));
    statements.add(layout.createDatabase());
    statements.add(layout.createStore(Table.CALLS));
    statements.add(
        layout.copyStore(
            Table.CALLS,
            UUID.randomUUID().toString(),
            "CREATE TABLE x.calls_store (a Int8) ENGINE = Log"));
    for (String statement : statements) {
      assertThat(
              server.query("default", "SELECT formatQuerySingleLine(" + Sql.text(statement) + ")"))
          .singleElement()
          .asString()
          .contains("ON CLUSTER main");
    }
  }
}
