package io.chainstitch.analytics.alerts;

import io.chainstitch.analytics.figures.Subject;
import io.chainstitch.options.YamlValue;
import io.chainstitch.proto.AlertWire.Alert;
import io.chainstitch.proto.AlertWire.AlertOrBuilder;
import io.chainstitch.text.SafeText;
import java.time.Instant;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * A message with {@code {placeholders}}. It is filled in one pass, so an address that looks like a
 * placeholder stays an address.
 */
final class Template {
  private static final int MAX_MESSAGE_CHARS = 4_000;
  private static final Pattern PLACEHOLDER = Pattern.compile("\\{\\{|}}|\\{ *([^{}]*?) *}");
  private static final Map<String, Function<AlertOrBuilder, String>> VALUES = values();

  /** Holds the suspect's place. All other control characters have been made escapes. */
  private static final String SUSPECT_MARK = "\0";

  static final Template DEFAULT = parse("{subject}: {figure} is {value}, above {threshold}");
  static final Template DEFAULT_BELOW = parse("{subject}: {figure} is {value}, below {threshold}");
  static final Template INPUT_STOPPED = parse("input: no calls at all since {since}");

  private final String text;

  private Template(String text) {
    this.text = text;
  }

  static Template parse(String text) {
    for (Matcher match = PLACEHOLDER.matcher(text); match.find(); ) {
      String name = match.group(1);
      if (name != null && !VALUES.containsKey(name)) {
        throw new IllegalArgumentException(YamlValue.unknown("placeholder", name, VALUES.keySet()));
      }
    }
    return new Template(text);
  }

  boolean namesSuspect() {
    return fill(Alert.getDefaultInstance()).contains(SUSPECT_MARK);
  }

  /** The message, but for its suspect, which is known only later: see {@link #withSuspect}. */
  String fill(AlertOrBuilder alert) {
    StringBuilder message = new StringBuilder();
    int copied = 0;
    for (Matcher match = PLACEHOLDER.matcher(text); match.find(); copied = match.end()) {
      Function<AlertOrBuilder, String> value = VALUES.get(match.group(1));
      String piece = value == null ? match.group().substring(1) : value.apply(alert);
      message.append(text, copied, match.start());
      message.append("suspect".equals(match.group(1)) ? piece : SafeText.escape(piece));
    }
    return SafeText.cut(message.append(text, copied, text.length()).toString(), MAX_MESSAGE_CHARS);
  }

  static boolean lacksSuspect(Alert alert) {
    return alert.getMessage().contains(SUSPECT_MARK);
  }

  static String withSuspect(String message, String suspect) {
    return SafeText.cut(message.replace(SUSPECT_MARK, SafeText.escape(suspect)), MAX_MESSAGE_CHARS);
  }

  private static Map<String, Function<AlertOrBuilder, String>> values() {
    Map<String, Function<AlertOrBuilder, String>> values = new LinkedHashMap<>();
    values.put("rule", AlertOrBuilder::getRule);
    values.put("level", AlertOrBuilder::getLevel);
    values.put("subject", alert -> Subject.of(alert).toString());
    values.put("host", AlertOrBuilder::getDstIp);
    values.put("src_ip", AlertOrBuilder::getSrcIp);
    values.put("dst_ip", AlertOrBuilder::getDstIp);
    values.put("service", AlertOrBuilder::getService);
    values.put("operation", AlertOrBuilder::getOperation);
    values.put("suspect", alert -> SUSPECT_MARK);
    values.put("figure", AlertOrBuilder::getFigure);
    values.put("value", alert -> number(alert, alert.hasValue(), alert.getValue()));
    values.put("threshold", alert -> number(alert, alert.hasThreshold(), alert.getThreshold()));
    values.put("baseline", alert -> number(alert, alert.hasBaseline(), alert.getBaseline()));
    values.put("since", alert -> Instant.ofEpochMilli(alert.getSinceMs()).toString());
    return values;
  }

  private static String number(AlertOrBuilder alert, boolean known, double value) {
    int decimals = alert.getFigure().equals(Measure.ERROR_RATE.label()) ? 4 : 2;
    return known ? Numbers.plain(Numbers.round(value, decimals)) : "unknown";
  }

  @Override
  public String toString() {
    return text;
  }
}
