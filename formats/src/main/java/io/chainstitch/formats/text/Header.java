package io.chainstitch.formats.text;

import io.chainstitch.call.InvalidCallException;
import io.chainstitch.formats.Times;
import java.text.Normalizer;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.regex.Pattern;

/** A line read as a table's header. */
public final class Header {
  /** As the last name, it stands for any further columns. */
  private static final String ANY_MORE = "...";

  private static final char[] SEPARATORS = {',', ';', '\t', '|'};
  private static final Pattern DECORATION = Pattern.compile("[^\\p{L}\\p{N}]");

  final char separator;
  final int width;
  final boolean isOpenEnded;
  final Columns columns;

  public Header(List<String> names, char separator, Columns.Finder finder) {
    this.separator = separator;
    isOpenEnded = !names.isEmpty() && names.get(names.size() - 1).equals(ANY_MORE);
    width = names.size() - (isOpenEnded ? 1 : 0);
    columns =
        finder.find(
            names.subList(0, width), separator == ';' ? Times.WITH_COMMA : Times.WITH_POINT);
  }

  /** The line under the separator that makes it name the most columns. */
  static Header of(String line, Columns.Finder finder) {
    String unmarked = line.replace(String.valueOf(Text.BYTE_ORDER_MARK), "");
    Header best = new Header(Collections.emptyList(), ',', finder);
    for (char separator : SEPARATORS) {
      best = best.orBetter(new Header(names(unmarked, separator), separator, finder));
    }
    return best;
  }

  /** A column's name without case, spaces and punctuation. */
  public static String plainName(String name) {
    String normal = Normalizer.normalize(name, Normalizer.Form.NFKC).toLowerCase(Locale.ROOT);
    return DECORATION.matcher(normal).replaceAll("");
  }

  Header orBetter(Header other) {
    return other.columns.found() > columns.found() ? other : this;
  }

  private static List<String> names(String line, char separator) {
    try {
      List<String> names = Cells.split(line, separator);
      return names == null ? Collections.emptyList() : names;
    } catch (InvalidCallException e) {
      return Collections.emptyList();
    }
  }
}
