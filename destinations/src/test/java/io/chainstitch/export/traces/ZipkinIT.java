package io.chainstitch.export.traces;

import static io.chainstitch.export.traces.Chains.START_MS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.google.common.collect.Streams;
import com.google.protobuf.Message;
import io.chainstitch.export.api.Feed;
import io.chainstitch.export.testing.Exporting;
import io.chainstitch.export.testing.HttpDestinationContract;
import io.chainstitch.oracle.ServerProcess;
import io.chainstitch.oracle.ZipkinServer;
import io.chainstitch.proto.ChainWire.Chain;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Against a real Zipkin. */
class ZipkinIT extends HttpDestinationContract {
  private static ServerProcess zipkin;

  @BeforeAll
  static void start() throws Exception {
    zipkin = ZipkinServer.start();
  }

  @AfterAll
  static void stop() {
    zipkin.close();
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void showsAChainAsOneTraceHoweverOftenItIsSent(boolean cut) throws Exception {
    Chain chain = Chains.checkout(pipeline).toBuilder().setRootId(pipeline).build();
    List<Chain> parts = cut ? Chains.cut(chain, 1, 3) : List.of(chain);
    try (Exporting export = exporting(zipkin.url())) {
      export.send(Feed.CHAINS, parts).send(Feed.CHAINS, parts);
    }

    eventually().until(() -> spans().size() == 4);
    List<JsonNode> spans = spans();
    assertThat(traces()).hasSize(1);
    assertThat(column(spans, "/localEndpoint/serviceName"))
        .containsExactly(pipeline, "db", "2001:db8::1", "fe80::1%eth9");
    List<String> ids = column(spans, "/id");
    assertThat(column(spans, "/parentId")).containsExactly("", ids.get(0), ids.get(0), ids.get(2));
    assertThat(column(spans, "/name")).containsExactly("post /checkout", "call", "call", "call");
    assertThat(spans)
        .extracting(span -> span.get("timestamp").asLong() - START_MS * 1_000)
        .containsExactly(0L, 1_000L, 1_250L, 2_000L);
    assertThat(column(spans, "/duration")).containsExactly("100000", "1", "98250", "96000");
    assertThat(column(spans, "/tags/error")).containsExactly("", "", "", "true");
    assertThat(column(spans, "/tags/chainstitch.id")).containsExactly("a", "b", "b", "c");
    assertThat(column(spans, "/tags/chainstitch.confidence"))
        .containsExactly("1.0", "0.75", "0.5", "1.0");
  }

  @Test
  void takesTextThatLooksLikeItsOldFormatAndKeepsAResourcesTagsOnTheirSpan() throws Exception {
    Chain.Builder chain = Chains.checkout(pipeline).toBuilder();
    chain
        .getHopsBuilder(0)
        .setId(pipeline)
        .putTags("myAnnotations", "é binaryAnnotations")
        .putTags("host.name", "web-1")
        .putTags("service.name", "other");
    try (Exporting export = exporting(zipkin.url())) {
      export.send(Feed.CHAINS, List.of(chain.setRootId(pipeline).build()));
      assertThat(export.deadLetters).isEmpty();
    }

    eventually().until(() -> spans().size() == 4);
    JsonNode tags = spans().get(0).get("tags");
    assertThat(tags.get("myAnnotations").asText()).isEqualTo("é binaryAnnotations");
    assertThat(tags.get("tag.host.name").asText()).isEqualTo("web-1");
    assertThat(tags.fieldNames()).toIterable().doesNotContain("host.name", "service.name");
  }

  @Test
  void showsPortsTheProtocolTheConnectionAndRivals() throws Exception {
    Chain.Builder chain = Chains.onOneMachine(pipeline).toBuilder();
    chain.getHopsBuilder(0).setDstService(pipeline);
    try (Exporting export = exporting(zipkin.url())) {
      export.send(Feed.CHAINS, List.of(chain.build()));
    }

    eventually().until(() -> spans().size() == 2);
    assertThat(
            List.of(
                "/localEndpoint/serviceName",
                "/localEndpoint/port",
                "/remoteEndpoint/serviceName",
                "/tags/chainstitch.protocol",
                "/tags/chainstitch.connection",
                "/tags/chainstitch.rivals"))
        .map(spans().get(1)::at)
        .map(JsonNode::asText)
        .containsExactly("10.0.0.2:8080", "8080", pipeline, "grpc", "c7", "z=0.25");
  }

  @Test
  void reportsAWrongPathAtSubmission() {
    try (Exporting export = exporting(zipkin.url() + "/traces")) {
      assertThatThrownBy(export.route()::check).hasMessageContaining("check the URL");
    }
  }

  @Override
  protected String kind() {
    return "zipkin";
  }

  @Override
  protected int port() {
    return zipkin.port();
  }

  @Override
  protected Feed feed() {
    return Feed.CHAINS;
  }

  @Override
  protected Message record(String name) {
    return Chains.of(Chains.hop(name, "", 0, "a", "b").setDstService(pipeline));
  }

  @Override
  protected Collection<String> stored() throws Exception {
    return Streams.stream(traces()).map(t -> t.at("/0/tags/chainstitch.id").asText()).toList();
  }

  private JsonNode traces() throws Exception {
    return new ObjectMapper()
        .readTree(zipkin.get("/api/v2/traces?limit=100&serviceName=" + pipeline));
  }

  /** Zipkin keeps a span that comes twice, and its page merges the two. */
  private List<JsonNode> spans() throws Exception {
    return Streams.stream(traces().path(0))
        .distinct()
        .sorted(Comparator.comparing(span -> span.at("/tags/n").asText()))
        .toList();
  }

  private static List<String> column(List<JsonNode> spans, String path) {
    return spans.stream().map(span -> span.at(path).asText()).toList();
  }
}
