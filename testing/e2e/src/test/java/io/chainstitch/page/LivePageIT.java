package io.chainstitch.page;

import static io.chainstitch.page.Samples.NOON;
import static io.chainstitch.page.Samples.chain;
import static io.chainstitch.page.Samples.hop;
import static io.chainstitch.page.Samples.top;
import static org.assertj.core.api.Assertions.assertThat;

import io.chainstitch.proto.ChainWire.Hop;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

/** The live page, on a real server and store. */
class LivePageIT extends InBrowser {
  private final LiveStore store = new LiveStore("eth0");
  private PageServer server;

  @AfterEach
  void stop() {
    if (server != null) {
      browser.visit("about:blank");
      server.close();
    }
  }

  @Test
  void chainsAppearByThemselvesAndAPreviewGrowsInPlace() {
    open(null);
    assertThat(browser.text("#nothing")).contains("Waiting");
    Hop.Builder child = hop("child", "api", "db", NOON + 10, 5);

    store.preview(NOON, List.of(chain(child)));
    eventually(() -> assertThat(browser.texts(ROOT_IDS)).containsExactly("child"));
    assertThat(browser.texts("#map .figures")).containsExactly("1 · 5 ms");
    assertThat(browser.text("#waterfall .caveat")).contains("preview");

    store.preview(NOON, List.of(chain(hop("parent", "user", "api", NOON, 900), child.setDepth(1))));
    eventually(() -> assertThat(browser.texts(ROOT_IDS)).containsExactly("parent"));
    assertThat(browser.text("#waterfall .verdict")).contains("900 ms in 2 hops");
  }

  @Test
  void whatIsBeingReadStaysWhereItIs() {
    add(0, 20);
    browser.resize(1440, 700);
    open(null);
    browser.find("#chain-list tbody tr:nth-child(3)").click();
    browser.find("#waterfall tbody tr").click();
    List<String> listed = browser.texts(ROOT_IDS);
    String top =
        "return Math.round(document.querySelector('.details').getBoundingClientRect().top)";
    Object before = browser.run(top);

    store.warn("kernel", "The kernel has dropped <b>7</b> packets.");
    add(20, 12_000);

    eventually(() -> assertThat(browser.text("#overview")).contains("12,000 chains"));
    assertThat(browser.text("#banners")).isEqualTo("The kernel has dropped <b>7</b> packets.");
    assertThat(browser.texts(ROOT_IDS)).isEqualTo(listed);
    assertThat(browser.text("#waterfall h2")).isEqualTo("Chain c17");
    assertThat(browser.run(top)).isEqualTo(before);
    browser.run("document.querySelector('#chain-news:not([hidden])').click()");
    assertThat(browser.texts(ROOT_IDS)).startsWith("c11999");
  }

  @Test
  void aPausedViewIsSavedAsAPageThatWorksOffline() throws IOException {
    add(0, 3);
    store.addChain(chain(hop("</script><b>$&", "a", "b", NOON, 5)));
    open("s3cret");
    browser.find("#pause").click();
    add(3, 5);
    store.warn("late", "Calls came late.");
    eventually(() -> assertThat(browser.text("#banners")).contains("late"));
    assertThat(browser.texts(ROOT_IDS)).hasSize(4);
    browser.find("#chain-search").sendKeys("script");

    browser.find("#save").click();
    String saved = browser.takeSaved();
    browser.find("#pause").click();
    eventually(() -> assertThat(browser.text("#overview")).contains("6 chains"));

    browser.open(saved);
    assertThat(saved).doesNotContain("s3cret");
    assertThat(browser.find("meta[http-equiv]").getDomAttribute("content"))
        .doesNotContain("connect");
    assertThat(browser.texts("#waterfall h2 bdi")).containsExactly("</script><b>$&");
    assertThat(browser.texts(ROOT_IDS)).hasSize(1);
    assertThat(browser.text("body"))
        .contains("4 chains", "Calls came late.")
        .doesNotContain("Pause");
  }

  @Test
  void itSaysWhenItsSourceIsStaleOrItsServerGone() {
    add(0, 1);
    open(null);
    store.writtenAt(NOON + 30_000);
    eventually(
        () ->
            assertThat(browser.text("#bar"))
                .contains("Stale", "nothing since 2024-05-01 12:00 UTC"));

    int port = server.port();
    server.close();
    eventually(() -> assertThat(browser.text("#bar")).contains("Offline", "does not answer"));
    assertThat(browser.texts(ROOT_IDS)).containsExactly("c0");

    add(1, 2);
    serve(port, null);
    eventually(() -> assertThat(browser.texts(ROOT_IDS)).containsExactly("c1", "c0"));
    assertThat(browser.text("#banners")).isEmpty();
    assertThat(browser.takeConsole()).allMatch(line -> line.contains("net::ERR"));
  }

  private void add(int from, int to) {
    IntStream.range(from, to)
        .forEach(at -> store.addChain(chain(hop("c" + at, "a", "b", NOON + 100L * at, 5))));
  }

  private void serve(int port, String token) {
    server =
        new PageServer(
            store, new Access(new InetSocketAddress("127.0.0.1", port), List.of(), token));
  }

  private void open(String token) {
    serve(0, token);
    browser.visit(
        token == null ? server.url() : server.url().replace("//", "//anyone:" + token + "@"));
  }
}
