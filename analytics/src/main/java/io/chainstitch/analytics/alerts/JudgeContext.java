package io.chainstitch.analytics.alerts;

import io.chainstitch.proto.AlertWire.Alert;
import java.util.Map;
import java.util.function.Consumer;

/** What judging needs beyond the judge's own state. */
final class JudgeContext {
  final Map<String, AlertRule> rules;
  final History history;
  final Consumer<Alert> out;

  JudgeContext(Map<String, AlertRule> rules, History history, Consumer<Alert> out) {
    this.rules = rules;
    this.history = history;
    this.out = out;
  }
}
