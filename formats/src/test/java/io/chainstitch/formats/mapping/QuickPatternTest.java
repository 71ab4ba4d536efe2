package io.chainstitch.formats.mapping;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.re2j.Matcher;
import com.google.re2j.Pattern;
import com.google.re2j.PatternSyntaxException;
import java.util.List;
import java.util.Random;
import java.util.regex.MatchResult;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;

class QuickPatternTest {
  private static final List<String> PARTS =
      List.of(
          "a b 1 . .* .*? \\S+ \\s \\d+ \\w* [ab] [^a]+ [a-c1] [(] [^\\]]* []a] [a&&b] [[:alpha:]] \\( ? * + {1,2} {,2} { | ^ $ ( ) )? (?: (?i) \\b (a|ab) (b|) (.*) (?:(a)1|a) (?:(a)b)? (?P<x>\\S+) (?P<y_1>a?)"
              .split(" "));
  private static final List<String> LETTERS =
      List.of("a", "a", "b", "1", " ", "(", "]", "&", "\013", "\205");

  @Test
  void whatItMatchesRe2MatchesWithTheSameGroups() {
    Random random = new Random(1);
    int compared = 0;
    for (int round = 0; round < Integer.getInteger("fuzz.rounds", 20_000); round++) {
      String text = someOf(PARTS, random);
      Pattern re2;
      try {
        re2 = Pattern.compile(text);
      } catch (PatternSyntaxException noPattern) {
        continue;
      }
      QuickPattern quick = QuickPattern.of(text);
      for (int i = 0; quick != null && i < 20; i++) {
        String line = someOf(LETTERS, random);
        MatchResult found = quick.match(line);
        if (found != null) {
          Matcher expected = re2.matcher(line);
          assertThat(expected.matches()).as("%s on %s", text, line).isTrue();
          for (int group = 0; group <= expected.groupCount(); group++) {
            assertThat(found.group(group))
                .as("%s on %s", text, line)
                .isEqualTo(expected.group(group));
          }
          compared++;
        }
      }
    }
    assertThat(compared).isGreaterThan(1_000);
  }

  @Test
  void itLeavesALineThatMakesItGoBackAndForthToRe2() {
    QuickPattern quick = QuickPattern.of("(?P<all>.*a.*a.*a.*a.*a.*)b");

    assertThat(quick.match("x".repeat(99) + "aaaaab").group(1)).endsWith("xaaaaa");
    assertThat(quick.match("a".repeat(10_000))).isNull();
  }

  private static String someOf(List<String> parts, Random random) {
    return random
        .ints(1 + random.nextInt(6), 0, parts.size())
        .mapToObj(parts::get)
        .collect(Collectors.joining());
  }
}
