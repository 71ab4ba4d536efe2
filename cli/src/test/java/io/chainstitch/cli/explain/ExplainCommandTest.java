package io.chainstitch.cli.explain;

import static io.chainstitch.oracle.Row.call;
import static org.assertj.core.api.Assertions.assertThat;

import io.chainstitch.cli.Invocation;
import io.chainstitch.oracle.Row;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;

public class ExplainCommandTest {
  private static final List<Row> BROKEN =
      List.of(
          call("a").from(1).to(2).between(1000, 1500),
          call("b").from(2).to(3).between(1100, 1502),
          call("c").from(3).to(4).between(1200, 1300));

  @Test
  void drawsTheChainAndGivesTheCompetingParents() {
    Invocation explain =
        explain(
            List.of(
                call("a").from(1).to(3).between(1000, 1300),
                call("b").from(2).to(3).between(1000, 9000),
                call("c").from(3).to(4).between(1010, 1290),
                call("d").from(4).to(5).between(1100, 1200),
                call("e").from(4).to(6).between(1150, 1280)),
            "c");

    assertThat(explain.status()).isZero();
    assertThat(explain.out())
        .contains("Chain: 4 calls, 300 ms.")
        .containsPattern("(?m)^> \\| █{28} \\| +\\+10 ms +280 ms +100 ms +\\d+%  └─ c ")
        .containsPattern("\\| {10}░{10} {10}\\| .*     ├─ d  10.0.0.4 -> 10.0.0.5")
        .contains("Parents: 2 calls to 10.0.0.3 contain it")
        .containsPattern(
            "%  a  from 10.0.0.1, starts 10 ms earlier and ends 10 ms later  \\(chosen\\)")
        .contains("%  b  from 10.0.0.2")
        .contains("it contains 2 calls from 10.0.0.4, and is the likeliest parent of 2");
  }

  @Test
  void namesANearMissFromBelowFromAboveAndFromFurtherDownTheChain() {
    String miss = "a would be the parent, but ends 2 ms too early: try --clock-skew 2ms";

    assertThat(explain(BROKEN, "b").out()).contains("Parents: none", miss);
    assertThat(explain(BROKEN, "c").out()).contains("Near misses above the root, b:", miss);
    assertThat(explain(BROKEN, "a").out())
        .contains("b would be a child, but ends 2 ms too late: try --clock-skew 2ms");
  }

  @Test
  void namesTheValueThatLinksACallAndTheClockThatIsOff() {
    StringBuilder csv = new StringBuilder("id,src_ip,dst_ip,start_at_ms,latency_msec,values\n");
    Random random = new Random(1);
    for (int i = 0; i < 100; i++) {
      long startMs = 1_714_564_800_000L + random.nextInt(20_000);
      int latencyMs = 10 + random.nextInt(50);
      csv.append("p%d,web,cart,%d,%d,order-%d\n".formatted(i, startMs, latencyMs + 2, i));
      csv.append("c%d,cart,db,%d,%d,order-%d\n".formatted(i, startMs + 13, latencyMs, i));
      csv.append("poll%d,cart,queue,%d,1,\n".formatted(i, 1_714_564_800_000L + 200 * i));
    }

    assertThat(Invocation.withInput(csv.toString(), "explain", "c7", "-").out())
        .containsPattern("p7  from web.*\\(chosen\\)\n +evidence: a shared value\n")
        .containsPattern("the calls from cart to db are timed about 1[0-3]\\.\\d ms late")
        .doesNotContain("order-7", "clues", "p7 would be the parent");
    assertThat(Invocation.withInput(csv.toString(), "explain", "poll7", "-").out())
        .contains("cart made it for itself", "such calls come every 200 ms");
  }

  @Test
  void theSuggestedSkewMendsTheChain() {
    assertThat(explain(BROKEN, "b", "--clock-skew", "2ms").out())
        .contains("Chain: 3 calls", "Near misses: none");
  }

  @Test
  void overlongParentIsANearMissThatMoreLatencyMends() {
    List<Row> rows =
        List.of(call("a").between(0, 30_500), call("b").from(2).to(3).between(100, 200));

    assertThat(explain(rows, "b", "--max-latency", "20s").out())
        .contains("a would be the parent, but is overlong: try --max-latency 31s");
    assertThat(explain(rows, "b").out()).contains("Chain: 2 calls");
  }

  @Test
  void callsThatShareTheIdAreEachExplainedAndTheirTextIsInert() {
    Row call = call("x").to("\u001b[2J");
    String out = explain(List.of(call.between(0, 5), call.between(100, 107)), "x").out();

    assertThat(out).contains("Chain: 1 call, 5 ms", "Chain: 1 call, 7 ms").doesNotContain("\u001b");
  }

  @Test
  void chainOfManyPartsIsDrawnAroundTheCall() {
    List<Row> rows = new ArrayList<>(List.of(call("root").between(0, 19_000)));
    for (int i = 0; i < 4_500; i++) {
      rows.add(call("c" + i).from(2).to(3).between(4L * i, 4L * i + 2));
    }

    String out = explain(rows, "c4400").out();

    assertThat(out)
        .contains("Chain: 4501 calls", "├─ c4400 ", "(4361 not drawn)", "(79 not drawn)");
    assertThat(out.lines()).hasSizeLessThan(100);
  }

  @Test
  void unknownIdFailsPlainly() {
    Invocation explain = explain(BROKEN, "z");

    assertThat(explain.status()).isEqualTo(1);
    assertThat(explain.out()).isEmpty();
    assertThat(explain.err()).contains("none of the 3 calls has the id 'z'");
  }

  public static String csv(List<Row> rows) {
    return rows.stream()
        .map(Row::toCsv)
        .collect(Collectors.joining("\n", Row.CSV_HEADER + "\n", "\n"));
  }

  private static Invocation explain(List<Row> rows, String id, String... options) {
    List<String> args = new ArrayList<>(List.of("explain", id, "-"));
    args.addAll(List.of(options));
    return Invocation.withInput(csv(rows), args.toArray());
  }
}
