package io.chainstitch.formats;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.chainstitch.call.Call;
import io.chainstitch.call.Details;
import io.chainstitch.json.ProtoJson;
import io.chainstitch.options.ReadOptions;
import io.chainstitch.proto.Wire;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.util.Arrays;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import picocli.CommandLine;

/** What happens to every call as it is read, shown on the calls format. */
class CallBuilderTest {
  private static final Wire.Call MESSAGE =
      Wire.Call.newBuilder()
          .setId("x")
          .setSrcIp("a")
          .setDstIp("b")
          .setStartAtMs(1714564800000L)
          .setLatencyMsec(5)
          .setEndAtMs(1714564800005L)
          .build();

  @ParameterizedTest
  @CsvSource({
    "10.0.0.2:8080,10.0.0.2,8080",
    "10.0.0.2.8080,10.0.0.2,8080",
    "[::1]:80,::1,80",
    "2001:db8::1:51234,2001:db8::1,51234",
    "db:5432,db,5432",
    "tcp://10.0.0.2:80/,10.0.0.2,80",
    "tcp://10.0.0.2,10.0.0.2,0",
    "10.0.0.2:http,10.0.0.2,0",
    "2001:db8::1:80,2001:db8::1:80,0"
  })
  void theCalleesPortGoesToItsDetail(String written, String host, int port) throws IOException {
    Call inTable =
        read(
            "id,src_ip,dst_ip,start_at_ms,latency_msec\nx,a:1,%s,1714564800000,5\n"
                .formatted(written));
    Call inMessage = read(MESSAGE.toBuilder().setSrcIp("a:1").setDstIp(written));

    assertThat(new Call[] {inTable, inMessage})
        .allSatisfy(
            call -> {
              assertThat(call.srcIp() + " " + call.dstIp()).isEqualTo("a " + host);
              assertThat(call.details().dstPort()).isEqualTo(port);
            });
  }

  @Test
  void portsStayOnRequest() throws IOException {
    Call call =
        read("src_ip,dst_ip,start_at_ms,latency_msec\na:1,b:2,1714564800000,5", "--keep-ports");

    assertThat(call.srcHost() + " " + call.dstHost()).isEqualTo("a:1 b:2");
    assertThat(call.details().dstPort()).isEqualTo(2);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          GET /users/ann@example.com/profile HTTP/1.1       | GET /users/{id}/profile
          GET /users/17.ann%40example.com                   | GET /users/{id}
          GET /sms/+15551234567                             | GET /sms/{id}
          GET /r/eyJhbGciOiJub25lIn0.eyJzdWIiOiJ4In0.c2ln   | GET /r/{id}
          GET /d/qZxKvBnRwTmLpYcHdJ                         | GET /d/{id}
          GET /d/aB3+x9Qz%2Fk7Lm2Pw==                       | GET /d/{id}
          POST /bot12345:AAHx7Kq2mZ9fT4bW8nR1cY5/send       | POST /{id}/send
          GET /reset/abcdefg1                               | GET /reset/{id}
          GET /a/token=abc                                  | GET /a/token=[hidden]
          GET https://ann:pw@shop.example?token=abc         | GET /
          send to ann@example.com                           | send to {id}
          {GET}/keys/k_12345678/rotate                      | {GET}/keys/{id}/rotate
          AUTH pw                                           | AUTH [hidden]
          GET /img/logo@2x.png                              | GET /img/logo@2x.png
          POST /token/refresh                               | POST /token/refresh
          /shop.CartService/GetV2ShippingQuoteForUser       | /shop.CartService/GetV2ShippingQuoteForUser
          GET /orders/ann/?page=2                           | GET /orders/{user}
          GET /orders/ann/items/17                          | GET /orders/ann/items/{id}
          GET /files/a/b.txt                                | GET /files/*
          PUT /files/a/b.txt                                | PUT /files/a/b.txt
          """)
  void anOperationHoldsNothingPrivate(String written, String operation) throws IOException {
    String[] routes = {"--route=/orders/{user}", "--route=GET /files/*"};

    assertThat(details("\"operation\":\"" + written + "\"", routes).operation())
        .isEqualTo(operation);
    assertThat(details("\"operation\":\"" + operation + "\"", routes).operation())
        .isEqualTo(operation);
  }

  @ParameterizedTest
  @ValueSource(strings = {"orders", "/orders/{user", "/a/*/b", "/a*", "/a?b=1"})
  void aBadRouteIsRefused(String route) {
    assertThatThrownBy(() -> details("\"n\":1", "--route=" + route))
        .hasMessageContainingAll("--route", route);
  }

  @Test
  void aMessageOnTheTopicLosesItsSecretsToo() {
    Call call =
        read(
            MESSAGE.toBuilder()
                .setOperation("/u/a@example.com")
                .putTags("cookie", "a=1")
                .putTags("n", "1"));

    assertThat(call.details().operation()).isEqualTo("/u/{id}");
    assertThat(call.details().tags()).isEqualTo(Map.of("cookie", "[hidden]", "n", "1"));
  }

  @Test
  void aValueGivesOneClueHoweverItIsWritten() throws IOException {
    int[] clues = details("\"values\":[4711]").clues();

    assertThat(clues).hasSize(1);
    assertThat(details("\"values\":\"4711\"").clues()).isEqualTo(clues);
    assertThat(details("\"operation\":\"GET /orders/4711\"").clues()).isEqualTo(clues);
    assertThat(details("\"operation\":\"GET /orders?n=%34711\"").clues()).isEqualTo(clues);
    assertThat(read(MESSAGE.toBuilder().addValues("4711")).details().clues()).isEqualTo(clues);
    assertThat(
            read("src_ip,dst_ip,start_at_ms,latency_msec,values\na,b,1714564800000,5,4711 ann")
                .details()
                .clues())
        .hasSize(2)
        .contains(clues);
  }

  @Test
  void wholeNumbersMayHaveAPointAsSpreadsheetsWriteThem() throws IOException {
    assertThat(details("\"dst_port\":\"5432.0\"").dstPort()).isEqualTo(5432);
    assertThat(details("\"values\":\"4711.0\"").clues())
        .isEqualTo(details("\"values\":4711").clues());
  }

  @Test
  void cluesDependOnTheKey() throws IOException {
    String values = "\"values\":[1,2,3]";

    assertThat(details(values, "--clue-key=a").clues())
        .isEqualTo(details(values, "--clue-key=a").clues())
        .isNotEqualTo(details(values, "--clue-key=b").clues());
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "\"operation\":\"GET /a?password=x&api_key=y\"",
        "\"operation\":\"GET /tokens/abcdefg1\"",
        "\"operation\":\"GET /a;jsessionid=0A1B\"",
        "\"values\":[\"eyJhbGciOiJub25lIn0.eyJzdWIiOiJ4In0.c2ln\",\"Bearer x\"]",
        "\"operation\":\"GET /orders/{id}\""
      })
  void credentialsAndNamesGiveNoClues(String field) throws IOException {
    assertThat(details(field).clues()).isEmpty();
  }

  @Test
  void evidenceSurvivesBothFormsOfTheTopic() throws IOException {
    Wire.Call.Builder sent =
        MESSAGE.toBuilder().setWireId(-7).addAllClues(Arrays.asList(65535, 0)).addReplyClues(9);
    sent.setDstPort(80).setProtocol("http").setConnection("c").addCalleeClues(3);

    Call call = read(sent);

    assertThat(Wire.Call.parseFrom(call.toBytes())).isEqualTo(sent.build());
    assertThat(read(new String(ProtoJson.toJson(sent.build()), UTF_8)).toBytes())
        .isEqualTo(call.toBytes());
    assertThat(call.asSent().details().clues()).containsExactly(65535, 0);
    assertThat(call.asReceived().details().clues()).containsExactly(3);
    assertThat(call.details().copyTo(MESSAGE.toBuilder()).build())
        .isEqualTo(sent.clearWireId().clearClues().clearReplyClues().clearCalleeClues().build());
  }

  private static Details details(String field, String... options) throws IOException {
    String json =
        "{\"src_ip\":\"a\",\"dst_ip\":\"b\",\"start_at_ms\":1714564800000,\"latency_msec\":5,";
    return read(json + field + "}", options).details();
  }

  private static Call read(String text, String... options) throws IOException {
    ReadSettings settings =
        ReadSettings.of(CommandLine.populateCommand(new ReadOptions(), options));
    return Reading.of(Formats.CALLS, settings, new ByteArrayInputStream(text.getBytes(UTF_8)), null)
        .calls()
        .get(0);
  }

  private static Call read(Wire.Call.Builder message) {
    return Reading.ofMessage(Formats.CALLS, message.build().toByteArray()).calls().get(0);
  }
}
