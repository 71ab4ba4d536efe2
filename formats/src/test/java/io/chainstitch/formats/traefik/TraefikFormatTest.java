package io.chainstitch.formats.traefik;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIOException;

import io.chainstitch.formats.Format;
import io.chainstitch.formats.FormatSuite;
import io.chainstitch.formats.Formats;
import io.chainstitch.formats.Reading;
import io.chainstitch.formats.log.Rows;
import java.io.IOException;
import org.junit.jupiter.api.Test;

class TraefikFormatTest extends FormatSuite {
  private static final String LINE =
      """
      {"ClientAddr":"10.0.0.1:4711","ClientHost":"198.51.100.7","DownstreamStatus":200,\
      "Duration":100000000,"OriginDuration":60000000,"OriginStatus":200,"RequestCount":1,\
      "RequestMethod":"GET","RequestPath":"/a?b=c","ServiceAddr":"10.0.0.3:80",\
      "ServiceName":"web@file","StartUTC":"2024-05-01T12:00:00.008000001Z","level":"info","msg":""}
      """;

  @Override
  protected Format format() {
    return Formats.named("traefik");
  }

  @Override
  protected byte[] good() {
    return LINE.getBytes(UTF_8);
  }

  @Override
  protected int goodCalls() {
    return 2;
  }

  @Override
  protected byte[] goodAndOneBad() {
    return (LINE.replace("100000000", "\"long\"") + LINE).getBytes(UTF_8);
  }

  @Test
  void theClientIsThePeerAndMiddlewaresComeBeforeTheServer() throws IOException {
    assertThat(Rows.of(Reading.of(format(), LINE)))
        .containsExactly(
            "10.0.0.1>traefik 8..108 GET /a 200", "traefik>10.0.0.3 48..108 GET /a 200");
    assertThat(format().recognizes(LINE)).isTrue();
  }

  @Test
  void retriesAreATagOfTheServersCall() throws IOException {
    Reading reading = Reading.of(format(), LINE.replace("{", "{\"RetryAttempts\":2,"));

    assertThat(reading.calls().get(1).details().tags()).containsEntry("retries", "2");
  }

  @Test
  void aDroppedFieldGetsOneMessage() {
    assertThatIOException()
        .isThrownBy(() -> Reading.of(format(), LINE.replace("StartUTC", "other").repeat(9)))
        .withMessageContaining("--accesslog.fields.names.StartUTC=keep");
  }
}
