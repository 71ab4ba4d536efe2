package io.chainstitch.page;

import static io.chainstitch.page.Samples.chain;
import static io.chainstitch.page.Samples.hop;
import static io.chainstitch.page.Samples.host;
import static io.chainstitch.page.Samples.link;
import static io.chainstitch.page.Samples.page;
import static io.chainstitch.page.Samples.startOf;
import static io.chainstitch.page.Samples.turn;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.protobuf.Message;
import io.chainstitch.proto.ChainWire.Hop;
import io.chainstitch.proto.FigureWire.Figure;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.openqa.selenium.Keys;

/** A machine that runs several services. */
class MachinePageIT extends InBrowser {
  private static final String BOX = "10.0.0.2";
  private static final String NAMES = "#map .node text:not(.value, .caption)";

  @Test
  void eachServiceIsANodeWithItsOwnFiguresAndLinks() throws IOException {
    browser.open(page(oneMachine()));

    assertThat(browser.texts(NAMES))
        .containsExactlyInAnyOrder(
            "user", "10.0.0.2 (other)", "10.0.0.2:80", "10.0.0.2:5432", "cache");
    assertThat(browser.texts("#map .caption")).containsExactly("postgresql");
    assertThat(browser.texts("#map .edge title"))
        .containsExactlyInAnyOrder(
            "user → 10.0.0.2:80: 1 call, mean 40 ms, max 40 ms",
            "10.0.0.2:80 → 10.0.0.2:5432: 1 call, mean 30 ms, max 30 ms",
            "10.0.0.2:80 → cache: 1 call, mean 6 ms, max 6 ms",
            "10.0.0.2 (other) → 10.0.0.2:5432: 1 call, mean 2 ms, max 2 ms");
    assertThat(browser.text("#found-self-time")).contains("10.0.0.2:5432", "76% of all self time");
    assertThat(browser.text("#found-chain")).contains("30 ms of it in 10.0.0.2:5432");
    assertThat(browser.text("#overview")).endsWith("4 calls · 2 chains · 3 hosts");
    assertThat(browser.text("#left-out-list")).startsWith("Nothing");
    assertThat(browser.texts("#operation-list tbody td:first-child"))
        .containsExactly("10.0.0.2:80", "10.0.0.2:5432", "cache");
    assertThat(browser.texts("#waterfall .call .link"))
        .containsExactly("10.0.0.2:80", "10.0.0.2:5432", "cache");
  }

  @Test
  void aServiceALinkOrTheWholeMachineCanBePicked() throws IOException {
    List<Message> messages = oneMachine();
    messages.add(turn("slow", BOX, 0, 0, "critical"));
    browser.open(page(messages));

    browser.find("#map .node[data-key='10.0.0.2:80']").sendKeys(Keys.ENTER);
    assertThat(browser.texts(ROOT_IDS)).containsExactly("r");
    assertThat(browser.text("#charts")).contains("p95");

    browser.find("#map .edge[data-key='10.0.0.2 (other) → 10.0.0.2:5432']").sendKeys(Keys.ENTER);
    assertThat(browser.texts(ROOT_IDS)).containsExactly("cron");
    assertThat(browser.text("#charts")).contains("mean", "no percentiles").doesNotContain("p95");

    browser.find("#selection .chip").click();
    browser.find("#alert-list tbody button").click();
    assertThat(browser.text("#selection")).contains("10.0.0.2 (2 services)");
    assertThat(browser.texts(ROOT_IDS)).containsExactly("r", "cron");
  }

  @Test
  void machinesThatShareTheirServicesStayReplicas() throws IOException {
    List<Message> messages = new ArrayList<>();
    for (String pod : List.of("10.0.0.2", "10.0.0.3")) {
      messages.add(host(pod, 0, 2, 5));
      for (String name : List.of("cart", "admin")) {
        messages.add(chain(hop(pod + name, "user", pod, startOf(0), 5).setDstService(name)));
      }
    }
    messages.addAll(List.of(service("cart", 2, 5), service("admin", 2, 5)));
    browser.open(page(messages));

    assertThat(browser.texts(NAMES)).containsExactly("admin, cart ×2");
  }

  @Test
  void callsOfUnderAMillisecondHaveTheirOwnTimes() throws IOException {
    browser.open(
        page(
            List.of(
                chain(
                    fine(hop("r", "user", "web", startOf(0), 1), 900, 1_700),
                    fine(hop("c", "web", "cache", startOf(0) + 1, 0), 1_100, 1_700)
                        .setDepth(1)
                        .setCritical(true)))));

    assertThat(browser.texts("#waterfall td.number"))
        .containsExactly("0.8 ms", "0.2 ms", "0.6 ms", "0.6 ms");
    assertThat(browser.text("#waterfall .verdict"))
        .contains("75% of it is self time of one call to cache");
  }

  private static Hop.Builder fine(Hop.Builder hop, long startUs, long endUs) {
    return hop.setStartAtUs(1_000 * startOf(0) + startUs).setEndAtUs(1_000 * startOf(0) + endUs);
  }

  /** A web server and its database, which a job on the same machine calls too. */
  private static List<Message> oneMachine() {
    return new ArrayList<>(
        List.of(
            host(BOX, 0, 3, 24),
            host("cache", 0, 1, 6),
            link("user", BOX, 0, 1, 40),
            link(BOX, BOX, 0, 2, 16),
            link(BOX, "cache", 0, 1, 6),
            service("10.0.0.2:80", 1, 40),
            service("10.0.0.2:5432", 2, 16),
            service("cache:6379", 1, 6),
            chain(hop("cron", BOX, BOX, startOf(0) + 500, 2).setDstPort(5432)),
            chain(
                hop("r", "user", BOX, startOf(0), 40).setDstPort(80).setSelfMs(4),
                hop("q", BOX, BOX, startOf(0) + 1, 30)
                    .setDstPort(5432)
                    .setProtocol("postgresql")
                    .setDepth(1)
                    .setCritical(true),
                hop("c", BOX, "cache", startOf(0) + 32, 6).setDstPort(6379).setDepth(1))));
  }

  private static Figure service(String name, long calls, long latencyMs) {
    return host("", 0, calls, latencyMs).toBuilder().setKind("service").setService(name).build();
  }
}
