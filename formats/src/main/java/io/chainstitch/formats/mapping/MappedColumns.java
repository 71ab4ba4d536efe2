package io.chainstitch.formats.mapping;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.MissingNode;
import com.fasterxml.jackson.databind.node.TextNode;
import io.chainstitch.call.InvalidCallException;
import io.chainstitch.formats.CallBuilder;
import io.chainstitch.formats.Times;
import io.chainstitch.formats.text.Columns;
import io.chainstitch.formats.text.Header;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** The columns of the user's table. It stands for the row that is being read. */
final class MappedColumns implements Columns, Values {
  private final List<String> header;
  private final Times times;
  private final MappedCalls calls;
  private final Map<String, Integer> columnOf = new HashMap<>();
  private @Nullable String repeated;
  private List<String> cells = Collections.emptyList();

  MappedColumns(List<String> header, Times times, MappedCalls calls) {
    this.header = header;
    this.times = times;
    this.calls = calls;
    calls.mapping.all().forEach(origin -> origin.names.forEach(this::find));
    calls.mapping.only.keySet().forEach(this::find);
  }

  @Override
  public int found() {
    return columnOf.size();
  }

  @Override
  public List<String> missing() {
    return calls.mapping.essential().stream()
        .filter(origin -> !origin.hasDefault())
        .flatMap(origin -> origin.names.stream())
        .filter(name -> !columnOf.containsKey(name))
        .distinct()
        .collect(Collectors.toList());
  }

  @Override
  public @Nullable String repeated() {
    return repeated;
  }

  @Override
  public int timeColumn() {
    return columnOf.getOrDefault(calls.mapping.instant().names.get(0), 0);
  }

  @Override
  public int lastColumn() {
    return columnOf.values().stream().max(Integer::compare).orElse(0);
  }

  @Override
  public void read(long line, List<String> row) throws InvalidCallException {
    cells = row;
    calls.read(line, this, times);
  }

  @Override
  public JsonNode at(String name) {
    Integer column = columnOf.get(name);
    return column == null ? MissingNode.getInstance() : TextNode.valueOf(cells.get(column));
  }

  @Override
  public void distinguish(CallBuilder call) {
    for (int column = 0; column < header.size(); column++) {
      // A column with no name is a row number that a spreadsheet or pandas added.
      if (!header.get(column).isEmpty() && !cells.get(column).isEmpty()) {
        call.distinguishBy(header.get(column), cells.get(column));
      }
    }
  }

  /** Case, spaces and punctuation matter only where they tell two columns apart. */
  private void find(String name) {
    boolean isExact = header.contains(name);
    String wanted = isExact ? name : Header.plainName(name);
    List<Integer> columns = new ArrayList<>();
    for (int column = 0; column < header.size() && !wanted.isEmpty(); column++) {
      if (wanted.equals(isExact ? header.get(column) : Header.plainName(header.get(column)))) {
        columns.add(column);
      }
    }
    if (!columns.isEmpty()) {
      columnOf.put(name, columns.get(0));
    }
    repeated = columns.size() > 1 ? name : repeated;
  }
}
