package io.chainstitch.formats.mapping;

import com.google.common.base.CharMatcher;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.regex.PatternSyntaxException;
import org.jspecify.annotations.Nullable;

/**
 * A short cut past RE2, which is several times slower than Java's own matcher on ordinary lines. It
 * takes only patterns and lines on which the two agree, and gives up on a line that makes Java go
 * back and forth.
 */
final class QuickPattern {
  /** Letters, plain escapes, classes and groups. No group repeats, and no flag is set. */
  private static final Pattern COMMON_SYNTAX =
      Pattern.compile(
          "(?:\\\\[dDsSwWt\\p{Punct}]|\\[\\^?+(?:\\\\[dDsSwWt\\p{Punct}]|[ -~&&[^\\[\\]\\\\&]])++]"
              + "|\\(\\?(?::|P?<\\w++>)|\\((?!\\?)|\\)(?![*+{])|[ -~&&[^\\[()\\\\]])*+");

  private static final CharMatcher PLAIN_TEXT =
      CharMatcher.inRange(' ', '~').or(CharMatcher.is('\t'));

  /** Choices multiply the ways to fail at a line's end, where no read is counted. */
  private static final int MOST_CHOICES = 12;

  private static final int READS_PER_CHAR = 20;

  private final Matcher matcher;

  private QuickPattern(Pattern pattern) {
    matcher = pattern.matcher("");
  }

  /** Null if the pattern is RE2's alone. Its groups keep their numbers. */
  static @Nullable QuickPattern of(String re2) {
    // Escapes and classes stay as they are, and groups lose their names.
    String java = re2.replaceAll("(\\\\.|\\[(?:\\\\.|[^\\]])++])|(\\()\\?P?<\\w+>", "$1$2");
    int choices = java.split("\\||\\)\\?", -1).length - 1;
    try {
      boolean suits = choices <= MOST_CHOICES && COMMON_SYNTAX.matcher(re2).matches();
      return suits ? new QuickPattern(Pattern.compile(java)) : null;
    } catch (PatternSyntaxException onlyRe2) {
      return null;
    }
  }

  /** The groups, until the next line. Null says nothing about the line. */
  @Nullable MatchResult match(String line) {
    try {
      return PLAIN_TEXT.matchesAllOf(line) && matcher.reset(new Rationed(line)).matches()
          ? matcher
          : null;
    } catch (IllegalStateException tooManyReads) {
      return null;
    }
  }

  private static final class Rationed implements CharSequence {
    private final String line;
    private int readsLeft;

    Rationed(String line) {
      this.line = line;
      readsLeft = READS_PER_CHAR * line.length();
    }

    @Override
    public char charAt(int at) {
      if (--readsLeft < 0) {
        throw new IllegalStateException();
      }
      return line.charAt(at);
    }

    @Override
    public int length() {
      return line.length();
    }

    @Override
    public CharSequence subSequence(int from, int to) {
      return line.substring(from, to);
    }

    @Override
    public String toString() {
      return line;
    }
  }
}
