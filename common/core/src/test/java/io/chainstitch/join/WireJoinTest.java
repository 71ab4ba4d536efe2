package io.chainstitch.join;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.collect.Lists;
import io.chainstitch.call.Call;
import io.chainstitch.call.Details;
import io.chainstitch.call.DetailsBuilder;
import io.chainstitch.link.Rule;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class WireJoinTest {
  private static final WireJoin JOIN = new WireJoin(Rule.DEFAULT);

  @Test
  void throughNatTheCallHasItsClientAndTheAddressThatServedIt() {
    List<Call> calls =
        merge(
            seen(
                "client",
                "vip",
                10_000,
                50,
                wire(7).seenAt("caller").dstPort(80).clues(new int[] {1}, new int[0])),
            seen("client", "vip", 10_400, 48, wire(7).seenAt("callee").dstPort(80)),
            seen("node", "pod", 10_401, 46, wire(7).seenAt("caller").dstPort(8080)),
            seen(
                "node",
                "pod",
                7_000,
                40,
                wire(7).seenAt("callee").dstPort(8080).clues(new int[] {2}, new int[0])));

    assertThat(Steps.rowsOf(calls)).containsExactly("10000,client,pod,10000,50,10050");
    Call call = calls.get(0);
    assertThat(call.details().dstPort()).isEqualTo(8080);
    assertThat(call.details().calleeStartUs()).isEqualTo(7_000_000);
    assertThat(call.asSent().details().clues()).containsExactly(1);
    assertThat(call.asReceived().details().clues()).containsExactly(2);
  }

  @Test
  void aMachineThatTranslatesIsNoCallerThatGaveUp() {
    assertThat(
            Steps.rowsOf(
                merge(
                    seen("client", "node", 100, 50, wire(7).seenAt("callee")),
                    seen("node", "pod", 101, 48, wire(7).seenAt("caller")),
                    seen("a", "vip", 200, 1_000, wire(8).seenAt("caller")),
                    seen("a", "b", 201, 3_000, wire(8).seenAt("callee")))))
        .containsExactly("100,client,pod,100,50,150", "200,a,b,200,1000,1200");
  }

  @Test
  void theIdsMustBeEqualAndTheStartsWithinFiveSeconds() {
    Call one = seen("a", "b", 1_000, 50, wire(7));

    assertThat(merge(one, seen("a", "b", 6_000, 40, wire(7)))).hasSize(1);
    assertThat(merge(one, seen("a", "b", 6_001, 40, wire(7)))).hasSize(2);
    assertThat(merge(one, seen("a", "b", 1_001, 40, wire(8)))).hasSize(2);
  }

  @Test
  void aRecordFromOnePlaceGetsNoOtherEnd() {
    Call one = seen("a", "b", 1_000, 50, wire(7).seenAt("callee"));

    assertThat(Steps.bytesOf(merge(one, one, seen("a", "b", 1_001, 49, wire(7).seenAt("callee")))))
        .isEqualTo(Steps.bytesOf(List.of(one)));
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 1, 2, 3})
  void everyRequestIsOneCallInStepsAndInOrder(int seed) {
    Random random = new Random(seed);
    List<Call> records = new ArrayList<>();
    List<Call> requests = new ArrayList<>();
    int further = 0;
    for (int request = 1; request <= 1_000; request++) {
      long startMs = 100_000 + 37L * request;
      long latencyMs = 10 + random.nextInt(random.nextBoolean() ? 50 : 30_000);
      boolean hasId = random.nextInt(5) > 0;
      records.add(seen("a", hasId ? "vip" : "b", startMs, latencyMs, wire(hasId ? request : 0)));
      for (int hop = hasId ? 1 + random.nextInt(3) : 0; hop > 0; hop--, further++) {
        records.add(
            seen(
                "nat",
                "b",
                startMs + random.nextInt(4_000) - 2_000,
                latencyMs - hop,
                wire(request)));
      }
      requests.add(seen("a", "b", startMs, latencyMs, wire(0)));
    }
    records.sort(Rule.DEFAULT.reachOrder());
    AtomicInteger merged = new AtomicInteger();

    List<Call> inOrder = Lists.newArrayList(JOIN.inOrder(records.iterator(), merged::addAndGet));

    assertThat(Steps.rowsOf(inOrder)).isEqualTo(Steps.rowsOf(requests));
    assertThat(inOrder).isSortedAccordingTo(Rule.DEFAULT.reachOrder());
    assertThat(merged).hasValue(further);
    assertThat(Steps.bytesOf(Steps.inSteps(JOIN, records, random, 3_000)))
        .isEqualTo(Steps.bytesOf(inOrder));
  }

  private static List<Call> merge(Call... records) {
    return Steps.atOnce(JOIN, List.of(records));
  }

  private static DetailsBuilder wire(long id) {
    return Details.builder().wireId(id);
  }

  private static Call seen(
      String src, String dst, long startMs, long latencyMs, DetailsBuilder details) {
    return details.attachTo(Call.of("" + startMs, src, dst, startMs, latencyMs));
  }
}
