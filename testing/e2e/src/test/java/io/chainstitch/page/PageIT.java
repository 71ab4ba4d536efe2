package io.chainstitch.page;

import static io.chainstitch.page.Samples.NOON;
import static io.chainstitch.page.Samples.chain;
import static io.chainstitch.page.Samples.hop;
import static io.chainstitch.page.Samples.host;
import static io.chainstitch.page.Samples.page;
import static io.chainstitch.page.Samples.startOf;
import static io.chainstitch.page.Samples.turn;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.protobuf.Message;
import io.chainstitch.proto.ChainWire.Hop;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

/** What the page says first, and what it says of itself. */
class PageIT extends InBrowser {
  @Test
  void theFirstCardNamesTheCulpritAndLeadsToItsChains() throws IOException {
    browser.open(page(incident()));

    assertThat(browser.text("#overview"))
        .isEqualTo("2024-05-01 12:00:00 to 12:02:00 UTC · 720 calls · 240 chains · 4 hosts");
    assertThat(browser.text("#found-slowdown"))
        .contains("db", "from 20 ms to 400 ms, 12:01:00 to 12:01:30")
        .doesNotContain("api");
    browser.find("#found-slowdown").click();

    assertThat(browser.text("#charts-title")).startsWith("Latency of db");
    assertThat(browser.text("#chain-note")).contains("Matches: 60.");
    assertThat(browser.text("#waterfall .verdict")).contains("430 ms in 3 hops", "93%", "db");
    assertThat(browser.text("#alert-list")).contains("critical", "12:01:30, recovered");
    assertThat(browser.text("#left-out")).contains("Nothing");
  }

  @Test
  void neitherStragglersNorWaitingMakeASlowdown() throws IOException {
    List<Message> messages = new ArrayList<>();
    for (int window = 0; window < 9; window++) {
      long latencyMs = window == 8 ? 5_000 : 20;
      messages.add(host("ending", window, window == 8 ? 12 : 900, latencyMs));
      messages.add(chain(hop("a" + window, "x", "ending", startOf(window), latencyMs)));
      messages.add(host("waiting", window, 900, latencyMs));
      messages.add(
          chain(hop("b" + window, "x", "waiting", startOf(window), latencyMs).setSelfMs(window)));
    }
    browser.open(page(messages));

    assertThat(browser.text("#found-slowdown")).contains("None found");
  }

  @Test
  void thePageSaysWhatItLeftOut() throws IOException {
    List<Message> messages = new ArrayList<>();
    List<Hop.Builder> hops = new ArrayList<>(List.of(hop("huge", "a", "b", NOON, 900)));
    for (int at = 0; at < 2_500; at++) {
      messages.add(host("h" + at, 0, 2, 5));
      messages.add(turn("slow", "h" + at, 0, 0, "info"));
      hops.add(hop("c" + at, "b", "c", NOON, 5).setDepth(1));
    }
    messages.add(chain(hops));
    for (int at = 0; at < 20_000; at++) {
      messages.add(chain(hop(at + "-".repeat(250), "a", "b", NOON, 5)));
    }
    browser.open(page(messages));

    assertThat(browser.text("#left-out"))
        .contains(
            "of 20,001 chains",
            "1 very large chain",
            "All but the 2,000 hosts",
            "1,000 calls (20%)",
            "1,500 of 2,500 alert messages");
    assertThat(browser.text("#waterfall .caveat")).contains("of its 2,501 hops");
  }

  @Test
  void anEmptyOrPartialInputSaysSo() throws IOException {
    browser.open(page(List.of()));
    assertThat(browser.text("body")).contains("no chains, figures or alerts");

    for (Message only :
        List.of(
            chain(hop("a", "x", "y", NOON, 0)), host("y", 0, 1, 0), turn("r", "y", 0, 0, "info"))) {
      browser.open(page(List.of(only)));
      assertThat(browser.text("body"))
          .contains("No top window has closed yet")
          .doesNotContain("NaN", "undefined", "null", "Infinity");
    }
  }

  @Test
  void aServicesNameComesFirstAndItsReplicasTogether() throws IOException {
    browser.open(page(shop()));

    assertThat(browser.texts("#host-list tbody td:first-child"))
        .containsExactly("web 10.0.0.1", "cart 2 replicas", "10.0.0.2", "10.0.0.3", "user");
    assertThat(browser.texts("#host-list tbody tr:nth-child(2) td"))
        .containsSequence("12", "3", "25%");
    browser.find("#host-list tbody tr:nth-child(2) button").click();
    assertThat(browser.text("#selection")).contains("cart (2 replicas)");
    assertThat(browser.texts(ROOT_IDS)).hasSize(12);
    assertThat(browser.texts("#link-list tbody td:first-child")).containsExactly("web → cart");

    browser.find("#host-list tbody tr:nth-child(3) button").click();
    assertThat(browser.text("#selection")).contains("cart 10.0.0.3");
    assertThat(browser.texts(ROOT_IDS)).hasSize(6);
  }

  @Test
  void theMapAndTheTablesFollowTheRange() throws IOException {
    browser.open(page(shop()));
    String address = browser.address();

    browser.visit(address + "#from=" + startOf(0) + "&to=" + startOf(1));
    assertThat(browser.texts("#map .figures")).containsExactlyInAnyOrder("6 · 350 ms", "6 · 40 ms");
    assertThat(browser.texts("#operation-list tbody td")).startsWith("web", "GET /", "2", "0");
    assertThat(browser.texts("#host-list tbody tr:nth-child(2) td"))
        .containsSequence("6", "0", "0%");

    browser.visit(address + "#from=" + (startOf(1) + 5) + "&to=" + (startOf(2) - 5));
    assertThat(browser.texts("#map .failures")).containsExactly("✕ 3 (50%)", "✕ 3 (50%)");
    assertThat(browser.texts("#operation-list tbody td")).startsWith("cart", "GET /cart", "6", "3");
    assertThat(browser.text("#operations-note")).contains("12:00:10 to 12:00:20");
  }
}
