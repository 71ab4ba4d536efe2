package io.chainstitch.wire.sql;

import static io.chainstitch.wire.support.Text.isDigit;
import static io.chainstitch.wire.support.Text.isLetter;

import io.chainstitch.wire.decode.Bytes;

/** Cuts a statement, or the start of one, into tokens. */
final class Tokens {
  enum Kind {
    WORD,
    QUOTED_NAME,
    LITERAL,
    PARAMETER,
    COMMENT,
    MARK,
    END
  }

  private static final int UUID_CHARS = 36;
  private static final int MAX_TAG_BYTES = 64;
  private static final boolean[] IN_WORD = new boolean[256];

  static {
    for (int unit = 0; unit < IN_WORD.length; unit++) {
      IN_WORD[unit] = isLetter(unit) || isDigit(unit) || unit == '_' || unit == '$' || unit > 0x7F;
    }
  }

  /** The latest token, without its quotes. It is empty for a literal that the text ends in. */
  final Bytes token = new Bytes();

  private final Bytes text;
  private final Dialect dialect;
  private int at;

  Tokens(Bytes text, Dialect dialect) {
    this.text = text;
    this.dialect = dialect;
  }

  Kind next() {
    while (at < text.size() && text.u8(at) <= ' ') {
      at++;
    }
    int unit = text.u8(at);
    int second = text.u8(at + 1);
    boolean isMysql = dialect == Dialect.MYSQL;
    if (unit == 0) {
      return Kind.END;
    } else if (dialect == Dialect.CQL && isUuid()) {
      return take(Kind.LITERAL, at, at + UUID_CHARS, 0);
    } else if (isDigit(unit) || (unit == '-' && isDigit(second) && !followsOperand())) {
      return number();
    } else if (unit == '$' && !isMysql) {
      return dollar();
    } else if (IN_WORD[unit]) {
      return word(unit, second);
    } else if (unit == '\'' || (unit == '"' && isMysql)) {
      return quoted(Kind.LITERAL, isMysql);
    } else if (unit == '"' || unit == '`') {
      return quoted(Kind.QUOTED_NAME, false);
    } else if (unit == '/' && second == '*') {
      return blockComment();
    } else if (startsLineComment(unit, second)) {
      int end = text.indexOf('\n', at);
      return take(Kind.COMMENT, at, end < 0 ? text.size() : end, 0);
    }
    boolean isParameter =
        (unit == '?' && dialect != Dialect.POSTGRESQL)
            || (unit == ':' && dialect == Dialect.CQL && isLetter(second));
    return take(isParameter ? Kind.PARAMETER : Kind.MARK, at, at + 1, 0);
  }

  /** Whether a dot comes next, so that the latest name only qualifies another. */
  boolean isBeforeDot() {
    return text.u8(at) == '.';
  }

  boolean wasInDoubleQuotes() {
    return !token.isEmpty() && text.u8(at - 1) == '"';
  }

  private Kind word(int unit, int second) {
    if (second == '\'' && (unit | 0x20) == 'e' && dialect == Dialect.POSTGRESQL) {
      at++;
      return quoted(Kind.LITERAL, true);
    }
    return take(Kind.WORD, at, afterWord(at), 0);
  }

  private Kind number() {
    int end = afterWord(at + 1);
    return take(Kind.LITERAL, at, text.u8(end) == '.' ? afterWord(end + 1) : end, 0);
  }

  /** A numbered parameter, or a literal between two equal tags such as {@code $body$}. */
  private Kind dollar() {
    int end = at + 1;
    if (isDigit(text.u8(end))) {
      return take(Kind.PARAMETER, end, afterWord(end), 0);
    }
    while (IN_WORD[text.u8(end)] && text.u8(end) != '$' && end - at < MAX_TAG_BYTES) {
      end++;
    }
    if (text.u8(end) != '$') {
      return take(Kind.MARK, at, end, 0);
    }
    int tagBytes = end + 1 - at;
    for (int close = text.indexOf('$', end + 1); close >= 0; close = text.indexOf('$', close + 1)) {
      int same = 0;
      while (same < tagBytes && text.u8(close + same) == text.u8(at + same)) {
        same++;
      }
      if (same == tagBytes) {
        return take(Kind.LITERAL, end + 1, close, tagBytes);
      }
    }
    return unfinished();
  }

  private Kind quoted(Kind kind, boolean hasEscapes) {
    int quote = text.u8(at);
    for (int end = at + 1; end < text.size(); end++) {
      int unit = text.u8(end);
      if (unit == quote && text.u8(end + 1) != quote) {
        return take(kind, at + 1, end, 1);
      }
      end += unit == quote || (unit == '\\' && hasEscapes) ? 1 : 0;
    }
    return unfinished();
  }

  private Kind blockComment() {
    // MySQL runs what stands in /*!40101 ... */, and only PostgreSQL's comments nest.
    if (dialect == Dialect.MYSQL && text.u8(at + 2) == '!') {
      int end = at + 3;
      while (isDigit(text.u8(end))) {
        end++;
      }
      return take(Kind.COMMENT, at, end, 0);
    }
    int depth = 1;
    int end = at + 2;
    while (end < text.size() && depth > 0) {
      int pair = text.u16(end);
      int change = pair == ('*' << 8 | '/') ? -1 : 0;
      change += pair == ('/' << 8 | '*') && dialect == Dialect.POSTGRESQL ? 1 : 0;
      depth += change;
      end += change == 0 ? 1 : 2;
    }
    return take(Kind.COMMENT, at, end, 0);
  }

  private boolean startsLineComment(int unit, int second) {
    if (dialect == Dialect.MYSQL) {
      return unit == '#' || (unit == '-' && second == '-' && text.u8(at + 2) <= ' ');
    }
    return unit == second && (unit == '-' || (unit == '/' && dialect == Dialect.CQL));
  }

  private boolean isUuid() {
    return text.u8(at + 8) == '-'
        && text.u8(at + 13) == '-'
        && text.u8(at + 18) == '-'
        && afterWord(at) == at + 8
        && afterWord(at + 24) == at + UUID_CHARS;
  }

  private boolean followsOperand() {
    return IN_WORD[text.u8(at - 1)] || text.u8(at - 1) == ')';
  }

  private int afterWord(int from) {
    int end = from;
    while (IN_WORD[text.u8(end)]) {
      end++;
    }
    return end;
  }

  private Kind unfinished() {
    return take(Kind.LITERAL, text.size(), text.size(), 0);
  }

  private Kind take(Kind kind, int from, int to, int closingBytes) {
    token.wrap(text, from, to - from);
    at = to + closingBytes;
    return kind;
  }
}
