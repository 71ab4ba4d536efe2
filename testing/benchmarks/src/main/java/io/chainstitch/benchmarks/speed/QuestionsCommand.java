package io.chainstitch.benchmarks.speed;

import com.fasterxml.jackson.databind.node.ObjectNode;
import com.google.common.math.Quantiles;
import io.chainstitch.cli.ScratchDirectory;
import io.chainstitch.local.Installation;
import io.chainstitch.oracle.ClickHouseServer;
import io.chainstitch.oracle.Questions;
import io.chainstitch.process.CommandFailure;
import java.nio.file.Path;
import java.util.Locale;
import java.util.Map;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/**
 * The queries of docs/clickhouse.md, each over all rows. A part of the calls is linked and
 * exported, and ClickHouse copies that to later times under other ids.
 */
@Command(name = "questions", description = "The times of the documented queries in ClickHouse.")
public final class QuestionsCommand extends Scenario {
  private static final String DATABASE = "chainstitch";
  private static final int COPIES = 40;
  private static final int RUNS = 3;

  @Option(names = "--calls", paramLabel = "N", description = "Default: 10000000.")
  private int calls = 10_000_000;

  @Override
  void measure(ObjectNode figures) throws Exception {
    try (ScratchDirectory dir = new ScratchDirectory();
        ClickHouseServer server = new ClickHouseServer()) {
      Path input = dir.resolve("calls.csv");
      int part = (quick ? calls / 10 : calls) / COPIES;
      DirectCommand.run(
          input, "generate", "--details", "--calls=" + part, "--rate=" + RATE, "--hosts=" + HOSTS);
      DirectCommand.run(
          DirectCommand.NOWHERE,
          "run",
          "--direct",
          input.toString(),
          "--export=clickhouse=" + server.url());
      multiply(server, "calls", "end_at_ms + shift AS end_at_ms");
      multiply(
          server,
          "hops",
          "chain_start_at_ms + shift AS chain_start_at_ms, concat(root_id, suffix) AS root_id");
      figures.put("calls", Long.parseLong(value(server, "SELECT count() FROM calls")));
      ask(server, figures.putObject("median_seconds"));
    }
  }

  private static void multiply(ClickHouseServer server, String table, String more)
      throws Exception {
    server.query(DATABASE, "CREATE TABLE part ENGINE = Memory AS SELECT * FROM " + table);
    String lengthMs = value(server, "SELECT max(start_at_ms) - min(start_at_ms) FROM part");
    for (int copy = 1; copy < COPIES; copy++) {
      server.query(
          DATABASE,
          """
          INSERT INTO %s_store WITH %d * %s AS shift, '-%2$d' AS suffix
          SELECT * REPLACE (addMilliseconds(time, shift) AS time, start_at_ms + shift AS start_at_ms,
            concat(id, suffix) AS id, concat(trace_id, suffix) AS trace_id, %s)
          FROM part"""
              .formatted(table, copy, lengthMs, more));
    }
    server.query(DATABASE, "DROP TABLE part");
  }

  private static void ask(ClickHouseServer server, ObjectNode seconds) throws Exception {
    while (!value(server, "SELECT count() FROM system.merges").equals("0")) {
      Thread.sleep(500);
    }
    Map<String, String> parameters =
        Map.of(
            "id", value(server, "SELECT id FROM hops_store WHERE depth = 2 LIMIT 1"),
            "service", value(server, "SELECT topK(1)(dst_service)[1] FROM calls_store"),
            "slow_ms", "300",
            "from", "2000-01-01 00:00:00",
            "to", "2100-01-01 00:00:00");
    Path checkout = Installation.find().launcher().resolveSibling("..");
    for (Map.Entry<String, String> question : Questions.in(checkout).entrySet()) {
      String sql = question.getValue() + " SETTINGS use_query_condition_cache = 0";
      double[] runs = new double[RUNS];
      for (int run = 0; run < RUNS; run++) {
        long began = System.nanoTime();
        if (server.query(DATABASE, sql, parameters).isEmpty()) {
          throw new CommandFailure(question.getKey() + " gave no rows");
        }
        runs[run] = (System.nanoTime() - began) / 1e9;
      }
      String name = question.getKey().toLowerCase(Locale.ROOT).replaceAll("\\W+", "_");
      seconds.put(name, round(Quantiles.median().compute(runs)));
    }
  }

  private static String value(ClickHouseServer server, String sql) throws Exception {
    return server.query(DATABASE, sql).get(0);
  }
}
