package io.chainstitch.cli.diagnose;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.common.util.concurrent.Uninterruptibles;
import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpHandler;
import com.sun.net.httpserver.HttpServer;
import io.chainstitch.cli.Invocation;
import io.chainstitch.http.Target;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.CountDownLatch;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The model's server is a stand-in on loopback, written from the API's documentation. */
class ModelIT {
  private static final String ANSWER =
      """
      {"id":"x","choices":[{"index":0,"message":{"role":"assistant",\
      "content":"Look at db.\\n\\u001b[2J1. forged"},"finish_reason":"stop"}]}""";

  @TempDir private Path directory;
  private final List<String> requests = new CopyOnWriteArrayList<>();
  private final CountDownLatch over = new CountDownLatch(1);
  private HttpServer server;

  @AfterEach
  void stopServer() {
    over.countDown();
    if (server != null) {
      server.stop(0);
    }
  }

  @Test
  void modelsReportStandsMarkedBelowTheFigures() throws IOException {
    String url = serve(exchange -> answer(exchange, 200, ANSWER));

    Invocation run = diagnose("--llm", url, "--llm-model", "m");

    assertThat(run.out())
        .isEqualTo(
            diagnose().out()
                + "\nWritten by the model m from the figures above. It may be wrong.\n"
                + "| Look at db.\n| \\u001b[2J1. forged\n");
    assertThat(requests)
        .singleElement()
        .asString()
        .startsWith("POST /v1/chat/completions {\"model\":\"m\"");
    assertThat(diagnose("--llm", url, "--llm-model", "m", "--json").out())
        .contains("\"model_report\":\"Look at db.");
  }

  @Test
  void contentMayBeAListOfPartsWhoseReasoningIsLeftOut() throws IOException {
    String parts =
        """
        {"choices":[{"message":{"content":[\
        {"type":"thinking","thinking":[{"type":"text","text":"Hm."}]},\
        {"type":"reasoning","text":"Hm."},\
        {"type":"text","text":"Look "},{"type":"text","text":"at db."}]}}]}""";
    String url = serve(exchange -> answer(exchange, 200, parts));

    assertThat(diagnose("--llm", url, "--llm-model", "m").out()).endsWith("\n| Look at db.\n");
  }

  @Test
  void dryRunShowsTheVeryBytesAndTagValuesGoOnlyWhenAsked() throws IOException {
    String url = serve(exchange -> answer(exchange, 200, ANSWER)) + "/api/";

    String shown = diagnose("--llm", url, "--llm-model", "m", "--llm-dry-run").out();
    assertThat(requests).isEmpty();
    diagnose("--llm", url, "--llm-model", "m");
    diagnose("--llm", url + "chat/completions", "--llm-model", "m", "--llm-tags");

    assertThat(requests.get(0)).isEqualTo("POST /api/chat/completions " + shown.strip());
    assertThat(shown).contains("tenant").doesNotContain("acme-private");
    assertThat(requests.get(1)).startsWith("POST /api/chat/completions ").contains("acme-private");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          404 | {"error":{"message":"no such model"}} | HTTP 404, 'no such model'
          307 | moved                                 | HTTP 307
          200 | <html>                                | holds no chat completion
          200 | {"choices":[]}                        | holds no chat completion
          """)
  void serversErrorLeavesThePlainDiagnosis(int status, String body, String cause)
      throws IOException {
    String url =
        serve(
            exchange -> {
              exchange.getResponseHeaders().add("Location", "/elsewhere");
              answer(exchange, status, body);
            });

    assertPlain(diagnose("--llm", url, "--llm-model", "m"), cause);
    assertThat(requests).hasSize(1);
  }

  @Test
  void answerThatStallsHalfWayLeavesThePlainDiagnosis() throws IOException {
    String url =
        serve(
            exchange -> {
              exchange.sendResponseHeaders(200, 100);
              exchange.getResponseBody().flush();
              Uninterruptibles.awaitUninterruptibly(over);
            });

    assertPlain(
        diagnose("--llm", url, "--llm-model", "m", "--llm-timeout=500ms"),
        "no answer within 500ms");
  }

  @Test
  void keyIsSentAsABearerTokenAndNeverShown() throws Exception {
    String url =
        serve(
            exchange -> {
              String given = exchange.getRequestHeaders().getFirst("Authorization");
              answer(exchange, 401, "{\"error\":{\"message\":\"bad " + given + "\"}}");
            });
    ModelClient client = new ModelClient(new Target("--llm", url), "m", "made-up-key", false);

    assertThatThrownBy(() -> client.exchange(new byte[0]))
        .hasMessage("HTTP 401, 'bad Bearer [hidden]'");
  }

  private void assertPlain(Invocation run, String cause) throws IOException {
    assertThat(run.status()).isZero();
    assertThat(run.out()).isEqualTo(diagnose().out());
    assertThat(run.err()).contains("no report from http://127.0.0.1:", cause);
  }

  private Invocation diagnose(String... options) throws IOException {
    return DiagnoseCommandTest.diagnose(directory, options);
  }

  private String serve(HttpHandler handler) throws IOException {
    server = HttpServer.create(new InetSocketAddress("127.0.0.1", 0), 0);
    server.createContext(
        "/",
        exchange -> {
          String body = new String(exchange.getRequestBody().readAllBytes(), UTF_8);
          requests.add(exchange.getRequestMethod() + " " + exchange.getRequestURI() + " " + body);
          handler.handle(exchange);
        });
    server.start();
    return "http://127.0.0.1:" + server.getAddress().getPort();
  }

  private static void answer(HttpExchange exchange, int status, String body) throws IOException {
    exchange.sendResponseHeaders(status, 0);
    exchange.getResponseBody().write(body.getBytes(UTF_8));
    exchange.close();
  }
}
