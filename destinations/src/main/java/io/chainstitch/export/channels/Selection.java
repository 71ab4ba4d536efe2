package io.chainstitch.export.channels;

import com.google.common.base.Splitter;
import io.chainstitch.http.Target;
import io.chainstitch.proto.AlertWire.Alert;
import io.chainstitch.text.SafeText;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;

/** Which alerts a channel gets: its settings {@code level}, {@code rule} and {@code max-age}. */
public final class Selection implements Serializable {
  private static final long serialVersionUID = 1L;

  private final int lowestLevel;
  private final List<String> rules = new ArrayList<>();
  private final long maxAgeMs;

  public Selection(Target target) {
    String level = target.setting("level");
    lowestLevel = level == null ? 0 : Turns.LEVELS.indexOf(level);
    if (level != null && lowestLevel < 0) {
      throw target.error(
          "level is the lowest to send: info, warning or critical, not " + SafeText.quote(level));
    }
    String names = target.setting("rule");
    Splitter.on(',').trimResults().split(names == null ? "*" : names).forEach(rules::add);
    if (rules.stream().anyMatch(rule -> !rule.matches("[^*]+\\*?|\\*"))) {
      throw target.error("rule takes names parted by commas, each of which may end in *");
    }
    boolean off = "off".equals(target.setting("max-age"));
    maxAgeMs = off ? Long.MAX_VALUE : target.durationMs("max-age", 3_600_000);
  }

  public boolean hasLevel(String level) {
    return Turns.LEVELS.indexOf(level) >= lowestLevel;
  }

  /** Whether the turn is of a chosen rule, and goes to or from a chosen level. */
  boolean has(Alert turn) {
    return hasRule(turn) && (hasLevel(turn.getLevel()) || hasLevel(turn.getPreviousLevel()));
  }

  private boolean hasRule(Alert turn) {
    for (String rule : rules) {
      if (rule.endsWith("*")
          ? turn.getRule().startsWith(rule.substring(0, rule.length() - 1))
          : turn.getRule().equals(rule)) {
        return true;
      }
    }
    return false;
  }

  boolean isOld(Alert turn, long nowMs) {
    return nowMs - turn.getWindowEndMs() > maxAgeMs;
  }

  long maxAgeMs() {
    return maxAgeMs;
  }
}
