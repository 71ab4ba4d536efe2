package io.chainstitch.formats.mapping;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.TextNode;
import com.google.common.base.Strings;
import com.google.common.collect.ImmutableSortedSet;
import com.google.common.math.LongMath;
import com.google.re2j.Matcher;
import com.google.re2j.Pattern;
import com.google.re2j.PatternSyntaxException;
import io.chainstitch.call.InvalidCallException;
import io.chainstitch.formats.CallBuilder;
import io.chainstitch.formats.Format;
import io.chainstitch.formats.Outcomes;
import io.chainstitch.formats.Times;
import io.chainstitch.formats.text.Layers;
import io.chainstitch.formats.text.Line;
import io.chainstitch.formats.text.Text;
import io.chainstitch.options.YamlValue;
import io.chainstitch.text.SafeText;
import java.util.function.IntFunction;
import java.util.regex.MatchResult;
import org.jspecify.annotations.Nullable;

/**
 * Lines of text, whose values are the named groups of a pattern. RE2 takes time in proportion to
 * the line's length times the pattern's size, and both are limited.
 */
final class LinePattern implements RecordLayout {
  static final int MAX_LINE_CHARS = 16_384;

  private static final long serialVersionUID = 1L;
  private static final int MAX_STEPS = 2_000;
  private static final long MAX_UNROLLED_CHARS = 1_000_000;
  private static final Pattern COUNT = Pattern.compile("(\\)|\\\\E)?\\{(?:\\d*,)?(\\d{1,4}),?\\}");
  private static final Pattern IGNORES_CASE = Pattern.compile("\\(\\?[a-zA-Z-]*i");
  private static final Pattern BEYOND_LATIN = Pattern.compile("[^\\x00-\\x{1BFF}]|\\\\x\\{");

  private final Pattern pattern;

  LinePattern(String text) {
    // RE2/J's tables of case lack some letters from U+1C80 on, and it never ends on them.
    if (IGNORES_CASE.matcher(text).find() && BEYOND_LATIN.matcher(text).find()) {
      throw new IllegalArgumentException("(?i) goes only with characters below U+1C00, as such");
    }
    Pattern compiled;
    try {
      compiled = unrolledChars(text) > MAX_UNROLLED_CHARS ? null : Pattern.compile(text);
    } catch (PatternSyntaxException e) {
      throw new IllegalArgumentException(
          e.getDescription()
              + " at "
              + SafeText.quote(e.getPattern())
              + "; the syntax is RE2's, with no look-around or back-references",
          e);
    }
    if (compiled == null || compiled.programSize() > MAX_STEPS) {
      throw new IllegalArgumentException("it is too large; write + or * for counts like {1,500}");
    }
    if (compiled.namedGroups().isEmpty()) {
      throw new IllegalArgumentException("it has no named group, like (?P<client>\\S+)");
    }
    pattern = compiled;
  }

  @Override
  public void check(String name) {
    if (!pattern.namedGroups().containsKey(name)) {
      throw new IllegalArgumentException(
          YamlValue.unknown(
              "group", name, ImmutableSortedSet.copyOf(pattern.namedGroups().keySet())));
    }
  }

  @Override
  public Format.Decoder decoder(MappedCalls calls, Outcomes outcomes) {
    QuickPattern quick = QuickPattern.of(pattern.pattern());
    Layers.Handler lines =
        line -> {
          String trimmed = Text.trim(line.text());
          if (!trimmed.isEmpty()) {
            calls.read(line.number(), match(trimmed, quick), Times.FROM_PROGRAM);
          }
        };
    return input -> {
      Text text = input.text(key -> false);
      Layers layers = new Layers();
      for (Line line = text.readLine(); line != null; line = text.readLine()) {
        try {
          layers.read(line, lines);
        } catch (InvalidCallException e) {
          outcomes.reject(line.number(), e.reason(), line.bytes());
        }
      }
    };
  }

  /** A match of part of a line could stop in the middle of a number. */
  private Values match(String line, @Nullable QuickPattern quick) throws InvalidCallException {
    if (line.length() > MAX_LINE_CHARS) {
      throw new InvalidCallException(
          "the line is longer than the limit of " + MAX_LINE_CHARS + " characters");
    }
    MatchResult found = quick == null ? null : quick.match(line);
    IntFunction<@Nullable String> groups = found != null ? found::group : matched(line)::group;
    return new Values() {
      @Override
      public JsonNode at(String name) {
        String text = groups.apply(pattern.namedGroups().getOrDefault(name, 0));
        return TextNode.valueOf(Text.trim(Strings.nullToEmpty(text)));
      }

      @Override
      public void distinguish(CallBuilder call) {
        call.distinguishBy("", line);
      }
    };
  }

  private Matcher matched(String line) throws InvalidCallException {
    Matcher groups = pattern.matcher(line);
    if (!groups.matches()) {
      throw new InvalidCallException(
          groups.find(0)
              ? "the pattern matches only part of the line; let it cover the rest with .*"
              : "the line does not match the pattern: " + Text.quote(line));
    }
    return groups;
  }

  /** At most what the compiler makes of it. It unrolls counts, and nested ones multiply. */
  private static long unrolledChars(String text) {
    long ofGroups = 1;
    long ofChars = 1;
    for (Matcher count = COUNT.matcher(text); count.find(); ) {
      long times = Math.max(1, Long.parseLong(count.group(2)));
      if (count.group(1) == null) {
        ofChars = Math.max(ofChars, times);
      } else {
        ofGroups = LongMath.saturatedMultiply(ofGroups, times);
      }
    }
    return LongMath.saturatedMultiply(ofGroups, ofChars * text.length());
  }
}
