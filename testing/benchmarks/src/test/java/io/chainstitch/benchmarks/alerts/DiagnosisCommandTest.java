package io.chainstitch.benchmarks.alerts;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import picocli.CommandLine;

class DiagnosisCommandTest {
  private static final Path INCIDENTS = Path.of("../../../shared/incidents");

  @Test
  void culpritOfRecordedIncidentsIsFirstAndCalmHalvesHaveNone() {
    assumeTrue(Files.isDirectory(INCIDENTS), "the recorded incidents are not in " + INCIDENTS);
    StringWriter out = new StringWriter();

    new CommandLine(new DiagnosisCommand())
        .setOut(new PrintWriter(out))
        .execute(INCIDENTS.toString());

    assertThat(out.toString())
        .contains("culprit first: 31 of 31")
        .contains("against the other: 0 of 4");
  }
}
