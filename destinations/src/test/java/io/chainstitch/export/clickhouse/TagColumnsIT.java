package io.chainstitch.export.clickhouse;

import static io.chainstitch.export.clickhouse.Records.call;
import static org.assertj.core.api.Assertions.assertThat;

import io.chainstitch.export.api.Feed;
import io.chainstitch.export.delivery.Exporter;
import io.chainstitch.export.testing.Exporting;
import io.chainstitch.export.testing.Front;
import io.chainstitch.proto.Wire;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicBoolean;
import org.junit.jupiter.api.Test;

class TagColumnsIT extends WithDatabase {
  @Test
  void givesANewKeyAColumnThatEarlierRowsFillToo() throws Exception {
    try (Exporting export = exporting(server.url())) {
      send(export, "a", Map.of("region", "east")).pass(1_000);
      send(export, "b", Map.of("user.tier", "gold")).pass(1_000);
      assertThat(columns()).containsExactly("tag_region");

      export.pass(TagColumns.ALTER_EVERY_MS);
      send(export, "c", Map.of("user.tier", "free"));
    }

    assertThat(query("SELECT id, tag_region, tag_user_tier FROM calls ORDER BY id"))
        .containsExactly("a\teast\t", "b\t\tgold", "c\t\tfree");
  }

  @Test
  void keepsKeysApartAndAsText() throws Exception {
    List<String> keys =
        List.of(
            "a.b",
            "a-b",
            "a_b",
            "a_b_2",
            "A_b",
            " ",
            "'] OR 1 --",
            "`x` \\' {p:String} \\",
            "nul\0and\nline",
            "区",
            "域",
            "😀",
            "k".repeat(120) + 1,
            "k".repeat(120) + 2,
            "CONSTRAINT " + TagColumns.ROUND + "99 CHECK 1");
    Map<String, String> tags = new HashMap<>();
    keys.forEach(key -> tags.put(key, "it's \"" + tags.size() + "\" \\"));
    try (Exporting export = exporting(server.url())) {
      send(export, "a", tags).finish();
      export.restart();
      send(export, "a", tags).finish();
      tags.put("later", "too");
      send(export, "a", tags).finish();

      assertThat(export.warnings).isEmpty();
    }

    assertThat(columns()).allMatch(name -> name.matches("\\w+"));
    assertThat(query("SELECT arrayJoin([" + String.join(",", columns()) + "]) FROM calls"))
        .containsExactlyInAnyOrderElementsOf(tags.values());
  }

  @Test
  void meetsAFloodOfKeysWithOneAlterAndKeepsThoseThatRecur() throws Exception {
    try (Front front = new Front(server.port());
        Exporting export = exporting("http://" + front.address() + "#max-tag-columns=5")) {
      for (int batch = 0; batch < 3; batch++) {
        List<Wire.LinkedCall> calls = new ArrayList<>();
        for (int n = batch * 3_000; n < (batch + 1) * 3_000; n++) {
          calls.add(call("c" + n).putTags("key" + n, "v").putTags("zone", "z").build());
        }
        export.send(Feed.CALLS, calls);
        assertThat(export.exporter().save().length).isLessThan(25_000);
        export.pass(TagColumns.ALTER_EVERY_MS);
      }
      export.restart();
      send(export, "last", Map.of("another", "v")).finish();

      assertThat(front.requests).filteredOn(request -> request.holds("ALTER TABLE")).hasSize(1);
    }
    assertThat(columns()).hasSize(5).contains("tag_zone");
    assertThat(query("SELECT countIf(tags[concat('key', substring(id, 2))] = 'v') FROM calls"))
        .containsExactly("9000");
  }

  @Test
  void losesNothingToAFailedAlterAndACrash() throws Exception {
    try (Front front = new Front(server.port());
        Exporting export = exporting("http://" + front.address())) {
      front.rule = request -> request.holds("ALTER TABLE") ? new Front.Answer(500, "no") : null;
      send(export, "a", Map.of("region", "east")).pass(1_000);
      send(export, "b", Map.of());
      assertThat(query("SELECT tags['region'] FROM calls ORDER BY id")).containsExactly("east", "");
      assertThat(export.warnings).singleElement().asString().contains("no columns yet");

      front.rule = request -> null;
      export.restart();
      export.pass(1_000);
    }

    assertThat(query("SELECT tag_region FROM calls ORDER BY id")).containsExactly("east", "");
  }

  @Test
  void holdsTheLimitAndTheNamesWhenTwoExportersRace() throws Exception {
    AtomicBoolean first = new AtomicBoolean(true);
    try (Front front = new Front(server.port());
        Exporting slow = exporting("http://" + front.address() + "#max-tag-columns=3");
        Exporting quick = exporting(server.url() + "#max-tag-columns=3")) {
      send(quick, "a", Map.of("x.y", "dot", "z", "1"));
      send(slow, "b", Map.of("x-y", "dash", "zz", "2"));
      front.rule =
          request -> {
            if (request.holds("ALTER TABLE") && first.getAndSet(false)) {
              quick.pass(1_000);
            }
            return null;
          };
      slow.finish();
    }

    assertThat(columns()).containsExactlyInAnyOrder("tag_x_y", "tag_z", "tag_x_y_2");
    assertThat(query("SELECT tag_x_y, tag_x_y_2 FROM calls ORDER BY id"))
        .containsExactly("dot\t", "\tdash");
  }

  @Test
  void readsTheWaitingKeysThatVersion1Saved() throws Exception {
    // As checkpoints hold it: "a" in one call and "b" in two. Never change this.
    byte[] saved = HexFormat.of().parseHex("01" + "016101" + "016202");
    try (Exporting export = exporting(server.url() + "#max-tag-columns=1")) {
      export.route().check();
      try (Exporter restored = new Exporter(export.route(), saved, 0, export, export)) {
        restored.finish();
      }
    }

    assertThat(columns()).containsExactly("tag_b");
  }

  private static Exporting send(Exporting export, String id, Map<String, String> tags)
      throws InterruptedException {
    return export.send(Feed.CALLS, List.of(call(id).putAllTags(tags).build()));
  }

  private List<String> columns() throws Exception {
    return query(
        "SELECT name FROM system.columns WHERE database = currentDatabase() AND table = 'calls'"
            + " AND startsWith(name, 'tag_')");
  }
}
