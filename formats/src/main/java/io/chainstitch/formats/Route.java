package io.chainstitch.formats;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.base.Splitter;
import io.chainstitch.bytes.ByteReader;
import io.chainstitch.options.UsageException;
import io.chainstitch.text.SafeText;
import java.io.Serializable;
import java.util.List;

/** A user's own operation, such as {@code /orders/{user}}. A last {@code *} is all the rest. */
final class Route implements Serializable {
  static final long NO_MATCH = -1;

  private static final long serialVersionUID = 1L;
  private static final int MOST_SEGMENTS = 32;

  final byte[] path;

  /** With the space after it. Empty for any method. */
  private final byte[] method;

  private final byte[][] segments;
  private final boolean takesRest;

  Route(String text) {
    if (!text.matches("([A-Z]+ )?(/(\\{[^{}/\\s]+}|[^{}/\\s?#*]*))*+(/?\\*)?")
        || !text.contains("/")) {
      throw new UsageException(
          "--route "
              + SafeText.quote(text)
              + " is not a path like /orders/{user}, GET /orders/{user} or /files/*");
    }
    int slash = text.indexOf('/');
    method = text.substring(0, slash).getBytes(UTF_8);
    path = text.substring(slash).getBytes(UTF_8);
    takesRest = text.endsWith("/*");
    List<String> parts = Splitter.on('/').splitToList(text.substring(slash + 1));
    if (parts.size() > MOST_SEGMENTS || (text.endsWith("*") && !takesRest)) {
      throw new UsageException(
          "--route "
              + SafeText.quote(text)
              + " may have 32 segments, and * only as the whole last");
    }
    segments = parts.stream().map(part -> part.getBytes(UTF_8)).toArray(byte[][]::new);
  }

  /** A bit for each segment that it names and does not spell, or else {@link #NO_MATCH}. */
  long match(byte[] operation, int methodBytes, int from, int to) {
    if (method.length > 0
        && ByteReader.compare(method, 0, method.length, operation, 0, methodBytes) != 0) {
      return NO_MATCH;
    }
    long named = 0;
    int at = from;
    for (int place = 0; place < segments.length; place++) {
      if (at >= to) {
        return NO_MATCH;
      } else if (takesRest && place == segments.length - 1) {
        return named | (Long.MAX_VALUE >>> place << place);
      }
      byte[] segment = segments[place];
      int end = Operations.firstOf('/', operation, at + 1, to);
      if (segment.length > 0 && segment[0] == '{' && end > at + 1) {
        named |= 1L << place;
      } else if (ByteReader.compare(segment, 0, segment.length, operation, at + 1, end) != 0) {
        return NO_MATCH;
      }
      at = end;
    }
    // A slash at the end makes no other operation.
    return at >= to - 1 ? named : NO_MATCH;
  }
}
