package io.chainstitch.analytics.alerts;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.chainstitch.options.UsageException;
import io.chainstitch.text.SafeText;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** What the records of the rules topic add up to. */
public final class RuleBook {
  private static final int MAX_RECORD_BYTES = 16_384;

  private final Map<String, AlertRule> rules = new TreeMap<>();
  private final Map<String, String> skipped = new TreeMap<>();

  /** The rules in force, by name. */
  public Map<String, AlertRule> rules() {
    return Collections.unmodifiableMap(rules);
  }

  /** The names whose latest record was skipped, and why. */
  public Map<String, String> skipped() {
    return Collections.unmodifiableMap(skipped);
  }

  /** Takes the next record. A bad one changes no rule, and the result says what is wrong. */
  Optional<String> apply(byte @Nullable [] key, byte @Nullable [] value) {
    if (key == null) {
      return Optional.of("the record has no key, which must be the rule's name");
    }
    String name = new String(key, UTF_8);
    try {
      if (value == null) {
        rules.remove(name);
      } else {
        rules.put(name, ruleOf(name, value));
      }
      skipped.remove(name);
      return Optional.empty();
    } catch (UsageException e) {
      String cause = String.valueOf(e.getMessage());
      if (name.length() <= RuleFile.MAX_NAME_CHARS && skipped.size() < RuleFile.MAX_RULES) {
        skipped.put(name, cause);
      }
      return Optional.of(cause);
    }
  }

  private AlertRule ruleOf(String name, byte[] value) {
    String source = "the record " + SafeText.quote(name);
    if (value.length > MAX_RECORD_BYTES) {
      throw new UsageException(source + " is over 16 kB, the limit for one rule");
    }
    List<AlertRule> read = RuleFile.parse(source, value);
    if (read.size() > 1 || !read.get(0).name.equals(name)) {
      throw new UsageException(source + " must hold one rule, whose name is the record's key");
    }
    if (rules.size() >= RuleFile.MAX_RULES && !rules.containsKey(name)) {
      throw new UsageException(source + " is past the limit of " + RuleFile.MAX_RULES + " rules");
    }
    return read.get(0);
  }
}
