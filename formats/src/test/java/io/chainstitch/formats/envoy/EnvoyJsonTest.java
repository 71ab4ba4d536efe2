package io.chainstitch.formats.envoy;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIOException;

import io.chainstitch.call.Details;
import io.chainstitch.formats.Format;
import io.chainstitch.formats.FormatSuite;
import io.chainstitch.formats.Formats;
import io.chainstitch.formats.Reading;
import io.chainstitch.formats.log.Rows;
import java.io.IOException;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class EnvoyJsonTest extends FormatSuite {
  private static final String START = "\"2024-05-01T12:00:00.008Z\"";
  private static final String PLAIN =
      """
      {"start_time": "2024-05-01T12:00:00.008Z", "duration": 120, "method": "GET", "path": "/cart/17",\
       "response_code": 200, "downstream_remote_address": "10.0.0.1:4711", "upstream_host": "10.0.0.3:80"}
      """;
  private static final String GATEWAY = with("\"downstream_local_address\": \"10.0.0.2:443\"");

  @Override
  protected Format format() {
    return Formats.named("envoy");
  }

  @Override
  protected byte[] good() {
    return (PLAIN + GATEWAY).getBytes(UTF_8);
  }

  @Override
  protected int goodCalls() {
    return 3;
  }

  @Override
  protected byte[] goodAndOneBad() {
    return (PLAIN + PLAIN.replace("120", "\"soon\"") + GATEWAY).getBytes(UTF_8);
  }

  @Test
  void anIdFollowsWhatALineSaysAndNotHowItIsWritten() throws IOException {
    String rewritten =
        """
        {"upstream_host": "10.0.0.3:80", "response_code": 200.0, "authority": null, "path": "/cart/17",\
         "method": "GET", "downstream_remote_address": "10.0.0.1:4711", "duration": 120.0,\
         "start_time": "2024-05-01 14:00:00.008+02:00"}
        """;
    List<String> ids = Reading.of(format(), PLAIN).ids();

    assertThat(Reading.of(format(), rewritten).ids()).isEqualTo(ids);
    assertThat(Reading.of(format(), PLAIN.replace("4711", "4712")).ids()).isNotEqualTo(ids);
    assertThat(Reading.of(format(), PLAIN.replace(".008", ".009")).ids()).isNotEqualTo(ids);
  }

  @Test
  void aLineIsTwoCallsOnlyIfItSaysWhereEnvoyIs() throws IOException {
    assertThat(rows(PLAIN)).containsExactly("10.0.0.1>10.0.0.3 8..128 GET /cart/{id} 200");
    assertThat(rows(GATEWAY))
        .containsExactly(
            "10.0.0.1>10.0.0.2 8..128 GET /cart/{id} 200",
            "10.0.0.2>10.0.0.3 8..128 GET /cart/{id} 200");
    assertThat(rows(with("\"upstream_local_address\": \"10.0.0.2:50000\"")))
        .isEqualTo(rows(GATEWAY));
  }

  @Test
  void aReplyOfEnvoysOwnHasNoSecondCall() throws IOException {
    assertThat(rows(GATEWAY.replace("\"10.0.0.3:80\"", "null").replace("200", "503")))
        .containsExactly("10.0.0.1>10.0.0.2 8..128 GET /cart/{id} 503 failed");
  }

  @Test
  void statusZeroIsNoReply() throws IOException {
    assertThat(rows(PLAIN.replace("200", "0")))
        .containsExactly("10.0.0.1>10.0.0.3 8..128 GET /cart/{id} 0 failed");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "\"1714564800.008\"",
        "1714564800008",
        "\"1714564800008000\"",
        "1714564800008000000"
      })
  void theStartMayBeANumberOfAnyUnit(String start) throws IOException {
    assertThat(rows(PLAIN.replace(START, start))).isEqualTo(rows(PLAIN));
  }

  @ParameterizedTest
  @CsvSource({
    "Unavailable, -, 14 failed",
    "DEADLINE_EXCEEDED, -, 4 failed",
    "13, -, 13 failed",
    "Unknown, -, 2 failed",
    "NotFound, -, 5",
    "OK, DC, 0",
    "-, 'URX,UF', 200 failed",
    "-, UpstreamRemoteReset, 200 failed",
    "-, 'DI,DC', 200"
  })
  void aCallMayFailUnderStatus200(String grpc, String flags, String outcome) throws IOException {
    String line =
        with("\"grpc_status\": \"%s\", \"response_flags\": \"%s\"".formatted(grpc, flags))
            .replace("GET", "POST")
            .replace("/cart/17", "/shop.Cart/Get");

    assertThat(rows(line))
        .containsExactly("10.0.0.1>10.0.0.3 8..128 POST /shop.Cart/Get " + outcome);
  }

  @Test
  void aServiceOfGrpcNeedsNoCapitalInItsName() throws IOException {
    String line =
        with("\"grpc_status\": \"Unknown\"")
            .replace("GET", "POST")
            .replace("/cart/17", "/shop.cart/get");

    assertThat(rows(line)).singleElement().asString().endsWith("2 failed");
  }

  @Test
  void anOldEnvoysUnknownForPlainHttpIsNoFailure() throws IOException {
    assertThat(rows(with("\"grpc_status\": \"Unknown\""))).isEqualTo(rows(PLAIN));
  }

  @Test
  void aTracingHeaderWinsOverTheRequestsId() throws IOException {
    String trace = "ab".repeat(16);
    String line =
        with("\"request_id\": \"r1\", \"traceparent\": \"00-" + trace + "-0123456789abcdef-01\"");

    assertThat(Reading.of(format(), line).calls().get(0).details())
        .extracting(Details::traceId, Details::traceIdIsRequestId)
        .containsExactly(trace, false);
  }

  @Test
  void keysMayBeSpelledAsHeaders() throws IOException {
    assertThat(
            Reading.of(format(), with("\"X-Request-Id\": \"r1\""))
                .calls()
                .get(0)
                .details()
                .traceId())
        .isEqualTo("r1");
  }

  @Test
  void aLogThatLacksAFieldGetsOneMessage() {
    assertThatIOException()
        .isThrownBy(() -> rows(PLAIN.replace("duration", "took").repeat(50)))
        .withMessageContaining("add duration: \"%DURATION%\"");
  }

  @Test
  void isRecognized() {
    assertThat(format().recognizes(PLAIN)).isTrue();
  }

  private List<String> rows(String log) throws IOException {
    Reading reading = Reading.of(format(), log);
    assertThat(reading.rejects()).isEmpty();
    return Rows.of(reading);
  }

  private static String with(String field) {
    return PLAIN.replace("}", ", " + field + "}");
  }
}
