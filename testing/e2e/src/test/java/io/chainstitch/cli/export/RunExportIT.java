package io.chainstitch.cli.export;

import static org.assertj.core.api.Assertions.assertThat;

import io.chainstitch.cli.Invocation;
import io.chainstitch.local.Installation;
import io.chainstitch.oracle.ClickHouseServer;
import io.chainstitch.oracle.Gate;
import io.chainstitch.oracle.Questions;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** {@code run --export}, into a real ClickHouse. */
class RunExportIT {
  private static final Path CHECKOUT = Installation.find().launcher().resolveSibling("..");

  @TempDir Path dir;
  private ClickHouseServer server;

  @BeforeEach
  void find() throws Exception {
    server = ClickHouseServer.shared();
  }

  @Test
  void storesWhatItWritesToFilesOnceHoweverOftenItRuns() throws Exception {
    for (int time = 0; time < 2; time++) {
      Invocation run =
          Invocation.of(
              "run",
              "--direct",
              CHECKOUT.resolve("examples/incident.csv"),
              "--rules=" + CHECKOUT.resolve("examples/incident-rules.yaml"),
              "--out=" + dir.resolve("calls"),
              "--metrics=" + dir.resolve("figures"),
              "--alerts=" + dir.resolve("alerts"),
              "--pipeline=my-shop.eu",
              "--export=clickhouse=" + server.url());
      assertThat(run.status()).as(run.err()).isZero();
    }

    for (String table : List.of("calls", "figures", "alerts", "hops")) {
      int lines = Files.readAllLines(dir.resolve(table.replace("hops", "calls"))).size();
      assertThat(lines).isPositive();
      assertThat(server.query("my-shop.eu", "SELECT count() FROM " + table))
          .containsExactly("" + lines);
    }
  }

  @Test
  void answersTheQuestionsOfTheDocs() throws Exception {
    List<String> lines = new ArrayList<>();
    for (int n = 0; n < 20; n++) {
      boolean slow = n % 4 == 0;
      String tags =
          "{\"customer\":\"c%d\",\"zone\":\"%s\"}".formatted(n % 2, slow ? "far" : "near");
      lines.add(call("a" + n, "web", "cart", n * 1_000, slow ? 500 : 50, false, tags));
      lines.add(call("b" + n, "cart", "db", n * 1_000 + 1, 10, n == 1 || n == 3, tags));
    }
    Invocation run =
        Invocation.withInput(
            String.join("\n", lines),
            "run",
            "--direct",
            "-",
            "--pipeline=questions",
            "--export=clickhouse=" + server.url());
    assertThat(run.status()).as(run.err()).isZero();

    assertThat(ask("One chain by any of its ids"))
        .map(row -> row.replaceFirst("\t[\\d.]+$", ""))
        .containsExactly(
            "a7\t0\ta7\tweb\tcart\tGET /\t50\t40", "a7\t1\tb7\tcart\tdb\tGET /\t10\t10");
    assertThat(ask("The slowest operations"))
        .containsExactly("cart\tGET /\t20\t500", "db\tGET /\t20\t10");
    assertThat(ask("Errors by a tag's value")).containsExactly("c1\t20\t2\t0.1", "c0\t20\t0\t0");
    assertThat(ask("The service map"))
        .containsExactlyInAnyOrder("web\tcart\t20\t0\t162.5", "cart\tdb\t20\t2\t10");
    assertThat(ask("What differs between slow and normal calls")).startsWith("zone\tfar\t1\t0");
  }

  @Test
  void stopsBeforeReadingWhenADestinationIsWrong() {
    String url = server.url().replace("//", "//writer:guess@");
    Invocation run = runExample("--export=clickhouse=" + url);

    assertThat(run.status()).isEqualTo(2);
    assertThat(run.out()).isEmpty();
    assertThat(run.err()).contains("Authentication failed").doesNotContain("guess");
  }

  @Test
  void givesUpOnOneDestinationAndServesTheOther() throws Exception {
    try (Gate gate = new Gate(server.port())) {
      gate.shut();
      Invocation run =
          runExample(
              "--export=zipkin=http://" + gate.address() + "#check=false",
              "--export=clickhouse=" + server.url() + "#database=other",
              "--export-patience=200ms");

      assertThat(run.status()).isEqualTo(1);
      assertThat(run.err()).contains("zipkin at http://" + gate.address() + " is incomplete");
      assertThat(server.query("other", "SELECT id FROM calls")).hasSize(5);
      assertThat(run.out()).hasLineCount(5);
    }
  }

  private static Invocation runExample(String... options) {
    List<Object> args = new ArrayList<>(List.of("run", "--direct"));
    args.add(CHECKOUT.resolve("examples/calls.csv"));
    args.addAll(List.of(options));
    return Invocation.of(args.toArray());
  }

  private List<String> ask(String question) throws Exception {
    return server.query(
        "questions",
        Questions.in(CHECKOUT).get(question),
        Map.of(
            "id", "b7",
            "service", "cart",
            "slow_ms", "300",
            "from", "2024-05-01 12:00:00",
            "to", "2024-05-01 13:00:00"));
  }

  private static String call(
      String id, String from, String to, long atMs, long latencyMs, boolean error, String tags) {
    return """
        {"id":"%s","src_ip":"%s","dst_ip":"%s","src_service":"%2$s","dst_service":"%3$s",\
        "start_at_ms":%d,"latency_msec":%d,"operation":"GET /","error":%b,"tags":%s}"""
        .formatted(id, from, to, 1_714_564_800_000L + atMs, latencyMs, error, tags);
  }
}
