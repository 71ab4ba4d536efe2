package io.chainstitch.export.clickhouse;

import io.chainstitch.bytes.ByteWriter;
import java.util.Collection;

/** The rows of one insert, in the format Native: each column's name, type and values in turn. */
final class Block {
  final Collection<String> columns;
  final ByteWriter bytes;
  final TagMaps tags;

  /** Whether two of its rows have one key. */
  final boolean hasRepeats;

  Block(Collection<String> columns, ByteWriter bytes, TagMaps tags, boolean hasRepeats) {
    this.columns = columns;
    this.bytes = bytes;
    this.tags = tags;
    this.hasRepeats = hasRepeats;
  }
}
