package io.chainstitch.cli.diagnose;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.chainstitch.cli.Invocation;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Captures of a real application whose PostgreSQL was made slow. */
class RecordedSlowdownsTest {
  @ParameterizedTest
  @CsvSource({
    "orders-slow, 2027-01-01T08:40:55.930Z, 2027-01-01T08:41:05.968Z, 10.77.0.7",
    "orders-one-machine, 2027-01-01T08:42:53.398Z, 2027-01-01T08:43:03.455Z, 10.77.0.2:5432"
  })
  void theDatabaseIsFirst(String name, String from, String to, String database) {
    Path capture =
        Path.of(System.getProperty("chainstitch.root"), "../shared/captures", name + ".pcap.gz");
    assumeTrue(Files.exists(capture), "there is no " + capture);

    Invocation run =
        Invocation.of("diagnose", "--input-format=pcap", capture, "--from", from, "--to", to);

    assertThat(run.out()).contains("The likeliest cause is " + database + ": ");
  }
}
