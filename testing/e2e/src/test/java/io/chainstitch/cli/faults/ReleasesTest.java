package io.chainstitch.cli.faults;

import static org.assertj.core.api.Assertions.assertThat;

import io.chainstitch.cli.Invocation;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.MethodSource;

/** The examples give what they gave in every release. */
@ParameterizedClass
@MethodSource("io.chainstitch.cli.faults.Release#all")
record ReleasesTest(Release release) {
  @Test
  void theFirstExampleGivesTheSameBytesInEveryFormat() {
    for (String format : List.of("jsonl", "csv", "table")) {
      Invocation run =
          Invocation.of("run", "--direct", release.file("calls.csv"), "--format", format);

      assertThat(release.file("whole/calls." + format)).content().isEqualTo(run.out());
    }
  }

  @Test
  void theIncidentGivesTheSameResultsFiguresAlertsAndChains(@TempDir Path out) throws IOException {
    Invocation run =
        Invocation.of(
            "run",
            "--direct",
            release.file("incident.csv"),
            "--rules=" + release.file("incident-rules.yaml"),
            "--out=" + out.resolve("results"),
            "--chains=" + out.resolve("chains"),
            "--metrics=" + out.resolve("metrics"),
            "--alerts=" + out.resolve("alerts"));

    assertThat(run.status()).as(run.err()).isZero();
    for (String kind : List.of("results", "metrics", "alerts")) {
      assertThat(Files.readAllLines(out.resolve(kind)))
          .as(kind)
          .isNotEmpty()
          .isEqualTo(release.lines("whole", kind));
    }
    release.assertSameChains(Files.readAllLines(out.resolve("chains")));
  }
}
