package io.chainstitch.join;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.entry;

import io.chainstitch.call.Call;
import io.chainstitch.call.Details;
import io.chainstitch.call.DetailsBuilder;
import io.chainstitch.join.Span.Kind;
import io.chainstitch.link.Rule;
import io.chainstitch.oracle.RandomSpans;
import io.chainstitch.oracle.Row;
import io.chainstitch.oracle.SpanOracle;
import io.chainstitch.oracle.SpanRow;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;

class SpanJoinTest {
  private static final SpanJoin JOIN = new SpanJoin(Rule.DEFAULT, 5_000);

  @Test
  void givesTheOraclesCallsHoweverItIsDriven() {
    for (int seed = 0; seed < 20; seed++) {
      Random random = new Random(seed);
      List<SpanRow> rows = RandomSpans.awkward(random, 40, 1_000_000, 30_000, 15_000, 2_000);
      List<Span> spans = rows.stream().map(SpanJoinTest::span).toList();
      List<String> expected = SpanOracle.calls(rows).stream().map(Row::toCsv).sorted().toList();

      assertThat(Steps.rowsOf(Steps.sorted(JOIN, spans))).as("seed " + seed).isEqualTo(expected);
      assertThat(Steps.rowsOf(Steps.inSteps(JOIN, spans, random, 4_000))).isEqualTo(expected);
    }
  }

  @Test
  void stepsChangeNothingAlsoWhereSpansAreOverlongOrOutOfBounds() {
    SpanJoin narrow = new SpanJoin(new Rule(60, 3, 100), 10);
    for (int seed = 0; seed < 60; seed++) {
      Random random = new Random(seed);
      List<Span> spans =
          RandomSpans.awkward(random, 20, 1_000_000, 200, 150, 25).stream()
              .map(SpanJoinTest::span)
              .toList();

      assertThat(Steps.bytesOf(Steps.inSteps(narrow, spans, random, 1 + seed % 20)))
          .as("seed " + seed)
          .isEqualTo(Steps.bytesOf(Steps.atOnce(narrow, spans)));
    }
  }

  @Test
  void aPairIsTimedByItsCallerAndKeepsWhatBothEndsKnew() {
    DetailsBuilder sent = Details.builder().operation("GET").status("504").error(true);
    DetailsBuilder received = Details.builder().operation("GET /cart").status("200").error(false);
    Span client =
        span(
            new SpanRow("t", "c", "", "client", "web", "10.0.0.2", 1_000_100, 1_090_900),
            sent.tag("url", "http://cart/").tag("retry", "0"));
    Span server =
        span(
            new SpanRow("t", "s", "c", "server", "cart", "10.0.0.1", 1_002_000, 1_088_500),
            received.tag("url", "/"));

    List<Call> calls = Steps.atOnce(JOIN, List.of(server, client));

    assertThat(Steps.rowsOf(calls)).containsExactly("s,web,cart,1000,90,1090");
    Details details = calls.get(0).details();
    assertThat(List.of(details.startUs(), details.endUs())).containsExactly(1_000_100L, 1_090_900L);
    assertThat(List.of(details.calleeStartUs(), details.calleeEndUs()))
        .containsExactly(1_002_000L, 1_088_500L);
    assertThat(List.of(details.operation(), details.status(), details.seenAt()))
        .containsExactly("GET /cart", "504", "caller");
    assertThat(List.of(details.srcService(), details.dstService())).containsExactly("web", "cart");
    assertThat(details.error()).isTrue();
    assertThat(details.tags())
        .containsOnly(entry("url", "/"), entry("caller.url", "http://cart/"), entry("retry", "0"));
  }

  @Test
  void halvesFurtherApartThanTheSkewAreTwoCalls() {
    Span client = span(new SpanRow("t", "c", "", "client", "web", "db", 10_000_000, 10_100_000));
    Span near = span(new SpanRow("t", "s", "c", "server", "cart", "", 5_000_000, 5_050_000));
    Span far = span(new SpanRow("t", "s", "c", "server", "cart", "", 4_999_000, 5_050_000));

    assertThat(Steps.rowsOf(Steps.atOnce(JOIN, List.of(client, near))))
        .containsExactly("s,web,cart,10000,100,10100");
    assertThat(Steps.rowsOf(Steps.atOnce(JOIN, List.of(client, far))))
        .containsExactly("c,web,db,10000,100,10100", "s,unknown,cart,4999,51,5050");
  }

  @Test
  void spansOfNoKindFindAnOverlongParentThatCameWithThem() {
    List<Span> spans =
        List.of(
            span(new SpanRow("t", "job", "", "", "batch", "", 1_000_000, 601_000_000)),
            span(new SpanRow("t", "step", "job", "", "batch", "", 2_000_000, 3_000_000)),
            span(new SpanRow("t", "rpc", "job", "", "store", "", 4_000_000, 5_000_000)));

    assertThat(Steps.rowsOf(Steps.atOnce(JOIN, Span.withKindsFromParents(spans))))
        .containsExactly("job,unknown,batch,1000,600000,601000", "rpc,batch,store,4000,1000,5000");
  }

  @Test
  void oneEndlessTraceIsSettledAsItGoes() {
    List<Span> spans = new ArrayList<>();
    for (long i = 1; i <= 6_000; i++) {
      long atUs = i * 100_000;
      spans.add(span(new SpanRow("t", "c" + i, "", "client", "web", "", atUs, atUs + 9_000)));
      spans.add(span(new SpanRow("t", "s" + i, "c" + i, "server", "db", "", atUs, atUs + 8_000)));
    }

    assertThat(Steps.bytesOf(Steps.sorted(JOIN, spans)))
        .hasSize(6_000)
        .isEqualTo(Steps.bytesOf(Steps.atOnce(JOIN, spans)));
  }

  private static Span span(SpanRow row) {
    return span(row, Details.builder().tag("kind", row.kind()));
  }

  private static Span span(SpanRow row, DetailsBuilder details) {
    Kind kind =
        switch (row.kind()) {
          case "client" -> Kind.CLIENT;
          case "server" -> Kind.SERVER;
          case "internal" -> Kind.INTERNAL;
          case "" -> Kind.UNSTATED;
          default -> Kind.MESSAGING;
        };
    String peer = row.peer().isEmpty() ? "unknown" : row.peer();
    long startMs = row.startUs() / 1_000;
    long latencyMs = row.endUs() / 1_000 - startMs;
    Call call =
        kind == Kind.CLIENT
            ? Call.of(row.id(), row.service(), peer, startMs, latencyMs)
            : Call.of(row.id(), peer, row.service(), startMs, latencyMs);
    details.startUs(row.startUs()).endUs(row.endUs());
    return new Span(
        kind, row.trace(), row.id(), row.parent(), row.service(), details.attachTo(call));
  }
}
