package io.chainstitch.export.webhook;

import static io.chainstitch.export.channels.Alerts.start;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.JsonNode;
import io.chainstitch.export.api.Feed;
import io.chainstitch.export.channels.ChannelContract;
import io.chainstitch.export.channels.Texts;
import io.chainstitch.export.testing.Exporting;
import io.chainstitch.export.testing.Front;
import io.chainstitch.options.UsageException;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.net.URLDecoder;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collection;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import javax.xml.parsers.DocumentBuilderFactory;
import org.apache.commons.lang3.SerializationUtils;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class WebhookIT extends ChannelContract {
  private static final String NAME = "<!channel> \"a\\\" &To=1 {key} ${env:PATH} *é*";
  private static final Path EXAMPLES =
      Path.of(System.getProperty("chainstitch.root", ".."), "examples");

  private final Front hook;

  @TempDir Path directory;

  WebhookIT() throws IOException {
    hook = Front.answering(request -> new Front.Answer(200, "ok"));
  }

  @AfterEach
  void stop() {
    hook.close();
  }

  @Override
  protected String kind() {
    return "webhook";
  }

  @Override
  protected int port() {
    return hook.port();
  }

  @Override
  protected String url(String server) {
    return "http://" + server + "/hook";
  }

  @Override
  protected Collection<String> stored() {
    return hook.requests.stream()
        .flatMap(request -> Texts.json(request.body()).findValuesAsText("subject").stream())
        .toList();
  }

  @Test
  void postsTheAlertsFieldsWithTheirKeyAndTheGivenHeaders() throws Exception {
    Front.Request request = post("header.X-Team=ops");

    JsonNode body = Texts.json(request.body());
    assertThat(request.header("X-Team")).isEqualTo("ops");
    assertThat(body.at("/alerts/0/dst_ip").asText()).isEqualTo(NAME);
    assertThat(body.at("/alerts/0/key").asText())
        .hasSize(24)
        .isEqualTo(body.get("key").asText())
        .isEqualTo(request.header("Idempotency-Key"));
  }

  @ParameterizedTest
  @ValueSource(ints = {400, 500})
  void blamesATextOnlyIfTheServerTakesAnother(int status) throws Exception {
    List<String> taken = new CopyOnWriteArrayList<>();
    try (Exporting export = channel("")) {
      hook.rule =
          request -> {
            if (export.nowMs() < nowMs + 300_000 || request.holds("poison")) {
              return new Front.Answer(status, "no");
            }
            taken.add(Texts.json(request.body()).get("title").asText().replaceFirst(".*] ", ""));
            return new Front.Answer(200, "ok");
          };
      export.send(Feed.ALERTS, records(List.of("db", "poison", "web")));

      assertThat(export.deadLetters).singleElement().asString().contains("poison");
    }
    assertThat(taken)
        .containsSubsequence(
            "critical: slow on db", "1 alert: 1 critical", "critical: slow on web");
  }

  @Test
  void theSlackExampleMentionsNobody() throws Exception {
    JsonNode body = Texts.json(post("template=" + EXAMPLES.resolve("slack.json")).body());

    assertThat(body.get("text").asText())
        .contains("&lt;!channel&gt; \"a\\\" &amp;To")
        .doesNotContain("<");
    assertThat(body.get("mrkdwn").asBoolean(true)).isFalse();
  }

  @Test
  void theSmsExampleHasOnlyItsOwnFields() throws Exception {
    Front.Request request =
        post(
            "content-type=application/x-www-form-urlencoded&template="
                + EXAMPLES.resolve("sms.txt"));

    List<String> fields = List.of(new String(request.body(), UTF_8).split("&", -1));
    assertThat(fields).hasSize(3);
    assertThat(URLDecoder.decode(fields.get(2), UTF_8))
        .startsWith("Body=")
        .contains(NAME)
        .endsWith("Z.");
  }

  @Test
  void escapesForXmlAndForMarkdown() throws Exception {
    byte[] xml =
        post("content-type=text/xml&template=" + template("<a b='{subject}'/>", UTF_8)).body();
    byte[] markdown =
        post("template=" + template("[\"{subject|markdown}\", {count}]", UTF_8)).body();

    assertThat(
            DocumentBuilderFactory.newInstance()
                .newDocumentBuilder()
                .parse(new ByteArrayInputStream(xml))
                .getDocumentElement()
                .getAttribute("b"))
        .isEqualTo(NAME);
    assertThat(Texts.json(markdown).get(0).asText())
        .startsWith("\\<\\!channel")
        .endsWith("\\*é\\*");
  }

  @ParameterizedTest
  @ValueSource(strings = {"UTF-8", "UTF-16LE", "UTF-16BE"})
  void fillsInASecretThatTheRouteDoesNotHold(String encoding) throws Exception {
    Path secret = Files.writeString(directory.resolve("key"), "hunter2\"\n");
    String text = "\uFEFF{\r\n\"k\": \"${file:" + secret + "}\", \"r\": \"{rule}\"}\r\n";
    String settings = "template=" + template(text, Charset.forName(encoding));

    assertThat(Texts.json(post(settings).body()))
        .hasToString("{\"k\":\"hunter2\\\"\",\"r\":\"slow\"}");
    try (Exporting export = channel(settings)) {
      byte[] stored = SerializationUtils.serialize(export.route());
      assertThat(new String(stored, StandardCharsets.ISO_8859_1)).doesNotContain("hunter2");
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '~',
      value = {
        "{\"a\": \"{titel}\"} ~ did you mean title?",
        "{\"a\": \"{text|html}\"} ~ only slack or markdown",
        "{\"a\": {subject}} ~ put quotes",
        "{\"a\": \"{alerts}\"} ~ put quotes",
        "{\"a\": \"{text}\" ~ is not JSON",
        "{\"a\": 1} {\"b\": 2} ~ more than one",
        "'' ~ empty"
      })
  void refusesABadTemplateAtOnce(String text, String advice) {
    assertThatThrownBy(() -> channel("template=" + template(text, UTF_8)))
        .isInstanceOf(UsageException.class)
        .hasMessageContaining(advice);
  }

  private Path template(String text, Charset charset) throws IOException {
    return Files.writeString(directory.resolve("template"), text, charset);
  }

  private Front.Request post(String settings) throws Exception {
    try (Exporting export = channel(settings)) {
      export.send(Feed.ALERTS, List.of(start(NAME, nowMs)));
    }
    return hook.requests.get(hook.requests.size() - 1);
  }
}
