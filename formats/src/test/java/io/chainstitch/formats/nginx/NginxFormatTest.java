package io.chainstitch.formats.nginx;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIOException;

import io.chainstitch.formats.CallReader;
import io.chainstitch.formats.Format;
import io.chainstitch.formats.FormatSuite;
import io.chainstitch.formats.Formats;
import io.chainstitch.formats.ReadSettings;
import io.chainstitch.formats.Reading;
import io.chainstitch.formats.log.Rows;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.util.List;
import org.junit.jupiter.api.Test;

class NginxFormatTest extends FormatSuite {
  private static final String PROXIED = line("GET /cart/17?a=b", "200", "10.0.0.3:80", "0.118");
  private static final String CACHED = line("GET /logo.png", "200", "", "");
  private static final String COMBINED =
      "10.0.0.1 - - [01/May/2024:12:00:00 +0000] \"GET / HTTP/1.1\" 200 612 \"-\" \"curl/8.5\"\n";

  @Override
  protected Format format() {
    return Formats.named("nginx");
  }

  @Override
  protected byte[] good() {
    return (PROXIED + CACHED).getBytes(UTF_8);
  }

  @Override
  protected int goodCalls() {
    return 3;
  }

  @Override
  protected byte[] goodAndOneBad() {
    return ("{\"msec\":\"1\"}\n" + PROXIED + CACHED).getBytes(UTF_8);
  }

  @Test
  void aProxiedRequestIsTwoCallsThatShareItsId() throws IOException {
    Reading reading = Reading.of(format(), PROXIED);

    assertThat(Rows.of(reading))
        .containsExactly(
            "10.0.0.1>10.0.0.2 0..120 GET /cart/{id} 200",
            "10.0.0.2>10.0.0.3 0..118 GET /cart/{id} 200");
    assertThat(reading.calls()).extracting(call -> call.details().traceId()).containsOnly("r1");
    assertThat(reading.calls())
        .extracting(call -> call.details().seenAt())
        .containsExactly("callee", "caller");
    assertThat(reading.ids()).doesNotHaveDuplicates();
  }

  @Test
  void aLineHasTheIdsThatEarlierReleasesGaveIt() throws IOException {
    assertThat(Reading.of(format(), PROXIED).ids())
        .containsExactlyInAnyOrder("d4c3bd60f10120d8", "a1bea180ca74b4cb");
  }

  @Test
  void aRequestIdIsMarkedAsOneThatNginxMayHaveMadeUp() throws IOException {
    assertThat(Reading.of(format(), PROXIED).calls())
        .hasSize(2)
        .allMatch(call -> call.details().traceIdIsRequestId());
  }

  @Test
  void identicalLinesAreNumberedWithinAFileOrMessageOnly() throws IOException {
    String ping = PROXIED.replace("r1", "");
    Reading twice = new Reading();
    CallReader reader = new CallReader(format(), ReadSettings.DEFAULT, twice);
    byte[] log = (ping + CACHED + ping + ping).getBytes(UTF_8);
    reader.readFile(new ByteArrayInputStream(log), null);
    List<String> once = twice.ids();
    reader.readMessage(log, System.currentTimeMillis());

    assertThat(once).hasSize(7).doesNotHaveDuplicates();
    assertThat(once.subList(0, 2)).isEqualTo(Reading.of(format(), ping).ids());
    assertThat(twice.ids().subList(7, 14)).isEqualTo(once);
  }

  @Test
  void aLineWithARequestIdThatComesAgainIsARepeat() throws IOException {
    List<String> ids = Reading.of(format(), CACHED + CACHED).ids();

    assertThat(ids).containsExactly(ids.get(0), ids.get(0));
  }

  @Test
  void theUpstreamWaitsForARequestsBody() throws IOException {
    assertThat(upstream("POST /up", "200", "10.0.0.3:80", "0.020"))
        .containsExactly("10.0.0.2>10.0.0.3 100..120 POST /up 200");
  }

  @Test
  void anUpstreamTimeLongerThanTheRequestsIsClamped() throws IOException {
    for (String method : List.of("GET", "POST")) {
      assertThat(upstream(method + " /", "200", "10.0.0.3:80", "0.121"))
          .containsExactly("10.0.0.2>10.0.0.3 0..120 " + method + " / 200");
    }
  }

  @Test
  void retriesAndRedirectsFollowOneAnother() throws IOException {
    assertThat(
            upstream(
                "GET /",
                "200",
                "10.0.0.9:80, [fd00::3]:80 : unix:/run/app.sock",
                "0.030, 0.050 : 0.040"))
        .containsExactly(
            "10.0.0.2>10.0.0.9 0..30 GET / failed",
            "10.0.0.2>fd00::3 30..80 GET / failed",
            "10.0.0.2>unix:/run/app.sock 80..120 GET / 200");
  }

  @Test
  void noUpstreamIsNoSecondCall() throws IOException {
    assertThat(upstream("GET /", "200", "-", "-")).isEmpty();
    assertThat(upstream("GET /", "502", "backends", "0.000")).isEmpty();
  }

  @Test
  void aClientThatLeftGotNoReply() throws IOException {
    assertThat(Rows.of(Reading.of(format(), line("GET /", "499", "10.0.0.3:80", "-"))))
        .containsExactly(
            "10.0.0.1>10.0.0.2 0..120 GET / 499 failed", "10.0.0.2>10.0.0.3 0..120 GET / failed");
  }

  @Test
  void aLogThatLacksAFieldGetsOneMessage() {
    String lacking = PROXIED.replace("\"msec\"", "\"time\"");
    for (int lines : new int[] {1, 5_000}) {
      assertThatIOException()
          .isThrownBy(() -> Reading.of(format(), lacking.repeat(lines)))
          .withMessageContaining("add \"msec\":\"$msec\" to nginx's log_format");
    }
    assertThat(Reading.ofMessage(format(), lacking.getBytes(UTF_8)).rejects())
        .singleElement()
        .asString()
        .contains("$msec");
  }

  @Test
  void thePeerCountsBeforeAForwardedClientAndAnOptionMayGiveNginxsAddress() throws IOException {
    String line = CACHED.replace("\"server_addr\":\"10.0.0.2", "\"realip_remote_addr\":\"10.0.0.7");

    assertThat(Rows.of(Reading.with(format(), line, "--local-address=10.0.0.8")))
        .containsExactly("10.0.0.7>10.0.0.8 0..120 GET /logo.png 200");
  }

  @Test
  void theDefaultLogGetsAFormatToPaste() throws IOException {
    assertThatIOException()
        .isThrownBy(() -> Reading.of(format(), COMBINED.repeat(3)))
        .withMessageContaining("log_format chainstitch escape=json '{\"msec\":\"$msec\",");

    Reading changed = Reading.of(format(), COMBINED.repeat(3) + CACHED);
    assertThat(changed.rejects()).hasSize(3);
    assertThat(changed.calls()).hasSize(1);
  }

  @Test
  void whatElseItsContainerWritesIsCounted() throws IOException {
    String before =
        """
        /docker-entrypoint.sh: Configuration complete; ready for start up
        -------------------------------------------------------------------------------
        NGINX Ingress controller
          Release:       v1.10.0
        I0501 12:00:02.000000       7 controller.go:190] "Backend successfully reloaded"
        """;
    String after = "2024/05/01 12:00:01 [error] 31#31: *5 timed out, request: \"GET / HTTP/1.1\"\n";
    Reading reading = Reading.of(format(), before + CACHED + after + CACHED.substring(9));

    assertThat(reading.calls()).hasSize(1);
    assertThat(reading.notes()).singleElement().asString().startsWith("skipped 6 lines");
    assertThat(reading.rejects()).singleElement().asString().startsWith("8: ");
  }

  @Test
  void aClientsBytesThatAreNoTextCostNoCall() throws IOException {
    Reading reading = Reading.of(format(), CACHED.replace("logo", "\377").getBytes(ISO_8859_1));

    assertThat(reading.calls()).hasSize(1);
    assertThat(reading.notes()).singleElement().asString().contains("line 1", "--encoding");
  }

  @Test
  void isRecognized() {
    assertThat(format().recognizes(PROXIED)).isTrue();
    assertThat(format().recognizes("{\"id\": \"a\", \"src_ip\": \"b\"}")).isFalse();
  }

  private List<String> upstream(String request, String status, String servers, String times)
      throws IOException {
    Reading reading = Reading.of(format(), line(request, status, servers, times));
    assertThat(reading.rejects()).isEmpty();
    return Rows.of(reading).subList(1, reading.calls().size());
  }

  private static String line(String request, String status, String servers, String times) {
    return """
        {"msec":"1714564800.120","request_time":"0.120","remote_addr":"10.0.0.1",\
        "server_addr":"10.0.0.2","request":"%s HTTP/1.1","status":"%s","upstream_addr":"%s",\
        "upstream_response_time":"%s","request_id":"r1"}
        """
        .formatted(request, status, servers, times);
  }
}
