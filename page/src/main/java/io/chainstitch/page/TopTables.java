package io.chainstitch.page;

import com.fasterxml.jackson.core.JsonGenerator;
import com.google.protobuf.ByteString;
import io.chainstitch.json.ProtoJson;
import io.chainstitch.proto.FigureWire.Figure;
import io.chainstitch.proto.FigureWire.TopEntry;
import java.io.IOException;

/** The top tables of the page: the newest of all traffic, and the busiest of hosts' peers. */
final class TopTables {
  private static final int MAX_TABLES = 480;
  private static final int MAX_ENTRIES = 100;
  private static final int MAX_PEER_TABLES = 2_000;
  private static final int MAX_PEERS = 20;

  private final Leaders<String> tables = new Leaders<>(MAX_TABLES);
  private final Leaders<String> peerTables = new Leaders<>(MAX_PEER_TABLES);
  private long count;

  void add(Figure table) {
    count++;
    String key = table.getWindowStartMs() + " " + table.getBy() + " " + table.getHost();
    if (table.hasHost()) {
      long calls = table.getEntriesList().stream().mapToLong(TopEntry::getCalls).sum();
      peerTables.offer(key, calls, head(table, MAX_PEERS));
    } else {
      tables.offer(key, table.getWindowStartMs(), head(table, MAX_ENTRIES));
    }
  }

  void writeTo(PageData data) throws IOException {
    data.field("top_table_count", json -> json.writeNumber(count));
    data.rows(Section.TOP_TABLES, tables.values(), TopTables::write);
    data.rows(Section.PEER_TABLES, peerTables.values(), TopTables::write);
  }

  private static ByteString head(Figure table, int entries) {
    if (table.getEntriesCount() <= entries) {
      return table.toByteString();
    }
    return table.toBuilder()
        .clearEntries()
        .addAllEntries(table.getEntriesList().subList(0, entries))
        .setTruncated(true)
        .build()
        .toByteString();
  }

  private static void write(ByteString table, JsonGenerator json) throws IOException {
    ProtoJson.write(Figure.parseFrom(table), json);
  }
}
