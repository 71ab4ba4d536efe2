package io.chainstitch.export.traces;

import static io.chainstitch.export.traces.Chains.START_MS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.google.common.collect.Streams;
import io.chainstitch.export.api.Feed;
import io.chainstitch.export.testing.Exporting;
import io.chainstitch.oracle.ServerProcess;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** Against a real Jaeger, through its Zipkin port. */
@Tag("slow")
class JaegerIT {
  @Test
  void showsThePartsOfAChainAsOneTrace() throws Exception {
    String collector = "127.0.0.1:" + ServerProcess.freePort();
    try (ServerProcess jaeger = new ServerProcess();
        Exporting export = new Exporting("zipkin", "http://" + collector, "test");
        Exporting toThePage = new Exporting("zipkin", jaeger.url(), "test")) {
      jaeger.start(command(jaeger.port(), collector), "/api/services");
      assertThatThrownBy(toThePage.route()::check).hasMessageContaining("cannot export");
      export.route().check();
      export.send(Feed.CHAINS, Chains.cut(Chains.checkout("shop"), 1, 3));

      await().atMost(Duration.ofMinutes(1)).until(() -> traces(jaeger).at("/0/spans").size() == 4);
      JsonNode traces = traces(jaeger);
      List<JsonNode> spans =
          Streams.stream(traces.at("/0/spans"))
              .sorted(Comparator.comparing(span -> tag(span, "n")))
              .toList();
      List<String> ids = spans.stream().map(span -> span.get("spanID").asText()).toList();
      assertThat(traces).hasSize(1);
      assertThat(spans)
          .extracting(span -> span.at("/references/0/spanID").asText())
          .containsExactly("", ids.get(0), ids.get(0), ids.get(2));
      assertThat(spans)
          .extracting(span -> span.get("startTime").asLong() - START_MS * 1_000)
          .containsExactly(0L, 1_000L, 1_250L, 2_000L);
      assertThat(spans)
          .extracting(span -> span.get("duration").asLong())
          .containsExactly(100_000L, 1L, 98_250L, 96_000L);
      assertThat(spans).extracting(span -> tag(span, "error")).containsExactly("", "", "", "true");
      assertThat(tag(spans.get(1), "chainstitch.confidence")).isEqualTo("0.75");
    }
  }

  /** By default each of its ports is open to every address. */
  private static List<String> command(int queryPort, String collector) throws IOException {
    List<String> command = new ArrayList<>();
    command.add(ServerProcess.installed("jaeger/bin/jaeger-all-in-one").toString());
    command.add("--query.http-server.host-port=127.0.0.1:" + queryPort);
    command.add("--collector.zipkin.host-port=" + collector);
    for (String server :
        List.of(
            "admin.http.",
            "collector.grpc-server.",
            "collector.http-server.",
            "query.grpc-server.",
            "http-server.",
            "processor.jaeger-binary.server-",
            "processor.jaeger-compact.server-",
            "processor.zipkin-compact.server-")) {
      command.add("--" + server + "host-port=127.0.0.1:" + ServerProcess.freePort());
    }
    // Its own tracer would report to the default port, whoever has that.
    command.addAll(0, List.of("env", "JAEGER_DISABLED=true"));
    return command;
  }

  private static JsonNode traces(ServerProcess jaeger) throws Exception {
    return new ObjectMapper().readTree(jaeger.get("/api/traces?service=shop")).path("data");
  }

  private static String tag(JsonNode span, String key) {
    return Streams.stream(span.get("tags"))
        .filter(tag -> tag.get("key").asText().equals(key))
        .map(tag -> tag.get("value").asText())
        .findFirst()
        .orElse("");
  }
}
