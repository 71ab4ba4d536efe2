package io.chainstitch.wire.tls;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.io.Resources;
import io.chainstitch.wire.Capture;
import io.chainstitch.wire.Heard;
import io.chainstitch.wire.Heard.Call;
import java.io.IOException;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;

/**
 * curl, Java and Node against nginx, as record-nginx.sh recorded them. nginx's own log is the
 * truth.
 */
class NginxTest {
  private static final int HTTP2_IN_TLS = 444;
  private static final Capture CAPTURE = Capture.named("nginx");

  @Test
  void eachRequestThatNginxLoggedIsOneCallThatCoversIt() throws IOException {
    List<String[]> logged =
        Resources.readLines(Resources.getResource(Capture.class, "nginx.log"), UTF_8).stream()
            .map(line -> line.split(" "))
            .filter(fields -> !fields[0].equals("" + HTTP2_IN_TLS))
            .toList();
    List<Call> calls = Heard.of(CAPTURE).calls();

    assertThat(calls)
        .extracting(call -> call.ends().serverPort + " " + call.ends().clientPort)
        .isEqualTo(logged.stream().map(fields -> fields[0] + " " + fields[1]).toList());
    for (int at = 0; at < calls.size(); at++) {
      double tookMs = (calls.get(at).exchange().endUs() - calls.get(at).exchange().startUs()) / 1e3;
      double askedMs = Double.parseDouble(logged.get(at)[4].replaceAll("\\D", ""));
      double loggedMs = 1e3 * Double.parseDouble(logged.get(at)[3]);
      assertThat(tookMs).as(String.join(" ", logged.get(at))).isBetween(askedMs, loggedMs + 40);
    }
    assertThat(calls).noneMatch(call -> call.exchange().failed());
    assertThat(calls.get(0).exchange().serverName()).isEqualTo("shop.test");
  }

  @Test
  void http2InTlsGivesNoCallsAndIsNamed() {
    assertThat(Heard.of(CAPTURE).unread())
        .singleElement()
        .asString()
        .contains(":444", "HTTP/2 in TLS");
  }

  @Test
  void connectionsThatAreOlderThanTheCaptureGiveTheirLaterCalls() {
    List<Call> calls = Heard.of(CAPTURE).calls();
    long secondUs = calls.get(1).exchange().startUs();
    int begin = (int) CAPTURE.frames().stream().filter(frame -> frame.timeUs() < secondUs).count();

    assertThat(Heard.of(CAPTURE.from(begin)).fingerprints())
        .isEqualTo(Heard.of(CAPTURE).fingerprints().subList(1, calls.size()));
  }

  @Test
  void cuttingResendingAndReorderingChangeNoCall() {
    List<String> whole = Heard.of(CAPTURE).fingerprints();
    for (int seed = 0; seed < 30; seed++) {
      assertThat(Heard.of(CAPTURE.scrambled(new Random(seed))).fingerprints())
          .as("seed %d", seed)
          .isEqualTo(whole);
    }
  }

  @Test
  void damageNeverMakesMoreCallsThanTwiceTheRequests() {
    int requests = Heard.of(CAPTURE).calls().size();
    for (int seed = 0; seed < 100; seed++) {
      Random random = new Random(seed);
      assertThat(Heard.of(CAPTURE.dropping(40, random).fuzzed(random)).calls())
          .hasSizeBetween(1, 2 * requests);
    }
  }
}
