package io.chainstitch.analytics.figures;

import static io.chainstitch.oracle.FigureOracle.differences;
import static io.chainstitch.oracle.Row.call;
import static org.assertj.core.api.Assertions.assertThat;

import io.chainstitch.json.ProtoJson;
import io.chainstitch.oracle.FigureOracle;
import io.chainstitch.oracle.RandomRows;
import io.chainstitch.oracle.Row;
import io.chainstitch.proto.ChainWire.Chain;
import io.chainstitch.proto.FigureWire.Figure;
import io.chainstitch.proto.FigureWire.TopEntry;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class DirectFiguresTest {
  private final List<Figure> figures = new ArrayList<>();

  @Test
  void hostAndLinkHaveTheirOwnFields() {
    run(
        FigureOracle.DEFAULT,
        List.of(call("a").between(100, 110), call("b").between(100, 125)),
        List.of());

    String rest =
        """
        "dst_ip":"10.0.0.2","calls":2,"avg_ms":17.5,"max_ms":25,"p50_ms":10,"p95_ms":25,\
        "p99_ms":25,"overlong_calls":0}""";
    assertThat(lines())
        .contains(
            "{\"kind\":\"host\",\"window_start_ms\":0,\"window_end_ms\":7000," + rest,
            "{\"kind\":\"link\",\"window_start_ms\":0,\"window_end_ms\":7000,\"src_ip\":\"10.0.0.1\","
                + rest);
  }

  @Test
  void awkwardTrafficEqualsTheOracle() {
    for (int seed = 0; seed < 30; seed++) {
      Random random = new Random(seed);
      FigureOracle oracle =
          new FigureOracle(
              1_000L * (1 + random.nextInt(9)),
              1 + random.nextInt(5),
              500L * (1 + random.nextInt(60)),
              20_000);
      List<Row> rows =
          RandomRows.awkward(random, 500, 2 + random.nextInt(20), -20_000, 60_000, 20_000);
      List<List<Row>> chains = rows.stream().distinct().map(List::of).toList();

      run(oracle, rows, chains);

      assertThat(differences(oracle.figures(rows, chains), lines())).as("seed " + seed).isEmpty();
    }
  }

  @Test
  void oracleNoticesAWrongAMissingAndARepeatedFigure() {
    List<String> right =
        FigureOracle.DEFAULT.figures(List.of(call("a").between(0, 1000)), List.of());
    List<String> wrong = new ArrayList<>(right.subList(0, right.size() - 1));
    wrong.set(0, wrong.get(0).replace("\"p95_ms\":1000", "\"p95_ms\":1003"));
    wrong.add(wrong.get(1));

    assertThat(differences(right, wrong)).hasSize(3);
  }

  @Test
  void gatewayWithMoreCallersThanTheCombinerHoldsIsCountedExactly() {
    List<Row> rows =
        IntStream.range(0, 130_000)
            .mapToObj(n -> call("c" + n).from("u" + n % 60_001).to(2).between(0, n / 20))
            .toList();

    run(FigureOracle.DEFAULT, rows, List.of());

    assertThat(table("hosts_by_callers").getEntriesList())
        .containsExactly(
            TopEntry.newBuilder()
                .setDstIp("10.0.0.2")
                .setCallers(60_001)
                .setCalls(130_000)
                .build());
    assertThat(figures.stream().filter(figure -> figure.getKind().equals("link"))).hasSize(60_001);
    assertThat(table("links_by_calls").getEntriesList().subList(0, 3))
        .extracting(TopEntry::getSrcIp)
        .containsExactly("u0", "u1", "u10");
  }

  @Test
  void spellingsOfOneIpv6AddressAreOneHost() {
    run(
        FigureOracle.DEFAULT,
        List.of(call("a").to("2001:DB8:0:0:0:0:0:1"), call("b").to("[2001:db8::1]")),
        List.of());

    assertThat(figures)
        .filteredOn(figure -> figure.getKind().equals("host"))
        .singleElement()
        .returns("2001:db8::1", Figure::getDstIp)
        .returns(2L, Figure::getCalls);
  }

  @Test
  void tableOfTheWorstAddressesIsCutToFitAMessage() {
    String padding = "\u0001".repeat(252);
    List<Row> rows =
        IntStream.range(1000, 1400)
            .mapToObj(n -> call(padding + n).from(padding + n).to(padding + "host"))
            .toList();

    for (int top : new int[] {150, Integer.MAX_VALUE}) {
      run(new FigureOracle(7_000, top, 7_000, 20_000), rows, rows.stream().map(List::of).toList());

      assertThat(figures).allMatch(figure -> ProtoJson.toJson(figure).length < 950_000);
      assertThat(table("chains_by_total_ms").getTruncated()).isEqualTo(top > 150);
      assertThat(table("chains_by_total_ms").getEntries(0).getRootId()).endsWith("1000");
    }
  }

  @Test
  void laterPartsOfACutChainAreNotRanked() {
    DirectFigures direct = start(FigureOracle.DEFAULT);
    direct.add(Inputs.chain(List.of(call("a").between(0, 50))));
    direct.add(Inputs.chain(List.of(call("a").between(0, 50))).toBuilder().setPart(1).build());
    direct.finish();

    assertThat(table("chains_by_total_ms").getEntriesCount()).isOne();
  }

  @Test
  void aHostsOwnChainsAreNotRanked() {
    DirectFigures direct = start(FigureOracle.DEFAULT);
    direct.add(Inputs.chain(List.of(call("a").between(0, 50))));
    for (long startMs : new long[] {0, 86_400_000}) {
      Chain poll = Inputs.chain(List.of(call("poll").between(startMs, startMs + 900)));
      direct.add(poll.toBuilder().addFlags(Chain.Flag.OWN).build());
    }
    direct.finish();

    assertThat(figures).hasSize(1);
    assertThat(table("chains_by_total_ms").getEntriesList())
        .extracting(TopEntry::getRootId)
        .containsExactly("a");
  }

  @Test
  void chainWhoseRootEndsOneMillisecondAfterItsLatencyIsNotLate() {
    DirectFigures direct = start(FigureOracle.DEFAULT);
    direct.add(Inputs.chain(List.of(call("a").between(0, 50))));
    direct.chainsCompleteBefore(120_000);
    direct.add(Inputs.chain(List.of(new Row("b", "x", "y", 119_000, 999, 120_000))));
    direct.chainsCompleteBefore(120_001);

    assertThat(table("chains_by_total_ms").getEntriesCount()).isEqualTo(2);
  }

  private DirectFigures start(FigureOracle sizes) {
    figures.clear();
    FigureSettings settings = new FigureSettings(sizes.window(), sizes.top(), sizes.topWindow());
    return new DirectFigures(settings, figures::add, readings -> {});
  }

  private void run(FigureOracle sizes, List<Row> rows, List<List<Row>> chains) {
    DirectFigures direct = start(sizes);
    rows.stream()
        .distinct()
        .sorted(Comparator.comparingLong(Row::end))
        .forEachOrdered(row -> direct.add(Inputs.received(row)));
    chains.forEach(chain -> direct.add(Inputs.chain(chain)));
    direct.finish();
  }

  private Figure table(String by) {
    return figures.stream().filter(figure -> figure.getBy().equals(by)).findFirst().orElseThrow();
  }

  private List<String> lines() {
    return figures.stream().map(Inputs::json).toList();
  }
}
