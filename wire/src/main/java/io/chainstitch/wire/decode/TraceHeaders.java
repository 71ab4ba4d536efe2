package io.chainstitch.wire.decode;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.base.Ascii;
import com.google.common.base.CharMatcher;
import java.util.Base64;
import org.jspecify.annotations.Nullable;

/** The headers in which tracers pass on a trace's id. */
final class TraceHeaders {
  static final int MAX_CHARS = 256;
  private static final CharMatcher HEX = CharMatcher.anyOf("0123456789abcdef").precomputed();

  private TraceHeaders() {}

  /** Null if it is no such header, and empty if it holds no valid id. */
  static @Nullable String traceId(Bytes name, Bytes value) {
    if (name.isIgnoringCase("traceparent")) {
      return hex(part(value, value.indexOf('-', 0) + 1, '-'), 32);
    } else if (name.isIgnoringCase("x-b3-traceid") || name.isIgnoringCase("b3")) {
      return hex(part(value, 0, '-'), 16);
    } else if (name.isIgnoringCase("uber-trace-id")) {
      // Some clients write the colons as %3A, and some leave out zeros at the start.
      String id = hex(part(value, 0, value.indexOf(':', 0) < 0 ? '%' : ':'), 1);
      return id.isEmpty() ? id : "0000000000000000".substring(0, -id.length() & 15) + id;
    } else if (name.isIgnoringCase("sw8")) {
      return base64(part(value, value.indexOf('-', 0) + 1, '-'));
    }
    return null;
  }

  private static String part(Bytes value, int from, char separator) {
    int end = value.indexOf(separator, from);
    return value.text(from, Math.min(MAX_CHARS, (end < 0 ? value.size() : end) - from));
  }

  private static String hex(String written, int leastDigits) {
    String id = Ascii.toLowerCase(written);
    boolean isValid = id.length() >= leastDigits && id.length() <= 32 && HEX.matchesAllOf(id);
    return isValid && !CharMatcher.is('0').matchesAllOf(id) ? id : "";
  }

  private static String base64(String written) {
    try {
      return new String(Base64.getDecoder().decode(written), UTF_8);
    } catch (IllegalArgumentException e) {
      return "";
    }
  }
}
