package io.chainstitch.formats.packetbeat;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIOException;

import io.chainstitch.call.Details;
import io.chainstitch.formats.Format;
import io.chainstitch.formats.FormatSuite;
import io.chainstitch.formats.Formats;
import io.chainstitch.formats.Reading;
import io.chainstitch.formats.log.Rows;
import java.io.IOException;
import java.util.List;
import org.junit.jupiter.api.Test;

class PacketbeatFormatTest extends FormatSuite {
  private static final String END = "\"end\":\"2024-05-01T12:00:00.013Z\",";
  private static final String DURATION = "\"duration\":4771069,";
  private static final String HTTP =
      event(
          """
          "type":"http","status":"Error","method":"get","url":{"path":"/cart/17"},\
          "http":{"request":{"headers":{"x-request-id":"r1"}},"response":{"status_code":404}}\
          """);
  private static final String MYSQL =
      event("\"type\":\"mysql\",\"status\":\"Error\",\"method\":\"SELECT\"");

  @Override
  protected Format format() {
    return Formats.named("packetbeat");
  }

  @Override
  protected byte[] good() {
    return (HTTP + event("\"type\":\"flow\"") + MYSQL).getBytes(UTF_8);
  }

  @Override
  protected int goodCalls() {
    return 2;
  }

  @Override
  protected byte[] goodAndOneBad() {
    return (HTTP + MYSQL.replace("4771069", "\"long\"") + MYSQL).getBytes(UTF_8);
  }

  @Test
  void anIdIsTheSameInAnyOrderOfKeysNestedOrDotted() throws IOException {
    String nested = event("\"type\":\"http\",\"url\":{\"path\":\"/a\"}");
    String dotted = event("\"url.path\":\"/a\",\"type\":\"http\"");

    assertThat(Reading.of(format(), nested).ids())
        .isEqualTo(Reading.of(format(), dotted).ids())
        .isNotEqualTo(Reading.of(format(), dotted.replace("/a", "/b")).ids());
  }

  @Test
  void a404IsNoFailureButADatabasesErrorIs() throws IOException {
    assertThat(rows(HTTP + MYSQL))
        .containsExactly(
            "10.0.0.1>10.0.0.2 8..13 GET /cart/{id} 404",
            "10.0.0.1>10.0.0.2 8..13 SELECT Error failed");
    assertThat(Reading.of(format(), HTTP).calls().get(0).details())
        .extracting(Details::traceId, Details::seenAt)
        .containsExactly("r1", "callee");
  }

  @Test
  void aDurationIsInNanoseconds() throws IOException {
    Details details = Reading.of(format(), HTTP.replace(END, "")).calls().get(0).details();

    assertThat(details.endUs() - details.startUs()).isEqualTo(4_771);
  }

  @Test
  void halfATransactionIsAFailureOrNothing() throws IOException {
    String half =
        event(
                "\"type\":\"http\",\"status\":\"Error\",\"error\":{\"message\":\"Unmatched request\"}")
            .replace(END + DURATION, "");

    assertThat(rows(half)).containsExactly("10.0.0.1>10.0.0.2 8..8 no reply failed");
    assertThat(rows(half.replace("request", "response"))).isEmpty();
  }

  @Test
  void aReplyWithNoRequestIsNoCallInAnyProtocol() throws IOException {
    for (String sign :
        List.of(
            "'error':{'message':'Response: received without an associated Query'}",
            "'error':{'message':['Unexpected EDNS answer','Unmatched response']}",
            "'notes':'Invalid transaction. Request missing'",
            "'cassandra':{'no_request':true}")) {
      assertThat(rows(event(sign.replace('\'', '"')))).as(sign).isEmpty();
    }
  }

  @Test
  void readsVersionSixAndASearchResult() throws IOException {
    String old =
        """
        {"@timestamp":"2024-05-01T12:00:00.008Z","type":"http","client_ip":"10.0.0.1","ip":"10.0.0.2",\
        "responsetime":5,"status":"Error","method":"GET","path":"/cart/17","http":{"response":{"code":404}}}
        """;

    assertThat(rows(old)).isEqualTo(rows(HTTP));
    assertThat(
            rows(
                "{\"took\":1,\"hits\":{\"hits\":[{\"_id\":\"a\",\"_source\":"
                    + HTTP.strip()
                    + "}]}}"))
        .isEqualTo(rows(HTTP));
  }

  @Test
  void aDroppedFieldGetsOneMessage() {
    assertThatIOException()
        .isThrownBy(() -> rows(HTTP.replace("\"server\"", "\"other\"").repeat(50)))
        .withMessageContaining("the event has no server.ip");
  }

  @Test
  void isRecognized() {
    assertThat(format().recognizes(HTTP)).isTrue();
  }

  private List<String> rows(String events) throws IOException {
    Reading reading = Reading.of(format(), events);
    assertThat(reading.rejects()).isEmpty();
    return Rows.of(reading);
  }

  private static String event(String fields) {
    return """
        {"client":{"ip":"10.0.0.1","port":4711},"server":{"ip":"10.0.0.2","port":80},\
        "event":{%s"start":"2024-05-01T12:00:00.008Z"},"network":{"direction":"ingress"},%s}
        """
        .formatted(END + DURATION, fields);
  }
}
