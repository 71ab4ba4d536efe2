package io.chainstitch.formats.log;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIOException;

import io.chainstitch.formats.Formats;
import io.chainstitch.formats.Reading;
import java.util.List;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class StockLogsTest {
  private static final String COMMON =
      "10.0.0.1 - - [01/May/2024:12:00:00 +0000] \"GET / HTTP/1.1\" 200 61";

  @ParameterizedTest
  @CsvSource(
      delimiter = ';',
      value = {
        "''; Apache; LogFormat",
        "' \"-\" \"curl\"'; nginx or Apache; log_format",
        "' \"-\" \"curl\" 348 0.120 [shop-web-80] [] 10.0.0.3:80 61 0.1 200 a1'; ingress-nginx; log-format-upstream"
      })
  void oneMessageNamesTheLogAndTheSettingWhateverFormatWasAskedFor(
      String ending, String name, String setting) {
    String line = COMMON + ending + "\n";
    for (String format : List.of("calls", "nginx", "envoy", "haproxy", "traefik")) {
      for (String log : List.of(line.repeat(2_000), "2024-05-01T12:00:00Z stdout F " + line)) {
        assertThatIOException()
            .isThrownBy(() -> Reading.of(Formats.named(format), log))
            .withMessageContainingAll(name, setting);
      }
    }
    assertThat(Reading.ofMessage(Formats.named("nginx"), line.getBytes(UTF_8)).rejects())
        .singleElement()
        .asString()
        .contains(name, setting);
  }
}
