package io.chainstitch.formats.spans;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.chainstitch.call.Call;
import io.chainstitch.call.Details;
import io.chainstitch.formats.CallReader;
import io.chainstitch.formats.Formats;
import io.chainstitch.formats.ReadSettings;
import io.chainstitch.formats.Reading;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ConventionsTest {
  @ParameterizedTest
  @CsvSource({
    "rpc.grpc.status_code=5, 5, false",
    "rpc.grpc.status_code=14, 14, true",
    "rpc.response.status_code=NOT_FOUND, NOT_FOUND, false",
    "rpc.response.status_code=NOT_FOUND error.type=NOT_FOUND, NOT_FOUND, true",
    "rpc.response.status_code=DEADLINE_EXCEEDED, DEADLINE_EXCEEDED, true",
    "rpc.status_code=OK, OK, false",
    "rpc.jsonrpc.error_code=-32602, -32602, false",
    "rpc.connect_rpc.error_code=unavailable, unavailable, true",
    "db.response.status_code=23505 error.type=23505, 23505, true",
    "db.response.status_code=2, 2, false",
    "http.status_code=200 grpc.status_code=13, 13, true",
    "http.status_code=503 grpc.status_code=14, 503, true",
    "http.response.status_code=404, 404, false",
    "error.type=java.net.ConnectException, '', true"
  })
  void theStatusAndTheError(String tags, String status, boolean failed) throws IOException {
    Details details = read("CLIENT", "work", tags).details();

    assertThat(details.status()).isEqualTo(status);
    assertThat(details.error()).isEqualTo(failed);
  }

  @ParameterizedTest
  @CsvSource({
    "CLIENT, server.address=db server.port=5432, db, 5432",
    "CLIENT, net.peer.name=db net.peer.port=3306, db, 3306",
    "CLIENT, server.address=pay server.port=443 network.peer.address=10.0.0.9 network.peer.port=3128, pay, 443",
    "CLIENT, network.peer.address=10.0.0.9 network.peer.port=3128, 10.0.0.9, 3128",
    "CLIENT, peer.ipv4=167772169 peer.port=6379, 10.0.0.9, 6379",
    "CLIENT, url.full=http://[2001:db8::1]:8080/a, 2001:db8::1, 8080",
    "CLIENT, http.url=https://pay.example/a, pay.example, 443",
    "CLIENT, peer.address=postgresql://app:hush@db:5432/shop, db, 5432",
    "CLIENT, peer.address=app:hush@db:5432, db, 5432",
    "CLIENT, service.peer.name=cart server.port=70000, cart, 0",
    "SERVER, server.port=443 network.local.port=8080 network.peer.port=51234, web, 8080",
    "SERVER, net.host.port=8080 net.peer.port=51234, web, 8080",
    "SERVER, http.url=http://web:8081/a, web, 8081",
    "SERVER, peer.port=51234, web, 0"
  })
  void theCalleeAndItsPort(String kind, String tags, String callee, int port) throws IOException {
    Call call = read(kind, "work", tags);

    assertThat(call.dstIp()).isEqualTo(callee);
    assertThat(call.details().dstPort()).isEqualTo(port);
  }

  @ParameterizedTest
  @CsvSource({
    "GET, url.path=/users/ann@example.com, GET /users/{id}",
    "GET, url.template=/cart/{user} url.full=http://cart/cart/ann, GET /cart/{user}",
    "GET:/users/ann@example.com, a=b, GET:/users/{id}",
    "{POST}/reset?token=hush, a=b, {POST}/reset"
  })
  void theOperationNamesNobody(String name, String tags, String operation) throws IOException {
    assertThat(read("SERVER", name, tags).details().operation()).isEqualTo(operation);
  }

  @Test
  void aPathAndAQueryGiveTheSameCluesHoweverTheyAreTagged() {
    Reading reading = new Reading();
    CallReader reader = new CallReader(Formats.named("zipkin"), ReadSettings.DEFAULT, reading);
    for (String tags :
        new String[] {
          "url.full=http://cart/cart/4711?item=815",
          "http.target=/cart/4711?item=815",
          "url.path=/cart/4711 url.query=item=815",
          "url.path=/cart/4712 url.query=item=816"
        }) {
      String span = span("SERVER", "GET /cart/{user}", tags);
      reader.readMessage(span.getBytes(StandardCharsets.UTF_8), System.currentTimeMillis());
    }
    int[] first = reading.calls().get(0).details().clues();

    assertThat(first).hasSizeGreaterThanOrEqualTo(2);
    assertThat(reading.calls())
        .extracting(call -> Arrays.equals(call.details().clues(), first))
        .containsExactly(true, true, true, false);
  }

  private static Call read(String kind, String name, String tags) throws IOException {
    return Reading.of(Formats.named("zipkin"), span(kind, name, tags)).calls().get(0);
  }

  private static String span(String kind, String name, String tags) {
    ObjectNode span = JsonNodeFactory.instance.objectNode();
    span.put("traceId", "a1").put("id", "b2").put("kind", kind).put("name", name);
    span.put("timestamp", 1_714_564_800_000_000L);
    span.putObject("localEndpoint").put("serviceName", "web");
    for (String tag : tags.split(" ")) {
      span.withObjectProperty("tags").put(tag.split("=", 2)[0], tag.split("=", 2)[1]);
    }
    return span.toString();
  }
}
