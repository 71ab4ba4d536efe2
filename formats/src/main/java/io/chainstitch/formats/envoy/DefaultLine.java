package io.chainstitch.formats.envoy;

import com.google.common.base.Splitter;
import com.google.common.collect.ImmutableList;
import io.chainstitch.formats.log.Entry;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * The default text line of Envoy, and the longer ones of Istio. They all have:
 *
 * <pre>
 * [start] "request" status flags ... received sent duration upstream_ms
 *     "forwarded for" "user agent" "request id" "authority" "upstream host" ...
 * </pre>
 *
 * <p>Envoy does not escape a quote in a header, so the fields behind the user agent are found from
 * the line's end.
 */
final class DefaultLine {
  private static final Pattern START =
      Pattern.compile("\\[([^\\]]{1,64}+)] \"([^ ]++) ([^ ]++) [^ ]++(?<=\") (\\d{1,3}+) ([^ ]++)");
  private static final Pattern SIZES =
      Pattern.compile(" \\d{1,19}+ \\d{1,19}+ (\\d{1,19}+) (?:\\d{1,19}+|-) \"");
  private static final String BETWEEN_QUOTED = "\" \"";
  private static final int ISTIO_WORDS = 4;
  private static final Entry.Keys KEYS =
      new Entry.Keys(
          Splitter.on(' ')
              .splitToList(
                  "line start_time method path response_code response_flags duration x_forwarded_for"
                      + " request_id authority upstream_host upstream_cluster upstream_local_address"
                      + " downstream_local_address downstream_remote_address"),
          ImmutableList.of("start_time", "authority"));

  private DefaultLine() {}

  /** Null if it is no such line. */
  static @Nullable Entry parse(String line) {
    Matcher start = START.matcher(line);
    Matcher sizes = SIZES.matcher(line);
    int lastQuote = line.lastIndexOf('"');
    if (!start.lookingAt() || !sizes.find(start.end()) || lastQuote < sizes.end()) {
      return null;
    }
    int host = line.lastIndexOf(BETWEEN_QUOTED, lastQuote - BETWEEN_QUOTED.length());
    int authority = line.lastIndexOf(BETWEEN_QUOTED, host - BETWEEN_QUOTED.length());
    int id = line.lastIndexOf(BETWEEN_QUOTED, authority - BETWEEN_QUOTED.length());
    int agent = line.indexOf(BETWEEN_QUOTED, sizes.end());
    List<String> ending =
        new ArrayList<>(Arrays.asList(line.substring(lastQuote + 1).split(" ", -1)));
    ending.removeIf(String::isEmpty);
    // Istio writes more behind the addresses, so a line that stops at one was cut short.
    if (agent < 0 || id <= agent || (!ending.isEmpty() && ending.size() <= ISTIO_WORDS)) {
      return null;
    }
    return new Entry(
        KEYS,
        line,
        start.group(1),
        start.group(2),
        start.group(3),
        start.group(4),
        start.group(5),
        sizes.group(1),
        line.substring(sizes.end(), agent),
        line.substring(id + BETWEEN_QUOTED.length(), authority),
        line.substring(authority + BETWEEN_QUOTED.length(), host),
        line.substring(host + BETWEEN_QUOTED.length(), lastQuote),
        ending.isEmpty() ? "" : ending.get(0),
        ending.isEmpty() ? "" : ending.get(1),
        ending.isEmpty() ? "" : ending.get(2),
        ending.isEmpty() ? "" : ending.get(3));
  }
}
