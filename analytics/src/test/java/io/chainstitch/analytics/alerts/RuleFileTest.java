package io.chainstitch.analytics.alerts;

import static io.chainstitch.analytics.alerts.Rules.parse;
import static io.chainstitch.analytics.alerts.Rules.rule;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.chainstitch.options.UsageException;
import io.chainstitch.text.SafeText;
import java.io.InputStream;
import java.nio.charset.Charset;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class RuleFileTest {
  private static final String FILE =
      """
      rules:
        - name: slow
          watch: 10.0.0.0/24 -> db
          figure: p95_ms
          thresholds:
            warning: 3x
            critical: 1.5s
          windows: 2
          message: "{subject}: it's {value} ms, 慢"
      """;

  @Test
  void ruleIsWrittenBackWithItsDefaults() {
    assertThat(parse(FILE).get(0).toYaml())
        .isEqualTo(
            """
            name: 'slow'
            watch: '10.0.0.0/24 -> db'
            figure: p95_ms
            thresholds: {warning: 3x, critical: 1500}
            windows: 2
            clear_windows: 1
            min_calls: 1
            relearn_after: 1h
            message: '{subject}: it''s {value} ms, 慢'
            """);
  }

  @Test
  void rulesMayBeAListOrDocumentsOrJson() {
    String a = "{name: a, figure: rejects, thresholds: {info: 0}}";
    String b = "{\"name\": \"b\", \"figure\": \"calls\", \"thresholds\": {\"info\": 5}}";

    assertThat(parse("- " + a + "\n- " + b))
        .hasSize(2)
        .isEqualTo(parse("---\n" + a + "\n---\n" + b + "\n---\n"))
        .isEqualTo(parse("rules: [" + a + ", " + b + "]"));
  }

  @Test
  void valuesAreTheTextThatWasTyped() {
    AlertRule rule =
        parse("{name: no, watch: 1:2:3:4:5:6:7:8, figure: calls, thresholds: {info: 010}}").get(0);

    assertThat(rule.toYaml()).contains("'no'", "'1:2:3:4:5:6:7:8'", "info: 10}");
  }

  @ParameterizedTest
  @ValueSource(strings = {"UTF-8", "UTF-16LE", "UTF-16BE", "UTF-32LE", "UTF-32BE"})
  void everyUnicodeEncodingIsReadByItsMark(String charset) {
    for (String text : List.of("\uFEFF" + FILE, "\uFEFF" + FILE.replace("\n", " \r\n"))) {
      assertThat(RuleFile.parse("f", text.getBytes(Charset.forName(charset))))
          .isEqualTo(parse(FILE));
    }
  }

  @Test
  void legacyEncodingIsRefusedAtItsFirstLine() {
    assertThatThrownBy(() -> RuleFile.parse("f", FILE.getBytes(Charset.forName("GBK"))))
        .hasMessage("f, line 9: this is not UTF-8; save it as UTF-8");
  }

  @Test
  void messageOfEmojiSurvivesWhereverTheParsersBufferEnds() {
    for (String padding : List.of("", " ")) {
      String message = "🔥".repeat(499);
      AlertRule rule = rule(padding + "figure: calls, thresholds: {info: 1}, message: " + message);

      assertThat(parse(rule.toYaml()).get(0).message).hasToString(message);
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          windows: 2   | window: 2        | 8 | unknown key 'window'; did you mean windows?
          rules:       | rule:            | 1 | did you mean rules?
          windows: 2   | figure: calls    | 8 | figure is given twice
          windows: 2   | windows: 0       | 8 | a whole number from 1 to 1000, not '0'
          windows: 2   | windows:         | 8 | windows is empty
          windows: 2   | relearn_after: 5 | 8 | '5' is not a duration
          figure: p95_ms | min_calls: 1   | 2 | this rule has no figure
          p95_ms       | p95ms            | 4 | unknown figure 'p95ms'; did you mean p95_ms?
          p95_ms       | latency          | 4 | it can be calls, avg_ms
          p95_ms       | calls            | 7 | '1.5s' is not a threshold for calls
          p95_ms       | max_late_by_ms   | 6 | only hosts and links have baselines
          warning      | warnng           | 6 | did you mean warning?
          3x           | 1x               | 6 | must be above 1x
          3x           | 1,5              | 6 | '1,5' is not a threshold
          3x           | -3               | 6 | '-3' is not a threshold
          3x           | 2s               | 7 | critical must be above warning, which is 2000
          /24          | /33              | 3 | must be from 0 to 32
          10.0.0.0/24  | 10.0.0/24        | 3 | is not a range
          10.0.0.0/24  | 10.0.0.256       | 3 | is not one address
          10.0.0.0/24  | 10.0.0.*         | 3 | is not one address
          10.0.0.0/24  | “10.0.0.1”       | 3 | is not one address
          -> db        | db               | 3 | must be from 0 to 32
          -> db        | ->               | 3 | is not a link
          {value}      | {valeu}          | 9 | did you mean value?
          {value}      | \\e[2J           | 9 | holds a control character
          {value}      | \\UFFFFFFFF      | 9 | not valid YAML
          "{subject}:  | {subject}        | 9 | put the message in quotes
          慢"          | open             | 10 | from line 9
          `figure: `   | `figure:\u00A0`  | 4 | a plain colon and a plain space
          `figure: `   | `figure:`        | 4 | a plain colon and a plain space
          `    figure` | `\tfigure`       | 4 | indent with plain spaces
          """)
  void mistakeIsRefusedWithItsLineAndCause(String right, String wrong, int line, String cause) {
    assertThatThrownBy(() -> parse(FILE.replace(right, wrong)))
        .isInstanceOf(UsageException.class)
        .hasMessageStartingWith("rules.yaml, line " + line + ": ")
        .hasMessageContaining(cause);
  }

  @Test
  void fileMustHaveRulesOfDistinctNames() {
    assertThatThrownBy(() -> parse("# none yet\n")).hasMessage("rules.yaml holds no rule");
    assertThatThrownBy(() -> parse(FILE + FILE.substring("rules:\n".length())))
        .hasMessage("rules.yaml, line 10: the rule on line 2 is called 'slow' too");
  }

  @Test
  void inputPastALimitIsRefused() {
    InputStream endless =
        new InputStream() {
          @Override
          public int read() {
            return '#';
          }
        };
    String many =
        IntStream.rangeClosed(0, RuleFile.MAX_RULES)
            .mapToObj(n -> "- {name: r" + n + ", figure: calls, thresholds: {info: 1}}\n")
            .collect(Collectors.joining());

    assertThatThrownBy(() -> RuleFile.read("f", endless)).hasMessageContaining("over 1 MB");
    assertThatThrownBy(() -> parse(many)).hasMessageEndingWith("more than 1000 rules");
    assertThatThrownBy(() -> parse("[".repeat(100_000))).isInstanceOf(UsageException.class);
    assertThatThrownBy(() -> parse("&a [*a]")).isInstanceOf(UsageException.class);
    assertThatThrownBy(() -> parse(FILE.replace("slow", "s".repeat(101))))
        .hasMessageContaining("longer than 100");
  }

  @Test
  void damagedFileIsEitherRefusedPlainlyOrReadAsRulesThatSurviveTheTopic() {
    String[] tokens = {
      "{", "}", "[", "]", ":", ": ", "- ", "\n", "\r", "\t", "'", "\"", "\\", "#", "&a ", "*a",
      "!!", "!%", "? ", "|", ">", "---\n", "%YAML ", "<<: ", "\u0085", "\u2028", "\uFEFF", "\u001B",
      "x", "9", "/", "->", "::", "%", "\\uD800", "~", " "
    };
    Random random = new Random(3);
    int read = 0;
    for (int round = 0; round < 10_000; round++) {
      StringBuilder text = new StringBuilder(FILE);
      for (int edits = 1 + random.nextInt(3); edits > 0; edits--) {
        int at = random.nextInt(text.length());
        text.replace(at, at + random.nextInt(3), tokens[random.nextInt(tokens.length)]);
      }
      byte[] bytes = text.toString().getBytes(UTF_8);
      if (round % 10 == 0) {
        bytes[random.nextInt(round % 20 == 0 ? 4 : bytes.length)] = (byte) random.nextInt(256);
      }
      List<AlertRule> rules;
      try {
        rules = RuleFile.parse("f", bytes);
      } catch (UsageException e) {
        assertThat(e.getMessage()).startsWith("f").isEqualTo(SafeText.escape(e.getMessage()));
        continue;
      }
      assertThat(parse(rules.get(0).toYaml())).as("round " + round).containsExactly(rules.get(0));
      read++;
    }
    assertThat(read).isBetween(100, 5_000);
  }
}
