package io.chainstitch.wire.http;

import io.chainstitch.wire.decode.Bytes;
import io.chainstitch.wire.decode.Exchange;
import io.chainstitch.wire.decode.Protocol.Match;
import java.util.stream.IntStream;

/** The first line of a request and of a reply, and what a call takes from them. */
final class StartLines {
  /** No more of a method and its target is kept. */
  static final int MAX_KEPT_BYTES = 1_024;

  private static final String VERSION = "http/1.";
  private static final int VERSION_BYTES = " HTTP/1.1".length();
  private static final int STATUS_BYTES = "HTTP/1.1 200".length();
  private static final int MAX_METHOD_BYTES = 24;
  private static final String[] STATUSES =
      IntStream.range(0, 1_000).mapToObj(Integer::toString).toArray(String[]::new);

  private StartLines() {}

  static Match request(Bytes in) {
    int method = methodBytes(in);
    if (method == in.size()) {
      return Match.MORE;
    } else if (method == 0 || in.u8(method) != ' ') {
      return Match.NO;
    }
    int end = in.indexOf('\n', method);
    if (end >= 0) {
      Bytes line = new Bytes().wrap(in, 0, in.u8(end - 1) == '\r' ? end - 1 : end);
      return versionAt(line) > 0 ? Match.CLIENT : Match.NO;
    }
    boolean isTarget =
        in.size() < method + 12 || in.has(method, " /") || in.has(in.indexOf(':', method), "://");
    return isTarget || in.has(0, "CONNECT ") || in.has(0, "OPTIONS ") ? Match.MORE : Match.NO;
  }

  static Match status(Bytes in) {
    if (in.size() >= STATUS_BYTES) {
      return statusOf(in) > 0 ? Match.SERVER : Match.NO;
    }
    return in.hasIgnoringCase(0, VERSION.substring(0, Math.min(in.size(), VERSION.length())))
        ? Match.MORE
        : Match.NO;
  }

  /** Where the space before a request line's version is, or -1 if it is no such line. */
  static int versionAt(Bytes line) {
    int method = methodBytes(line);
    int at = line.size() - VERSION_BYTES;
    boolean isValid = method > 0 && line.u8(method) == ' ' && at > method && line.u8(at) == ' ';
    return isValid && line.hasIgnoringCase(at + 1, VERSION) ? at : -1;
  }

  /** It is -1 if this is no status line. */
  static int statusOf(Bytes line) {
    return line.hasIgnoringCase(0, VERSION) && line.u8(8) == ' ' ? statusAt(line, 9) : -1;
  }

  static int statusAt(Bytes text, int offset) {
    int status = 0;
    for (int at = offset; at < offset + 3; at++) {
      if (text.u8(at) < '0' || text.u8(at) > '9') {
        return -1;
      }
      status = 10 * status + text.u8(at) - '0';
    }
    return status;
  }

  static void setStatus(Exchange exchange, int status) {
    exchange.status(STATUSES[status], status >= 500);
  }

  /** Of a method and its target. A target that could not be made plain later is left out. */
  static String operation(String request) {
    int target = request.indexOf(' ') + 1;
    boolean isKept =
        request.startsWith("/", target)
            || request.regionMatches(true, target, "http://", 0, "http://".length())
            || request.regionMatches(true, target, "https://", 0, "https://".length())
            || request.matches("CONNECT [-\\w.:\\[\\]]+|OPTIONS \\*");
    return isKept || target == 0 ? request : request.substring(0, target - 1);
  }

  private static int methodBytes(Bytes in) {
    int at = 0;
    for (; at < MAX_METHOD_BYTES; at++) {
      int unit = in.u8(at);
      boolean isLetter = (unit | 0x20) >= 'a' && (unit | 0x20) <= 'z';
      if (!isLetter && (at == 0 || (unit != '-' && unit != '_' && (unit < '0' || unit > '9')))) {
        break;
      }
    }
    return at;
  }
}
