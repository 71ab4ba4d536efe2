package io.chainstitch.analytics.parent;

import static io.chainstitch.analytics.parent.Scene.op;
import static org.assertj.core.api.Assertions.assertThat;

import io.chainstitch.analytics.chain.Chaining;
import io.chainstitch.call.Details;
import io.chainstitch.call.DetailsBuilder;
import io.chainstitch.link.Rule;
import java.util.List;
import org.junit.jupiter.api.Test;

class ClocksTest {
  private final Scene scene = new Scene();

  @Test
  void calleesClocksAreFittedTogether() {
    for (int i = 0; i < 600; i++) {
      sequence("p" + i, "a", scene.between(0, 40_000), 0, 48, -35, 7);
    }

    assertThat(scene.shareRight()).isGreaterThan(0.97);
    assertThat(offsets())
        .satisfiesExactlyInAnyOrder(
            line ->
                assertThat(line).matches(".* b to c0 are timed about 4[78]\\.\\d ms late .* at b"),
            line -> assertThat(line).matches(".* b to c1 are timed about 3[45]\\.\\d ms early .*"),
            line -> assertThat(line).matches(".* b to c2 are timed about [67]\\.\\d ms late .*"));
  }

  @Test
  void callersClocksAreFittedEachByItself() {
    for (int i = 0; i < 600; i++) {
      sequence("p" + i, "a" + i % 2, scene.between(0, 40_000), i % 2 == 0 ? 20 : -9, 0, 0);
    }

    assertThat(scene.shareRight()).isGreaterThan(0.97);
    assertThat(offsets()).hasSize(2).allMatch(line -> line.startsWith("the calls from a"));
  }

  @Test
  void hostThatIsNeverIdleFindsAWrongClockAndNoOther() {
    for (int i = 0; i < 2_000; i++) {
      double startMs = scene.between(0, 15_000);
      double ms = scene.between(50, 150);
      scene.add("p" + i, "a", "b", startMs, ms, op("get"));
      scene.add("p" + i + "/0", "b", "behind", startMs + 1 - 15, 3, op("x"));
      scene.add("p" + i + "/1", "b", "right", startMs + ms - 4, 3, op("x"));
    }

    assertThat(scene.shareRight()).isGreaterThan(0.9);
    assertThat(offsets()).singleElement().asString().contains("from b to behind");
  }

  @Test
  void hostWithHundredsOfRequestsWithinReachFindsAClockThatIsAhead() {
    for (int i = 0; i < 6_000; i++) {
      double startMs = scene.between(0, 2_000);
      scene.add("p" + i, "a", "b", startMs, 0.9, op("get"));
      scene.add("p" + i + "/0", "b", "c", startMs + 0.2 + 30, 0.4, op("x"));
    }

    assertThat(offsets()).singleElement().asString().containsPattern("about (29|30).\\d ms late");
  }

  @Test
  void quietHostLearnsOverSeveralSteps() {
    for (int i = 0; i < 40; i++) {
      sequence("p" + i, "a", 31_000.0 * i, 0, 12);
    }

    assertThat(scene.shareRight()).isGreaterThan(0.85);
  }

  @Test
  void childThatStartsBeforeALongRequestWaitsForIt() {
    for (int i = 0; i < 300; i++) {
      sequence("p" + i, "a", scene.between(0, 40_000), 0, -20);
    }
    scene.add("long", "a", "b", 51_000, 15_000, op("get"));
    scene.add("long/0", "b", "c0", 51_000.7 - 20, 10, op("x"));

    assertThat(Chaining.hopsById(scene.chains()).get("long/0").getParentId()).isEqualTo("long");
  }

  @Test
  void clockThatIsSetRightIsFollowed() {
    for (int i = 0; i < 1_200; i++) {
      double startMs = scene.between(0, 120_000);
      sequence("p" + i, "a", startMs, 0, startMs < 57_000 ? 30 : 0);
    }

    assertThat(scene.shareRight()).isGreaterThan(0.95);
  }

  @Test
  void pollsMoveNoClock() {
    for (int i = 0; i < 600; i++) {
      sequence("p" + i, "a", scene.between(0, 40_000), 0, 0);
      scene.add("poll" + i, "b", "d" + i % 30, scene.between(0, 40_000), 1, op("poll"));
    }

    assertThat(offsets()).isEmpty();
  }

  @Test
  void oneCallSeenAtBothEndsGivesTheOffset() {
    DetailsBuilder both = op("get").seenAt(Details.CALLER).calleeStartUs(1_031_000);
    scene.add("p", "a", "b", 0, 22, both.calleeEndUs(1_051_000));
    scene.add("p/0", "b", "c", 32, 18, op("query").seenAt(Details.CALLER));
    scene.add("q", "a", "b", 100, 22, op("get").seenAt(Details.CALLER));
    scene.add("q/0", "b", "c", 132, 18, op("query").seenAt(Details.CALLER));

    assertThat(scene.shareRight()).isEqualTo(1);
    assertThat(offsets())
        .contains(
            "the clock of b is 30.0 ms ahead of that of a, by calls that were seen at both ends");
  }

  @Test
  void allKindsOfEvidenceWorkTogether() {
    scene.calls.addAll(Scene.withAllEvidence());

    assertThat(scene.shareRight()).isGreaterThan(0.98);
    assertThat(scene.own()).hasSize(70);
    assertThat(Chaining.hopsById(scene.chains())).hasSameSizeAs(scene.calls);
  }

  /** Host b calls each callee in turn. Every other host's clock is ahead by so much. */
  private void sequence(
      String id, String caller, double startMs, double callerMs, double... ahead) {
    double nowMs = startMs;
    for (int at = 0; at < ahead.length; at++) {
      double sentMs = nowMs + scene.between(0.5, 1) + ahead[at];
      nowMs =
          scene.add(id + "/" + at, "b", "c" + at, sentMs, scene.between(2, 20), op("x"))
              - ahead[at];
    }
    scene.add(
        id, caller, "b", startMs + callerMs, nowMs + scene.between(0.5, 1) - startMs, op("get"));
  }

  private List<String> offsets() {
    ClockOffsets offsets = new ClockOffsets(Rule.DEFAULT);
    scene.calls.forEach(offsets::add);
    return offsets.lines();
  }
}
