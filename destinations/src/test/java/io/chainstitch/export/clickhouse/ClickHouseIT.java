package io.chainstitch.export.clickhouse;

import static io.chainstitch.export.clickhouse.Records.START_MS;
import static io.chainstitch.export.clickhouse.Records.call;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.google.protobuf.ByteString;
import com.google.protobuf.Message;
import io.chainstitch.export.api.Feed;
import io.chainstitch.export.api.Item;
import io.chainstitch.export.testing.Exporting;
import io.chainstitch.export.testing.Front;
import io.chainstitch.export.testing.HttpDestinationContract;
import io.chainstitch.json.ProtoJson;
import io.chainstitch.oracle.ClickHouseServer;
import io.chainstitch.proto.ChainWire.Chain;
import io.chainstitch.proto.FigureWire.Figure;
import io.chainstitch.proto.Wire;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Against a real ClickHouse. */
class ClickHouseIT extends HttpDestinationContract {
  private static final ObjectMapper JSON = new ObjectMapper();

  private ClickHouseServer server;

  @BeforeEach
  void find() throws Exception {
    server = ClickHouseServer.shared();
  }

  @Test
  void hasEveryJsonFieldAsAColumn() throws Exception {
    Chain chain = (Chain) Records.full(Chain.newBuilder());
    Map<String, Message> rows =
        Map.of(
            "calls", Records.full(Feed.CALLS.prototype().newBuilderForType()),
            "hops", chain.getHops(0),
            "figures", Records.full(Feed.FIGURES.prototype().newBuilderForType()),
            "alerts", Records.full(Feed.ALERTS.prototype().newBuilderForType()));
    try (Exporting export = exporting(server.url())) {
      export.send(Feed.CALLS, List.of(rows.get("calls"))).send(Feed.CHAINS, List.of(chain));
      export.send(Feed.FIGURES, List.of(rows.get("figures")));
      export.send(Feed.ALERTS, List.of(rows.get("alerts")));
    }

    for (Map.Entry<String, Message> table : rows.entrySet()) {
      String select = "SELECT * FROM " + table.getKey();
      JsonNode row =
          JSON.readTree(
              query(
                      select
                          + " SETTINGS output_format_json_quote_64bit_integers = 0 FORMAT JSONEachRow")
                  .get(0));
      assertThat(row.properties())
          .containsAll(JSON.readTree(ProtoJson.toJson(table.getValue())).properties());
    }
    assertThat(query("SELECT root_id FROM hops")).containsExactly(chain.getRootId());
  }

  @Test
  void storesEveryCallOfABatchThatGoesInHalves() throws Exception {
    List<Wire.LinkedCall> calls =
        IntStream.range(0, 20_001).mapToObj(number -> call("c" + number).build()).toList();
    try (Exporting export = exporting(server.url())) {
      export.send(Feed.CALLS, calls);
    }

    assertThat(query("SELECT count() FROM calls_store")).containsExactly("20001");
    assertThat(query("SELECT uniqExact(id) FROM calls")).containsExactly("20001");
  }

  /** The numbers of a dictionary have one, two or four bytes. */
  @ParameterizedTest
  @ValueSource(ints = {2, 254, 255, 256, 66_000})
  void storesEachCallsOwnTagsHoweverManyKeysABlockHas(int keys) throws Exception {
    List<Wire.LinkedCall.Builder> calls =
        IntStream.range(0, 300)
            .mapToObj(number -> call("c" + number).setStatus("s" + number))
            .toList();
    for (int key = 0; key < keys; key++) {
      calls
          .get(key % 299)
          .putTags("ké" + key, "c" + key % 299 + "ké" + key + " ".repeat(key % 200));
    }
    try (Exporting export = exporting(server.url())) {
      export.send(Feed.CALLS, calls.stream().map(Wire.LinkedCall.Builder::build).toList());
    }

    assertThat(
            query(
                "SELECT count(), countIf(trimRight(v) = id || k AND status = 's' || substr(id, 2))"
                    + " FROM calls ARRAY JOIN mapKeys(tags) AS k, mapValues(tags) AS v"))
        .containsExactly(keys + "\t" + keys);
  }

  @Test
  void takesTheLaterValueOfAKeyThatARecordGivesTwice() throws Exception {
    ByteString first = call("x").putTags("a", "1").putTags("b", "2").build().toByteString();
    ByteString again = Wire.LinkedCall.newBuilder().putTags("a", "3").build().toByteString();
    try (Exporting export = exporting(server.url())) {
      Item item = Item.read(Feed.CALLS, first.concat(again).toByteArray(), 1);
      export.exporter().add(Feed.CALLS, item, item.sizeBytes());
      export.finish();
    }

    assertThat(query("SELECT tags, tag_a FROM calls")).containsExactly("{'a':'3','b':'2'}\t3");
  }

  @Test
  void storesOnlyTheLaterOfTwoResultsForACallInOneBatch() throws Exception {
    try (Exporting export = exporting(server.url())) {
      export.send(Feed.CALLS, List.of(call("x").build(), call("x").addParents("p").build()));
    }

    assertThat(query("SELECT parents FROM calls_store")).containsExactly("['p']");
  }

  @Test
  void keepsCallsApartThatShareAnId() throws Exception {
    Wire.LinkedCall call = call("x").build();
    List<Wire.LinkedCall> calls =
        List.of(
            call,
            call.toBuilder().setSrcIp("other").build(),
            call.toBuilder().setDstIp("other").build(),
            call.toBuilder().setEndAtMs(call.getEndAtMs() + 1).build(),
            call.toBuilder().setLatencyMsec(11).setEndAtMs(START_MS + 11).build(),
            call.toBuilder()
                .setStartAtUs(START_MS * 1_000)
                .setEndAtUs(START_MS * 1_000 + 10_001)
                .build(),
            call.toBuilder()
                .setStartAtUs(START_MS * 1_000)
                .setEndAtUs(START_MS * 1_000 + 10_002)
                .build());
    try (Exporting export = exporting(server.url())) {
      export.send(Feed.CALLS, calls).send(Feed.CALLS, calls.subList(2, 5));
    }

    assertThat(query("SELECT count(), countIf(error IS NULL) FROM calls")).containsExactly("7\t7");
  }

  @Test
  void keepsARepairEvenWhenTheOldResultIsExportedAgain() throws Exception {
    List<Message> broken = List.of(call("x").addFlags(Wire.Flag.INCOMPLETE).build());
    List<Message> repaired = List.of(call("x").addParents("p").build());
    try (Exporting export = exporting(server.url())) {
      export.sendWrittenAt(1_000, Feed.CALLS, broken).sendWrittenAt(2_000, Feed.CALLS, repaired);
      export.sendWrittenAt(1_000, Feed.CALLS, broken);
      export.sendWrittenAt(1_000, Feed.CHAINS, List.of(Records.chain("x")));
      export.sendWrittenAt(2_000, Feed.CHAINS, List.of(Records.chain("p", "x")));
    }

    assertThat(query("SELECT parents, flags FROM calls")).containsExactly("['p']\t[]");
    assertThat(query("SELECT id, root_id FROM hops ORDER BY id")).containsExactly("p\tp", "x\tp");
    assertThat(query("SELECT count() FROM calls JOIN hops USING row_key")).containsExactly("1");
  }

  @Test
  void tellsFiguresApartBySubjectAndNotByValue() throws Exception {
    Figure.Builder figure = Figure.newBuilder().setKind("operation").setWindowEndMs(7_000);
    try (Exporting export = exporting(server.url())) {
      export.sendWrittenAt(
          1,
          Feed.FIGURES,
          List.of(
              figure.setService("a").setOperation("bc").setCalls(1).build(),
              figure.setService("ab").setOperation("c").setCalls(2).build()));
      export.sendWrittenAt(2, Feed.FIGURES, List.of(figure.setCalls(3).build()));
    }

    assertThat(query("SELECT calls FROM figures ORDER BY calls")).containsExactly("1", "3");
  }

  @Test
  void showsOnceWhatWasTakenButNeverConfirmed() throws Exception {
    try (Front front = new Front(port());
        Exporting export = exporting(url(front.address()))) {
      front.rule =
          request -> {
            if (!request.path().contains("INSERT") || export.pausesMs.size() > 1) {
              return null;
            }
            return new Front.Answer(504, "lost " + front.pass(request).status());
          };
      export.send(Feed.CALLS, records(names(3)));

      assertThat(export.warnings.get(0)).contains("lost 200");
      assertStored(names(3));
    }
  }

  @Test
  void survivesAKillOfTheServerAndTheLossOfItsDatabase() throws Exception {
    try (Exporting export = exporting(server.url())) {
      export.send(Feed.CALLS, records(names(2)));
      server.kill();
      export.afterPause = waitedMs -> server.start();
      export.send(Feed.CALLS, records(names(4).subList(1, 4)));
      assertStored(names(4));

      export.afterPause = waitedMs -> {};
      query("DROP DATABASE " + pipeline);
      export.send(Feed.CALLS, records(names(1)));
      assertStored(names(1));
    }
  }

  @Test
  void setsAsideARowThatBreaksAConstraint() throws Exception {
    try (Exporting export = exporting(server.url())) {
      export.route().check();
      query("ALTER TABLE calls_store ADD CONSTRAINT no_3 CHECK NOT endsWith(id, '-3')");
      export.send(Feed.CALLS, records(names(4)));

      assertStored(names(3));
      assertThat(export.deadLetters).hasSize(1);
      assertThat(export.deadLetters.get(0).reason()).contains("no_3");
    }
  }

  @Test
  void blamesNoRowForAColumnOfTheWrongType() throws Exception {
    try (Exporting export = exporting(server.url())) {
      export.route().check();
      query("ALTER TABLE calls_store MODIFY COLUMN child_count String");
      assertThatThrownBy(export.route()::check).hasMessageContaining("{child_count=UInt32}");
      export.afterPause = ms -> query("ALTER TABLE calls_store MODIFY COLUMN child_count UInt32");
      export.send(Feed.CALLS, records(names(2)));

      assertStored(names(2));
      assertThat(export.warnings.get(0)).contains("takes no rows", "child_count");
    }
  }

  @Override
  protected String kind() {
    return "clickhouse";
  }

  @Override
  protected int port() {
    return server.port();
  }

  @Override
  protected Feed feed() {
    return Feed.CALLS;
  }

  @Override
  protected Message record(String name) {
    return call(name).build();
  }

  @Override
  protected Collection<String> stored() throws Exception {
    return query("SELECT id FROM calls");
  }

  private List<String> query(String sql) throws Exception {
    return server.query(pipeline, sql);
  }
}
