package io.chainstitch.formats.json;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import java.io.IOException;
import java.util.function.Predicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Where the array of records is, in an object such as {"count": 2, "data": [...]}. */
final class Batch {
  private static final Pattern KEY = Pattern.compile("\"([^\"]{1,100})\"\\s{0,20}:");

  /** The char at which the array opens. */
  final int arrayAt;

  /** How many objects are open there. */
  final int depth;

  private Batch(int arrayAt, int depth) {
    this.arrayAt = arrayAt;
    this.depth = depth;
  }

  /**
   * Finds the first array that holds a record's key, in an object that has none outside arrays. The
   * object may be broken or cut short: a bad record must not cost the others.
   *
   * @param isFirst whether it starts the input. Further down, a line that stops at a bracket is
   *     more likely a damaged record
   */
  static @Nullable Batch of(String object, Predicate<String> isOwnKey, boolean isFirst)
      throws IOException {
    Batch found = null;
    Batch open = null;
    try (JsonParser in = JsonRecord.FACTORY.createParser(object)) {
      for (JsonToken token = in.nextToken(); token != null; token = in.nextToken()) {
        int depth = in.getParsingContext().getNestingDepth();
        if (token == JsonToken.FIELD_NAME && isOwnKey.test(in.currentName())) {
          if (depth == 1) {
            return null;
          }
          found = found == null ? open : found;
        } else if (token == JsonToken.START_ARRAY && open == null) {
          open = new Batch((int) in.currentTokenLocation().getCharOffset(), depth - 1);
          found = found == null && depth == 2 && "calls".equals(in.currentName()) ? open : found;
        } else if (token == JsonToken.END_ARRAY && open != null && depth == open.depth) {
          open = null;
        }
      }
    } catch (JsonProcessingException broken) {
      if (found == null && open != null) {
        String rest = object.substring(open.arrayAt + 1);
        return (isFirst && rest.trim().isEmpty()) || holdsKey(rest, isOwnKey) ? open : null;
      }
    }
    return found;
  }

  static boolean holdsKey(String text, Predicate<String> isOwnKey) {
    for (Matcher key = KEY.matcher(text); key.find(); ) {
      if (isOwnKey.test(key.group(1))) {
        return true;
      }
    }
    return false;
  }
}
