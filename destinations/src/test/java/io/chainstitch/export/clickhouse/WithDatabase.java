package io.chainstitch.export.clickhouse;

import io.chainstitch.export.testing.Exporting;
import io.chainstitch.oracle.ClickHouseServer;
import java.util.List;
import java.util.UUID;
import org.junit.jupiter.api.BeforeEach;

/** A test with a database of its own, in a real ClickHouse. */
abstract class WithDatabase {
  final String pipeline = "t" + UUID.randomUUID().toString().substring(0, 8);
  ClickHouseServer server;

  @BeforeEach
  void find() throws Exception {
    server = ClickHouseServer.shared();
  }

  Exporting exporting(String url) {
    return new Exporting("clickhouse", url, pipeline);
  }

  List<String> query(String sql) throws Exception {
    return server.query(pipeline, sql);
  }
}
