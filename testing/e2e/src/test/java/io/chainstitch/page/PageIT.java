package io.chainstitch.page;

import static io.chainstitch.page.Samples.NOON;
import static io.chainstitch.page.Samples.chain;
import static io.chainstitch.page.Samples.hop;
import static io.chainstitch.page.Samples.host;
import static io.chainstitch.page.Samples.link;
import static io.chainstitch.page.Samples.page;
import static io.chainstitch.page.Samples.startOf;
import static io.chainstitch.page.Samples.top;
import static io.chainstitch.page.Samples.turn;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.awaitility.Awaitility.await;

import com.google.protobuf.Message;
import com.sun.net.httpserver.HttpServer;
import io.chainstitch.proto.ChainWire.Hop;
import io.chainstitch.proto.FigureWire.TopEntry;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.openqa.selenium.Keys;
import org.openqa.selenium.Rectangle;

/** The page in a real browser, used as an operator would. */
class PageIT {
  private static final String NODES = "#map .node";
  private static final String ROOT_IDS = "#chain-list tbody td:first-child";

  @TempDir private static Path directory;
  private static Browser browser;

  @BeforeAll
  static void startBrowser() throws IOException {
    browser = Browser.start(directory);
  }

  @AfterEach
  void nothingWentWrongInThePage() {
    assertThat(browser.takeConsole()).isEmpty();
  }

  @AfterAll
  static void stopBrowser() {
    if (browser != null) {
      browser.close();
    }
  }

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
  void theServicesOfOneMachineAreToldApartByPort() throws IOException {
    browser.open(
        page(
            List.of(
                host("10.0.0.2", 0, 2, 40),
                chain(
                    hop("r", "user", "10.0.0.2", startOf(0), 40).setDstPort(80).setSelfMs(4),
                    hop("q", "10.0.0.2", "10.0.0.2", startOf(0) + 1, 30)
                        .setDstPort(5432)
                        .setDepth(1)
                        .setCritical(true),
                    hop("c", "10.0.0.2", "cache", startOf(0) + 32, 6)
                        .setDstPort(6379)
                        .setDepth(1)))));

    assertThat(browser.texts("#operation-list tbody td:first-child"))
        .containsExactly("10.0.0.2:80", "10.0.0.2:5432", "cache");
    assertThat(browser.texts("#waterfall .task")).containsExactly("10.0.0.2:80", "10.0.0.2:5432");
    assertThat(browser.text("#found-chain")).contains("30 ms of it in 10.0.0.2:5432");
  }

  @Test
  void servicesOperationsAndErrorsAreShownAsTextAndLeadToTheirChains() throws IOException {
    String markup = "GET /<img src=x>";
    List<Message> messages = new ArrayList<>(List.of(host("10.0.0.2", 0, 3, 40)));
    for (int request = 0; request < 3; request++) {
      boolean fails = request == 1;
      messages.add(
          chain(
              hop("r" + request, "web", "10.0.0.2", startOf(0) + request, 40 + request)
                  .setDstService("cart")
                  .setOperation(request == 2 ? markup : "POST /cart")
                  .setStatus(fails ? "503" : "200")
                  .setError(fails)
                  .putTags("card", "4111-secret")));
    }
    String html = page(messages);
    browser.open(html);

    assertThat(html).doesNotContain("4111-secret");
    assertThat(browser.texts("#operation-list tbody tr:first-child td"))
        .startsWith("cart", "POST /cart", "2", "1", "50%");
    assertThat(browser.text("#map .node")).contains("cart");
    assertThat(browser.texts("#host-list tbody td")).startsWith("10.0.0.2", "cart", "1");
    browser.find("#operation-list tbody tr:last-child button").click();
    assertThat(browser.texts(ROOT_IDS)).containsExactly("r2");
    assertThat(browser.texts("#waterfall .task")).containsExactly("cart", markup);

    browser.find("#chain-search").clear();
    browser.find("#chain-search").sendKeys("failed");
    assertThat(browser.texts(ROOT_IDS)).containsExactly("r1 ✕");
    assertThat(browser.text("#waterfall .failure")).isEqualTo("✕ 503");
  }

  @Test
  void theWaterfallShowsSelfTimeTheCriticalPathAndDoubt() throws IOException {
    browser.open(page(incident()));
    browser.find("#chain-search").sendKeys("CACHE-2-7");

    assertThat(browser.texts(ROOT_IDS)).containsExactly("api-2-7");
    assertThat(browser.texts("#waterfall tr.critical button")).containsExactly("api", "db");
    assertThat(browser.texts("#waterfall tr.uncertain .doubt")).containsExactly("? 57%");
    assertThat(browser.texts("#waterfall tr.marked button")).containsExactly("cache");
    assertThat(browser.texts("#waterfall td.self")).containsExactly("30 ms", "20 ms", "5 ms");
    Rectangle api = browser.find("#waterfall tbody tr:nth-child(1) .bar").getRect();
    Rectangle db = browser.find("#waterfall tbody tr:nth-child(2) .bar").getRect();
    assertThat(db.x).isCloseTo(api.x + api.width * 10 / 50, within(2));
    assertThat(db.width).isCloseTo(api.width * 20 / 50, within(2));
  }

  @Test
  void theKeyboardAloneGetsFromTheMapToAChainAndBack() throws IOException {
    browser.open(page(incident()));

    browser.find("#map-colour").sendKeys(Keys.TAB);
    browser.actions().sendKeys(Keys.TAB, Keys.ENTER).perform();
    assertThat(browser.texts("#map .selected:focus > title"))
        .singleElement()
        .asString()
        .startsWith("api:");
    browser.find("#chain-list tbody tr:nth-child(3) button").sendKeys(Keys.ENTER);
    assertThat(browser.text("#waterfall h2")).isEqualTo("Chain " + browser.texts(ROOT_IDS).get(2));

    browser.actions().sendKeys(Keys.ESCAPE).perform();
    assertThat(browser.text("#selection")).contains("all hosts");
    browser.run("history.back()");
    await().until(() -> browser.text("#selection").contains("api"));
  }

  @Test
  void draggingOverAChartSelectsTheChainsOfThatTime() throws IOException {
    browser.open(page(incident()));

    browser.actions().dragAndDropBy(browser.find("#charts .u-over"), -100, 0).perform();

    assertThat(browser.text("#selection")).contains("during", "12:00:");
    assertThat(browser.texts(ROOT_IDS)).isNotEmpty().allMatch(id -> id.matches("api-[2-5]-.*"));
  }

  @Test
  void aThousandHostsMakeASmallMapThatHoldsTheSlowOne() throws IOException {
    List<Message> messages = new ArrayList<>();
    for (int at = 1; at < 1_000; at++) {
      messages.add(host("h" + at, 0, 10, at == 777 ? 900 : 10));
      messages.add(link("h" + at / 6, "h" + at, 0, 10, at == 777 ? 900 : 10));
    }
    browser.open(page(messages));

    assertThat(browser.texts(NODES + " tspan")).contains("h777", "h129", "h21", "h3", "h0");
    assertThat(browser.text("#map-note")).matches("[23]\\d of 1,000 hosts.*");
    assertThat(overlappingNodes()).isZero();

    browser.find("#host-search").sendKeys("h150");
    browser.find("#host-list tbody button").click();
    assertThat(browser.texts(NODES + " tspan")).contains("h25", "h150", "h900", "h905");

    browser.find("#map-size option:last-child").click();
    assertThat(browser.texts(NODES)).hasSize(1_000);
  }

  @Test
  void aWideFanOutStaysReadable() throws IOException {
    browser.open(
        page(IntStream.range(0, 29).mapToObj(at -> link("a", "10.0.0." + at, 0, 1, 5)).toList()));

    assertThat(overlappingNodes()).isZero();
    assertThat(browser.find(NODES + " text").getRect().height).isGreaterThan(10);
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
  void cyclesAndCallsToOneselfAreDrawn() throws IOException {
    browser.open(
        page(List.of(link("a", "b", 0, 1, 0), link("b", "a", 0, 1, 0), link("b", "b", 0, 1, 0))));

    assertThat(browser.texts("#map .edge")).hasSize(3);
    assertThat(overlappingNodes()).isZero();
  }

  @Test
  void idsAndAddressesStayText() throws IOException {
    List<String> names =
        List.of(
            "</script><b>",
            "<img src=x onerror=alert(1)>",
            "<!--<script>",
            "__proto__",
            "constructor",
            "{{scripts}}$1",
            "a&dst=\"b#%");
    List<Message> messages = new ArrayList<>();
    for (String name : names) {
      TopEntry.Builder entry = TopEntry.newBuilder().setRootId(name).setDstIp(name).setPeer(name);
      messages.add(host(name, 0, 1, 5));
      messages.add(link("\u202Eevil", name, 0, 1, 5));
      messages.add(chain(hop(name, "\u202Eevil", name, NOON, 5)));
      messages.add(turn(name, name, 0, 0, "info"));
      messages.add(top("chains_by_total_ms", 0, entry).build());
      messages.add(top("peers_by_calls", 0, entry).setHost(name).build());
    }
    browser.open(page("</title><img src=x>", messages));

    assertThat(browser.texts("#host-list tbody button")).containsAll(names).contains("\\u202eevil");
    for (String name : names) {
      browser.run(
          """
          [...document.querySelectorAll('#map .node')]
            .find(node => node.dataset.key === arguments[0]).dispatchEvent(new Event('click'))""",
          name);
      assertThat(browser.texts("#selection bdi, #waterfall h2 bdi, #alert-list .message"))
          .containsExactly(name, name, name + " is info");
      assertThat(browser.texts("img, #map b, #alerts td b b, body > b")).isEmpty();
    }
    assertThat(browser.texts("script")).hasSize(3);
  }

  @Test
  void thePolicyForbidsRequestsAndMarkupFromStrings() throws IOException {
    AtomicInteger requests = new AtomicInteger();
    HttpServer server =
        HttpServer.create(new InetSocketAddress(InetAddress.getByName("127.0.0.1"), 0), 0);
    server.createContext(
        "/",
        exchange -> {
          requests.incrementAndGet();
          exchange.sendResponseHeaders(204, -1);
        });
    server.start();
    try {
      String url = "http://127.0.0.1:" + server.getAddress().getPort();
      String fetch = "return fetch(arguments[0], {mode: 'no-cors'}).then(() => true, () => false)";
      browser.open("<p>Without a policy the request gets through.");
      assertThat(browser.run(fetch, url)).isEqualTo(true);

      browser.open(page(incident()));
      assertThat(browser.run(fetch, url)).isEqualTo(false);
      assertThat(browser.run("try { document.body.innerHTML = '' } catch (e) { return e.name }"))
          .isEqualTo("TypeError");
      assertThat(requests).hasValue(1);
      assertThat(browser.takeConsole()).anyMatch(line -> line.contains("default-src 'none'"));
    } finally {
      server.stop(0);
    }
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

  private static long overlappingNodes() {
    return (Long)
        browser.run(
            """
            const boxes = [...document.querySelectorAll('#map .node :is(circle, text:not(.value))')]
              .map(part => [part.parentNode, part.getBoundingClientRect()]);
            return boxes.filter(([node, a]) => boxes.some(([other, b]) => node !== other &&
              a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom)).length""");
  }

  /** The api calls db and cache side by side. In windows 6 to 8, db is slow, and so the api is. */
  private static List<Message> incident() {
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
}
