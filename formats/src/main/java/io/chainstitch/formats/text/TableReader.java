package io.chainstitch.formats.text;

import com.google.common.base.CharMatcher;
import io.chainstitch.call.InvalidCallException;
import io.chainstitch.formats.Outcomes;
import java.io.IOException;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Reads the rows below a header. A bad row costs that row alone. */
public final class TableReader {
  private static final int MAX_LINES_PER_ROW = 1_000;
  private static final CharMatcher QUOTE = CharMatcher.is('"');
  private static final Pattern LONG_NUMBER = Pattern.compile("\\d{8}|\\d\\d:\\d\\d");

  private final Text text;
  private final Columns.Finder finder;
  private final Outcomes outcomes;
  private final Deque<Line> putBack = new ArrayDeque<>();
  private Header header;

  public TableReader(Text text, Header header, Columns.Finder finder, Outcomes outcomes) {
    this.text = text;
    this.header = header;
    this.finder = finder;
    this.outcomes = outcomes;
  }

  public void read() throws IOException {
    Layers layers = new Layers();
    Layers.Handler rows = this::readRow;
    for (Line line = nextLine(); line != null; line = nextLine()) {
      try {
        layers.read(line, rows);
      } catch (InvalidCallException e) {
        if (!followIfHeader(line) && !line.text().startsWith("# ")) {
          outcomes.reject(line.number(), e.reason(), line.bytes());
        }
      }
    }
  }

  /** Files that were joined with cat have a header wherever one of them began. */
  private boolean followIfHeader(Line line) {
    if (line.isTooLong() || LONG_NUMBER.matcher(line.text()).find()) {
      return false;
    }
    Header next = Header.of(line.text(), finder);
    boolean isUsable = next.columns.missing().isEmpty() && next.columns.repeated() == null;
    header = isUsable ? next : header;
    return isUsable;
  }

  private void readRow(Line line) throws IOException, InvalidCallException {
    if (header.columns.readIfPlain(line.number(), line.text(), header.separator)) {
      return;
    }
    List<String> found = Cells.split(line.text(), header.separator);
    if (found == null) {
      found = joinFollowingLines(line);
    }
    int filled = found.size();
    while (filled > 0 && found.get(filled - 1).isEmpty()) {
      filled--;
    }
    if (filled == 0) {
      return;
    }
    int count = found.size();
    if (filled > header.width && !header.isOpenEnded) {
      throw wrongWidth(count, "; a cell that holds the separator needs quotes");
    }
    // Some programs leave out a row's last cells when they are empty; a full disk does so too.
    if (count < header.width && line.ending().isEmpty() && header.columns.lastColumn() >= count) {
      throw wrongWidth(count, "; the file may have been cut short");
    }
    while (found.size() < header.width) {
      found.add("");
    }
    try {
      header.columns.read(line.number(), found);
    } catch (InvalidCallException e) {
      throw count < header.width ? wrongWidth(count, "; " + e.reason()) : e;
    }
  }

  private InvalidCallException wrongWidth(int count, String hint) {
    return new InvalidCallException(
        "the header has " + header.width + " cells, but the row has " + count + hint);
  }

  /** A quoted cell may hold line ends. If that makes no row, the lines are read one by one. */
  private List<String> joinFollowingLines(Line first) throws IOException, InvalidCallException {
    List<Line> taken = new ArrayList<>();
    List<String> found = join(first, taken);
    if (found != null && found.size() == header.width) {
      return found;
    }
    for (int i = taken.size() - 1; i >= 0; i--) {
      putBack.push(taken.get(i));
    }
    throw new InvalidCallException("unparsable: a quote opens and is never closed");
  }

  private @Nullable List<String> join(Line first, List<Line> taken) throws IOException {
    StringBuilder joined = new StringBuilder(first.text()).append(first.ending());
    while (taken.size() < MAX_LINES_PER_ROW) {
      Line next = nextLine();
      if (next == null) {
        return null;
      }
      taken.add(next);
      if (joined.append(next.text()).length() > Text.MAX_ROW_CHARS || next.isMisencoded()) {
        return null;
      }
      try {
        List<String> found =
            QUOTE.countIn(next.text()) % 2 == 1
                ? Cells.split(joined.toString(), header.separator)
                : null;
        if (found != null) {
          return found;
        }
      } catch (InvalidCallException e) {
        return null;
      }
      joined.append(next.ending());
    }
    return null;
  }

  private @Nullable Line nextLine() throws IOException {
    return putBack.isEmpty() ? text.readLine() : putBack.poll();
  }
}
