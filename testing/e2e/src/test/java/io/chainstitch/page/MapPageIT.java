package io.chainstitch.page;

import static io.chainstitch.page.Samples.host;
import static io.chainstitch.page.Samples.link;
import static io.chainstitch.page.Samples.page;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.protobuf.Message;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.openqa.selenium.Keys;

/** The map of who calls whom. */
class MapPageIT extends InBrowser {
  private static final String NODES = "#map .node";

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
  void hostsThatAllCallEachOtherStayReadable() throws IOException {
    List<Message> messages = new ArrayList<>();
    for (int at = 0; at < 25; at++) {
      for (int step = 1; step <= 3; step++) {
        messages.add(link("h" + at, "h" + (3 * at + step) % 25, 0, 1, 5));
      }
    }
    browser.open(page(messages));

    assertThat(overlappingNodes()).isZero();
    assertThat(browser.find(NODES + " text").getRect().height).isGreaterThan(8);
  }

  @Test
  void cyclesAndCallsToOneselfAreDrawn() throws IOException {
    browser.open(
        page(List.of(link("a", "b", 0, 1, 0), link("b", "a", 0, 1, 0), link("b", "b", 0, 1, 0))));

    assertThat(browser.texts("#map .edge")).hasSize(3);
    assertThat(overlappingNodes()).isZero();
  }

  @Test
  void aFailingLinkHasItsFiguresOnItAndLeadsToItsChains() throws IOException {
    browser.open(page(shop()));

    assertThat(browser.texts(NODES + " text:not(.value)"))
        .containsExactly("user", "web", "cart ×2");
    assertThat(browser.texts("#map .figures")).contains("12 · 40 ms✕ 3 (25%)");
    browser.find("#map .edge.failing[data-key='web → cart']").sendKeys(Keys.ENTER);

    assertThat(browser.text("#charts-title")).isEqualTo("Latency of web → cart");
    assertThat(browser.text("#charts")).contains("failed");
    assertThat(browser.texts(ROOT_IDS)).hasSize(12);
  }

  private long overlappingNodes() {
    return (Long)
        browser.run(
            """
            const boxes = [...document.querySelectorAll('#map .node :is(circle, text:not(.value))')]
              .map(part => [part.parentNode, part.getBoundingClientRect()]);
            return boxes.filter(([node, a]) => boxes.some(([other, b]) => node !== other &&
              a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom)).length""");
  }
}
