package io.chainstitch.page;

import static io.chainstitch.page.Samples.NOON;
import static io.chainstitch.page.Samples.chain;
import static io.chainstitch.page.Samples.hop;
import static io.chainstitch.page.Samples.host;
import static io.chainstitch.page.Samples.link;
import static io.chainstitch.page.Samples.page;
import static io.chainstitch.page.Samples.top;
import static io.chainstitch.page.Samples.turn;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.protobuf.Message;
import com.sun.net.httpserver.HttpServer;
import io.chainstitch.proto.ChainWire.Hop;
import io.chainstitch.proto.FigureWire.TopEntry;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;

/** Users' text stays text, and the file makes no request. */
class SafetyPageIT extends InBrowser {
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
  void detailsStayTextAndTagsStayOut() throws IOException {
    String markup = "<img src=x>";
    Hop.Builder hop = hop("r", "a", "b", NOON, 5).setConfidence(0.5).putTags("card", "4111-secret");
    hop.setDstService(markup)
        .setOperation(markup)
        .setStatus(markup)
        .setTraceId(markup)
        .setError(true);
    hop.addRivalsBuilder().setId(markup);
    String html = page(List.of(chain(hop)));
    browser.open(html);
    browser.find("#waterfall .doubt").click();
    browser.find("#operation-list tbody button").click();

    assertThat(html).doesNotContain("4111-secret");
    assertThat(browser.texts("#selection .chip bdi")).containsExactly(markup, markup);
    assertThat(browser.texts("img")).isEmpty();
  }

  @Test
  void aGarbledAddressShowsNoNonsense() throws IOException {
    browser.open(page(incident()));
    browser.visit(
        browser.address()
            + "#dst=%zz&from=1&to=99999999999999999999&min=x&chain=none&at=x&alert=a&map_colour=__proto__"
            + "&map_size=-1&hosts_sort=constructor&tops_window=x&__proto__=1");

    assertThat(browser.text("main"))
        .contains("That chain is not in this page")
        .doesNotContain("NaN", "undefined");
  }
}
