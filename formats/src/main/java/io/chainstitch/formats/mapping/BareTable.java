package io.chainstitch.formats.mapping;

import static com.google.common.collect.ImmutableList.toImmutableList;

import com.google.common.collect.ImmutableList;
import com.google.common.collect.ImmutableMap;
import io.chainstitch.formats.Format;
import io.chainstitch.formats.Outcomes;
import io.chainstitch.formats.text.Columns;
import io.chainstitch.formats.text.Header;
import io.chainstitch.formats.text.TableReader;
import io.chainstitch.options.YamlValue;
import java.util.Collections;
import org.jspecify.annotations.Nullable;

/** A table with no header, whose columns the mapping names. */
final class BareTable implements RecordLayout {
  private static final long serialVersionUID = 1L;
  private static final ImmutableMap<String, String> WORDS =
      ImmutableMap.of("tab", "\t", "\\t", "\t", "space", " ");

  private final ImmutableList<String> names;
  private final char separator;

  BareTable(YamlValue columns, @Nullable YamlValue givenSeparator) {
    names = columns.elements("a column").stream().map(YamlValue::text).collect(toImmutableList());
    separator = givenSeparator == null ? ',' : separatorOf(givenSeparator);
  }

  @Override
  public void check(String name) {
    if (!names.contains(name)) {
      throw new IllegalArgumentException(YamlValue.unknown("column", name, names));
    }
    if (Collections.frequency(names, name) > 1) {
      throw new IllegalArgumentException("there are two columns " + name);
    }
  }

  @Override
  public Format.Decoder decoder(MappedCalls calls, Outcomes outcomes) {
    Columns.Finder finder = (cells, times) -> new MappedColumns(cells, times, calls);
    Header header = new Header(names, separator, finder);
    return input -> new TableReader(input.text(key -> false), header, finder, outcomes).read();
  }

  private static char separatorOf(YamlValue given) {
    String typed = String.valueOf(given.typed());
    String mark = WORDS.getOrDefault(typed, typed);
    if (mark.length() != 1 || "\"\r\n".contains(mark)) {
      throw given.error("separator must be one character, tab or space");
    }
    return mark.charAt(0);
  }
}
