package io.chainstitch.analytics.parent;

import static io.chainstitch.analytics.parent.Scene.op;
import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class OwnCallsTest {
  private static final double MINUTE_MS = 60_000;

  private final Scene scene = new Scene();

  @Test
  void callsAtRandomOnAHostThatIsSometimesIdleAreItsOwn() {
    requests(600, 100);
    for (int i = 0; i < 100; i++) {
      scene.add("ping" + i, "b", "c", scene.between(0, MINUTE_MS), 1, op("ping"));
    }

    assertThat(scene.own()).hasSizeGreaterThan(95).allMatch(id -> id.startsWith("ping"));
  }

  @Test
  void pollOnAHostThatIsNeverIdleIsKnownByItsBeat() {
    requests(2_000, 500);
    for (int i = 0; i < 28; i++) {
      scene.add("poll" + i, "b", "c", 2_000.0 * (i + 1) + scene.between(0, 20), 1, op("poll"));
    }

    assertThat(scene.own()).hasSize(28).allMatch(id -> id.startsWith("poll"));
  }

  @Test
  void childOfAHealthCheckHasABeatAndAParent() {
    requests(2_000, 500);
    for (int i = 0; i < 28; i++) {
      scene.add("check" + i, "balancer", "b", 2_000.0 * (i + 1), 3, op("health"));
      scene.add("check" + i + "/0", "b", "c", 2_000.0 * (i + 1) + 1, 1, op("select 1"));
    }

    assertThat(scene.own()).isEmpty();
  }

  @Test
  void childOfARequestThatComesEveryMinuteKeepsItsParent() {
    for (int i = 0; i < 30; i++) {
      scene.add("cron" + i, "a", "b", MINUTE_MS * i, 100, op(""));
      scene.add("cron" + i + "/0", "b", "c", MINUTE_MS * i + 10, 50, op(""));
    }

    assertThat(scene.shareRight()).isEqualTo(1);
  }

  @Test
  void workThatOutlivesItsRequestIsKnownByItsValue() {
    for (int i = 0; i < 2_000; i++) {
      int user = scene.clue();
      double endMs =
          scene.add("p" + i, "a", "b", scene.between(0, MINUTE_MS), 500, op("buy", user));
      scene.add(
          "audit" + i,
          "b",
          "c",
          endMs + scene.between(-3, 3),
          scene.between(10, 60),
          op("audit", user));
    }

    assertThat(scene.own()).hasSizeGreaterThan(1_980).allMatch(id -> id.startsWith("audit"));
  }

  @Test
  void workThatOutlivesItsRequestIsNoWrongClock() {
    for (int i = 0; i < 200; i++) {
      double endMs = scene.add("p" + i, "a", "b", scene.between(0, MINUTE_MS), 150, op("buy"));
      scene.add("audit" + i, "b", "c", endMs - 1, scene.between(10, 60), op("audit"));
    }

    assertThat(scene.own()).hasSize(200);
  }

  @Test
  void pollsAmongRealChildrenOfTheSameKindAreToldApartByTiming() {
    requests(600, 100);
    for (int i = 0; i < 100; i++) {
      scene.add("poll" + i, "b", "c", scene.between(0, MINUTE_MS), 5, op("query"));
    }

    assertThat(scene.own()).filteredOn(id -> id.startsWith("poll")).hasSizeGreaterThan(80);
    assertThat(scene.shareRight()).isGreaterThan(0.97);
  }

  @Test
  void childrenWhoseParentsBeganBeforeTheRecordingMakeNoKindOwn() {
    requests(2_000, 500);
    for (int i = 0; i < 30; i++) {
      scene.add("early" + i, "b", "c", -10.0 * i, 400, op("query"));
    }

    assertThat(scene.own()).isEmpty();
  }

  @Test
  void gapInTheRecordsOfRequestsCostsNoLaterCallItsParent() {
    requests(2_000, 300);
    scene.calls.removeIf(
        call -> call.dstIp().equals("b") && call.startMs() > 5_000 && call.startMs() < 25_000);

    assertThat(scene.chains())
        .filteredOn(chain -> chain.getStartAtMs() > 26_000)
        .hasSizeGreaterThan(1_000)
        .noneMatch(chain -> chain.getRootId().contains("/"));
  }

  @Test
  void pollsOfAHostThatSeldomServesAreItsOwn() {
    requests(12, 20);
    for (int i = 0; i < 60; i++) {
      scene.add("ping" + i, "b", "c", scene.between(0, MINUTE_MS), 1, op("ping"));
    }

    assertThat(scene.own()).hasSizeGreaterThan(50).allMatch(id -> id.startsWith("ping"));
  }

  @Test
  void clientIsNeverOwnThoughItAnswersAMonitorOrSharesTheMachine() {
    requests(600, 100);
    for (int i = 0; i < 6; i++) {
      scene.add("scrape" + i, "monitor", "a", 10_000.0 * i, 50, op("metrics"));
    }
    for (int i = 0; i < 300; i++) {
      scene.add(
          "local" + i, "m", "m", scene.between(0, MINUTE_MS), scene.between(5, 200), op("get"));
    }

    assertThat(scene.own()).isEmpty();
  }

  private void requests(int count, double ms) {
    for (int i = 0; i < count; i++) {
      double startMs = scene.between(0, MINUTE_MS);
      double doneMs =
          scene.add("p" + i + "/0", "b", "c", startMs + 2, scene.between(1, 2 * ms), op("query"));
      scene.add("p" + i, "a", "b", startMs, doneMs + 1 - startMs, op("get"));
    }
  }
}
