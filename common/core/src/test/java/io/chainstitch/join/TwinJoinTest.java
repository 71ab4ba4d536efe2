package io.chainstitch.join;

import static org.assertj.core.api.Assertions.assertThat;

import io.chainstitch.call.Call;
import io.chainstitch.call.Details;
import io.chainstitch.call.DetailsBuilder;
import io.chainstitch.link.Rule;
import io.chainstitch.oracle.RandomRows;
import io.chainstitch.oracle.Row;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.function.UnaryOperator;
import org.junit.jupiter.api.Test;

class TwinJoinTest {
  private static final TwinJoin JOIN = new TwinJoin(Rule.DEFAULT, 5);

  @Test
  void theLongerRecordIsTheCallersUnlessOneSays() {
    List<Call> plain = merge(call("inner", 101, 149, d -> d), call("outer", 100, 150, d -> d));
    List<Call> told =
        merge(call("inner", 101, 149, d -> d), call("outer", 100, 150, d -> d.seenAt("callee")));

    assertThat(Steps.rowsOf(plain)).containsExactly("outer,a,b,100,50,150");
    assertThat(plain.get(0).details().calleeStartUs()).isEqualTo(101_000);
    assertThat(plain.get(0).details().calleeEndUs()).isEqualTo(149_000);
    assertThat(Steps.rowsOf(told)).containsExactly("inner,a,b,101,48,149");
  }

  @Test
  void hostsStartsAndEndsMustAllAgree() {
    Call one = call("x", 100, 150, d -> d);

    assertThat(merge(one, call("y", 105, 145, d -> d))).hasSize(1);
    assertThat(merge(one, call("y", 106, 150, d -> d))).hasSize(2);
    assertThat(merge(one, call("y", 100, 156, d -> d))).hasSize(2);
    assertThat(merge(one, Call.of("y", "a", "c", 100, 50))).hasSize(2);
    assertThat(merge(one, Call.of("y", "b", "a", 100, 50))).hasSize(2);
  }

  @Test
  void detailsKeepRealCallsApart() {
    assertThat(sideBySide(d -> d.seenAt("caller"), d -> d.seenAt("caller"))).hasSize(2);
    assertThat(sideBySide(d -> d.traceId("1"), d -> d.traceId("2"))).hasSize(2);
    assertThat(sideBySide(d -> d.operation("GET /a"), d -> d.operation("GET /b"))).hasSize(2);
    assertThat(sideBySide(d -> d.calleeStartUs(101_000).calleeEndUs(140_000), d -> d)).hasSize(2);
    assertThat(
            sideBySide(
                d -> d.seenAt("caller").operation("GET /cart/{id}"),
                d -> d.seenAt("callee").operation("GET /cart/:id")))
        .hasSize(1);
  }

  @Test
  void requestIdsForbidNothingAndYieldToATraceId() {
    assertThat(sideBySide(d -> d.requestId("1"), d -> d.requestId("2"))).hasSize(1);
    assertThat(sideBySide(d -> d.requestId("1"), d -> d.traceId("2")))
        .singleElement()
        .matches(
            call -> call.details().traceId().equals("2") && !call.details().traceIdIsRequestId());
  }

  @Test
  void aCalleeThatNamesTheForwardedClientIsKnownByTheRequestId() {
    Call sent = call("x", 100, 150, d -> d.seenAt("caller").requestId("r"));
    Call received = Call.of("y", "client", "b", 101, 48);
    Call same = Details.builder().seenAt("callee").requestId("r").attachTo(received);
    Call other = Details.builder().seenAt("callee").requestId("s").attachTo(received);

    assertThat(Steps.rowsOf(Steps.sorted(JOIN.ofForwarded(), List.of(same, sent))))
        .containsExactly("x,a,b,100,50,150");
    assertThat(Steps.sorted(JOIN.ofForwarded(), List.of(other, sent))).hasSize(2);
  }

  @Test
  void aRecordThatIsDeliveredAgainIsNeitherATwinNorASecondCall() {
    Call caller = call("x", 100, 150, d -> d);
    Call callee = call("y", 101, 149, d -> d);

    assertThat(merge(caller, caller).get(0).details().isEmpty()).isTrue();
    assertThat(merge(caller, callee, caller, callee)).hasSize(1);
  }

  @Test
  void aMergedCallKeepsTheHostsThatTheInventoryGave() {
    Call viaBalancer = Call.of("x", "a", "vip", 100, 50);
    Call atPod = Call.of("y", "a", "pod", 101, 48);
    Details cart = Details.builder().dstHost("cart").build();

    assertThat(merge(viaBalancer.withDetails(cart), atPod.withDetails(cart)))
        .singleElement()
        .satisfies(call -> assertThat(call.dstIp() + " " + call.dstHost()).isEqualTo("vip cart"));
  }

  /** The truth is known by construction: each call is recorded once or twice. */
  @Test
  void findsEveryPairInDenseTrafficWhereTraceIdsTell() {
    Rule rule = new Rule(100, 7, 100);
    for (int seed = 0; seed < 20; seed++) {
      Random random = new Random(seed);
      List<Call> truth = new ArrayList<>();
      List<Call> records = new ArrayList<>();
      for (int i = 0; i < 500; i++) {
        String trace = "t" + i;
        long start = 1_000 + random.nextInt(300);
        long end = start + 10 + random.nextInt(120);
        truth.add(call("c" + i, start, end, d -> d.traceId(trace).seenAt("caller")));
        if (random.nextInt(4) > 0) {
          long calleeStart = start + random.nextInt(11) - 5;
          long calleeEnd = end + random.nextInt(11) - 5;
          records.add(
              call("s" + i, calleeStart, calleeEnd, d -> d.traceId(trace).seenAt("callee")));
        }
      }
      records.addAll(truth);

      assertThat(Steps.rowsOf(Steps.inSteps(new TwinJoin(rule, 5), records, random, 20)))
          .as("seed " + seed)
          .isEqualTo(Steps.rowsOf(truth));
    }
  }

  @Test
  void stepsChangeNothingWhereTwinsAreAmbiguous() {
    TwinJoin join = new TwinJoin(new Rule(40, 2, 100), 5);
    for (int seed = 0; seed < 30; seed++) {
      Random random = new Random(seed);
      List<Call> calls = new ArrayList<>();
      for (Row row : RandomRows.awkward(random, 600, 2, 10_000, 300, 40)) {
        calls.add(Call.of(row.id(), row.src(), row.dst(), row.start(), row.latency(), row.end()));
      }
      List<String> expected = Steps.bytesOf(Steps.atOnce(join, calls));

      assertThat(expected.size()).isLessThan(500);
      assertThat(Steps.bytesOf(Steps.inSteps(join, calls, random, 10))).isEqualTo(expected);
      assertThat(Steps.bytesOf(Steps.sorted(join, calls))).isEqualTo(expected);
    }
  }

  private static List<Call> sideBySide(
      UnaryOperator<DetailsBuilder> first, UnaryOperator<DetailsBuilder> second) {
    return merge(call("x", 100, 150, first), call("y", 101, 149, second));
  }

  private static List<Call> merge(Call... calls) {
    return Steps.atOnce(JOIN, List.of(calls));
  }

  private static Call call(
      String id, long startMs, long endMs, UnaryOperator<DetailsBuilder> details) {
    return details
        .apply(Details.builder())
        .attachTo(Call.of(id, "a", "b", startMs, endMs - startMs));
  }
}
