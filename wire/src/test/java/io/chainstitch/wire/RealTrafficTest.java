package io.chainstitch.wire;

import static org.assertj.core.api.Assertions.assertThat;

import io.chainstitch.wire.Heard.Call;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Captures of real clients and servers, whole and spoiled. */
class RealTrafficTest {
  private static final List<String> HTTP =
      List.of(
          "GET /cart/17?full=1 200",
          "GET /split 200",
          "POST /upload 200",
          "GET /slow 200",
          "HEAD /head 200",
          "GET /one 200",
          "GET /broken 500 failed",
          "GET /two 200",
          "GET /reset no reply failed",
          "GET /until-close 200",
          "GET /socket 101",
          "GET /six 200");

  @Test
  void pairsHttp1AndTimesItFromTheFirstPacketToTheLast() {
    Capture capture = Capture.named("http");
    Heard heard = Heard.of(capture);
    List<Call> calls = heard.calls();

    assertThat(heard.outcomes()).isEqualTo(HTTP);
    assertThat(calls).extracting(Call::id).doesNotHaveDuplicates();
    assertThat(calls.get(0).ends())
        .extracting(ends -> ends.client, ends -> ends.server, ends -> ends.serverPort)
        .containsExactly("127.0.41.1", "127.0.41.2", 5000);
    assertThat(calls.get(0).exchange().requestId()).isEqualTo("r-1");
    assertThat(calls.get(1).exchange().startUs()).isEqualTo(capture.timeOf("GET /spl"));
    assertThat(calls.get(2).exchange().startUs()).isEqualTo(capture.timeOf("POST /up"));
    assertThat(calls.get(3).exchange().endUs()).isEqualTo(capture.timeOf("4\r\nlast\r\n0"));
    assertThat(calls.get(11).ends().server).isEqualTo("::1");
    assertThat(heard.notes())
        .containsExactly("requests left out because the capture does not hold their reply: 1");
  }

  @Test
  void pairsTheStreamsOfHttp2AndGrpc() {
    Heard heard = Heard.of(Capture.named("http2"));

    assertThat(heard.outcomes())
        .containsExactly(
            "GET /slow 200",
            "GET /items/7?a=1,2 200",
            "GET /broken 503 failed",
            "shop.Cart/Get 0",
            "shop.Cart/Fail 14 failed",
            "shop.Cart/Missing 5",
            "GET /long-headers 200",
            "GET /reset reset failed",
            "shop.Cart/Get 0");
    assertThat(heard.calls().get(1).exchange().requestId()).isEqualTo("r-2");
    assertThat(heard.calls().get(3).exchange().protocol()).isEqualTo("grpc");
    assertThat(heard.notes()).isEmpty();
  }

  @Test
  void findsHttp2ThatBeganBeforeTheCapture() {
    Capture whole = Capture.named("http2");
    List<String> ids = Heard.of(whole).calls().stream().map(Call::id).toList();

    assertThat(Heard.of(whole.from(whole.indexOf("PRI *") + 7)).calls())
        .extracting(Call::id)
        .isEqualTo(ids.subList(3, ids.size()));
  }

  @Test
  void aRequestInTlsIsOneCall() {
    assertThat(Heard.of(Capture.named("tls")).calls())
        .extracting(call -> call.exchange().protocol() + ":" + call.ends().serverPort)
        .containsExactly("tls:45443");
  }

  @ParameterizedTest
  @ValueSource(strings = {"http", "http2", "tls"})
  void cuttingResendingAndReorderingChangeNoCall(String name) {
    Capture capture = Capture.named(name);
    List<String> whole = Heard.of(capture).fingerprints();

    assertThat(Heard.of(capture.doubled()).fingerprints()).isEqualTo(whole);
    for (int seed = 0; seed < 100; seed++) {
      assertThat(Heard.of(capture.scrambled(new Random(seed))).fingerprints())
          .as("seed %d", seed)
          .isEqualTo(whole);
    }
  }

  @Test
  void aDroppedPacketNeverGivesARequestAnothersReply() {
    Capture capture = Capture.named("http");

    for (int index = 0; index < capture.frames().size(); index++) {
      assertThat(Heard.of(capture.without(index)).outcomes())
          .as("without packet %d", index)
          .isSubsetOf(HTTP)
          .hasSizeGreaterThanOrEqualTo(HTTP.size() - 3);
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"http", "http2", "tls"})
  void anyDamageLeavesCallsThatEndAfterTheyStart(String name) {
    Capture capture = Capture.named(name);
    int calls = 0;
    for (int seed = 0; seed < 300; seed++) {
      Random random = new Random(seed);
      Heard heard = Heard.of(capture.cut(random).dropping(30, random).fuzzed(random));
      assertThat(heard.calls())
          .allMatch(call -> call.exchange().endUs() >= call.exchange().startUs());
      calls += heard.calls().size();
    }
    assertThat(calls).isPositive();
  }
}
