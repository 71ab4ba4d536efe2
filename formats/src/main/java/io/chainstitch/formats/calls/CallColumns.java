package io.chainstitch.formats.calls;

import io.chainstitch.call.Call;
import io.chainstitch.call.InvalidCallException;
import io.chainstitch.formats.Times;
import io.chainstitch.formats.text.Columns;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The columns of a table of calls. */
final class CallColumns implements Columns {
  private final Times times;
  private final CallRow row;
  private final Field[] fields;
  private final int[] columnOf = new int[Field.SLOTS];
  private final @Nullable PlainRows plainRows;
  private @Nullable String repeated;

  CallColumns(List<String> names, Times times, CallRow row) {
    this.times = times;
    this.row = row;
    fields = names.stream().map(Field::named).toArray(Field[]::new);
    plainRows = PlainRows.under(fields);
    Arrays.fill(columnOf, -1);
    for (int column = 0; column < fields.length; column++) {
      Field field = fields[column];
      if (field.kind >= Field.SLOTS) {
        continue;
      }
      int earlier = columnOf[field.kind];
      // Of _id and id, the one that is spelled right is meant.
      boolean isExact = names.get(column).equals(field.name);
      if (earlier >= 0 && isExact == names.get(earlier).equals(field.name)) {
        repeated = field.isOneOfSix() ? field.name : repeated;
      } else if (earlier < 0 || isExact) {
        columnOf[field.kind] = column;
      }
    }
  }

  @Override
  public int found() {
    return (int) Arrays.stream(columnOf).filter(column -> column >= 0).count();
  }

  @Override
  public List<String> missing() {
    List<String> missing = new ArrayList<>();
    for (int slot : new int[] {Field.SRC_IP, Field.DST_IP}) {
      if (!has(slot)) {
        missing.add(Field.nameOf(slot));
      }
    }
    boolean hasEnd = has(Field.END_AT_MS) || has(Field.END_AT_US);
    if (!has(Field.START_AT_MS)
        && !has(Field.START_AT_US)
        && !(hasEnd && has(Field.LATENCY_MSEC))) {
      missing.add("start_at_ms");
    }
    if (!hasEnd && !has(Field.LATENCY_MSEC)) {
      missing.add("latency_msec or end_at_ms");
    }
    return missing;
  }

  @Override
  public @Nullable String repeated() {
    return repeated;
  }

  @Override
  public int timeColumn() {
    int slot = Field.START_AT_MS;
    while (slot == Field.LATENCY_MSEC || !has(slot)) {
      slot++;
    }
    return columnOf[slot];
  }

  @Override
  public int lastColumn() {
    return Arrays.stream(columnOf).max().orElse(0);
  }

  @Override
  public boolean readIfPlain(long line, String text, char separator) {
    Call call = plainRows == null ? null : plainRows.read(text, separator, row.call.nowMs());
    if (call != null) {
      row.call.begin(line).emit(call);
    }
    return call != null;
  }

  @Override
  public void read(long line, List<String> cells) throws InvalidCallException {
    row.begin(line);
    for (int column = 0; column < fields.length; column++) {
      Field field = fields[column];
      if (field.kind >= Field.SLOTS || columnOf[field.kind] == column) {
        row.set(field, cells.get(column));
      }
      if (!has(Field.ID)) {
        row.distinguishBy(field, cells.get(column));
      }
    }
    row.emit(times);
  }

  private boolean has(int slot) {
    return columnOf[slot] >= 0;
  }
}
