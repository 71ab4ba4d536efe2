package io.chainstitch.export.alertmanager;

import static io.chainstitch.export.channels.Alerts.start;
import static io.chainstitch.export.channels.Alerts.turn;
import static io.chainstitch.export.testing.Exporting.HOUR_MS;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.google.common.collect.Streams;
import com.google.common.io.Resources;
import io.chainstitch.export.api.Feed;
import io.chainstitch.export.channels.ChannelContract;
import io.chainstitch.export.channels.Texts;
import io.chainstitch.export.delivery.Exporter;
import io.chainstitch.export.testing.Exporting;
import io.chainstitch.export.testing.Front;
import io.chainstitch.oracle.AlertmanagerServer;
import java.time.Instant;
import java.util.Base64;
import java.util.Collection;
import java.util.List;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Against a real Alertmanager. */
class AlertmanagerIT extends ChannelContract {
  private static AlertmanagerServer server;

  @BeforeAll
  static void startServer() throws Exception {
    server = new AlertmanagerServer();
  }

  @AfterAll
  static void stopServer() {
    if (server != null) {
      server.close();
    }
  }

  @Override
  protected String kind() {
    return "alertmanager";
  }

  @Override
  protected int port() {
    return server.port();
  }

  @Override
  protected String url(String address) {
    return "http://" + address;
  }

  @Override
  protected boolean hidesRepeats() {
    return true;
  }

  @Override
  protected Collection<String> stored() throws Exception {
    return labels("subject");
  }

  @Test
  void aChangeOfLevelEndsTheOldOneAndAnEndResolvesIt() throws Exception {
    try (Exporting export = channel("level=warning")) {
      for (String change :
          List.of(
              "ok warning", "warning critical", "critical info", "info critical", "critical ok")) {
        String[] levels = change.split(" ", -1);
        export.send(Feed.ALERTS, List.of(turn("db", levels[0], levels[1], nowMs))).finish();
        export.restart();

        assertThat(labels("severity"))
            .as(change)
            .isEqualTo(levels[1].matches("ok|info") ? List.of() : List.of(levels[1]));
      }
    }
  }

  @Test
  void hasTheDocumentedLabelsAndKeepsTheOrderWithinABatch() throws Exception {
    try (Exporting export = channel("")) {
      export.send(
          Feed.ALERTS,
          List.of(
              start("db", nowMs - 60_000),
              turn("db", "critical", "ok", nowMs - 50_000),
              turn("db", "ok", "info", nowMs - 20_000),
              turn("db", "info", "critical", nowMs),
              start("web", nowMs - 60_000),
              turn("web", "critical", "ok", nowMs)));
      export.finish();
    }

    assertThat(active(pipeline)).hasSize(1);
    assertThat(active(pipeline).get(0).get("labels"))
        .hasToString(
            "{\"alertname\":\"slow\",\"pipeline\":\"%s\",\"severity\":\"critical\",\"subject\":\"db\"}"
                .formatted(pipeline));
    assertThat(active(pipeline).get(0).at("/annotations/summary").asText()).isEqualTo("db is slow");
  }

  @Test
  void anOpenAlertIsKeptActiveAcrossARestart() throws Exception {
    try (Exporting export = channel("")) {
      export.send(Feed.ALERTS, List.of(start("db", nowMs))).pass(1_000);
      export.restart();
      export.pass(HOUR_MS);

      Instant endsAt = Instant.parse(active(pipeline).get(0).get("endsAt").asText());
      assertThat(endsAt.toEpochMilli()).isGreaterThan(export.nowMs() + 600_000);
    }
  }

  @Test
  void saysNothingUntilItHasReadTheHistoryAndResendsNothingWhileItIsFarBehind() throws Exception {
    try (Front front = new Front(port());
        Exporting export = exporting(url(front.address()))) {
      export.send(Feed.ALERTS, List.of(start("db", nowMs)));
      assertThat(front.requests).isEmpty();
      export.pass(1_000);
      front.requests.clear();

      export.sleep(2 * HOUR_MS);
      export.exporter().tick(false);
      assertThat(front.requests).isEmpty();
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {400, 500})
  void onlyAnAlertThatAloneIsRefusedIsSetAside(int status) throws Exception {
    try (Front front = new Front(port());
        Exporting export = exporting(url(front.address()))) {
      front.rule =
          request ->
              request.holds("poison") || export.pausesMs.size() < 5
                  ? new Front.Answer(status, "no")
                  : null;
      export.send(Feed.ALERTS, records(List.of("a", "b", "poison", "c"))).finish();

      assertStored(List.of("a", "b", "c"));
      assertThat(export.deadLetters).singleElement().asString().contains("poison");
    }
  }

  /** It has one open alert, on {@code db}. */
  @Test
  void opensTheStateOfVersion1() throws Exception {
    String text =
        Resources.toString(Resources.getResource("channels/v1/alertmanager.base64"), UTF_8);
    byte[] saved = Base64.getDecoder().decode(text.trim());
    try (Exporting export = channel("");
        Exporter restored = new Exporter(export.route(), saved, 0, export, export)) {
      restored.tick(true);
    }

    assertStored(List.of("db"));
  }

  private List<String> labels(String name) throws Exception {
    return active(pipeline).stream().map(alert -> alert.get("labels").get(name).asText()).toList();
  }

  private static List<JsonNode> active(String pipeline) throws Exception {
    return Streams.stream(Texts.json(server.active(pipeline).getBytes(UTF_8))).toList();
  }
}
