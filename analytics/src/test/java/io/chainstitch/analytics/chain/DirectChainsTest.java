package io.chainstitch.analytics.chain;

import static io.chainstitch.oracle.Row.call;
import static org.assertj.core.api.Assertions.assertThat;

import io.chainstitch.json.ProtoJson;
import io.chainstitch.link.Rule;
import io.chainstitch.oracle.RandomRows;
import io.chainstitch.oracle.Row;
import io.chainstitch.proto.ChainWire.Chain;
import io.chainstitch.proto.ChainWire.Hop;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class DirectChainsTest {
  private static final Rule SKEWED = new Rule(20_000, 3, 10_000);

  @Test
  void selfTimeLeavesOutOverlapsOnceAndTheCriticalPathFollowsTheWaits() {
    // a |--------------------|
    // b   |---|
    // c        |--------|
    // d         |---|
    // e          |-|
    List<Chain> chains =
        Chaining.direct(
            Rule.DEFAULT,
            List.of(
                call("a").from(1).to(2).between(1000, 1500),
                call("b").from(2).to(3).between(1050, 1150),
                call("c").from(2).to(4).between(1170, 1400),
                call("d").from(2).to(5).between(1200, 1300),
                call("e").from(5).to(6).between(1220, 1260)));

    assertThat(chains).hasSize(1);
    assertThat(chains.get(0).getTotalMs()).isEqualTo(500);
    assertThat(chains.get(0).getFlagsList()).isEmpty();
    assertThat(chains.get(0).getHopsList())
        .map(
            hop ->
                hop.getId()
                    + hop.getDepth()
                    + " "
                    + hop.getSelfMs()
                    + (hop.getCritical() ? "!" : ""))
        .containsExactly("a0 170!", "b1 100!", "c1 230!", "d1 60", "e2 40");
    assertThat(chains.get(0).getHopsList()).allMatch(hop -> hop.getConfidence() >= 0.99);
  }

  @Test
  void cycleOfEqualCallsIsCutOnce() {
    List<Row> rows =
        List.of(
            call("a").from(1).to(2).between(1000, 1100),
            call("b").from(2).to(1).between(1000, 1100),
            call("c").from(2).to(3).between(1010, 1020));

    assertThat(shapes(Chaining.direct(Rule.DEFAULT, rows))).containsExactly("a b<a c<a");
  }

  @Test
  void cycleAcrossTwoSecondsIsCutAboveItsLongestCall() {
    List<Row> rows =
        List.of(
            call("a").from(1).to(2).between(900, 999), call("b").from(2).to(1).between(900, 1001));

    assertThat(shapes(Chaining.direct(SKEWED, rows))).containsExactly("b a<b");
  }

  @Test
  void overlongCallIsFlaggedAndItsEarlyChildIsAChainOfItsOwn() {
    List<Chain> chains =
        Chaining.direct(
            Rule.DEFAULT,
            List.of(
                call("a").from(1).to(2).between(0, 95_000),
                call("b").from(2).to(3).between(1_000, 2_000),
                call("c").from(2).to(3).between(56_000, 75_500)));

    assertThat(shapes(chains)).containsExactly("b", "a c<a");
    assertThat(chains.get(1).getFlagsList()).containsExactly(Chain.Flag.OVERLONG);
  }

  @Test
  void rootFromAHostThatOtherwiseHasParentsIsHeadless() {
    List<Row> rows = new ArrayList<>();
    for (int i = 0; i < 5; i++) {
      rows.add(call("a" + i).from(1).to(2).between(0, 50).shiftedBy(100L * i));
      rows.add(call("b" + i).from(2).to(3).between(10, 40).shiftedBy(100L * i));
    }
    rows.add(call("x").from(2).to(3).between(60_000, 60_030));

    assertThat(Chaining.direct(Rule.DEFAULT, rows))
        .filteredOn(chain -> chain.getFlagsList().contains(Chain.Flag.HEADLESS))
        .map(Chain::getRootId)
        .containsExactly("x");
  }

  @Test
  void chainTooLargeForAMessageComesInPartsThatHoldEveryCall() {
    String awkward = "\u0001".repeat(200);
    List<Row> rows = new ArrayList<>(List.of(call(awkward).from(1).to(2).between(0, 15_000)));
    for (int i = 0; i < 2_000; i++) {
      rows.add(call("c" + i).from(2).to(3).between(5L * i, 5L * i + 3));
    }

    List<Chain> parts = Chaining.direct(Rule.DEFAULT, rows);

    assertThat(parts).map(Chain::getPart).containsExactly(0, 1, 2, 3);
    assertThat(parts)
        .allSatisfy(
            part -> {
              assertThat(part.getFlagsList()).containsExactly(Chain.Flag.TRUNCATED);
              assertThat(part.getHopCount()).isEqualTo(2_001);
              assertThat(ProtoJson.toJson(part).length).isLessThan(1_000_000);
            });
    assertThat(Chaining.faults(Rule.DEFAULT, rows, parts)).isEmpty();
  }

  @Test
  void depthIsNotLimitedByTheStack() {
    int depth = 20_000;
    List<Row> rows =
        IntStream.range(0, depth)
            .mapToObj(i -> call("c" + i).from(i).to(i + 1).between(i / 4, 19_000 - i / 4))
            .toList();

    assertThat(
            Chaining.direct(Rule.DEFAULT, rows).stream()
                .flatMap(part -> part.getHopsList().stream()))
        .map(Hop::getDepth)
        .isEqualTo(IntStream.range(0, depth).boxed().toList());
  }

  @Test
  void callsThatAllShareOneIdAreToldApart() {
    List<Row> rows = new ArrayList<>();
    for (int i = 0; i < 200; i++) {
      rows.add(call("x").from(1).to(2).between(0, 70).shiftedBy(30L * i));
      rows.add(call("x").from(2).to(3).between(5, 65).shiftedBy(30L * i));
    }

    List<Chain> chains = Chaining.direct(Rule.DEFAULT, rows);

    assertThat(chains).hasSize(200);
    assertThat(Chaining.faults(Rule.DEFAULT, rows, chains)).isEmpty();
  }

  @ParameterizedTest
  @CsvSource({
    "1, 2, 20000, 0, 10000",
    "2, 5, 20000, 3, 10000",
    "3, 12, 2000, 0, 3",
    "4, 3, 500, 40, 10000",
    "5, 8, 3000, 12000, 5",
    "6, 30, 60000, 1, 10000",
    "7, 1, 1000, 2, 10000"
  })
  void awkwardCallsMakeSoundChains(
      long seed, int hosts, int maxLatencyMs, int skewMs, int maxLinks) {
    Rule rule = new Rule(maxLatencyMs, skewMs, maxLinks);
    List<Row> rows =
        RandomRows.awkward(new Random(seed), 1_500, hosts, -30_000, 90_000, maxLatencyMs);

    assertThat(Chaining.faults(rule, rows, Chaining.direct(rule, rows))).isEmpty();
  }

  @Test
  void noChainComesAfterItWasPromisedComplete() {
    List<Row> rows = RandomRows.awkward(new Random(8), 1_500, 6, 0, 200_000, 20_000);
    long[] promisedMs = {Long.MIN_VALUE};
    List<Chain> late = new ArrayList<>();
    DirectChains direct =
        new DirectChains(
            SKEWED,
            chain -> {
              // A hop's real end may be 1 ms after the one that it shows.
              if (chain.getHopsList().stream()
                  .allMatch(hop -> hop.getStartAtMs() + hop.getLatencyMsec() + 1 < promisedMs[0])) {
                late.add(chain);
              }
            });

    for (var result : Chaining.link(SKEWED, rows)) {
      direct.add(result);
      promisedMs[0] = direct.completeBeforeMs();
    }

    assertThat(promisedMs[0]).isGreaterThan(150_000);
    assertThat(late).isEmpty();
  }

  private static List<String> shapes(List<Chain> chains) {
    return chains.stream()
        .map(
            chain ->
                chain.getHopsList().stream()
                    .map(hop -> hop.getId() + (hop.getDepth() == 0 ? "" : "<" + hop.getParentId()))
                    .collect(Collectors.joining(" ")))
        .toList();
  }
}
