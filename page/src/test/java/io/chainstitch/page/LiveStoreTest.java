package io.chainstitch.page;

import static io.chainstitch.page.Samples.NOON;
import static io.chainstitch.page.Samples.chain;
import static io.chainstitch.page.Samples.hop;
import static io.chainstitch.page.Samples.host;
import static io.chainstitch.page.Samples.rootIds;
import static io.chainstitch.page.Samples.startOf;
import static io.chainstitch.page.Samples.turn;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.google.common.collect.Lists;
import io.chainstitch.proto.ChainWire.Chain;
import io.chainstitch.proto.ChainWire.Hop;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class LiveStoreTest {
  private final LiveStore store = new LiveStore("eth0");

  @Test
  void aSlowParentReplacesThePreviewOfItsChildAndThenBecomesFinal() throws IOException {
    Hop.Builder child = hop("child", "api", "db", NOON + 10, 5);
    Chain whole = chain(hop("parent", "user", "api", NOON, 9_000), child.clone().setDepth(1));

    store.preview(NOON + 10, List.of(chain(child)));
    assertThat(shown()).containsExactly(List.of("child"));
    store.preview(NOON, List.of(whole));
    assertThat(shown()).containsExactly(List.of("parent", "child"));
    assertThat(data().at("/chains/0/flags/0").asText()).isEqualTo("PREVIEW");

    store.addChain(whole);
    store.preview(NOON, List.of(whole));
    assertThat(shown()).containsExactly(List.of("parent", "child"));
    assertThat(data().at("/chains/0/flags")).isEmpty();
  }

  @Test
  void aPreviewThatLosesACallKeepsItsOthers() {
    Hop.Builder moved = hop("moved", "b", "c", NOON + 20, 5).setDepth(1);
    store.preview(
        NOON,
        List.of(
            chain(
                hop("first", "a", "b", NOON, 50),
                moved,
                hop("under", "c", "d", NOON + 21, 1).setDepth(2),
                hop("stays", "b", "c", NOON + 30, 5).setDepth(1))));

    store.preview(NOON + 10, List.of(chain(hop("second", "a", "b", NOON + 10, 90), moved)));

    assertThat(shown()).containsExactly(List.of("second", "moved"), List.of("first", "stays"));
  }

  @Test
  void noCallIsEverInTwoChains() {
    Random random = new Random(7);
    List<Integer> unfinished = new ArrayList<>(IntStream.range(0, 600).boxed().toList());
    for (int round = 0; round < 150; round++) {
      int first = 4 * round + random.nextInt(30);
      List<Integer> calls = IntStream.range(first, Math.min(600, first + 20)).boxed().toList();
      store.preview(NOON + first, chainsOf(calls, random));
      List<Integer> finished = unfinished.subList(0, random.nextInt(5));
      chainsOf(finished, random).forEach(store::addChain);
      finished.clear();
      assertThat(shown().stream().flatMap(List::stream)).isNotEmpty().doesNotHaveDuplicates();
    }
    chainsOf(unfinished, random).forEach(store::addChain);
    assertThat(shown().stream().flatMap(List::stream)).hasSize(600).doesNotHaveDuplicates();
  }

  @Test
  void previewsStandInForFiguresAndEveryCallCountsOnce() throws IOException {
    List<Chain> chains =
        IntStream.range(0, 100)
            .mapToObj(at -> hop("c" + at, "a", "b", NOON + 200 * at, at).setOperation("get"))
            .map(call -> chain(call.setStatus(call.getLatencyMsec() < 3 ? "503" : "200")))
            .toList();
    store.addFigure(host("b", -1, 0, 0));
    store.preview(NOON, chains.subList(0, 70));
    store.preview(chains.get(30).getStartAtMs(), chains.subList(30, 100));
    assertCounts();
    assertThat(data().at("/link_timelines/0/2/values/0/4").asLong()).as("p95").isEqualTo(47);

    chains.subList(0, 60).forEach(store::addChain);
    assertCounts();
    store.chainsCompleteBefore(startOf(1));
    store.addFigure(host("b", 0, 50, 9).toBuilder().setErrors(3).build());
    assertCounts();

    chains.subList(60, 100).forEach(store::addChain);
    store.addFigure(host("b", 1, 50, 9));
    store.chainsCompleteBefore(Long.MAX_VALUE);
    assertCounts();
  }

  @Test
  void slowAndFailedChainsOutlastTheOthersAndTheSpan() throws IOException {
    store.addChain(chain(hop("slow", "a", "b", NOON, 9_000)));
    store.addChain(chain(hop("failed", "a", "b", NOON, 1).setStatus("500")));
    store.addChain(chain(hop("plain", "a", "b", NOON, 1)));
    store.addChain(chain(hop("wrong clock", "a", "b", 4_102_444_800_000L, 1)));
    store.addAlert(turn("over", "b", 0, 1, "ok"));
    store.addAlert(turn("open", "b", 0, 0, "warning"));
    for (int at = 0; at < 30_000; at++) {
      store.addChain(chain(hop("c" + at, "a", "b", NOON + 100L * at, 5)));
    }

    JsonNode data = data();

    assertThat(rootIds(data)).contains("slow", "failed", "c29999").doesNotContain("plain");
    assertThat(data.at("/chain_totals/chains").asLong()).isBetween(17_900L, 18_000L);
    assertThat(data.at("/chain_timeline/step_ms").asLong()).isEqualTo(16_000);
    assertThat(data.get("alerts").findValuesAsText("rule")).containsExactly("open");
  }

  private void assertCounts() throws IOException {
    JsonNode data = data();
    assertThat(data.at("/chain_totals/chains").asInt()).as("chains").isEqualTo(100);
    assertThat(data.at("/operations/0/3").toString()).startsWith("[100,100,3,4950,");
    assertThat(data.at("/all_totals/0").asInt()).as("calls").isEqualTo(100);
    assertThat(data.at("/all_totals/10").asInt()).as("errors").isEqualTo(3);
  }

  private static List<Chain> chainsOf(List<Integer> calls, Random random) {
    List<Chain> chains = new ArrayList<>();
    for (List<Integer> group : Lists.partition(calls, 1 + random.nextInt(5))) {
      List<Hop.Builder> hops = new ArrayList<>();
      group.forEach(
          at -> hops.add(hop("c" + at, "a", "b", NOON + at, 5).setDepth(hops.isEmpty() ? 0 : 1)));
      chains.add(chain(hops));
    }
    return chains;
  }

  private List<List<String>> shown() {
    return store.newest(LiveStore.MOST_CHAINS).stream()
        .map(chain -> chain.getHopsList().stream().map(Hop::getId).toList())
        .toList();
  }

  private JsonNode data() throws IOException {
    return new ObjectMapper().readTree(store.snapshot().json());
  }
}
