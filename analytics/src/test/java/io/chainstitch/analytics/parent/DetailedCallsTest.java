package io.chainstitch.analytics.parent;

import static org.assertj.core.api.Assertions.assertThat;

import io.chainstitch.analytics.chain.Chaining;
import io.chainstitch.call.Call;
import io.chainstitch.call.Details;
import io.chainstitch.call.DetailsBuilder;
import io.chainstitch.link.Rule;
import io.chainstitch.proto.ChainWire.Hop;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.UnaryOperator;
import org.junit.jupiter.api.Test;

/** What each detail adds. A child's id is that of its true parent, a slash, and more. */
class DetailedCallsTest {
  private static final UnaryOperator<Call> SIX_FIELDS = call -> call.withDetails(Details.NONE);

  private final Random random = new Random(1);
  private final List<Call> calls = new ArrayList<>();

  @Test
  void microsecondsTellApartWhatMillisecondsCannot() {
    for (int i = 0; i < 600; i++) {
      sequence("p" + i, 1_000_000 + random.nextInt(1_000_000), 0);
    }

    assertThat(shareRight(call -> call)).isGreaterThan(0.9);
    assertThat(shareRight(SIX_FIELDS)).isLessThan(0.85);
  }

  @Test
  void callersClockMayBeOffWhileTheChildrenShareOne() {
    for (int i = 0; i < 600; i++) {
      sequence("p" + i, 1_000_000 + random.nextInt(1_000_000), 700);
    }

    assertThat(shareRight(new Rule(20_000, 1, 10_000), call -> call)).isGreaterThan(0.85);
  }

  @Test
  void microsecondsThatAreWholeMillisecondsChangeNothing() {
    for (int i = 0; i < 300; i++) {
      sequence("p" + i, 1_000_000 + random.nextInt(1_000_000), 0);
    }
    UnaryOperator<Call> padded =
        call ->
            call.withDetails(
                details().startUs(call.startMs() * 1_000).endUs(call.endMs() * 1_000).build());

    Map<String, Hop> plain = hops(Rule.DEFAULT, SIX_FIELDS);

    assertThat(hops(Rule.DEFAULT, padded))
        .allSatisfy(
            (id, hop) ->
                assertThat(hop.toBuilder().clearStartAtUs().clearEndAtUs().build())
                    .isEqualTo(plain.get(id)));
  }

  @Test
  void mergedCallIsAParentByTheCalleesTimes() {
    for (int i = 0; i < 600; i++) {
      long startUs = 1_000_000 + random.nextInt(1_000_000);
      long endUs = startUs + 1_000 + random.nextInt(5_000);
      DetailsBuilder both = details().calleeStartUs(startUs).calleeEndUs(endUs);
      add("p" + i, "a", "b", startUs - random.nextInt(4_000), endUs + random.nextInt(4_000), both);
      add("p" + i + "/0", "b", "c", startUs + 50 + random.nextInt(20), endUs - 40, details());
    }
    UnaryOperator<Call> callerOnly =
        call ->
            call.withDetails(
                details().startUs(call.details().startUs()).endUs(call.details().endUs()).build());

    assertThat(shareRight(call -> call)).isGreaterThan(0.95);
    assertThat(shareRight(callerOnly)).isLessThan(0.85);
  }

  @Test
  void operationTellsWhichParentMakesWhichCall() {
    for (int i = 0; i < 600; i++) {
      // A third of the requests come alone, and the others in pairs that timing cannot tell apart.
      long startUs = 1_000_000 + 50_000L * (i - i % 3 / 2);
      String path = i % 2 == 0 ? "cart" : "ads";
      long sentUs = startUs + 1_000 + random.nextInt(5_000);
      add("p" + i, "client" + i, "b", startUs, startUs + 20_000, details().operation(path));
      add("p" + i + "/0", "b", "c", sentUs, sentUs + 3_000, details().operation("get " + path));
    }

    assertThat(shareRight(call -> call)).isGreaterThan(0.98);
    assertThat(shareRight(SIX_FIELDS)).isLessThan(0.8);
  }

  @Test
  void operationsThatNeverRepeatDoNoHarm() {
    for (int i = 0; i < 600; i++) {
      sequence("p" + i, 1_000_000 + random.nextInt(1_000_000), 0);
    }
    UnaryOperator<Call> withIds =
        call -> call.withDetails(call.details().toBuilder().operation("/" + call.id()).build());

    assertThat(shareRight(withIds)).isGreaterThan(0.9);
  }

  @Test
  void traceIdFindsTheParentAmongHundredsOfOpenCalls() {
    for (int i = 0; i < 600; i++) {
      long sentUs = 1_100_000 + random.nextInt(400_000);
      add("p" + i, "a", "b", 1_000_000 + random.nextInt(100_000), 2_000_000, traced("t" + i));
      add("p" + i + "/0", "b", "c", sentUs, sentUs + 50_000, traced("t" + i));
    }

    assertThat(shareRight(call -> call)).isEqualTo(1);
    assertThat(hops(Rule.DEFAULT, call -> call).values()).allMatch(hop -> hop.getConfidence() == 1);
  }

  @Test
  void traceIdThatEveryCallHasGivesNoFalseCertainty() {
    for (int i = 0; i < 300; i++) {
      long sentUs = 1_100_000 + random.nextInt(400_000);
      add("p" + i, "a", "b", 1_000_000 + random.nextInt(100_000), 2_000_000, traced("fixed"));
      add("p" + i + "/0", "b", "c", sentUs, sentUs + 50_000, traced("fixed"));
    }

    assertThat(hops(Rule.DEFAULT, call -> call).values())
        .filteredOn(hop -> hop.getId().contains("/"))
        .allMatch(hop -> hop.getDepth() == 1 && hop.getConfidence() < 0.15);
  }

  @Test
  void callNeverGoesToAParentOfAnotherTrace() {
    add("other", "a", "b", 1_000_000, 1_100_000, traced("x"));
    add("alone", "b", "c", 1_001_000, 1_099_000, traced("y"));
    add("untraced", "b", "c", 1_002_000, 1_098_000, details());
    add("near", "a", "b", 2_000_000, 2_100_000, traced("x"));
    add("plain", "a", "b", 1_500_000, 2_900_000, details());
    add("second", "b", "c", 2_001_000, 2_099_000, traced("z"));

    Map<String, Hop> hops = hops(Rule.DEFAULT, call -> call);

    assertThat(hops.get("alone").getParentId()).isEmpty();
    assertThat(hops.get("untraced").getParentId()).isEqualTo("other");
    assertThat(hops.get("second").getParentId()).isEqualTo("plain");
    assertThat(hops.get("second").getConfidence()).isEqualTo(1);
  }

  @Test
  void requestIdDecidesWhereItIsEqualAndForbidsNothing() {
    add("near", "a", "b", 1_000_000, 1_100_000, details().requestId("x"));
    add("far", "a", "b", 500_000, 1_900_000, details().requestId("y"));
    add("passed on", "b", "c", 1_001_000, 1_099_000, details().requestId("y"));
    add("tier", "a", "b", 2_000_000, 2_100_000, details().requestId("v"));
    add("made up", "b", "c", 2_001_000, 2_050_000, details().requestId("w"));
    add("traced", "b", "c", 2_051_000, 2_099_000, traced("z"));

    Map<String, Hop> hops = hops(Rule.DEFAULT, call -> call);

    assertThat(hops.get("passed on").getParentId()).isEqualTo("far");
    assertThat(hops.get("made up").getParentId()).isEqualTo("tier");
    assertThat(hops.get("traced").getParentId()).isEqualTo("tier");
  }

  /** Host b calls c, d and c, each straight after the other. The caller's clock is ahead. */
  private void sequence(String id, long startUs, int aheadUs) {
    long nowUs = startUs + 100;
    for (int step = 0; step < 3; step++) {
      long sentUs = nowUs + 15 + random.nextInt(20);
      nowUs = sentUs + 500 + random.nextInt(4_000);
      add(id + "/" + step, "b", step == 1 ? "d" : "c", sentUs, nowUs, details());
    }
    add(id, "a", "b", startUs + aheadUs, nowUs + 100 + random.nextInt(30) + aheadUs, details());
  }

  private void add(
      String id, String src, String dst, long startUs, long endUs, DetailsBuilder details) {
    Call call = Call.of(id, src, dst, startUs / 1_000, endUs / 1_000 - startUs / 1_000);
    calls.add(details.startUs(startUs).endUs(endUs).attachTo(call));
  }

  private static DetailsBuilder details() {
    return Details.builder();
  }

  private static DetailsBuilder traced(String traceId) {
    return details().traceId(traceId);
  }

  private Map<String, Hop> hops(Rule rule, UnaryOperator<Call> form) {
    return Chaining.hopsById(Chaining.ofCalls(rule, calls.stream().map(form).toList()));
  }

  private double shareRight(UnaryOperator<Call> form) {
    return shareRight(Rule.DEFAULT, form);
  }

  private double shareRight(Rule rule, UnaryOperator<Call> form) {
    return hops(rule, form).values().stream()
        .filter(hop -> hop.getId().contains("/"))
        .mapToInt(hop -> hop.getId().startsWith(hop.getParentId() + "/") ? 1 : 0)
        .average()
        .orElseThrow();
  }
}
