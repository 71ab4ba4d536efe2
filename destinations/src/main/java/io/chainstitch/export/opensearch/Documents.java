package io.chainstitch.export.opensearch;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.collect.ImmutableMap;
import com.google.common.hash.Hashing;
import com.google.protobuf.Message;
import io.chainstitch.bytes.ByteWriter;
import io.chainstitch.json.ProtoJson;
import io.chainstitch.proto.FigureWire.Figure;
import io.chainstitch.proto.TrafficWire.TrafficTable;
import java.time.Instant;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.List;
import java.util.Locale;

/** A top table as lines of a bulk request: for each entry, the table's fields and its own. */
final class Documents {
  private static final DateTimeFormatter DAY =
      DateTimeFormatter.ofPattern("uuuu.MM.dd", Locale.ROOT).withZone(ZoneOffset.UTC);

  private final Message table;
  private final List<? extends Message> entries;
  private final long startMs;
  private final String name;

  private Documents(Message table, List<? extends Message> entries, long startMs, String name) {
    this.table = table;
    this.entries = entries;
    this.startMs = startMs;
    this.name = name;
  }

  /** A figure that is not a top table has no entries, and so gives no document. */
  static Documents of(Message record) {
    if (record instanceof TrafficTable) {
      TrafficTable table = (TrafficTable) record;
      String name = table.getWindowEndMs() + " " + table.getBy() + " " + table.getUplink();
      return new Documents(
          table.toBuilder().clearEntries().build(),
          table.getEntriesList(),
          table.getWindowStartMs(),
          name);
    }
    Figure figure = (Figure) record;
    String name = figure.getWindowEndMs() + " " + figure.getBy() + " " + figure.getHost();
    return new Documents(
        figure.toBuilder().clearEntries().build(),
        figure.getEntriesList(),
        figure.getWindowStartMs(),
        name);
  }

  /** An index's name has no capitals, and starts with none of {@code _ - .} */
  static String indexPrefix(String pipeline) {
    return pipeline.toLowerCase(Locale.ROOT).replaceFirst("^[_.-]", "p$0") + "-top";
  }

  int count() {
    return entries.size();
  }

  /** A document's id is its place in its table, so one that is sent again replaces itself. */
  void writeTo(ByteWriter out, String pipeline) {
    String index = indexPrefix(pipeline) + "-" + DAY.format(Instant.ofEpochMilli(startMs));
    byte[] action = ProtoJson.toJson(ImmutableMap.of("_index", index));
    byte[] shared =
        ProtoJson.merged(
            utf8("{\"@timestamp\":" + startMs + "}"),
            ProtoJson.toJson(ImmutableMap.of("pipeline", pipeline)),
            ProtoJson.toJson(table));
    for (int rank = 1; rank <= entries.size(); rank++) {
      String place = pipeline + " " + rank + " " + startMs + " " + name;
      String id = Hashing.sha256().hashString(place, UTF_8).toString().substring(0, 32);
      byte[] entry = ProtoJson.toJson(entries.get(rank - 1));
      out.writeRaw(utf8("{\"index\":"))
          .writeRaw(ProtoJson.merged(action, utf8("{\"_id\":\"" + id + "\"}")))
          .writeRaw(utf8("}\n"))
          .writeRaw(ProtoJson.merged(shared, utf8("{\"rank\":" + rank + "}"), entry))
          .writeByte('\n');
    }
  }

  private static byte[] utf8(String text) {
    return text.getBytes(UTF_8);
  }
}
