package io.chainstitch.oracle;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The queries of docs/clickhouse.md, so that what is tested and timed is what users read. */
public final class Questions {
  private static final Pattern QUERY = Pattern.compile("(?s)```sql\n-- ([^\n]+)\n(.*?)```");

  private Questions() {}

  /** Each by its title. */
  public static Map<String, String> in(Path checkout) throws IOException {
    Map<String, String> queries = new LinkedHashMap<>();
    Matcher query = QUERY.matcher(Files.readString(checkout.resolve("docs/clickhouse.md")));
    while (query.find()) {
      queries.put(query.group(1), query.group(2));
    }
    return queries;
  }
}
