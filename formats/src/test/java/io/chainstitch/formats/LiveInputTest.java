package io.chainstitch.formats;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.ByteArrayInputStream;
import java.io.InputStream;
import java.io.SequenceInputStream;
import java.util.concurrent.CancellationException;
import java.util.function.Consumer;
import org.junit.jupiter.api.Test;

class LiveInputTest {
  @Test
  void aSpanIsGivenBeforeTheNextHasCome() {
    whileWaitingAfter(
        "zipkin",
        """
        [{"traceId":"000000000000000a","id":"000000000000000b","kind":"SERVER",\
        "timestamp":1714564800000000,"duration":5,"localEndpoint":{"serviceName":"web"}}]
        """,
        reading -> assertThat(reading.spans()).hasSize(1));
  }

  @Test
  void aLogOfNoUseIsNamedAtItsFirstLine() {
    whileWaitingAfter(
        "nginx",
        "10.0.0.1 - - [01/May/2024:12:00:00 +0000] \"GET / HTTP/1.1\" 200 61\n",
        reading -> assertThat(reading.notes()).singleElement().asString().contains("log_format"));
  }

  private static void whileWaitingAfter(String format, String line, Consumer<Reading> check) {
    Reading reading = new Reading();
    InputStream open =
        new InputStream() {
          @Override
          public int read() {
            check.accept(reading);
            throw new CancellationException();
          }
        };
    InputStream pipe =
        new SequenceInputStream(new ByteArrayInputStream(line.getBytes(UTF_8)), open);
    CallReader reader = new CallReader(Formats.named(format), ReadSettings.DEFAULT, reading).live();

    assertThatThrownBy(() -> reader.readFile(pipe, null)).isInstanceOf(CancellationException.class);
  }
}
