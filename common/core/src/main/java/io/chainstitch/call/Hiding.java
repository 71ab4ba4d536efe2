package io.chainstitch.call;

import static io.chainstitch.call.Credentials.isInToken;
import static io.chainstitch.call.Credentials.startsWith;

import com.google.common.base.Ascii;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Hides the credentials inside a text, such as a URL, a command line, headers, JSON or a statement.
 * It goes through the words once, and judges each by its form and by what follows it. It is for one
 * thread.
 */
public final class Hiding extends Redactor {
  private static final int SHORTEST_KEY_AS_USER = 16;
  private static final int LONGEST_USER_INFO = 512;
  private static final String QUOTES = "\"'";
  private static final String SPACES = " \t\r\n";
  private static final String AFTER_VALUE = SPACES + QUOTES + "&;";

  /** What stands for a value in a statement, or says that there is none. */
  private static final Pattern NO_VALUE =
      Pattern.compile("\\?|\\$\\d+|[:@][a-z]\\w*|%s|true|false|null");

  /** A scheme's word is followed by a credential, but in "Basic plan" by a word. */
  private static final Pattern AFTER_SCHEME = Pattern.compile("(?![A-Z]?[a-z]+$)[\\w.~+/=-]{4,}");

  /** Logins with no name before the password: a URL's with no scheme, Oracle's, and curl's. */
  private static final Pattern LOGIN = Pattern.compile(":(\\S+)@(?!sha\\d)[\\w.-]+[(:/]");

  private static final Pattern ORACLE_LOGIN = Pattern.compile(":[\\w$#]+/([^\\s@]+)@");
  private static final Pattern ESCAPED_LOGIN =
      Pattern.compile("(?i)%3A%2F%2F(?:(?!%2F)[^\\s&/])*?%3A((?:(?!%2F)[^\\s&/])+)%40");
  private static final Pattern CURL_LOGIN = Pattern.compile(" [^\\s:]+:(\\S+)");

  /** These are also plain words, so they count only at the start, and before a long credential. */
  private static final Pattern OTHER_SCHEME =
      Pattern.compile(
          "(?i:token|apikey|negotiate|ntlm) (?=.*[\\d=])[\\w.~+/=-]{16,}+|Digest \\w+=.*");

  /** With nothing around its colon, most names are a host before a port, or a key in a cache. */
  private static final Pattern TIGHT_NAME =
      Pattern.compile("(?i).*(password|authorization|cookie|-key|-token|apikey)");

  /** What stands between a name and its value in SQL, XML, or a list of names and values. */
  private static final Pattern BEFORE_VALUE =
      Pattern.compile(
          "(?i)`? (?:like |in ?\\(|for \\S+ ?= ?)(?=(\\w+\\()?')|\\\\?\", ?\\\\?\"value\\\\?\": ?");

  /** What SQL may put before a literal: E'a', MD5('a'). */
  private static final Pattern BEFORE_LITERAL =
      Pattern.compile("(?:\\w++\\()*+(?:[EeNn]|_\\w++)?(?=')");

  private static final Pattern IDENTIFIED =
      Pattern.compile("(?i) (?:with \\S+ )?(?:by|as) (?:password |values )?");
  private static final Pattern TAKES_P = Pattern.compile("\\b(mysql|mariadb)[a-z-]*[ \"]");
  private static final Pattern TAKES_NEXT = Pattern.compile("(-cli\\b.*-a|sshpass[\", ]+-p)$");

  private int depth;
  private boolean inUrl;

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
    begin(text, first, last);
    inUrl = first < last && text[first] == '/';
    hideBetween(first, last);
    return redacted();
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
    } else if (word > from && opensElement(word) && Credentials.isName(bytes, word, end)) {
      int content = until(end, ">") + 1;
      return content < to && bytes[content - 2] != '/'
          ? replace(content, until(content, "<"))
          : end;
    }
    int next = afterShortFlag(word, end);
    if (next > end || end == to) {
      return next;
    }
    switch (bytes[end]) {
      case ':':
        return startsWith(bytes, end, to, "://") ? afterAuthority(end + 3) : afterColon(word, end);
      case ' ':
        return afterSpace(word, end);
      case '%':
        next = end + 3 < to && bytes[end + 3] == '%' ? afterLogin(end, ESCAPED_LOGIN) : end;
        return next > end ? next : afterName(word, end);
      case '=':
      case ']':
      case '`':
      case '"':
      case '\'':
      case '\\':
        return afterName(word, end);
      default:
        return end;
    }
  }

  private boolean opensElement(int word) {
    int at = word - 1;
    if (bytes[at] == ':') {
      do {
        at--;
      } while (at > from && isInToken(bytes[at]));
    }
    return at >= from && bytes[at] == '<';
  }

  /** One letter means a password only to the programs that take it so. */
  private int afterShortFlag(int word, int end) {
    if (bytes[word] != '-'
        || end - word < 2
        || (bytes[word + 1] != 'p' && bytes[word + 1] != 'a')) {
      return end;
    }
    String command = text(Math.max(from, end - LONGEST_USER_INFO), end);
    if (end - word > 2) {
      boolean isPassword = bytes[word + 1] == 'p' && TAKES_P.matcher(command).find();
      return isPassword ? replace(word + 2, until(end, SPACES + QUOTES)) : end;
    }
    boolean takesIt = TAKES_NEXT.matcher(command).find() && end < to;
    return takesIt ? afterValue(word, end, past(bytes[end] == '"' ? end + 1 : end, ", ")) : end;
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
      return afterLogin(end, ORACLE_LOGIN);
    }
    boolean mayLogIn = word == from && !is(word, end, "jdbc") && until(end, "@") < to;
    int next = mayLogIn ? afterLogin(end, LOGIN) : end;
    return next > end ? next : afterName(word, end);
  }

  private int afterLogin(int at, Pattern form) {
    Matcher login = form.matcher(text(at, Math.min(to, at + LONGEST_USER_INFO)));
    return login.lookingAt() ? replace(at + login.start(1), at + login.end(1)) : at;
  }

  private int afterSpace(int word, int end) {
    if (is(word, end, "bearer") || is(word, end, "basic")) {
      int last = until(end + 1, AFTER_VALUE + ",]");
      boolean isWhole = word == from && last == to && is(word, end, "bearer");
      boolean isLong = is(word, end, "bearer") || (last - end - 1) % 4 == 0;
      return isWhole || (isLong && AFTER_SCHEME.matcher(text(end + 1, last)).matches())
          ? replace(end + 1, last)
          : end;
    } else if (word == from ? startsWithLogin(end) : startsHello(word)) {
      return replace(end + 1, to);
    } else if (depth == 1 && (is(word, end, "insert") || is(word, end, "replace"))) {
      return afterInsert(end);
    } else if (is(word, end, "requirepass") || is(word, end, "masterauth")) {
      return afterValue(word, end, end + 1);
    } else if (is(word, end, "private") && startsWith(bytes, end, to, " KEY-----")) {
      return replace(end + " KEY-----".length(), to);
    } else if (is(word, end, "-u") || is(word, end, "--user")) {
      return afterLogin(end, CURL_LOGIN);
    } else if (is(word, end, "identified")) {
      int value = after(IDENTIFIED, end);
      return value > end ? afterValue(word, end, value) : end;
    }
    return afterName(word, end);
  }

  private boolean startsWithLogin(int firstSpace) {
    return startsWith(bytes, from, to, "AUTH ")
        || (firstSpace - from <= "negotiate".length()
            && "tandTAND".indexOf(bytes[from]) >= 0
            && OTHER_SCHEME.matcher(text(from, to)).matches());
  }

  private boolean startsHello(int word) {
    return startsWith(bytes, word, to, "AUTH ") && startsWith(bytes, from, to, "HELLO ");
  }

  /** The rows of an INSERT stand far from the names of their columns. */
  private int afterInsert(int end) {
    int last = end;
    for (int[] cell : InsertedCells.ofCredentials(bytes, end, to)) {
      hideBetween(last, cell[0]);
      last = replace(cell[0], cell[1]);
    }
    return last > end ? Math.min(to, last + 1) : end;
  }

  /** Goes through a part of the text as if it ended there. */
  private void hideBetween(int first, int last) {
    int whole = to;
    to = last;
    depth++;
    for (int at = first; at < last; ) {
      int word = at;
      while (at < last && isInToken(bytes[at])) {
        at++;
      }
      at = at > word ? afterWord(word, at) : afterMark(at);
    }
    depth--;
    to = whole;
  }

  /** The forms name=value, name: value, "name":"value", --name value and NAME 'value'. */
  private int afterName(int word, int end) {
    int mark = past(startsWith(bytes, end, to, "%5D") ? end + 3 : end, "]\\\"'` ");
    boolean isEscaped = startsWith(bytes, mark, to, "%3D") || startsWith(bytes, mark, to, "%3d");
    boolean isFlag = bytes[word] == '-';
    int value;
    if (isEscaped || (mark < to && bytes[mark] == '=')) {
      value = isEscaped ? mark + 3 : mark > end ? past(mark + 1, "> ") : afterEquals(mark);
    } else if (mark + 1 < to && bytes[mark] == ':') {
      boolean isLoose = mark > end || bytes[mark + 1] == ' ' || bytes[mark + 1] == '[';
      value = isLoose || isTightName(word, end) ? past(mark + 1, " ") : to;
    } else if (isFlag && mark < to) {
      value = past(bytes[mark] == ',' ? mark + 1 : end, " ");
    } else {
      boolean isLiteral = bytes[end] == ' ' && end + 1 < to && bytes[end + 1] == '\'';
      boolean mayFollow = mark < to && "lLiIfF,".indexOf(bytes[mark]) >= 0;
      int later =
          mayFollow && Credentials.isName(bytes, word, end) ? after(BEFORE_VALUE, end) : end;
      value = isLiteral ? end + 1 : later > end ? later : to;
    }
    if (value >= to || (isFlag && bytes[value] == '-' && bytes[value - 1] == ' ')) {
      return end;
    }
    if (bytes[end] == '=' && (inUrl || word == from || bytes[word - 1] == '&')) {
      int last = until(value, AFTER_VALUE);
      boolean isPersonal =
          inUrl && until(value, last, "@%") < last && Credentials.isPersonal(bytes, value, last);
      return isPersonal || Credentials.mayBeParameter(bytes, word, end, last)
          ? afterValue(word, end, value)
          : end;
    }
    return Credentials.isName(bytes, word, end) ? afterValue(word, end, value) : end;
  }

  /** After {@code name=} and a space comes its value, unless that is the next name. */
  private int afterEquals(int mark) {
    int next = inUrl ? mark + 1 : past(mark + 1, " ");
    boolean isName = next > mark + 1 && until(next, "=") < until(next, AFTER_VALUE);
    return isName ? mark + 1 : next;
  }

  private boolean isTightName(int word, int colon) {
    return colon - word >= "cookie".length()
        && past(colon + 1, "0123456789") < until(colon + 1, "/" + AFTER_VALUE)
        && Credentials.isName(bytes, word, colon)
        && TIGHT_NAME.matcher(text(word, colon)).matches();
  }

  private int afterValue(int word, int end, int value) {
    int quote = past(after(BEFORE_LITERAL, value), "\\[");
    if (quote < to && QUOTES.indexOf(bytes[quote]) >= 0) {
      boolean isEscaped = bytes[quote - 1] == '\\';
      int last = quote + 1;
      while (last < to && (bytes[last] != bytes[quote] || startsWith(bytes, last, to, "''"))) {
        last += (bytes[last] == '\\' && !isEscaped) || bytes[last] == bytes[quote] ? 2 : 1;
      }
      boolean endsEscaped = isEscaped && last < to && bytes[last - 1] == '\\';
      return replace(quote + 1, Math.min(to, endsEscaped ? last - 1 : last));
    }
    // These headers have spaces and semicolons in their values.
    String name = Ascii.toLowerCase(text(word, end));
    boolean takesLine = !inUrl && (name.endsWith("cookie") || name.endsWith("authorization"));
    // In a connection string, only a semicolon ends a value, and braces may hold even that.
    boolean isSetting = !inUrl && word > from && bytes[word - 1] == ';';
    String marks = takesLine ? "\r\n'" : isSetting ? ";\r\n" + QUOTES : AFTER_VALUE;
    int last = until(startsWith(bytes, value, to, "{") ? until(value, "}") : value, marks);
    if (startsWith(bytes, value, to, "[hidden]")) {
      return value + HIDDEN.length;
    }
    while (last > value && ",)}".indexOf(bytes[last - 1]) >= 0) {
      last--;
    }
    return NO_VALUE.matcher(text(value, last)).matches() ? last : replace(value, last);
  }
}
