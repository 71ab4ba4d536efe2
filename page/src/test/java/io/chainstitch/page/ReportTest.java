package io.chainstitch.page;

import static io.chainstitch.page.Samples.NOON;
import static io.chainstitch.page.Samples.chain;
import static io.chainstitch.page.Samples.dataOf;
import static io.chainstitch.page.Samples.hop;
import static io.chainstitch.page.Samples.host;
import static io.chainstitch.page.Samples.link;
import static io.chainstitch.page.Samples.page;
import static io.chainstitch.page.Samples.rootIds;
import static io.chainstitch.page.Samples.startOf;
import static io.chainstitch.page.Samples.top;
import static io.chainstitch.page.Samples.turn;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.fasterxml.jackson.databind.JsonNode;
import com.google.protobuf.Message;
import io.chainstitch.proto.ChainWire.Chain;
import io.chainstitch.proto.ChainWire.Hop;
import io.chainstitch.proto.FigureWire.Figure;
import io.chainstitch.proto.FigureWire.TopEntry;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class ReportTest {
  @Test
  void thePageIsTheSameInAnyOrderOfInput() throws IOException {
    for (int size : new int[] {300, 30_000}) {
      List<Message> messages = crowd(size, "");
      String page = page(messages);
      Collections.shuffle(messages, new Random(size));
      assertThat(page(messages).equals(page)).as("%d of each message, shuffled", size).isTrue();
    }
  }

  @Test
  void everySectionFullOfLongTextStaysUnderTenMegabytes() throws IOException {
    String page = page("<".repeat(100_000), crowd(5_000, "<\u0001é".repeat(60)));

    JsonNode data = dataOf(page);
    for (Section section : Section.values()) {
      assertThat(data.get(section.name().toLowerCase(Locale.ROOT))).isNotEmpty();
    }
    assertThat(page.getBytes(UTF_8).length).isBetween(9_000_000, 9_999_999);
  }

  @Test
  void theHostsThatAreKeptHaveExactTotalsHoweverManyAreNot() throws IOException {
    Random random = new Random(1);
    List<Figure> windows = new ArrayList<>();
    for (int window = 0; window < 60_000; window++) {
      windows.add(host("h" + random.nextInt(6_000), window, 1 + random.nextInt(99), window % 977));
    }
    Map<String, List<Figure>> byHost =
        windows.stream().collect(Collectors.groupingBy(Figure::getDstIp));

    JsonNode data = dataOf(page(windows));

    assertThat(data.get("hosts")).hasSize(Windows.MAX_HOSTS);
    for (JsonNode row : data.get("hosts")) {
      List<Figure> own = byHost.get(row.get(1).asText());
      assertThat(row.get(2).valueStream().limit(3).map(JsonNode::asLong))
          .containsExactly(
              own.stream().mapToLong(Figure::getCalls).sum(),
              own.stream().mapToLong(window -> window.getCalls() * window.getMaxMs()).sum(),
              own.stream().mapToLong(Figure::getMaxMs).max().orElseThrow());
    }
    assertThat(data.at("/all_totals/0").asLong())
        .isEqualTo(windows.stream().mapToLong(Figure::getCalls).sum());
  }

  @Test
  void mergedWindowsShowTheirHighestPercentileAndNotAnAverage() throws IOException {
    List<Figure> windows =
        IntStream.range(0, 2_000).mapToObj(at -> host("a", at, 5, at == 777 ? 900 : 10)).toList();

    JsonNode timeline = dataOf(page(windows)).at("/host_timelines/0/2");

    assertThat(timeline.get("step_ms").asLong()).isEqualTo(8 * Samples.WINDOW_MS);
    assertThat(timeline.get("values").valueStream().map(totals -> totals.get(4).asLong()))
        .containsOnly(10L, 900L)
        .containsOnlyOnce(900L);
  }

  @Test
  void aHostsOwnChainsAreCountedAndNotTimed() throws IOException {
    Chain poll = Samples.chain(Samples.hop("poll", "web", "queue", Samples.NOON, 9_000));
    Chain request = Samples.chain(Samples.hop("request", "user", "web", Samples.NOON, 10));

    JsonNode data =
        dataOf(page(List.of(poll.toBuilder().addFlags(Chain.Flag.OWN).build(), request)));

    assertThat(data.at("/chain_totals/p99").asLong()).isEqualTo(10);
    assertThat(data.get("own_chains").asLong()).isEqualTo(1);
    assertThat(data.get("chains")).hasSize(2);
  }

  @Test
  void oneWindowFromAWrongClockDoesNotCoarsenTheOthers() throws IOException {
    List<Figure> windows =
        List.of(host("a", -100_000_000, 1, 5), host("a", 0, 1, 5), host("a", 1, 1, 5));

    assertThat(dataOf(page(windows)).at("/host_timelines/0/2/values")).hasSize(3);
  }

  @Test
  void percentilesOfChainsAreWithinOnePercent() throws IOException {
    Random random = new Random(2);
    long[] totals = random.doubles(5_000).mapToLong(x -> (long) Math.exp(10 * x)).toArray();
    List<Chain> chains =
        IntStream.range(0, totals.length)
            .mapToObj(at -> chain(hop("c" + at, "a", "b", NOON + 700L * at, totals[at])))
            .toList();
    Arrays.sort(totals);

    JsonNode all = dataOf(page(chains)).get("chain_totals");

    for (int rank : new int[] {50, 95, 99}) {
      assertThat(all.get("p" + rank).asLong())
          .isCloseTo(totals[totals.length * rank / 100 - 1], withinPercentage(1));
    }
  }

  @Test
  void aSmallInputKeepsEveryChain() throws IOException {
    List<Chain> chains =
        IntStream.range(0, 10_000).mapToObj(at -> chain(hop("c" + at, "a", "b", NOON, 5))).toList();

    assertThat(dataOf(page(chains)).get("chains")).hasSize(10_000);
  }

  @Test
  void aLargeInputKeepsTheSlowestASampleAndTheWorstOfEachHostLinkAndTime() throws IOException {
    String padding = "-".repeat(200);
    List<Chain> chains = new ArrayList<>();
    for (int at = 0; at < 30_000; at++) {
      chains.add(chain(hop(at + padding, "a", "b", NOON, 100 + at)));
    }
    chains.add(chain(hop("rare host", "a", "c", NOON, 1)));
    chains.add(chain(hop("rare link", "c", "b", NOON, 1)));
    chains.add(chain(hop("quiet hour", "a", "b", NOON + 3_600_000, 1)));

    Hop.Builder doubtful = hop("doubtful", "b", "c", NOON, 1).setDepth(1);
    doubtful.addRivalsBuilder().setId("rival").setConfidence(0.4);
    chains.add(chain(hop("slowest", "a", "b", NOON, 99_000), doubtful));
    chains.add(chain(hop("rival", "a", "b", NOON, 1)));

    List<String> kept = rootIds(dataOf(page(chains)));

    assertThat(kept).contains("rare host", "rare link", "quiet hour", "rival");
    assertThat(kept)
        .containsAll(
            IntStream.range(30_001 - ChainPicks.SLOWEST, 30_000)
                .mapToObj(at -> at + padding)
                .toList());
    long fromQuickerHalf =
        kept.stream()
            .filter(id -> id.endsWith(padding))
            .filter(id -> Integer.parseInt(id.replace(padding, "")) < 15_000)
            .count();
    assertThat(fromQuickerHalf).isCloseTo(ChainPicks.SAMPLED / 2, withinPercentage(15));
  }

  @Test
  void aHugeChainKeepsItsCriticalPathAndItsSlowestHopsUnderTheirParents() {
    List<Hop.Builder> hops = new ArrayList<>(List.of(hop("root", "a", "b", NOON, 9_000)));
    for (int at = 0; at < 20_000; at++) {
      hops.add(hop("child" + at, "b", "c", NOON, at == 12_345 ? 800 : 10).setDepth(1));
      hops.add(hop("under" + at, "c", "d", NOON, at == 12_345 ? 700 : 5).setDepth(2));
    }
    hops.add(hop("last", "b", "c", NOON + 8_999, 1).setDepth(1).setCritical(true));

    Chain excerpt = ChainExcerpt.of(chain(hops));

    assertThat(excerpt.getHopsList())
        .extracting(Hop::getId)
        .startsWith("root")
        .endsWith("child12345", "under12345", "last");
    assertThat(excerpt.getHopCount()).isEqualTo(40_002);
    assertThat(excerpt.getSerializedSize()).isLessThan(2 * ChainExcerpt.MAX_BYTES);
  }

  @Test
  void aLaterPartOfACutChainAddsSelfTimeButIsNoChain() throws IOException {
    Chain first = chain(hop("a", "x", "::1", NOON, 30));
    Chain second = chain(hop("b", "x", "0:0::1", NOON, 12)).toBuilder().setPart(1).build();

    JsonNode data = dataOf(page(List.of(first, second, host("::1", 0, 2, 21))));

    assertThat(rootIds(data)).containsExactly("a");
    assertThat(data.at("/chain_totals/chains").asInt()).isEqualTo(1);
    assertThat(data.at("/hosts/0/2/8").asInt()).as("self time").isEqualTo(42);
  }

  @Test
  void aGraveOldAlertOutranksAFloodAndKeepsItsEnd() throws IOException {
    List<Message> turns = new ArrayList<>();
    turns.add(turn("slow", "db", 0, 9, "ok"));
    IntStream.range(10, 3_000).forEach(at -> turns.add(turn("noisy", "a", at, at, "warning")));
    turns.add(turn("slow", "db", 0, 0, "warning"));
    turns.add(turn("slow", "db", 0, 4, "critical"));

    JsonNode alerts = dataOf(page(turns)).get("alerts");

    assertThat(alerts).hasSize(AlertLog.MAX_ALERTS);
    assertThat(alerts.at("/0/message").asText()).isEqualTo("db is critical");
    assertThat(alerts.at("/0/ended_ms").asLong()).isEqualTo(startOf(9));
    assertThat(alerts.at("/1/since_ms").asLong()).isEqualTo(startOf(2_999));
  }

  /** Few distinct latencies, so that nearly every choice of what to keep is a tie. */
  private static List<Message> crowd(int size, String prefix) {
    Random random = new Random(size);
    List<Message> messages = new ArrayList<>();
    for (int at = 0; at < size; at++) {
      String src = prefix + random.nextInt(size / 2);
      String dst = prefix + random.nextInt(size / 2);
      int window = random.nextInt(size);
      int ms = random.nextInt(5);
      TopEntry.Builder entry = TopEntry.newBuilder().setSrcIp(src).setDstIp(dst).setCalls(ms);
      messages.add(host(dst, window, 3, ms));
      messages.add(link(src, dst, window, 3, ms));
      messages.add(top("links_by_calls", window, entry).build());
      messages.add(top("peers_by_calls", window, entry).setHost(dst).build());
      messages.add(turn("slow", dst, window / 9, window, ms == 0 ? "ok" : "warning"));
      messages.add(
          chain(
              hop(prefix + at, src, dst, startOf(window), ms).setOperation(src).setError(ms == 1),
              hop(prefix + -at, dst, src, startOf(window), 0).setDepth(1)));
    }
    return messages;
  }
}
