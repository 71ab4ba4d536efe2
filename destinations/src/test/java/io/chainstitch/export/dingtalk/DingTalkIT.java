package io.chainstitch.export.dingtalk;

import static io.chainstitch.export.channels.Alerts.start;
import static io.chainstitch.export.channels.Alerts.storm;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.chainstitch.export.api.Feed;
import io.chainstitch.export.channels.ChannelContract;
import io.chainstitch.export.channels.Texts;
import io.chainstitch.export.testing.Exporting;
import io.chainstitch.export.testing.Front;
import io.chainstitch.proto.AlertWire.Alert;
import java.io.IOException;
import java.util.Collection;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class DingTalkIT extends ChannelContract {
  private final StandIn robot = new StandIn();
  private final Front server;

  DingTalkIT() throws IOException {
    server = Front.answering(robot::answer);
  }

  @AfterEach
  void stop() {
    server.close();
  }

  @Override
  protected String kind() {
    return "dingtalk";
  }

  @Override
  protected int port() {
    return server.port();
  }

  @Override
  protected String url(String address) {
    return "http://%s/robot/send?access_token=%s#secret=%s"
        .formatted(address, StandIn.TOKEN, StandIn.SECRET);
  }

  @Override
  protected Collection<String> stored() {
    return Texts.subjects(robot.shown.stream());
  }

  @Test
  void aStormIsAFewDigestsAndATrickleIsNeverTooFast() throws Exception {
    try (Exporting export = channel("")) {
      export.send(Feed.ALERTS, storm(1_000, nowMs));
      assertThat(robot.shown).hasSizeBetween(2, 5);
      for (Alert turn : storm(60, nowMs + 1)) {
        export.send(Feed.ALERTS, List.of(turn));
      }
    }

    assertThat(robot.errors).isEmpty();
    assertThat(stored()).hasSize(1_060);
  }

  @Test
  void waitsOutALimitThatAnotherSenderHasUsedUp() throws Exception {
    for (int i = 0; i < 21; i++) {
      robot.isTooFast(nowMs);
    }
    try (Exporting export = channel("")) {
      export.send(Feed.ALERTS, List.of(start("db", nowMs)));
    }

    assertThat(robot.errors).containsOnly(410100).hasSizeLessThan(12);
    assertStored(List.of("db"));
  }

  @ParameterizedTest
  @ValueSource(ints = {130101, 410100, 660026})
  void everyCodeForTooManyMessagesIsAPauseOfAMinute(int code) throws Exception {
    Front.Answer busy = new Front.Answer(200, "{\"errcode\":" + code + "}");
    try (Exporting export = channel("")) {
      server.rule = request -> export.pausesMs.isEmpty() ? busy : robot.answer(request);
      export.send(Feed.ALERTS, List.of(start("db", nowMs)));

      assertThat(export.pausesMs).containsExactly(60_000L);
      assertThat(export.warnings.get(0)).contains("robot of its own").doesNotContain("token");
    }
  }

  @Test
  void textThatIsRefusedIsADeadLetterAndHoldsNothingBack() throws Exception {
    try (Exporting export = channel("")) {
      export.send(Feed.ALERTS, List.of(start("forbidden", nowMs), start("db", nowMs)));

      assertThat(export.deadLetters).singleElement().asString().contains("forbidden", "430102");
    }
    assertThat(robot.shown.get(0)).contains("1 alert: 1 critical");
    assertStored(List.of("db"));
  }

  @Test
  void aWrongSecretDropsNothingAndIsNamedButNotShown() {
    try (Exporting export = exporting(url(server.address()) + "-wrong")) {
      assertThatThrownBy(() -> export.send(Feed.ALERTS, List.of(start("db", nowMs))))
          .hasMessageContainingAll("sign not match", "#secret")
          .hasMessageNotContainingAny(StandIn.SECRET, StandIn.TOKEN);
      assertThat(export.deadLetters).isEmpty();
    }
  }
}
