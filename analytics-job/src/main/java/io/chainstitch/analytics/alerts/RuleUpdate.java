package io.chainstitch.analytics.alerts;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.chainstitch.bytes.ByteReader;
import io.chainstitch.bytes.ByteWriter;
import io.chainstitch.bytes.Codec;
import java.io.Serializable;
import java.util.Map;
import java.util.TreeMap;
import org.apache.flink.api.common.state.BroadcastState;

/**
 * All the rules, as the topic has them now. Single changes would not do: a restored job reads the
 * topic from its start, and must neither relive old edits nor miss a tombstone that is gone.
 */
public final class RuleUpdate implements Serializable {
  private static final long serialVersionUID = 1L;

  /** For a name that has only a bad record left, once compaction has removed the good one. */
  private static final String KEEP = "";

  private final TreeMap<String, String> yamlByName = new TreeMap<>();

  private RuleUpdate() {}

  static RuleUpdate of(RuleBook book) {
    RuleUpdate update = new RuleUpdate();
    book.skipped().keySet().forEach(name -> update.yamlByName.put(name, KEEP));
    book.rules().forEach((name, rule) -> update.yamlByName.put(name, rule.toYaml()));
    return update;
  }

  /** The rules that state holds as YAML. */
  static Map<String, AlertRule> parse(Iterable<Map.Entry<String, String>> yamlByName) {
    Map<String, AlertRule> rules = new TreeMap<>();
    for (Map.Entry<String, String> entry : yamlByName) {
      if (!entry.getValue().equals(KEEP)) {
        byte[] yaml = entry.getValue().getBytes(UTF_8);
        rules.put(entry.getKey(), RuleFile.parse("a stored rule", yaml).get(0));
      }
    }
    return rules;
  }

  Map<String, AlertRule> rules() {
    return parse(yamlByName.entrySet());
  }

  void applyTo(BroadcastState<String, String> state) throws Exception {
    Map<String, String> next = new TreeMap<>();
    for (Map.Entry<String, String> entry : yamlByName.entrySet()) {
      String yaml = entry.getValue().equals(KEEP) ? state.get(entry.getKey()) : entry.getValue();
      if (yaml != null) {
        next.put(entry.getKey(), yaml);
      }
    }
    state.clear();
    state.putAll(next);
  }

  /** An update between tasks. */
  public static final class Format implements Codec<RuleUpdate> {
    private static final long serialVersionUID = 1L;

    @Override
    public void write(RuleUpdate update, ByteWriter out) {
      update.yamlByName.forEach((name, yaml) -> out.writeString(name).writeString(yaml));
    }

    @Override
    public RuleUpdate read(ByteReader in, int version) {
      RuleUpdate update = new RuleUpdate();
      while (in.hasMore()) {
        update.yamlByName.put(in.readString(), in.readString());
      }
      return update;
    }
  }
}
