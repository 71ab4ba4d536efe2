package io.chainstitch.analytics.alerts;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.chainstitch.proto.AlertWire.Alert;
import java.util.List;

/** Rules and alerts as tests write them. */
final class Rules {
  private Rules() {}

  static List<AlertRule> parse(String yaml) {
    return RuleFile.parse("rules.yaml", yaml.getBytes(UTF_8));
  }

  /** The rule {@code r}, given the rest of its keys on one line. */
  static AlertRule rule(String keys) {
    return parse("{name: r, " + keys + "}").get(0);
  }

  /** Like {@code "3 started warning"} or {@code "5 ended silent"}, for windows of a second. */
  static String brief(Alert alert) {
    String detail = alert.hasReason() ? alert.getReason() : alert.getLevel();
    return alert.getWindowStartMs() / 1_000 + " " + alert.getState() + " " + detail;
  }
}
