package io.chainstitch.cli.run;

import static io.chainstitch.oracle.Row.call;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.collect.ObjectArrays;
import com.sun.net.httpserver.HttpServer;
import io.chainstitch.cli.Invocation;
import io.chainstitch.oracle.Oracle;
import io.chainstitch.oracle.RandomRows;
import io.chainstitch.oracle.Row;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RunDirectTest {
  private static final String ONE_CALL =
      Row.CSV_HEADER + "\n" + call("a").between(1, 2).toCsv() + "\n";

  @TempDir private Path dir;

  @ParameterizedTest
  @CsvSource({"1, 20000, 0, 10000", "2, 500, 3, 10000", "3, 2000, 0, 4"})
  void equalsTheOracleOverSeveralFiles(int seed, int maxLatencyMs, int skewMs, int maxLinks)
      throws IOException {
    List<Row> rows = RandomRows.awkward(new Random(seed), 6_000, 12, -9_000, 200_000, maxLatencyMs);

    Invocation run =
        direct(
            Runs.writeCsv(dir.resolve("a.csv"), rows.subList(0, 2_000)),
            Runs.writeCsv(dir.resolve("b.csv"), rows.subList(2_000, 6_000)),
            "--max-latency=" + maxLatencyMs + "ms",
            "--clock-skew=" + skewMs + "ms",
            "--max-links=" + maxLinks);

    assertThat(Runs.sorted(Runs.results(run.out())))
        .isEqualTo(Runs.sorted(new Oracle(maxLatencyMs, skewMs, maxLinks).link(rows)));
    assertThat(run.err()).contains("repeats: " + (rows.size() - rows.stream().distinct().count()));
  }

  @Test
  void operationsBeyondTheMostAskedForCountAsOther(@TempDir Path directory) throws IOException {
    Path calls =
        Files.writeString(
            directory.resolve("operations.csv"),
            """
            id,src_ip,dst_ip,start_at_ms,latency_msec,operation
            1,a,b,1714564800000,1,busy
            2,a,b,1714564800001,1,busy
            3,a,b,1714564800002,1,rare
            """);
    Path figures = directory.resolve("figures.jsonl");

    Invocation.of("run", "--direct", calls, "--metrics", figures, "--max-operations=1");

    assertThat(figures).content().contains("\"busy\"", "\"(other)\"").doesNotContain("\"rare\"");
  }

  @Test
  void theLogsOfAMeshsPodsOneAfterAnotherGiveAWholeChain() throws IOException {
    String pod =
        """
        2024-05-01T11:59:00.100000Z\tinfo\tEffective config: binaryPath: /usr/local/bin/envoy
        tracing:
          zipkin: {}
        [2024-05-01T12:00:00.%sZ] "GET / HTTP/1.1" 200 - via_upstream - "-" 0 1 %d 1 "%s" "curl" "r1"\
         "shop" "%s:80" %s %s - default
        """;
    String client = "198.51.100.7";
    String log =
        pod.formatted(
                "011", 38, "-", "10.0.0.4", "inbound|80||", "127.0.0.6:1 10.0.0.4:80 10.0.0.3:2")
            + pod.formatted(
                "010",
                40,
                "-",
                "10.0.0.4",
                "outbound|80||cart",
                "10.0.0.3:2 10.96.0.4:80 10.0.0.3:3")
            + pod.formatted(
                "001",
                98,
                client,
                "10.0.0.3",
                "inbound|80||",
                "127.0.0.6:1 10.0.0.3:80 " + client + ":0")
            + pod.formatted(
                "000",
                100,
                client,
                "10.0.0.3",
                "outbound|80||web",
                "10.0.0.2:4 10.0.0.2:8080 " + client + ":5");
    Path file = Files.writeString(dir.resolve("mesh.log"), log);

    assertThat(direct(file, "--input-format=envoy", "--merge-twins=5ms").err())
        .contains("skipped 12 lines", "calls: 3, edges: 2, roots: 1, ambiguous: 0, rejected: 0");
  }

  @ParameterizedTest
  @CsvSource({"30000,,1", "120000,,1", "130000,,0", "30000,--max-latency=20s,0"})
  void aLongCallKeepsItsEarlyChildren(long latencyMs, String option, int edges) throws IOException {
    Path calls =
        Runs.writeCsv(
            dir.resolve("long.csv"),
            List.of(call("a").between(0, latencyMs), call("b").from(2).to(3).between(5, 25)));

    assertThat((option == null ? direct(calls) : direct(calls, option)).err())
        .contains("edges: " + edges);
  }

  @Test
  void recordsWithOneWireIdAreOneCallAndNoOutputHasTheirEvidence() throws IOException {
    Path calls =
        Files.writeString(
            dir.resolve("wire.csv"),
            """
            id,src_ip,dst_ip,start_at_ms,latency_msec,wire_id,values
            sent,user,vip:80,1714564800000,50,77,order-4711
            served,user,web:8080,1714564800001,48,77,order-4711
            query,web,db,1714564800010,5,78,order-4711
            """);
    Path chains = dir.resolve("chains.jsonl");

    Invocation run = direct(calls, "--chains", chains);

    assertThat(run.err()).contains("calls: 2, edges: 1").doesNotContain("repeats");
    assertThat(run.out() + Files.readString(chains))
        .contains("\"dst_ip\":\"web\"", "\"dst_port\":8080")
        .doesNotContain("wire_id", "clues", "values", "4711");
  }

  @Test
  void aRunThatFailsInItsExportReplacesNoFile() throws IOException {
    Path out = Files.writeString(dir.resolve("out.jsonl"), "yesterday");
    HttpServer refuser =
        HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
    refuser.createContext(
        "/",
        exchange -> {
          boolean isProbe = exchange.getRequestBody().readAllBytes().length < 50;
          exchange.sendResponseHeaders(isProbe ? 202 : 503, -1);
          exchange.close();
        });
    refuser.start();
    try {
      String target = "zipkin=http://127.0.0.1:" + refuser.getAddress().getPort();

      assertThat(
              direct(Runs.EXAMPLE, "--out", out, "--export", target, "--export-patience=100ms")
                  .status())
          .isEqualTo(1);
      assertThat(out).hasContent("yesterday");
    } finally {
      refuser.stop(0);
    }
  }

  @Test
  void rejectsAreForTheirOwnerOnly() throws IOException {
    Path rejects = Files.writeString(dir.resolve("rejects.jsonl"), "");
    Files.setPosixFilePermissions(rejects, PosixFilePermissions.fromString("rw-r--r--"));

    direct(Runs.EXAMPLE, "--rejects", rejects);

    assertThat(PosixFilePermissions.toString(Files.getPosixFilePermissions(rejects)))
        .isEqualTo("rw-------");
  }

  @Test
  void endsWithOneLineOfCounts() {
    Invocation run = direct(Runs.EXAMPLE);

    assertThat(run.status()).isZero();
    assertThat(run.err()).isEqualTo("calls: 5, edges: 4, roots: 2, ambiguous: 1, rejected: 0\n");
  }

  @Test
  void showsTheFirstRejectsAndKeepsThemAll() throws IOException {
    Path rejects = dir.resolve("rejects.jsonl");
    String input = ONE_CALL + "b,x,y,\033[2J,1,\n".repeat(25);

    Invocation run = Invocation.withInput(input, "run", "--direct", "-", "--rejects", rejects);

    assertThat(run.status()).isEqualTo(3);
    assertThat(run.out().lines()).hasSize(1);
    assertThat(run.err())
        .startsWith("standard input, line 3: rejected: start_at_ms")
        .contains("and 5 more", "rejected: 25")
        .doesNotContain("\033");
    assertThat(Files.readAllLines(rejects)).hasSize(25).last().asString().contains("\"line\":27");
  }

  @Test
  void neverWritesOverAnInputUnderAnyName() throws IOException {
    Path input = Files.writeString(dir.resolve("calls.csv"), ONE_CALL);
    Path link = Files.createSymbolicLink(dir.resolve("link"), input);

    for (String option : List.of("--out", "--rejects", "--chains", "--report")) {
      Invocation run = direct(input, option, link);
      assertThat(run.status()).isEqualTo(2);
      assertThat(run.err()).contains("is also an input");
    }
    assertThat(input).hasContent(ONE_CALL);
  }

  @Test
  void aRunThatFailsLeavesItsOutputAsItWas() throws IOException {
    Path out = Files.writeString(dir.resolve("out.jsonl"), "yesterday");
    Path notes = Files.writeString(dir.resolve("notes.txt"), "no calls here");

    Invocation run = direct(Runs.EXAMPLE, notes, "--out", out, "--chains", dir.resolve("chains"));

    assertThat(run.status()).isEqualTo(1);
    assertThat(run.err()).contains("notes.txt", "no header").hasLineCount(1);
    assertThat(out).hasContent("yesterday");
    assertThat(dir.toFile().list()).containsExactlyInAnyOrder("out.jsonl", "notes.txt");
  }

  @Test
  void takesTheJobsFileOfOptionsAndFlagsWin() throws IOException {
    Path config = Files.writeString(dir.resolve("jobs.yaml"), "max-links: 1\nidle-after: off\n");

    assertThat(direct(Runs.EXAMPLE, "--config", config).err()).contains("truncated: 2");
    assertThat(direct(Runs.EXAMPLE, "--config", config, "--max-links=2").err())
        .startsWith("calls: 5")
        .doesNotContain("truncated");
  }

  @ParameterizedTest
  @CsvSource({
    "--clock-skw=3ms, 2, did you mean --clock-skew",
    "--clock-skew=3, 2, write it like 500ms",
    "--encoding=klingon, 2, not an encoding",
    "--parallelism=500, 2, at most",
    "--chains=-, 2, both go to standard output",
    "--alerts=/dev/null, 2, needs --rules",
    "missing.csv, 1, cannot read missing.csv: no such file",
    "--out=missing/out, 1, cannot write missing/out: no such file"
  })
  void aMistakeGetsItsCauseAndNoStackTrace(String argument, int status, String message) {
    Invocation run = direct(Runs.EXAMPLE, argument);

    assertThat(run.status()).isEqualTo(status);
    assertThat(run.err()).contains(message).doesNotContain("Exception");
    assertThat(run.out()).isEmpty();
  }

  private static Invocation direct(Object... args) {
    return Invocation.of(ObjectArrays.concat(new Object[] {"run", "--direct"}, args, Object.class));
  }
}
