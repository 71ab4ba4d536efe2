package io.chainstitch.export.opensearch;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import com.google.protobuf.Message;
import io.chainstitch.export.api.Feed;
import io.chainstitch.export.testing.Exporting;
import io.chainstitch.export.testing.Front;
import io.chainstitch.export.testing.HttpDestinationContract;
import io.chainstitch.json.Json;
import io.chainstitch.oracle.OpenSearchServer;
import io.chainstitch.proto.FigureWire.Figure;
import io.chainstitch.proto.FigureWire.TopEntry;
import io.chainstitch.proto.TrafficWire.TrafficEntry;
import io.chainstitch.proto.TrafficWire.TrafficTable;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.function.Executable;

@Tag("long")
class OpenSearchIT extends HttpDestinationContract {
  /** 2024-05-01T12:00:00Z. */
  private static final long NOON = 1_714_564_800_000L;

  private static final long DAY_MS = 86_400_000;

  private static OpenSearchServer server;

  @BeforeAll
  static void start() throws Exception {
    server = new OpenSearchServer();
  }

  @AfterAll
  static void stop() {
    if (server != null) {
      server.close();
    }
  }

  @Override
  protected String kind() {
    return "opensearch";
  }

  @Override
  protected int port() {
    return server.port();
  }

  @Override
  protected Feed feed() {
    return Feed.TRAFFIC;
  }

  @Override
  protected Message record(String name) {
    return table(name, NOON, "10.0.0.1");
  }

  @Override
  protected Collection<String> stored() throws Exception {
    return found("{}", "uplink");
  }

  @Test
  void eachEntryOfBothJobsTablesIsADocumentOfItsDayWithItsRank() throws Exception {
    Figure.Builder top =
        Figure.newBuilder().setKind("top").setBy("links_by_calls").setWindowStartMs(NOON);
    top.addEntries(TopEntry.newBuilder().setSrcIp("web").setDstIp("2024-05-01").setCalls(7));
    try (Exporting export = exporting(url("127.0.0.1:" + port()))) {
      export.send(Feed.FIGURES, List.of(top.build(), Figure.newBuilder().setKind("host").build()));
      export
          .send(feed(), List.of(table("east", NOON + DAY_MS, "10.0.1.9", "10.0.0.2", "::1")))
          .finish();
    }

    assertThat(found("{\"query\": {\"term\": {\"address\": \"10.0.0.0/24\"}}}", "rank"))
        .containsExactly("2");
    assertThat(found("{\"query\": {\"term\": {\"dst_ip\": \"2024-05-01\"}}}", "calls"))
        .containsExactly("7");
    assertThat(found("{\"sort\": [\"@timestamp\"]}", "_index"))
        .map(index -> index.replace(pipeline, ""))
        .containsExactly(
            "-top-2024.05.01", "-top-2024.05.02", "-top-2024.05.02", "-top-2024.05.02");
  }

  @Test
  void ofABulkThatFailsInPartOnlyWhatIsNeverTakenIsADeadLetter() throws Exception {
    String tomorrow = pipeline + "-top-2024.05.02";
    try (Exporting export = exporting(url("127.0.0.1:" + port()))) {
      export.send(feed(), List.of(table("first", NOON + DAY_MS, "10.0.0.1")));
      server.call("PUT", tomorrow + "/_settings", "{\"index.blocks.write\": true}");
      export.afterPause =
          waitedMs ->
              must(
                  () ->
                      server.call(
                          "PUT", tomorrow + "/_settings", "{\"index.blocks.write\": false}"));
      export
          .send(
              feed(),
              List.of(
                  record("good"),
                  table("bad", NOON, "no address"),
                  table("blocked", NOON + DAY_MS, "10.0.0.1")))
          .finish();

      assertStored(List.of("first", "good", "blocked"));
      assertThat(export.pausesMs).hasSize(1);
      assertThat(export.deadLetters).hasSize(1);
      assertThat(export.deadLetters.get(0).reason())
          .contains("mapper_parsing_exception", "address");
    }
  }

  @Test
  void blamesNoTableWhileEveryBulkIsRefusedAndSetsNothingThatServerlessLacks() throws Exception {
    try (Front front = new Front(port());
        Exporting export = exporting(url(front.address()))) {
      front.rule =
          request ->
              request.holds("number_of_")
                      || (request.path().endsWith("_bulk") && export.pausesMs.size() < 3)
                  ? new Front.Answer(400, "illegal_argument_exception")
                  : null;
      export.send(feed(), records(names(2))).finish();

      assertStored(names(2));
      assertThat(export.deadLetters).isEmpty();
    }
  }

  @Test
  void aKillOfTheServerLosesNothingAndAReplayAddsNothing() throws Exception {
    try (Exporting export = exporting(url("127.0.0.1:" + port()))) {
      export.send(feed(), records(names(3)));
      server.kill();
      export.afterPause =
          waitedMs -> {
            export.afterPause = later -> {};
            must(server::start);
          };
      export.send(feed(), records(names(6).subList(2, 6))).finish();

      assertStored(names(6));
      assertThat(export.pausesMs).isNotEmpty();
    }
  }

  @Test
  void aProbeMakesNoIndex() throws Exception {
    try (Front front = new Front(port());
        Exporting export = exporting(url(front.address()))) {
      front.rule = request -> request.holds("poison") ? new Front.Answer(400, "no") : null;
      export.send(feed(), records(List.of("poison")));

      assertThat(export.deadLetters).hasSize(1);
      assertThat(server.call("GET", "_cat/indices", "")).doesNotContain(pipeline);
    }
  }

  private static TrafficTable table(String uplink, long startMs, String... addresses) {
    TrafficTable.Builder table =
        TrafficTable.newBuilder().setKind("top").setUplink(uplink).setBy("addresses_by_bytes");
    for (String address : addresses) {
      table.addEntries(TrafficEntry.newBuilder().setAddress(address).setBytes(1L << 40));
    }
    return table.setWindowStartMs(startMs).setWindowEndMs(startMs + 120_000).build();
  }

  /** The values of a field in what a search of this test's indices finds. */
  private List<String> found(String search, String field) throws Exception {
    server.call("POST", pipeline + "-top*/_refresh", "");
    List<String> values = new ArrayList<>();
    try (JsonParser in =
        Json.FACTORY.createParser(
            server.call("POST", pipeline + "-top*/_search?size=100", search))) {
      for (JsonToken token = in.nextToken(); token != null; token = in.nextToken()) {
        if (token.isScalarValue() && field.equals(in.currentName())) {
          values.add(in.getText());
        }
      }
    }
    return values;
  }

  private static void must(Executable step) {
    try {
      step.execute();
    } catch (Throwable e) {
      throw new AssertionError(e);
    }
  }
}
