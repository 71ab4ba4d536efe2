package io.chainstitch.export.clickhouse;

import com.google.common.collect.ImmutableList;
import com.google.common.collect.ImmutableSet;
import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.Descriptors.FieldDescriptor;
import com.google.protobuf.Message;
import io.chainstitch.bytes.ByteWriter;
import io.chainstitch.export.api.CallKeys;
import io.chainstitch.export.api.Feed;
import io.chainstitch.export.api.Item;
import io.chainstitch.proto.AlertWire.Alert;
import io.chainstitch.proto.ChainWire.Chain;
import io.chainstitch.proto.ChainWire.Hop;
import io.chainstitch.proto.FigureWire.Figure;
import io.chainstitch.proto.Wire.LinkedCall;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * The rows of one feed. A row has its record's fields, a {@code row_key} that with {@code time}
 * tells it from every other, and {@code written_at}, by which a later row replaces an earlier.
 */
final class Table {
  static final Table CALLS =
      new Table("calls", Feed.CALLS, LinkedCall.getDescriptor(), "start_at_ms", "id", "trace_id");
  static final Table HOPS =
      new Table(
          "hops", Feed.CHAINS, Hop.getDescriptor(), "start_at_ms", "id", "root_id", "trace_id");
  static final ImmutableList<Table> ALL =
      ImmutableList.of(
          CALLS,
          HOPS,
          new Table("figures", Feed.FIGURES, Figure.getDescriptor(), "window_start_ms"),
          new Table("alerts", Feed.ALERTS, Alert.getDescriptor(), "window_end_ms"));

  /** What a replay may word differently about the same turn of an alert. */
  private static final ImmutableSet<String> WORDING = ImmutableSet.of("message", "suspect");

  final String name;
  final String timeField;

  /** The columns in which single values are looked up. */
  final List<String> lookups;

  final List<Column> fields;
  private final Feed feed;

  private Table(String name, Feed feed, Descriptor row, String timeField, String... lookups) {
    this.name = name;
    this.feed = feed;
    this.timeField = timeField;
    this.lookups = ImmutableList.copyOf(lookups);
    fields = Column.of(row);
  }

  static Table of(Feed feed) {
    return ALL.stream().filter(table -> table.feed == feed).findFirst().get();
  }

  /** The type of each column that is sent, in order. */
  Map<String, String> columns() {
    Map<String, String> columns = new LinkedHashMap<>();
    fields.forEach(field -> columns.put(field.name(), field.type()));
    if (feed == Feed.CHAINS) {
      columns.put("root_id", "String");
      columns.put("chain_start_at_ms", "Int64");
      columns.put("chain_total_ms", "Int64");
      columns.put("chain_hop_count", "UInt32");
      columns.put("chain_flags", "Array(String)");
      columns.put("chain_part", "UInt32");
      columns.put("position", "UInt32");
    }
    columns.put("row_key", "UInt64");
    columns.put("written_at", "DateTime64(3, 'UTC')");
    return columns;
  }

  /** In RowBinaryWithNamesAndTypes, with which a column of another type is an error. */
  byte[] encode(List<Item> items) {
    ByteWriter out = new ByteWriter(1 << 16);
    Map<String, String> columns = columns();
    out.writeVarLong(columns.size());
    columns.keySet().forEach(out::writeString);
    columns.values().forEach(out::writeString);
    for (Item item : items) {
      if (feed == Feed.CHAINS) {
        writeHops((Chain) item.message(), item.writtenAtMs(), out);
      } else {
        writeFields(item.message(), out);
        writeEnd(keyOf(item.message()), item.writtenAtMs(), out);
      }
    }
    return out.toByteArray();
  }

  private void writeHops(Chain chain, long writtenAtMs, ByteWriter out) {
    long[] keys = CallKeys.of(chain);
    for (int at = 0; at < keys.length; at++) {
      writeFields(chain.getHops(at), out);
      out.writeString(chain.getRootId());
      Column.writeFixed(chain.getStartAtMs(), Long.BYTES, out);
      Column.writeFixed(chain.getTotalMs(), Long.BYTES, out);
      Column.writeFixed(chain.getHopCount(), Integer.BYTES, out);
      out.writeVarLong(chain.getFlagsCount());
      chain.getFlagsList().forEach(flag -> out.writeString(flag.name()));
      Column.writeFixed(chain.getPart(), Integer.BYTES, out);
      Column.writeFixed(at, Integer.BYTES, out);
      writeEnd(keys[at], writtenAtMs, out);
    }
  }

  private void writeFields(Message record, ByteWriter out) {
    for (Column field : fields) {
      field.write(record, out);
    }
  }

  private static void writeEnd(long key, long writtenAtMs, ByteWriter out) {
    Column.writeFixed(key, Long.BYTES, out);
    Column.writeFixed(writtenAtMs, Long.BYTES, out);
  }

  /**
   * A figure or an alert is told by its window and its text. A field that is unset adds nothing.
   */
  private static long keyOf(Message record) {
    if (record instanceof LinkedCall) {
      return CallKeys.of((LinkedCall) record);
    }
    ByteWriter identity = new ByteWriter();
    for (Map.Entry<FieldDescriptor, Object> set : record.getAllFields().entrySet()) {
      String field = set.getKey().getName();
      if (field.startsWith("window_")
          || (set.getValue() instanceof String && !WORDING.contains(field))) {
        identity.writeVarLong(set.getKey().getNumber()).writeString(set.getValue().toString());
      }
    }
    return CallKeys.hash(identity);
  }
}
