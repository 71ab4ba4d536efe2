package io.chainstitch.page;

import static io.chainstitch.page.Samples.chain;
import static io.chainstitch.page.Samples.hop;
import static io.chainstitch.page.Samples.host;
import static io.chainstitch.page.Samples.link;
import static io.chainstitch.page.Samples.startOf;
import static io.chainstitch.page.Samples.turn;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.google.protobuf.Message;
import io.chainstitch.proto.FigureWire.Figure;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.awaitility.core.ThrowingRunnable;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;

/** What the tests of the page in a real browser share. */
abstract class InBrowser {
  static final String ROOT_IDS = "#chain-list tbody td:first-child";

  Browser browser;

  @BeforeEach
  void takeBrowser() throws IOException {
    browser = Browser.shared();
  }

  @AfterEach
  void nothingWentWrongInThePage() {
    if (browser != null) {
      assertThat(browser.takeConsole()).isEmpty();
    }
  }

  static void eventually(ThrowingRunnable assertion) {
    await().atMost(Duration.ofSeconds(40)).untilAsserted(assertion);
  }

  /** The api calls db and cache side by side. In windows 6 to 8, db is slow, and so the api is. */
  static List<Message> incident() {
    List<Message> messages = new ArrayList<>();
    for (int window = 0; window < 12; window++) {
      long dbMs = window >= 6 && window <= 8 ? 400 : 20;
      for (int at = 0; at < 20; at++) {
        String id = "-" + window + "-" + at;
        long startMs = startOf(window) + 50 + 480 * at;
        messages.add(
            chain(
                hop("api" + id, "user", "api", startMs, dbMs + 30).setSelfMs(30),
                hop("db" + id, "api", "db", startMs + 10, dbMs).setDepth(1).setCritical(true),
                hop("cache" + id, "api", "cache", startMs + 11, 5).setDepth(1).setConfidence(.57)));
      }
      messages.add(host("api", window, 20, dbMs + 30));
      messages.add(host("db", window, 20, dbMs));
      messages.add(host("cache", window, 20, 5));
      messages.add(link("user", "api", window, 20, dbMs + 30));
      messages.add(link("api", "db", window, 20, dbMs));
      messages.add(link("api", "cache", window, 20, 5));
    }
    messages.add(turn("slow", "db", 6, 6, "critical"));
    messages.add(turn("slow", "db", 6, 9, "ok"));
    return messages;
  }

  /**
   * Six requests in each of two windows go through web to one of cart's two replicas. In the second
   * window, those to 10.0.0.3 fail there, with a status and no error.
   */
  static List<Message> shop() {
    List<Message> messages = new ArrayList<>();
    for (int window = 0; window < 2; window++) {
      for (int at = 0; at < 6; at++) {
        String id = window + "-" + at;
        boolean fails = window == 1 && at % 2 == 1;
        messages.add(
            chain(
                hop("r" + id, "user", "10.0.0.1", startOf(window) + 1_000 * at, 100 * (at + 1))
                    .setDstService("web")
                    .setOperation(at < 4 ? "POST /pay" : "GET /")
                    .setStatus(fails ? "502" : "200"),
                hop(
                        "c" + id,
                        "10.0.0.1",
                        "10.0.0." + (2 + at % 2),
                        startOf(window) + 1_000 * at + 1,
                        40)
                    .setDepth(1)
                    .setDstService("cart")
                    .setOperation("GET /cart")
                    .setStatus(fails ? "503" : "200")
                    .setTraceId("trace-" + id)));
      }
      for (Figure figure :
          List.of(
              host("10.0.0.1", window, 6, 350),
              link("user", "10.0.0.1", window, 6, 350),
              host("10.0.0.2", window, 3, 40),
              link("10.0.0.1", "10.0.0.2", window, 3, 40),
              host("10.0.0.3", window, 3, 40),
              link("10.0.0.1", "10.0.0.3", window, 3, 40))) {
        messages.add(
            figure.toBuilder()
                .setErrors(figure.getDstIp().endsWith("2") ? 0 : 3L * window)
                .build());
      }
    }
    return messages;
  }
}
