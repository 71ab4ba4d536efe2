package io.chainstitch.formats.text;

import io.chainstitch.formats.Format;
import io.chainstitch.formats.Input;
import io.chainstitch.formats.Outcomes;
import io.chainstitch.formats.json.JsonRecords;
import io.chainstitch.text.SafeText;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;

/** Reads text that is a table or JSON, telling which from what stands below any titles. */
public final class TableOrJson implements Format.Decoder {
  private static final int MAX_TITLE_LINES = 100;

  private final Columns.Finder finder;
  private final String exampleHeader;
  private final JsonRecords json;
  private final Outcomes outcomes;

  public TableOrJson(
      Columns.Finder finder, String exampleHeader, JsonRecords json, Outcomes outcomes) {
    this.finder = finder;
    this.exampleHeader = exampleHeader;
    this.json = json;
    this.outcomes = outcomes;
  }

  @Override
  public void read(Input input) throws IOException {
    if (json.readIfOneRecord(input)) {
      return;
    }
    Text text = input.text(json::isOwnKey);
    List<Line> titles = new ArrayList<>();
    Header nearest = null;
    while (titles.size() < MAX_TITLE_LINES) {
      Line line = text.readUnwrapped();
      if (line == null) {
        break;
      }
      if (JsonRecords.startsJson(line)) {
        for (Line title : titles) {
          outcomes.reject(title.number(), "unparsable: not a JSON object", title.bytes());
        }
        json.read(line, text);
        return;
      }
      if (line.isTooLong()) {
        throw new IOException("line " + line.number() + ": " + Text.TOO_LONG);
      }
      Header header = headerIn(line);
      if (header.columns.missing().isEmpty()) {
        readTable(text, line, header, titles);
        return;
      }
      nearest = nearest == null ? header : nearest.orBetter(header);
      if (!Text.trim(line.text()).isEmpty()) {
        titles.add(line);
      }
    }
    if (nearest != null && !titles.isEmpty()) {
      String why = whyNoHeader(nearest, titles.get(0));
      throw new IOException(input.isMessage() ? "unparsable: " + why : why);
    }
  }

  /** A bar after the first name may be the table's own, and not that of Compose. */
  private Header headerIn(Line line) {
    Header header = Header.of(line.text(), finder);
    Line outer = line.outer();
    Header wider = outer == null ? header : headerIn(outer);
    return wider.separator == '|' && wider.width > header.width ? wider : header;
  }

  private void readTable(Text text, Line line, Header header, List<Line> titles)
      throws IOException {
    if (line.outer() == null || header.width > Header.of(line.text(), finder).width) {
      text.stopUnwrapping();
    }
    if (header.columns.repeated() != null) {
      throw new IOException(
          "line " + line.number() + " has two columns " + header.columns.repeated());
    }
    // Sorting a file with its header leaves rows above it, and they must not pass for a title.
    for (Line title : titles) {
      String[] cells = title.text().split(Pattern.quote(String.valueOf(header.separator)), -1);
      if (cells.length >= header.width
          && cells[header.columns.timeColumn()].matches("[ \"]*\\d{4}.*")) {
        outcomes.reject(title.number(), "the row stands above the header", title.bytes());
      }
    }
    new TableReader(text, header, finder, outcomes).read();
  }

  private String whyNoHeader(Header nearest, Line first) {
    if (first.isMisencoded()) {
      return Text.MISENCODED;
    }
    if (nearest.columns.found() == 0) {
      return "it is not JSON, and has no header like "
          + SafeText.escape(exampleHeader)
          + "; it starts with "
          + Text.quote(first.text());
    }
    return "its header has no column "
        + SafeText.escape(String.join(", and no ", nearest.columns.missing()));
  }
}
