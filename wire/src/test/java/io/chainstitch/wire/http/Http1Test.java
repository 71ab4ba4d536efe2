package io.chainstitch.wire.http;

import static org.assertj.core.api.Assertions.assertThat;

import io.chainstitch.wire.Heard;
import io.chainstitch.wire.Heard.Call;
import io.chainstitch.wire.Recording;
import io.chainstitch.wire.Recording.Link;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class Http1Test {
  private static final String OK = reply(200, "ok");

  private final Recording recording = new Recording();
  private final Link link = recording.connect(7_000);

  @Test
  void repliesThatHaveNoBodyWhateverTheySayKeepAPipelineInStep() {
    link.send(head("HEAD /a") + head("GET /b") + head("PURGE /c") + head("M-SEARCH /d"));
    link.reply("HTTP/1.1 200 OK\r\nContent-Length: 99\r\n\r\n");
    link.reply("HTTP/1.1 103 Early Hints\r\n\r\nHTTP/1.1 304 Same\r\nContent-Length: 9\r\n\r\n");
    link.reply("HTTP/1.1 204\n\n" + reply(503, OK));

    assertThat(outcomes())
        .containsExactly("HEAD /a 200", "GET /b 304", "PURGE /c 204", "M-SEARCH /d 503 failed");
  }

  @Test
  void chunksMayHaveExtensionsAndTrailers() {
    String chunks = "Transfer-Encoding: chunked\r\n\r\n5;x=y\r\n0\r\n\r\n\r\n0\r\nSum: 1\r\n\r\n";
    link.send("POST /a HTTP/1.1\r\n" + chunks).reply("HTTP/1.1 201 Made\r\n" + chunks);
    link.send(head("GET /b")).reply(OK);

    assertThat(outcomes()).containsExactly("POST /a 201", "GET /b 200");
  }

  @Test
  void aReplyMayComeBeforeTheUploadHasEndedOrBegun() {
    link.send(head("PUT /a", "Content-Length: 8")).send("1234").reply(reply(413, ""));
    long refusedUs = recording.nowUs();
    link.send("5678").send(head("PUT /b", "Content-Length: 999", "Expect: 100-continue"));
    link.reply(reply(401, "")).send(head("GET /c")).reply(OK);

    assertThat(outcomes()).containsExactly("PUT /a 413", "PUT /b 401", "GET /c 200");
    assertThat(calls().get(0).exchange().endUs()).isEqualTo(refusedUs);
  }

  @Test
  void whatATunnelCarriesIsReadAndWhatFollowsAnUpgradeIsNot() {
    link.send(head("CONNECT shop:80"))
        .reply("HTTP/1.1 200 OK\r\n\r\n")
        .send(head("GET /in"))
        .reply(OK);
    Link socket = recording.connect(7_001).send(head("GET /ws", "Upgrade: websocket"));
    socket.reply("HTTP/1.1 101 Go\r\nUpgrade: websocket\r\n\r\n\201\1a");
    socket.send("\201\1b").reply("\201\1c").send(head("GET /not")).reply(OK).close();

    assertThat(outcomes()).containsExactly("CONNECT shop:80 200", "GET /in 200", "GET /ws 101");
  }

  @Test
  void aProxysHeaderIsSteppedOver() {
    link.send("PROXY TCP4 192.0.2.1 10.0.0.2 5 80\r\n" + head("GET /one")).reply(OK);
    Link binary = recording.connect(7_000).send("\r\n\r\n\0\r\nQUIT\n\041\021\0\014abcdefghijkl");
    binary.send(head("GET /two")).reply(OK);

    assertThat(outcomes()).containsExactly("GET /one 200", "GET /two 200");
  }

  @Test
  void aConnectionThatEndsEarlyFailsItsCall() {
    link.send(head("GET /cut"))
        .reply("HTTP/1.1 200 OK\r\nContent-Length: 9\r\n\r\nab")
        .serverCloses();
    Link impatient = recording.connect(7_000).send(head("GET /slow")).pause(3_000).clientCloses();
    long leftUs = recording.nowUs();
    impatient.pause(2_000).serverResets();
    recording.connect(7_000).send(head("GET /hung")).pause(20_000);
    recording.connect(7_000).send(head("GET /young"));
    Heard heard = Heard.of(recording);

    assertThat(heard.outcomes())
        .containsExactly(
            "GET /cut cut short failed", "GET /slow no reply failed", "GET /hung no reply failed");
    assertThat(heard.calls().get(1).exchange().endUs()).isEqualTo(leftUs);
    assertThat(heard.leftOut()).isOne();
  }

  @Test
  void valuesComeFromFormsJsonAndProtobufButNotFromCredentials() {
    String json =
        "{\"auth\":{\"a\":[\"hush\"],\"b\":7},\"order\":{\"id\":17,\"by\":\"ann\"},\"password\":\"hush\"}";
    link.send(post("application/json", json, "Cookie: s=hush"))
        .reply(reply(200, "[{\"n\": -2.5}]"));
    link.send(post("application/x-www-form-urlencoded", "user=b%20b&token=hush")).reply(OK);
    link.send(post("application/x-protobuf", "\010\021\022\005\012\003ann")).reply(OK);
    List<Call> calls = calls();

    assertThat(List.of("17", "ann"))
        .allMatch(calls.get(0)::requestHas)
        .allMatch(calls.get(2)::requestHas);
    assertThat(calls.get(0).replyHas("-2.5")).isTrue();
    assertThat(calls.get(1).requestHas("b b")).isTrue();
    assertThat(calls).noneMatch(call -> call.requestHas("hush") || call.requestHas("7"));
  }

  @ParameterizedTest
  @CsvSource({
    "traceparent: 00-0AF7651916cd43dd8448eb211c80319c-b7ad6b7169203331-01, 0af7651916cd43dd8448eb211c80319c",
    "traceparent: 00-00000000000000000000000000000000-b7ad6b7169203331-01, ''",
    "X-B3-TraceId: 463ac35c9f6413ad, 463ac35c9f6413ad",
    "b3: 463ac35c9f6413ad-a2fb4a1d1a96d312-1, 463ac35c9f6413ad",
    "b3: 0, ''",
    "uber-trace-id: 3ac35c9f6413ad%3A1%3A0%3A1, 003ac35c9f6413ad",
    "sw8: 1-YS5iLmM=-ZC5l-3-c2hvcA==-aQ==-Lw==-aA==, a.b.c"
  })
  void tracingHeadersGiveTheTraceId(String header, String id) {
    link.send(head("GET /", header)).reply(OK);

    assertThat(calls().get(0).exchange().traceId()).isEqualTo(id);
  }

  @Test
  void aTargetThatIsNoPathIsNotKept() {
    link.send(head("GET ftp://ann:hush@files/a")).reply(OK).send(head("OPTIONS *")).reply(OK);

    assertThat(outcomes()).containsExactly("GET 200", "OPTIONS * 200");
  }

  private List<Call> calls() {
    return Heard.of(recording).calls();
  }

  /** They are also the same however the packets are cut, resent and reordered. */
  private List<String> outcomes() {
    Heard heard = Heard.of(recording);
    for (int seed = 0; seed < 30; seed++) {
      assertThat(Heard.of(recording.capture().scrambled(new Random(seed))).fingerprints())
          .as("seed %d", seed)
          .isEqualTo(heard.fingerprints());
    }
    return heard.outcomes();
  }

  private static String post(String type, String body, String... more) {
    return head(
                "POST /",
                "Content-Type: " + type,
                String.join("", more) + "\r\nContent-Length: " + body.length())
            .replace("\r\n\r\nContent", "\r\nContent")
        + body;
  }

  private static String head(String line, String... headers) {
    return line
        + " HTTP/1.1\r\nHost: shop\r\n"
        + String.join("", List.of(headers).stream().map(header -> header + "\r\n").toList())
        + "\r\n";
  }

  private static String reply(int status, String body) {
    return "HTTP/1.1 " + status + " X\r\nContent-Length: " + body.length() + "\r\n\r\n" + body;
  }
}
