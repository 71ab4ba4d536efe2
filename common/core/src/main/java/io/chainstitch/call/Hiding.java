package io.chainstitch.call;

import static io.chainstitch.call.Credentials.isInToken;
import static io.chainstitch.call.Credentials.startsWith;
import static java.nio.charset.StandardCharsets.ISO_8859_1;

import com.google.common.base.Ascii;
import io.chainstitch.bytes.ByteWriter;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Hides the credentials inside a text, such as a URL, a command line, headers, JSON or a statement.
 * It goes through the words once, and judges each by its form and by what follows it. It is for one
 * thread.
 */
public final class Hiding {
  static final byte[] HIDDEN = "[hidden]".getBytes(ISO_8859_1);

  private static final int SHORTEST_KEY_AS_USER = 16;
  private static final int LONGEST_USER_INFO = 512;
  private static final String QUOTES = "\"'";
  private static final String SPACES = " \t\r\n";
  private static final String AFTER_VALUE = SPACES + QUOTES + "&;";

  /** What stands for a value in a statement, or says that there is none. */
  private static final Pattern NO_VALUE = Pattern.compile("\\?|\\$\\d+|%s|true|false|null");

  /** A scheme's word is followed by a credential, but in "Basic plan" by a word. */
  private static final Pattern AFTER_SCHEME = Pattern.compile("(?![A-Z]?[a-z]+$)[\\w.~+/=-]{4,}");

  /** Logins with no name before the password: Go's for MySQL, Oracle's, and curl's. */
  private static final Pattern LOGIN =
      Pattern.compile(":(\\S+)@(?:tcp|unix)\\(|:[\\w$#]+/([^\\s@]+)@| [^\\s:]+:(\\S+)");

  private byte[] bytes = HIDDEN;
  private int from;
  private int to;
  private int copiedTo;
  private boolean inUrl;
  private @Nullable ByteWriter out;

  /** The text with its credentials hidden, or null if it has none. */
  public byte @Nullable [] hide(byte[] text, int first, int last) {
    int end = first;
    while (end < last && isInToken(text[end])) {
      end++;
    }
    // Most values are one word, which only its form can give away.
    return end == last && Credentials.endOfToken(text, first, last) < 0
        ? null
        : hideInWords(text, first, last);
  }

  private byte @Nullable [] hideInWords(byte[] text, int first, int last) {
    bytes = text;
    from = first;
    to = last;
    copiedTo = first;
    inUrl = first < last && text[first] == '/';
    out = null;
    int at = first;
    while (at < last) {
      int word = at;
      while (at < last && isInToken(text[at])) {
        at++;
      }
      at = at > word ? afterWord(word, at) : afterMark(at);
    }
    return out == null ? null : out.writeRaw(text, copiedTo, last - copiedTo).toByteArray();
  }

  /** Each of these methods returns where to go on. */
  private int afterMark(int at) {
    if (bytes[at] == ' ') {
      inUrl = at + 1 < to && bytes[at + 1] == '/';
    } else if (inUrl && bytes[at] == '/') {
      return afterPath(at);
    }
    return at + 1;
  }

  private int afterPath(int slash) {
    int at = slash;
    boolean isAnnounced = false;
    while (at < to && bytes[at] == '/') {
      int first = at + 1;
      at = until(first, "/?#;" + AFTER_VALUE);
      if (Credentials.isPrivateSegment(bytes, first, at, isAnnounced)) {
        replace(first, at);
      } else if (until(first, at, "=") < at) {
        return first;
      }
      isAnnounced = Credentials.precedesOneInPath(bytes, first, at);
    }
    return at;
  }

  private int afterWord(int word, int end) {
    if (Credentials.endOfToken(bytes, word, end) >= 0) {
      return replace(word, end);
    } else if (end == to) {
      return end;
    }
    switch (bytes[end]) {
      case ':':
        return startsWith(bytes, end, to, "://") ? afterAuthority(end + 3) : afterColon(word, end);
      case ' ':
        return afterSpace(word, end);
      case '=':
      case '%':
      case ']':
      case '"':
      case '\'':
      case '\\':
        return afterName(word, end);
      default:
        return end;
    }
  }

  /** A password may hold a slash, so only a port shows that no user follows. */
  private int afterAuthority(int first) {
    inUrl = true;
    int end = until(first, "/?#" + AFTER_VALUE);
    int colon = until(first, end, ":");
    boolean hasUser = until(first, end, "@") < end;
    boolean mayGoOn = colon + 1 < end && bytes[first] != '[' && past(colon + 1, "0123456789") < end;
    if (!hasUser && !mayGoOn) {
      return end;
    }
    int limit = Math.min(to, first + LONGEST_USER_INFO);
    int sign = hasUser ? end : until(until(end, limit, "@" + SPACES), limit, "/?" + SPACES);
    do {
      sign--;
    } while (sign > first && bytes[sign] != '@');
    if (colon < sign) {
      replace(colon + 1, sign);
    } else if (sign - first >= SHORTEST_KEY_AS_USER) {
      replace(first, sign);
    }
    return sign > first ? until(sign, "/?#" + AFTER_VALUE) : end;
  }

  private int afterColon(int word, int end) {
    if (is(word, end, "thin") || is(word, end, "oci")) {
      return afterLogin(end, 2);
    }
    int next = word == from && until(end, "(") < to ? afterLogin(end, 1) : end;
    return next > end ? next : afterName(word, end);
  }

  private int afterLogin(int at, int group) {
    Matcher login = LOGIN.matcher(text(at, Math.min(to, at + LONGEST_USER_INFO)));
    return login.lookingAt() && login.group(group) != null
        ? replace(at + login.start(group), at + login.end(group))
        : at;
  }

  private int afterSpace(int word, int end) {
    if (is(word, end, "bearer") || is(word, end, "basic")) {
      int last = until(end + 1, AFTER_VALUE + ",]");
      boolean isWhole = word == from && last == to && is(word, end, "bearer");
      boolean isLong = is(word, end, "bearer") || (last - end - 1) % 4 == 0;
      return isWhole || (isLong && AFTER_SCHEME.matcher(text(end + 1, last)).matches())
          ? replace(end + 1, last)
          : end;
    } else if (word == from && startsWith(bytes, word, to, "AUTH ")) {
      return replace(end + 1, to);
    } else if (is(word, end, "private") && startsWith(bytes, end, to, " KEY-----")) {
      return replace(end + " KEY-----".length(), to);
    } else if (is(word, end, "-u") || is(word, end, "--user")) {
      return afterLogin(end, 3);
    } else if (is(word, end, "identified")) {
      int quote = until(end, QUOTES);
      return quote < to ? afterValue(word, end, quote) : end;
    }
    return afterName(word, end);
  }

  /** The forms name=value, name: value, "name":"value", --name value and NAME 'value'. */
  private int afterName(int word, int end) {
    int mark = past(startsWith(bytes, end, to, "%5D") ? end + 3 : end, "]\\\"' ");
    boolean isEscaped = startsWith(bytes, mark, to, "%3D") || startsWith(bytes, mark, to, "%3d");
    boolean isFlag = bytes[word] == '-';
    int value;
    if (isEscaped || (mark < to && bytes[mark] == '=')) {
      value = isEscaped ? mark + 3 : mark > end ? past(mark + 1, "> ") : mark + 1;
    } else if (mark + 1 < to && bytes[mark] == ':') {
      // With nothing around the colon, it is a host and its port, or a key in a cache.
      value = mark > end || bytes[mark + 1] == ' ' ? past(mark + 1, " ") : to;
    } else if (isFlag && mark < to) {
      value = past(bytes[mark] == ',' ? mark + 1 : end, " ");
    } else {
      boolean isLiteral = bytes[end] == ' ' && end + 1 < to && bytes[end + 1] == '\'';
      value = isLiteral ? end + 1 : to;
    }
    if (value >= to || (isFlag && bytes[value] == '-' && bytes[value - 1] == ' ')) {
      return end;
    }
    if (bytes[end] == '=' && (inUrl || word == from || bytes[word - 1] == '&')) {
      int last = until(value, AFTER_VALUE);
      boolean isPersonal =
          inUrl && until(value, last, "@%") < last && Credentials.isPersonal(bytes, value, last);
      return isPersonal || Credentials.isParameter(bytes, word, end, last)
          ? afterValue(word, end, value)
          : end;
    }
    return Credentials.isName(bytes, word, end) ? afterValue(word, end, value) : end;
  }

  private int afterValue(int word, int end, int value) {
    int quote = past(value, "\\[");
    if (quote < to && QUOTES.indexOf(bytes[quote]) >= 0) {
      boolean isEscaped = bytes[quote - 1] == '\\';
      int last = quote + 1;
      while (last < to && bytes[last] != bytes[quote]) {
        last += bytes[last] == '\\' && !isEscaped ? 2 : 1;
      }
      return replace(quote + 1, Math.min(to, isEscaped && last < to ? last - 1 : last));
    }
    // These headers have spaces and semicolons in their values.
    String name = Ascii.toLowerCase(text(word, end));
    boolean takesLine = !inUrl && (name.endsWith("cookie") || name.endsWith("authorization"));
    int last = until(value, takesLine ? "\r\n'" : AFTER_VALUE);
    if (startsWith(bytes, value, to, "[hidden]")) {
      return value + HIDDEN.length;
    }
    while (last > value && ",)}".indexOf(bytes[last - 1]) >= 0) {
      last--;
    }
    return NO_VALUE.matcher(text(value, last)).matches() ? last : replace(value, last);
  }

  private int replace(int first, int last) {
    if (first < last && first >= copiedTo) {
      out = out == null ? new ByteWriter(to - from + HIDDEN.length) : out;
      out.writeRaw(bytes, copiedTo, first - copiedTo).writeRaw(HIDDEN);
      copiedTo = last;
    }
    return Math.max(first, last);
  }

  /** Whether the word is this one, in any case. */
  private boolean is(int word, int end, String lower) {
    if (end - word != lower.length()) {
      return false;
    }
    int at = 0;
    while (at < lower.length() && (bytes[word + at] | 0x20) == lower.charAt(at)) {
      at++;
    }
    return at == lower.length();
  }

  private int until(int first, String marks) {
    return until(first, to, marks);
  }

  /** No mark is a character of a token. */
  private int until(int first, int last, String marks) {
    int at = first;
    while (at < last && (isInToken(bytes[at]) || marks.indexOf(bytes[at]) < 0)) {
      at++;
    }
    return at;
  }

  private int past(int first, String marks) {
    int at = first;
    while (at < to && marks.indexOf(bytes[at]) >= 0) {
      at++;
    }
    return at;
  }

  private String text(int first, int last) {
    return new String(bytes, first, last - first, ISO_8859_1);
  }
}
