package io.chainstitch.page;

import static io.chainstitch.page.Samples.NOON;
import static io.chainstitch.page.Samples.chain;
import static io.chainstitch.page.Samples.hop;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.util.Base64;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

class PageServerTest {
  private static final String OWN = "Host: localhost:1";

  private final LiveStore store = new LiveStore("eth0");
  private PageServer server;

  @AfterEach
  void stop() {
    server.close();
  }

  @Test
  void givesTheNewestChainsUpToTenThousand() throws IOException {
    start(null);
    assertThat(json("/api/chains")).isEmpty();
    for (int at = 0; at < 10_500; at++) {
      store.addChain(chain(hop("c" + at, "a", "b", NOON + at, 5).putTags("user", "7")));
    }

    JsonNode two = json("/api/chains?limit=2");

    assertThat(two.findValuesAsText("root_id")).containsExactly("c10499", "c10498");
    assertThat(two.at("/0/hops/0/tags/user").asText()).isEqualTo("7");
    assertThat(json("/api/chains")).hasSize(100);
    assertThat(json("/api/chains?limit=99999999999999999999")).hasSize(10_000);
    for (String limit : List.of("-1", "many", "", "%zz")) {
      assertThat(ask("GET /api/chains?limit=" + limit, OWN)).contains(" 400 ");
    }
  }

  @Test
  void servesThePageWithItsPolicyAndTheSourcesWarnings() throws IOException {
    start(null);
    store.warn("kernel", "It dropped packets.");
    store.warn("broker", "It is away.");
    store.warn("broker", null);

    assertThat(ask("GET /", OWN))
        .contains(" 200 ", "default-src 'none'", "connect-src 'self'", "frame-ancestors 'none'");
    assertThat(json("/api/status").get("warnings")).hasToString("[\"It dropped packets.\"]");
    assertThat(ask("GET /pom.xml", OWN)).contains(" 404 ");
  }

  @Test
  void refusesForeignHostsAndOriginsWritesAndHugeRequests() throws IOException {
    start(null);

    for (String own : List.of("127.0.0.1:9", "[::1]:9", "LOCALHOST", "page.example:443")) {
      assertThat(ask("GET /api/chains", "Host: " + own, "Origin: http://" + own)).contains(" 200 ");
    }
    for (String foreign : List.of("evil.example", "localhost.evil.example", "192.0.2.1")) {
      assertThat(ask("GET /api/chains", "Host: " + foreign)).contains(" 403 ");
    }
    for (String foreign : List.of("http://evil.example", "null", "http://localhost:2")) {
      assertThat(ask("GET /api/chains", OWN, "Origin: " + foreign)).contains(" 403 ");
    }
    assertThat(ask("GET /api/chains")).contains(" 403 ");
    assertThat(ask("DELETE /api/chains", OWN)).contains(" 405 ");
    assertThat(ask("GET /", OWN, "Cookie: " + "x".repeat(17_000))).contains(" 431 ");
  }

  @Test
  void aTokenIsNeededEverywhereOnceGiven() throws IOException {
    start("s3:cret");
    String basic = Base64.getEncoder().encodeToString("anyone:s3:cret".getBytes(UTF_8));

    for (String path : List.of("/", "/api/chains", "/api/page", "/api/status")) {
      assertThat(ask("GET " + path, OWN)).contains(" 401 ");
      assertThat(ask("GET " + path, OWN, "Authorization: Bearer s3")).contains(" 401 ");
      assertThat(ask("GET " + path, OWN, "Authorization: Basic !")).contains(" 401 ");
      assertThat(ask("GET " + path, OWN, "Authorization: Bearer s3:cret")).contains(" 200 OK");
      assertThat(ask("GET " + path, OWN, "Authorization: Basic " + basic)).contains(" 200 OK");
    }
    assertThatThrownBy(() -> new Access(new InetSocketAddress(0), List.of(), null))
        .hasMessageContaining("needs a token");
  }

  @Test
  void saysThatItsAddressIsTaken() {
    start(null);
    Access taken = new Access(new InetSocketAddress("127.0.0.1", server.port()), List.of(), null);

    assertThatThrownBy(() -> new PageServer(store, taken))
        .hasMessageContainingAll("127.0.0.1:" + server.port(), "in use", "--listen");
  }

  private void start(String token) {
    InetSocketAddress any = new InetSocketAddress("127.0.0.1", 0);
    server = new PageServer(store, new Access(any, List.of("page.example"), token));
  }

  private JsonNode json(String path) throws IOException {
    String answer = ask("GET " + path, OWN);
    return new ObjectMapper().readTree(answer.substring(answer.indexOf("\r\n\r\n")));
  }

  /** By hand, since Java's clients do not let a caller choose the Host. */
  private String ask(String line, String... headers) throws IOException {
    try (Socket socket = new Socket("127.0.0.1", server.port())) {
      String request = line + " HTTP/1.0\r\n" + String.join("\r\n", headers) + "\r\n\r\n";
      socket.getOutputStream().write(request.getBytes(UTF_8));
      return new String(socket.getInputStream().readAllBytes(), UTF_8);
    }
  }
}
