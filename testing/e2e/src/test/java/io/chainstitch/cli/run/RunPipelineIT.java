package io.chainstitch.cli.run;

import static io.chainstitch.oracle.Row.call;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.chainstitch.cli.Invocation;
import io.chainstitch.oracle.Oracle;
import io.chainstitch.oracle.RandomRows;
import io.chainstitch.oracle.Result;
import io.chainstitch.oracle.Row;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Each test is one run through a broker and the jobs, so each carries several cases. */
class RunPipelineIT {
  private static final Path TRACES = Runs.ROOT.resolve("../shared/traces");
  private static final List<String> FINDINGS = List.of("chains", "metrics", "alerts", "report");
  private static final String RULES =
      """
      rules:
        - {name: slow, figure: max_ms, thresholds: {warning: 4s, critical: 9s}}
        - {name: bad-rows, figure: rejects, thresholds: {warning: 0}}
      """;

  @TempDir private Path dir;

  @Test
  void linksASequenceAFanOutAndTwoPossibleParents() throws IOException {
    List<Row> rows = new ArrayList<>();
    rows.addAll(
        apart(
            "a",
            call("1").from(1).to(2).between(1000, 1500),
            call("2").from(2).to(3).between(1100, 1300),
            call("3").from(3).to(4).between(1120, 1220)));
    rows.addAll(
        apart(
            "b",
            call("1").from(1).to(2).between(1000, 1500),
            call("2").from(2).to(3).between(1100, 1300),
            call("3").from(2).to(4).between(1200, 1400)));
    rows.addAll(
        apart(
            "c",
            call("1").from(1).to(3).between(1000, 1400),
            call("2").from(2).to(3).between(1050, 1400),
            call("3").from(3).to(4).between(1200, 1300)));

    Invocation run = Invocation.of("run", Runs.writeCsv(dir.resolve("calls.csv"), rows));

    assertThat(run.err()).isEqualTo("calls: 9, edges: 6, roots: 4, ambiguous: 1, rejected: 0\n");
    assertThat(Runs.results(run.out()))
        .extracting(result -> result.call().id(), Result::parents, Result::children)
        .containsExactlyInAnyOrder(
            tuple("a1", List.of(), List.of("a2")),
            tuple("a2", List.of("a1"), List.of("a3")),
            tuple("a3", List.of("a2"), List.of()),
            tuple("b1", List.of(), List.of("b2", "b3")),
            tuple("b2", List.of("b1"), List.of()),
            tuple("b3", List.of("b1"), List.of()),
            tuple("c1", List.of(), List.of("c3")),
            tuple("c2", List.of(), List.of("c3")),
            tuple("c3", List.of("c1", "c2"), List.of()));
  }

  @Test
  void awkwardCallsEqualTheOracleAndEveryFileEqualsDirect() throws IOException {
    Random random = new Random(1);
    List<Row> rows = new ArrayList<>();
    for (long fromMs :
        List.of(-30_000L, 1_700_000_000_000L, System.currentTimeMillis() + 600_000)) {
      rows.addAll(RandomRows.awkward(random, 2_000, 6, fromMs, 90_000, 5_000));
    }
    Path calls = Runs.writeCsv(dir.resolve("calls.csv"), rows);
    Path broken = Files.writeString(dir.resolve("broken.jsonl"), "{\"id\":\n");
    Path rules = Files.writeString(dir.resolve("rules.yaml"), RULES);
    List<Object> options =
        List.of(
            calls,
            broken,
            "--rules",
            rules,
            "--max-latency=5s",
            "--clock-skew=2ms",
            "--max-links=6");

    Invocation piped = runWithFindings("piped", options, "--parallelism=2", "--partitions=3");
    Invocation direct = runWithFindings("direct", options, "--direct");

    assertThat(piped.status()).as(piped.err()).isEqualTo(3);
    assertThat(Runs.sorted(Runs.results(piped.out())))
        .isEqualTo(Runs.sorted(new Oracle(5_000, 2, 6).link(rows)));
    assertThat(piped).isEqualTo(direct);
    for (String kind : FINDINGS) {
      assertThat(dir.resolve("piped." + kind))
          .isNotEmptyFile()
          .hasSameTextualContentAs(dir.resolve("direct." + kind));
    }
    assertThat(Files.readString(dir.resolve("piped.alerts"))).contains("\"slow\"", "\"bad-rows\"");
  }

  @Test
  void portsValuesAndALongCallGiveWhatDirectGives() throws IOException {
    StringBuilder table =
        new StringBuilder("id,src_ip,dst_ip,start_at_ms,latency_msec,operation,values\n");
    table.append("timeout,user:1,web:80,1714564800000,45000,GET /users/ann,\n");
    for (int n = 0; n < 500; n++) {
      long startMs = 1714564800000L + 20 * n;
      table.append(
          "r%s,user:2,web:80,%s,%s,GET /orders/%s,\n".formatted(n, startMs, 90 + n % 7, n));
      table.append(
          "q%s,web:3,web:5432,%s,5,SELECT,%s\n".formatted(n, startMs + 5 + n * 37 % 70, n));
    }
    Path calls = Files.writeString(dir.resolve("calls.csv"), table);
    Path rules =
        Files.writeString(
            dir.resolve("rules.yaml"),
            "{name: busy, watch: 'web:5432', figure: calls, thresholds: {info: 0}}");
    List<Object> options = List.of(calls, "--rules", rules, "--route=/users/{name}");

    assertThat(runWithFindings("piped", options))
        .isEqualTo(runWithFindings("direct", options, "--direct"))
        .matches(run -> run.status() == 0 && !run.out().contains("OVERLONG"));
    for (String kind : FINDINGS) {
      assertThat(dir.resolve("piped." + kind))
          .hasSameTextualContentAs(dir.resolve("direct." + kind));
    }
    assertThat(Files.readString(dir.resolve("piped.alerts"))).contains("\"dst_ip\":\"web:5432\"");
    assertThat(Files.readString(dir.resolve("piped.metrics"))).contains("\"service\":\"web:80\"");
  }

  @Test
  void everyRecordedTraceEqualsTheOracle() throws IOException {
    assumeTrue(Files.isDirectory(TRACES), "skipped: the recorded traces are not at " + TRACES);
    List<Row> rows = new ArrayList<>();
    try (Stream<Path> files = Files.list(TRACES)) {
      for (Path file : files.filter(f -> f.toString().matches(".*(?<!truth)\\.csv")).toList()) {
        Row[] set = Files.readAllLines(file).stream().skip(1).map(Row::fromCsv).toArray(Row[]::new);
        rows.addAll(apart(file.getFileName() + "/", set));
      }
    }

    Invocation run = Invocation.of("run", Runs.writeCsv(dir.resolve("calls.csv"), rows));

    assertThat(run.status()).as(run.err()).isZero();
    assertThat(Runs.sorted(Runs.results(run.out())))
        .isNotEmpty()
        .isEqualTo(Runs.sorted(Oracle.DEFAULT.link(rows)));
  }

  private Invocation runWithFindings(String name, List<Object> options, String... more) {
    List<Object> args = new ArrayList<>(List.of("run"));
    args.addAll(options);
    args.addAll(List.of(more));
    FINDINGS.forEach(kind -> args.add("--" + kind + "=" + dir.resolve(name + "." + kind)));
    return Invocation.of(args.toArray());
  }

  /** The rows with ids and hosts of their own, so that they can share a run with others. */
  private static List<Row> apart(String prefix, Row... rows) {
    return Stream.of(rows)
        .map(
            row ->
                new Row(
                    prefix + row.id(),
                    prefix + row.src(),
                    prefix + row.dst(),
                    row.start(),
                    row.latency(),
                    row.end()))
        .toList();
  }
}
