package io.chainstitch.export.clickhouse;

import com.google.common.collect.Comparators;
import com.google.common.collect.ImmutableList;
import com.google.common.collect.ImmutableSet;
import com.google.common.collect.Lists;
import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.Descriptors.FieldDescriptor;
import com.google.protobuf.Message;
import io.chainstitch.bytes.ByteWriter;
import io.chainstitch.call.TagCursor;
import io.chainstitch.export.api.CallKeys;
import io.chainstitch.export.api.Feed;
import io.chainstitch.export.api.Item;
import io.chainstitch.proto.AlertWire.Alert;
import io.chainstitch.proto.ChainWire.Chain;
import io.chainstitch.proto.ChainWire.Hop;
import io.chainstitch.proto.FigureWire.Figure;
import io.chainstitch.proto.Wire.LinkedCall;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiConsumer;
import java.util.function.ToLongFunction;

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

  private static final int HEADER_BYTES = 4_096;

  /** The store's own. The server copies every column of a block that comes in another order. */
  private static final Comparator<Row> STORED_ORDER =
      (a, b) ->
          a.timeMs != b.timeMs
              ? Long.compare(a.timeMs, b.timeMs)
              : Long.compareUnsigned(a.key, b.key);

  final String name;
  final String timeField;

  /** The columns in which single values are looked up. */
  final List<String> lookups;

  final List<Column> fields;
  private final List<Added> added = new ArrayList<>();
  private final Feed feed;
  private final FieldDescriptor time;

  private Table(String name, Feed feed, Descriptor row, String timeField, String... lookups) {
    this.name = name;
    this.feed = feed;
    this.timeField = timeField;
    this.lookups = ImmutableList.copyOf(lookups);
    time = row.findFieldByName(timeField);
    fields = Column.of(row);
    if (feed == Feed.CHAINS) {
      added.add(new Added("root_id", "String", Table::writeRootIds));
      added.add(number("chain_start_at_ms", "Int64", hop -> hop.chain().getStartAtMs()));
      added.add(number("chain_total_ms", "Int64", hop -> hop.chain().getTotalMs()));
      added.add(number("chain_hop_count", "UInt32", hop -> hop.chain().getHopCount()));
      added.add(new Added("chain_flags", "Array(String)", Table::writeFlags));
      added.add(number("chain_part", "UInt32", hop -> hop.chain().getPart()));
      added.add(number("position", "UInt32", hop -> hop.position));
    }
    added.add(number("row_key", "UInt64", any -> any.key));
    added.add(number("written_at", "DateTime64(3, 'UTC')", any -> any.item.writtenAtMs()));
  }

  static Table of(Feed feed) {
    return ALL.stream().filter(table -> table.feed == feed).findFirst().get();
  }

  /** The type of each column that is sent, in order. */
  Map<String, String> columns() {
    Map<String, String> columns = new LinkedHashMap<>();
    fields.forEach(field -> columns.put(field.name(), field.type()));
    added.forEach(column -> columns.put(column.name, column.type));
    return columns;
  }

  Block encode(List<Item> items) {
    List<Row> rows = new ArrayList<>(items.size());
    int sizeBytes = HEADER_BYTES;
    for (Item item : items) {
      sizeBytes += item.sizeBytes();
      long[] keys = keysOf(item.fields());
      for (int at = 0; at < keys.length; at++) {
        rows.add(new Row(item, at, keys[at], time));
      }
    }
    rows.sort(STORED_ORDER);
    Map<Column, Column.Values> values = new LinkedHashMap<>();
    fields.stream().filter(field -> !field.isMap()).forEach(any -> values.put(any, any.values()));
    for (Row row : rows) {
      Message record = row.record();
      values.values().forEach(column -> column.add(record));
    }
    TagMaps tags = new TagMaps(Lists.transform(rows, Row::tags));
    ByteWriter out = new ByteWriter(sizeBytes + rows.size() * fields.size() * Integer.BYTES);
    out.writeVarLong(fields.size() + added.size()).writeVarLong(rows.size());
    for (Column field : fields) {
      out.writeString(field.name()).writeString(field.type());
      if (!rows.isEmpty()) {
        Column.Values own = values.get(field);
        if (own == null) {
          tags.write(out);
        } else {
          own.write(out);
        }
      }
    }
    for (Added column : added) {
      column.values.accept(rows, out.writeString(column.name).writeString(column.type));
    }
    boolean hasRepeats = !Comparators.isInStrictOrder(rows, STORED_ORDER);
    return new Block(columns().keySet(), out, tags, hasRepeats);
  }

  private static Added number(String name, String type, ToLongFunction<Row> value) {
    int width = type.equals("UInt32") ? Integer.BYTES : Long.BYTES;
    return new Added(
        name,
        type,
        (rows, out) -> rows.forEach(row -> out.writeFixed(value.applyAsLong(row), width)));
  }

  private static void writeRootIds(List<Row> rows, ByteWriter out) {
    rows.forEach(row -> out.writeString(row.chain().getRootId()));
  }

  private static void writeFlags(List<Row> rows, ByteWriter out) {
    long end = 0;
    for (Row row : rows) {
      end += row.chain().getFlagsCount();
      out.writeFixedLong(end);
    }
    rows.forEach(row -> row.chain().getFlagsList().forEach(flag -> out.writeString(flag.name())));
  }

  private static long[] keysOf(Message record) {
    return record instanceof Chain ? CallKeys.of((Chain) record) : new long[] {keyOf(record)};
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

  /** A column that is no field of the record. */
  private static final class Added {
    final String name;
    final String type;
    final BiConsumer<List<Row>, ByteWriter> values;

    Added(String name, String type, BiConsumer<List<Row>, ByteWriter> values) {
      this.name = name;
      this.type = type;
      this.values = values;
    }
  }

  /** A record, or one hop of a chain. */
  private static final class Row {
    final Item item;
    final int position;
    final long key;
    final long timeMs;

    Row(Item item, int position, long key, FieldDescriptor time) {
      this.item = item;
      this.position = position;
      this.key = key;
      timeMs = (Long) record().getField(time);
    }

    Chain chain() {
      return (Chain) item.fields();
    }

    TagCursor tags() {
      return item.fields() instanceof Chain
          ? TagCursor.of(chain().getHops(position).getTagsMap())
          : item.tags();
    }

    Message record() {
      return item.fields() instanceof Chain ? chain().getHops(position) : item.fields();
    }
  }
}
