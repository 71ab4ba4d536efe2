package io.chainstitch.analytics.alerts;

import com.google.common.io.ByteStreams;
import io.chainstitch.call.NamePattern;
import io.chainstitch.options.UsageException;
import io.chainstitch.options.YamlText;
import io.chainstitch.options.YamlValue;
import io.chainstitch.text.SafeText;
import io.chainstitch.time.Durations;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Collectors;

/**
 * Reads alert rules from YAML: one rule, a list of them, or a list under {@code rules}. Whatever is
 * wrong throws {@link UsageException} with the file, the line and the cause.
 */
public final class RuleFile {
  /** In one file, and in one pipeline. */
  public static final int MAX_RULES = 1_000;

  static final int MAX_NAME_CHARS = 100;

  private static final int MAX_WINDOWS = 1_000;
  private static final long DAILY_RELEARN_AFTER_MS = 7 * 86_400_000L;
  private static final List<String> BASELINES = Arrays.asList("recent", "daily");
  private static final List<String> KEYS =
      Arrays.asList(
          "name",
          "watch",
          "figure",
          "thresholds",
          "below",
          "baseline",
          "time_zone",
          "holidays",
          "workdays",
          "threshold_min",
          "threshold_max",
          "windows",
          "clear_windows",
          "min_calls",
          "relearn_after",
          "message");
  private static final List<String> LEVELS =
      Arrays.stream(Level.values()).map(Level::label).collect(Collectors.toList());
  private static final List<String> MEASURES =
      Arrays.stream(Measure.values()).map(Measure::label).collect(Collectors.toList());

  private RuleFile() {}

  public static List<AlertRule> read(Path file) throws IOException {
    try (InputStream in = Files.newInputStream(file)) {
      return read(file.toString(), in);
    }
  }

  /** Reads a stream that errors call by the given name. */
  public static List<AlertRule> read(String source, InputStream in) throws IOException {
    return parse(
        source, ByteStreams.toByteArray(ByteStreams.limit(in, YamlText.MAX_FILE_BYTES + 1)));
  }

  /** The rules in these bytes: at least one. */
  static List<AlertRule> parse(String source, byte[] bytes) {
    if (bytes.length > YamlText.MAX_FILE_BYTES) {
      throw new UsageException(SafeText.escape(source) + " is over 1 MB, the limit for rules");
    }
    List<AlertRule> rules = new ArrayList<>();
    Map<String, Integer> lineOfName = new HashMap<>();
    for (YamlValue document : new YamlText(source, bytes).documents("a rule")) {
      for (YamlValue field : rulesIn(document)) {
        AlertRule rule = ruleOf(field);
        Integer earlier = lineOfName.put(rule.name, field.line());
        if (earlier != null) {
          throw field.error(
              "the rule on line " + earlier + " is called " + SafeText.quote(rule.name) + " too");
        }
        if (lineOfName.size() > MAX_RULES) {
          throw field.error("there are more than " + MAX_RULES + " rules");
        }
        rules.add(rule);
      }
    }
    if (rules.isEmpty()) {
      throw new UsageException(SafeText.escape(source) + " holds no rule");
    }
    return rules;
  }

  private static List<YamlValue> rulesIn(YamlValue document) {
    YamlValue list = document;
    if (document.hasKey("rules") || document.hasKey("rule")) {
      list =
          required(document, document.fields("key", Collections.singletonList("rules")), "rules");
    } else if (!document.isList() && !document.isEmpty()) {
      return Collections.singletonList(document);
    }
    return list.isEmpty() ? Collections.emptyList() : list.elements("a rule");
  }

  private static AlertRule ruleOf(YamlValue field) {
    Map<String, YamlValue> fields = field.fields("key", KEYS);
    AlertRule.Builder rule =
        new AlertRule.Builder(
            required(field, fields, "name").parse(RuleFile::nameOf),
            measureOf(required(field, fields, "figure")));
    YamlValue below = fields.get("below");
    if (below != null) {
      refuse(
          fields,
          "is for a figure that rises, and below for one that falls; make two rules",
          "thresholds");
      if (rule.measure.isOfInput()) {
        throw below.error("fewer " + rule.measure.label() + " are no trouble; use thresholds");
      }
      rule.below = true;
      rule.message = Template.DEFAULT_BELOW;
    }
    readThresholds(below != null ? below : required(field, fields, "thresholds"), rule);
    readBaseline(fields, rule);
    fields.forEach((key, value) -> readOptional(key, value, rule));
    return rule.build();
  }

  private static void readOptional(String key, YamlValue value, AlertRule.Builder rule) {
    boolean picksHosts =
        key.equals("min_calls")
            || (key.equals("watch")
                && (value.isMapping() || !value.text().equalsIgnoreCase(HostPattern.ALL)));
    if (picksHosts && rule.measure.isOfInput()) {
      throw value.error(rule.measure.label() + " is of the whole input, so leave out " + key);
    }
    switch (key) {
      case "watch":
        rule.watch = value.isMapping() ? namedWatch(value) : value.parse(Watch::parse);
        break;
      case "windows":
        rule.windows = value.count(MAX_WINDOWS);
        break;
      case "clear_windows":
        rule.clearWindows = value.count(MAX_WINDOWS);
        break;
      case "min_calls":
        rule.minCalls = value.count(Integer.MAX_VALUE);
        break;
      case "relearn_after":
        rule.relearnAfterMs = value.parse(Durations::parseMs);
        if (rule.relearnAfterMs == 0) {
          throw value.error("relearn_after must be more than 0");
        }
        break;
      case "message":
        rule.message = value.parse(Template::parse);
        if (rule.measure.isOfInput() && rule.message.namesSuspect()) {
          throw value.error(
              rule.measure.label() + " is of the whole input, so leave out {suspect}");
        }
        break;
      default:
        break;
    }
  }

  private static void readThresholds(YamlValue field, AlertRule.Builder rule) {
    Map<String, YamlValue> fields = field.fields("level", LEVELS);
    if (fields.isEmpty()) {
      throw field.error(
          (rule.below ? "below" : "thresholds")
              + " needs at least one of "
              + String.join(", ", LEVELS));
    }
    for (Level level : Level.values()) {
      YamlValue value = fields.get(level.label());
      if (value != null) {
        Threshold threshold = value.parse(text -> Threshold.parse(text, rule.measure, rule.below));
        rule.thresholds.forEach(
            (milder, other) -> {
              boolean graver =
                  rule.below ? threshold.number < other.number : threshold.number > other.number;
              if (other.isMultiple == threshold.isMultiple && !graver) {
                String must = rule.below ? " must be below " : " must be above ";
                throw value.error(level.label() + must + milder.label() + ", which is " + other);
              }
            });
        rule.thresholds.put(level, threshold);
      }
    }
  }

  private static void readBaseline(Map<String, YamlValue> fields, AlertRule.Builder rule) {
    if (rule.thresholds.values().stream().noneMatch(threshold -> threshold.isMultiple)) {
      refuse(
          fields,
          "needs a threshold that is a multiple of the baseline, like "
              + (rule.below ? "0.5x" : "3x"),
          "baseline",
          "threshold_min",
          "threshold_max");
    }
    YamlValue baseline = fields.get("baseline");
    String kind = baseline == null ? "recent" : baseline.text().toLowerCase(Locale.ROOT);
    if (baseline != null && !BASELINES.contains(kind)) {
      throw baseline.error(YamlValue.unknown("baseline", baseline.text(), BASELINES));
    }
    if (kind.equals("daily")) {
      rule.calendar = WorkCalendar.of(fields);
      rule.relearnAfterMs = DAILY_RELEARN_AFTER_MS;
    } else {
      refuse(fields, "needs 'baseline: daily'", "time_zone", "holidays", "workdays");
    }
    YamlValue min = fields.get("threshold_min");
    if (min != null) {
      rule.thresholdMin = min.parse(text -> Threshold.parseBound(text, rule.measure));
    }
    YamlValue max = fields.get("threshold_max");
    if (max != null) {
      rule.thresholdMax = max.parse(text -> Threshold.parseBound(text, rule.measure));
      if (rule.thresholdMax < rule.thresholdMin) {
        throw max.error("threshold_max is less than threshold_min");
      }
    }
  }

  private static Watch namedWatch(YamlValue watch) {
    Map<String, YamlValue> names =
        watch.fields("key of watch", Arrays.asList("service", "operation"));
    if (names.isEmpty()) {
      throw watch.error("watch needs a service, an operation, or both");
    }
    YamlValue service = names.get("service");
    YamlValue operation = names.get("operation");
    NamePattern services = service == null ? NamePattern.ALL : service.parse(NamePattern::parse);
    return operation == null
        ? Watch.ofServices(services)
        : Watch.ofOperations(services, operation.parse(NamePattern::parse));
  }

  private static void refuse(Map<String, YamlValue> fields, String why, String... keys) {
    for (String key : keys) {
      YamlValue field = fields.get(key);
      if (field != null) {
        throw field.error(key + " " + why);
      }
    }
  }

  private static String nameOf(String text) {
    if (text.length() > MAX_NAME_CHARS) {
      throw new IllegalArgumentException("it is longer than " + MAX_NAME_CHARS + " characters");
    }
    return text;
  }

  private static Measure measureOf(YamlValue field) {
    if (!MEASURES.contains(field.text().toLowerCase(Locale.ROOT))) {
      throw field.error(YamlValue.unknown("figure", field.text(), MEASURES));
    }
    return Measure.valueOf(field.text().toUpperCase(Locale.ROOT));
  }

  private static YamlValue required(YamlValue parent, Map<String, YamlValue> fields, String key) {
    YamlValue field = fields.get(key);
    if (field == null) {
      throw parent.error("this rule has no " + key);
    }
    return field;
  }
}
