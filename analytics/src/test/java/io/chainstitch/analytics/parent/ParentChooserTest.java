package io.chainstitch.analytics.parent;

import static io.chainstitch.oracle.Row.call;
import static org.assertj.core.api.Assertions.assertThat;

import io.chainstitch.analytics.chain.Chaining;
import io.chainstitch.bytes.ByteReader;
import io.chainstitch.bytes.ByteWriter;
import io.chainstitch.call.Call;
import io.chainstitch.link.Rule;
import io.chainstitch.link.Side;
import io.chainstitch.oracle.Row;
import io.chainstitch.proto.ChainWire.Hop;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.junit.jupiter.api.Test;

/** A child's id is that of its true parent, a slash, and more. */
class ParentChooserTest {
  private final Random random = new Random(1);
  private final List<Row> rows = new ArrayList<>();

  @Test
  void learnsASequenceInWhichTheNearestParentIsUsuallyWrong() {
    for (int i = 0; i < 1_000; i++) {
      sequence("p" + i, random.nextInt(60_000), 60);
    }

    assertThat(shareRight("p")).isGreaterThan(0.93);
  }

  @Test
  void learnsAFanOutInAnyOrder() {
    for (int i = 0; i < 1_000; i++) {
      long startMs = random.nextInt(40_000);
      long endMs = startMs;
      for (int callee = 3; callee < 7; callee++) {
        long sentMs = startMs + 20 + random.nextInt(3);
        long doneMs = sentMs + 5 + random.nextInt(80);
        rows.add(call("p" + i + "/" + callee).from(2).to(callee).between(sentMs, doneMs));
        endMs = Math.max(endMs, doneMs);
      }
      rows.add(call("p" + i).between(startMs, endMs + 2));
    }

    assertThat(shareRight("p")).isGreaterThan(0.93);
  }

  @Test
  void learnsFromTheClearCasesOnACrowdedHostWhoseCalleesAreReplicated() {
    for (int i = 0; i < 800; i++) {
      long startMs = random.nextInt(60_000);
      long nowMs = startMs;
      for (int step = 0; step < 4; step++) {
        long sentMs = nowMs + 4 + 5 * step + random.nextInt(6 + 5 * step);
        nowMs = sentMs + 120 + random.nextInt(300);
        int replica = 3 + 5 * (step / 2) + random.nextInt(5);
        rows.add(call("p" + i + "/" + step).from(2).to(replica).between(sentMs, nowMs));
      }
      rows.add(call("p" + i).between(startMs, nowMs + 3 + random.nextInt(8)));
    }

    assertThat(shareRight("p")).isGreaterThan(0.5);
  }

  @Test
  void followsAChangeInTheTraffic() {
    for (int i = 0; i < 1_000; i++) {
      sequence("old" + i, random.nextInt(60_000), 10);
      sequence("changing" + i, 60_000 + random.nextInt(60_000), 90);
      sequence("new" + i, 120_000 + random.nextInt(60_000), 90);
    }

    assertThat(shareRight("new")).isGreaterThan(0.93);
  }

  @Test
  void confidenceIsLowWhereTimingCannotTell() {
    for (int i = 0; i < 200; i++) {
      for (String twin : List.of("p" + i, "q" + i)) {
        rows.add(call(twin).between(0, 50).shiftedBy(200L * i));
        long sentMs = 200L * i + 10 + random.nextInt(5);
        rows.add(call(twin + "/0").from(2).to(3).between(sentMs, sentMs + 20 + random.nextInt(5)));
      }
    }

    Map<String, Hop> hops = hops();

    assertThat(hops.values())
        .filteredOn(hop -> hop.getDepth() > 0)
        .hasSize(400)
        .allSatisfy(hop -> assertThat(hop.getConfidence()).isBetween(0.3, 0.7))
        .allSatisfy(
            hop ->
                assertThat(hop.getRivalsList())
                    .singleElement()
                    .matches(rival -> !rival.getId().equals(hop.getParentId()))
                    .matches(
                        rival ->
                            Math.abs(rival.getConfidence() + hop.getConfidence() - 1) < 0.002));
  }

  @Test
  void oneCallIsTooLittleToBeSureOf() {
    rows.add(call("p").from(1).to(3).between(1000, 1400));
    rows.add(call("q").from(2).to(3).between(1050, 1400));
    rows.add(call("c").from(3).to(4).between(1200, 1300));

    assertThat(hops().get("c").getConfidence()).isBetween(0.4, 0.7);
  }

  @Test
  void parentOfThousandsOfChildrenKeepsThem() {
    rows.add(call("p").between(0, 9_000));
    for (int i = 0; i < 3_000; i++) {
      rows.add(call("p/" + i).from(2).to(3).between(3L * i, 3L * i + 2));
    }
    rows.add(call("q").between(4_000, 4_500));

    assertThat(shareRight("p")).isEqualTo(1);
  }

  @Test
  void overloadedHostGetsAParentForEveryCallAndNoFalseCertainty() {
    for (int i = 0; i < 600; i++) {
      long startMs = random.nextInt(100);
      long sentMs = 100 + random.nextInt(400);
      rows.add(call("p" + i).between(startMs, 1_000 + random.nextInt(100)));
      rows.add(call("p" + i + "/0").from(2).to(3).between(sentMs, sentMs + 50));
    }

    assertThat(hops().values())
        .filteredOn(hop -> hop.getId().contains("/"))
        .hasSize(600)
        .allMatch(hop -> hop.getDepth() == 1 && hop.getConfidence() < 0.1)
        .allMatch(hop -> hop.getRivalsCount() <= 3);
  }

  @Test
  void modelOfAHostWithEndlessCalleesStaysBounded() {
    StoredModel stored = null;
    for (int step = 1; step <= 4; step++) {
      HostModel model = HostModel.load(stored, step * Steps.LENGTH_MS);
      for (int i = 0; i < 5_000; i++) {
        ParentProgress start = ParentProgress.atStart(i % 3, 0);
        model.observeNext(start, child("callee" + step + "-" + i), 1 + i % 7, 1);
      }
      stored = model.save(0, 5_000);

      assertThat(stored.contents().array().length).isBetween(1_000, 50_000);
    }
  }

  private Child child(String callee) {
    Call call = Call.of("c", "host", callee, random.nextInt(50), random.nextInt(50));
    ByteWriter entry = new ByteWriter();
    Child.write(Side.of(Side.Role.SENT, call, List.of(), 0, false), entry);
    Child child = new Child(new ByteReader(entry.array(), 1, entry.size()));
    child.kind = KeyIndex.key(2, callee.hashCode());
    return child;
  }

  /** Works for a while, and then calls hosts 3, 4 and 3 in turn. */
  private void sequence(String id, long startMs, int workMs) {
    long nowMs = startMs + workMs;
    for (int step = 0; step < 3; step++) {
      long sentMs = nowMs + 2 + random.nextInt(3);
      nowMs = sentMs + 5 + random.nextInt(40);
      rows.add(call(id + "/" + step).from(2).to(3 + step % 2).between(sentMs, nowMs));
    }
    rows.add(call(id).between(startMs, nowMs + 30 + random.nextInt(3)));
  }

  private Map<String, Hop> hops() {
    return Chaining.hopsById(Chaining.direct(Rule.DEFAULT, rows));
  }

  private double shareRight(String prefix) {
    return hops().values().stream()
        .filter(hop -> hop.getId().startsWith(prefix) && hop.getId().contains("/"))
        .mapToInt(hop -> hop.getId().startsWith(hop.getParentId() + "/") ? 1 : 0)
        .average()
        .orElseThrow();
  }
}
