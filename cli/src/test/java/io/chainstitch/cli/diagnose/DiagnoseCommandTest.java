package io.chainstitch.cli.diagnose;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.chainstitch.cli.Invocation;
import io.chainstitch.json.ProtoJson;
import io.chainstitch.proto.DiagnosisWire.Diagnosis;
import io.chainstitch.proto.DiagnosisWire.Evidence;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class DiagnoseCommandTest {
  private static final String EXAMPLE = "../examples/incident.csv";
  private static final String RULES = "../examples/incident-rules.yaml";

  @TempDir private Path directory;

  @Test
  void exampleIsDiagnosedAsTheDocsShowFromItsPeriodOrItsAlert() throws IOException {
    Invocation byTime =
        Invocation.of(
            "diagnose", EXAMPLE, "--from=2024-05-01T12:01:20Z", "--to=2024-05-01T12:02:02Z");
    Invocation byAlert =
        Invocation.of("diagnose", EXAMPLE, "--rules", RULES, "--alert", "slow-gateway");

    assertThat(byTime.out()).contains("The likeliest cause is inventory").isEqualTo(byAlert.out());
    assertThat(Files.readString(Path.of("../docs/diagnosis.md"))).contains(byTime.out());
  }

  @Test
  void calmPeriodSaysThatNothingChanged() {
    Invocation run =
        Invocation.of("diagnose", EXAMPLE, "--to=2024-05-01T12:00:30Z", "--context=40s", "--json");

    assertThat(run.status()).isZero();
    assertThat(run.out()).startsWith("{\"suspects\":[],\"summary\":\"Nothing changed");
  }

  @Test
  void alertsMessageNamesTheFirstSuspect() {
    String rule =
        "{name: r, watch: gateway, figure: p95_ms, thresholds: {info: 3x}, message: 'see {suspect}'}";

    Invocation run = Invocation.withInput(rule, "run", "--direct", EXAMPLE, "--rules", "-");

    assertThat(run.err()).contains("started [info]: see inventory\n");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          --json                                            | 2 | name the period
          --from=5 --to=5                                   | 2 | must be earlier
          --from=1714564800 --to=1714564900                 | 1 | no call lies in the period
          --from=2024-01-01                                 | 1 | no call lies outside the period
          --alert=slow-gateway                              | 2 | add --rules FILE
          --alert=slow-gatewy --rules=RULES                 | 2 | did you mean slow-gateway?
          --alert=slow-database --rules=RULES               | 1 | no alert of the rule 'slow-database'
          --alert=slow-gateway --rules=RULES --subject=cart | 1 | on 'cart'
          --from=5 --llm-dry-run                            | 2 | need --llm URL
          --from=5 --llm=http://127.0.0.1                   | 2 | needs --llm-model
          --from=5 --llm=127.0.0.1 --llm-model=m            | 2 | must be a URL
          """)
  void mistakeIsExplained(String options, int status, String cause) {
    Invocation run =
        Invocation.of(
            (Object[]) ("diagnose " + EXAMPLE + " " + options.replace("RULES", RULES)).split(" "));

    assertThat(run.status()).isEqualTo(status);
    assertThat(run.err()).contains(cause);
    assertThat(run.out()).isEmpty();
  }

  @Test
  void detailsReachTheEvidenceAndStayText() throws IOException {
    Diagnosis diagnosis =
        ProtoJson.decode(
            diagnose(directory, "--json").out().getBytes(UTF_8), Diagnosis.getDefaultInstance());

    Evidence evidence = diagnosis.getSuspects(0).getEvidence();
    assertThat(evidence.getService()).isEqualTo("store");
    assertThat(evidence.getOperations(0).getName()).isEqualTo("read\u001b[2J");
    assertThat(evidence.getTags(0).getValue()).isEqualTo("acme-private");
    assertThat(diagnose(directory).out())
        .contains("1. db (store)", "tag tenant=acme-private")
        .doesNotContain("\u001b");
  }

  /** From its 100th second on, db is slow for one tenant. */
  static Invocation diagnose(Path directory, String... options) throws IOException {
    long beginMs = 1_714_564_800_000L;
    List<String> lines = new ArrayList<>();
    for (int n = 0; n < 200; n++) {
      lines.add(
          """
          {"id":"c%d","src_ip":"web","dst_ip":"db","start_at_ms":%d,"latency_msec":%d,\
          "dst_service":"store","operation":"read\\u001b[2J","tags":{"tenant":"%s"}}"""
              .formatted(
                  n,
                  beginMs + n * 1_000,
                  n >= 100 && n % 2 == 0 ? 300 : 10,
                  n % 2 == 0 ? "acme-private" : "b"));
    }
    Path file = Files.write(directory.resolve("calls.jsonl"), lines);
    return Invocation.of(
        Stream.concat(Stream.of("diagnose", file, "--from", beginMs + 100_000), Stream.of(options))
            .toArray());
  }
}
