package io.chainstitch.page;

import static io.chainstitch.page.Samples.NOON;
import static io.chainstitch.page.Samples.chain;
import static io.chainstitch.page.Samples.hop;
import static io.chainstitch.page.Samples.page;
import static io.chainstitch.page.Samples.startOf;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.chainstitch.proto.ChainWire.Chain;
import io.chainstitch.proto.ChainWire.Hop;
import java.io.IOException;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.openqa.selenium.Keys;
import org.openqa.selenium.Rectangle;

/** Finding chains, and reading one. */
class ChainsPageIT extends InBrowser {
  @Test
  void theWaterfallShowsSelfTimeTheCriticalPathAndDoubt() throws IOException {
    browser.open(page(incident()));
    browser.find("#chain-search").sendKeys("CACHE-2-7");

    assertThat(browser.texts(ROOT_IDS)).containsExactly("api-2-7");
    assertThat(browser.texts("#waterfall tr.critical .link")).containsExactly("api", "db");
    assertThat(browser.texts("#waterfall tr.uncertain .doubt")).containsExactly("? 57%");
    assertThat(browser.texts("#waterfall tr.marked .link")).containsExactly("cache");
    assertThat(browser.texts("#waterfall td.self")).containsExactly("30 ms", "20 ms", "5 ms");
    Rectangle api = browser.find("#waterfall tbody tr:nth-child(1) .bar").getRect();
    Rectangle db = browser.find("#waterfall tbody tr:nth-child(2) .bar").getRect();
    assertThat(db.x).isCloseTo(api.x + api.width * 10 / 50, within(2));
    assertThat(db.width).isCloseTo(api.width * 20 / 50, within(2));
  }

  @Test
  void filtersCombineOnOneHop() throws IOException {
    browser.open(page(shop()));

    browser.choose("#filter-service", "web");
    assertThat(browser.texts("#filter-operation option"))
        .containsExactly("any", "GET /", "POST /pay");
    browser.choose("#filter-operation", "POST /pay");
    browser.find("#filter-failed").click();
    assertThat(browser.texts(ROOT_IDS)).containsExactly("r1-3 ✕", "r1-1 ✕");
    browser.find("#filter-min").sendKeys("201");
    browser.find("#filter-status").sendKeys("5XX");
    assertThat(browser.texts(ROOT_IDS)).containsExactly("r1-3 ✕");

    // That is the status of another hop.
    browser.find("#filter-status").sendKeys(Keys.BACK_SPACE, Keys.BACK_SPACE, "03");
    assertThat(browser.texts(ROOT_IDS)).isEmpty();
  }

  @Test
  void aStatusOf5xxHasFailedAndTheFirstFailureStandsOut() throws IOException {
    browser.open(page(shop()));

    assertThat(browser.text("#found-failures")).contains("6", "25%", "cart failed first");
    browser.find("#operation-list .failure").click();

    assertThat(browser.texts(ROOT_IDS)).containsExactlyInAnyOrder("r1-1 ✕", "r1-3 ✕", "r1-5 ✕");
    assertThat(browser.texts("#waterfall .hop .failure")).containsExactly("✕ 502", "✕ 503");
    assertThat(browser.texts("#waterfall .origin .link")).containsExactly("cart");
    assertThat(browser.text(".first-failure"))
        .isEqualTo("✕ cart failed first with 503, in GET /cart.");
  }

  @Test
  void aDoubtfulLinkOpensItsDetailsAndLeadsToItsRivals() throws IOException {
    Hop.Builder query = hop("query", "api", "db", NOON + 5, 5).setDepth(1).setConfidence(0.6);
    query.setProtocol("mysql").addRivalsBuilder().setId("inner").setConfidence(0.3);
    query.addRivalsBuilder().setId("lost").setConfidence(0.1);
    browser.open(
        page(
            List.of(
                chain(hop("first", "user", "api", NOON, 90), query),
                chain(
                    hop("second", "user", "web", NOON, 50),
                    hop("inner", "web", "api", NOON + 1, 40).setDepth(1)),
                chain(hop("inner", "user", "api", startOf(9), 1)))));

    browser.find("#waterfall .doubt").click();
    assertThat(browser.texts("#waterfall .rival"))
        .containsExactly(
            "60% first api, 90 ms",
            "30% inner api, 40 ms", "10% lost, whose chain is not in this page");
    assertThat(browser.text("#waterfall .details")).contains("query", "mysql", "12:00:00.005");
    browser.find("[data-key='rival inner']").click();

    assertThat(browser.text("#waterfall h2")).isEqualTo("Chain second");
    assertThat(browser.text("#waterfall .open")).contains("api", "40 ms");
  }

  @Test
  void anyHopsTraceIdIsFoundAndShown() throws IOException {
    browser.open(page(shop()));

    browser.find("#chain-search").sendKeys("TRACE-0-2");

    assertThat(browser.texts(ROOT_IDS)).containsExactly("r0-2");
    assertThat(browser.text("#waterfall .traces")).isEqualTo("Trace trace-0-2");
    assertThat(browser.texts("#waterfall .marked .link")).containsExactly("cart");
  }

  @Test
  void aHostsOwnChainIsMarkedAndComesLast() throws IOException {
    Chain poll =
        chain(hop("poll", "web", "queue", NOON, 9_000)).toBuilder()
            .addFlags(Chain.Flag.OWN)
            .build();
    browser.open(page(List.of(poll, chain(hop("request", "user", "web", NOON, 10)))));

    assertThat(browser.texts(ROOT_IDS)).containsExactly("request", "pollown");
    assertThat(browser.text("#charts-note")).contains("p99 10 ms", "Left out: 1 chain");
  }
}
