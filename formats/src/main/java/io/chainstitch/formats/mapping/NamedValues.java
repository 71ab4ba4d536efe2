package io.chainstitch.formats.mapping;

import io.chainstitch.formats.Format;
import io.chainstitch.formats.Outcomes;
import io.chainstitch.formats.json.JsonRecords;
import io.chainstitch.formats.text.TableOrJson;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Input that names its own values: a table with a header, or JSON. */
final class NamedValues implements RecordLayout {
  private static final long serialVersionUID = 1L;

  private final @Nullable String listPath;

  NamedValues(@Nullable String listPath) {
    this.listPath = listPath;
  }

  @Override
  public void check(String name) {
    // Only the input can tell.
  }

  @Override
  public Format.Decoder decoder(MappedCalls calls, Outcomes outcomes) {
    List<String> own =
        listPath != null ? Collections.singletonList(listPath) : marks(calls.mapping);
    JsonRecords json =
        new JsonRecords(
            key -> startsAny(key, own), outcomes, record -> calls.readTree(record, listPath));
    if (listPath != null) {
      return json;
    }
    List<String> header = new ArrayList<>();
    calls.mapping.essential().forEach(origin -> header.addAll(origin.names));
    return new TableOrJson(
        (names, times) -> new MappedColumns(names, times, calls),
        String.join(",", header),
        json,
        outcomes);
  }

  /** What tells a record from its envelope, which may have a time but seldom an address. */
  private static List<String> marks(Mapping mapping) {
    List<String> paths = new ArrayList<>(mapping.src.names);
    paths.addAll(mapping.dst.names);
    return paths.isEmpty() ? mapping.instant().names : paths;
  }

  private static boolean startsAny(String key, List<String> paths) {
    for (String path : paths) {
      if (path.startsWith(key) && (path.equals(key) || path.charAt(key.length()) == '.')) {
        return true;
      }
    }
    return false;
  }
}
