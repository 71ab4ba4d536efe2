package io.chainstitch.options;

import com.google.common.base.CharMatcher;
import com.google.common.collect.Maps;
import io.chainstitch.text.SafeText;
import io.chainstitch.text.Suggestions;
import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.yaml.snakeyaml.nodes.MappingNode;
import org.yaml.snakeyaml.nodes.Node;
import org.yaml.snakeyaml.nodes.NodeTuple;
import org.yaml.snakeyaml.nodes.ScalarNode;
import org.yaml.snakeyaml.nodes.SequenceNode;
import org.yaml.snakeyaml.nodes.Tag;
import org.yaml.snakeyaml.reader.StreamReader;

/**
 * A value in a YAML file that knows its place, for error messages. Values are read as the text that
 * was typed: YAML's own guesses would make a boolean of the name {@code no}, and a number of {@code
 * 1:2:3:4:5:6:7:8}.
 */
public final class YamlValue {
  /** Words an error in a file. */
  interface Errors {
    UsageException at(int line, String cause);
  }

  private static final int MAX_TEXT_CHARS = 1_000;

  private final Errors errors;
  private final String name;
  private final Node node;

  YamlValue(Errors errors, String name, Node node) {
    this.errors = errors;
    this.name = name;
    this.node = node;
  }

  /** The cause for a word that is none of the known ones. */
  public static String unknown(String what, String typed, Collection<String> known) {
    String suggestion = Suggestions.didYouMean(typed, known);
    return "unknown "
        + what
        + " "
        + SafeText.quote(typed)
        + (suggestion.isEmpty() ? "; it can be " + String.join(", ", known) : suggestion);
  }

  public UsageException error(String cause) {
    return errors.at(line(), cause);
  }

  public int line() {
    return node.getStartMark().getLine() + 1;
  }

  public boolean isEmpty() {
    return node instanceof ScalarNode
        && node.getTag().equals(Tag.NULL)
        && ((ScalarNode) node).getValue().isEmpty();
  }

  public boolean isList() {
    return node instanceof SequenceNode;
  }

  public boolean isMapping() {
    return node instanceof MappingNode;
  }

  public boolean hasKey(String key) {
    return node instanceof MappingNode
        && ((MappingNode) node).getValue().stream().anyMatch(pair -> keyOf(pair).equals(key));
  }

  /** The elements of a list, each known by the given name. */
  public List<YamlValue> elements(String elementName) {
    if (!isList()) {
      throw error(name + " must be a list, with a dash before each element");
    }
    List<YamlValue> elements = new ArrayList<>();
    for (Node element : ((SequenceNode) node).getValue()) {
      elements.add(new YamlValue(errors, elementName, element));
    }
    return elements;
  }

  /** The values of a mapping that has only known keys, each of them once. */
  public Map<String, YamlValue> fields(String keyKind, List<String> known) {
    if (!(node instanceof MappingNode)) {
      throw error(name + " must have lines like '" + known.get(0) + ": ...'");
    }
    Map<String, YamlValue> fields = new LinkedHashMap<>();
    for (NodeTuple pair : ((MappingNode) node).getValue()) {
      String key = keyOf(pair);
      YamlValue keyField = new YamlValue(errors, keyKind, pair.getKeyNode());
      if (!known.contains(key)) {
        throw keyField.error(unknown(keyKind, keyField.text(), known));
      }
      if (fields.put(key, new YamlValue(errors, key, pair.getValueNode())) != null) {
        throw keyField.error(key + " is given twice");
      }
    }
    return fields;
  }

  /** The keys and values of a mapping, in order, and as often as they were given. */
  public List<Map.Entry<YamlValue, YamlValue>> pairs() {
    if (!isMapping()) {
      throw error(name + " must have lines like 'key: value'");
    }
    List<Map.Entry<YamlValue, YamlValue>> pairs = new ArrayList<>();
    for (NodeTuple pair : ((MappingNode) node).getValue()) {
      pairs.add(
          Maps.immutableEntry(
              new YamlValue(errors, "a key", pair.getKeyNode()),
              new YamlValue(errors, "a value", pair.getValueNode())));
    }
    return pairs;
  }

  /** The text with nothing trimmed or checked; null for a list or a mapping. */
  public @Nullable String typed() {
    return node instanceof ScalarNode ? ((ScalarNode) node).getValue() : null;
  }

  /** One line of printable text. The line breaks of a long value become spaces. */
  public String text() {
    if (!(node instanceof ScalarNode)) {
      throw error(name + " must be a single value; put it in quotes if it starts with { or [");
    }
    String typed = CharMatcher.whitespace().trimFrom(((ScalarNode) node).getValue());
    String text = CharMatcher.anyOf("\r\n\t").collapseFrom(typed, ' ');
    if (text.isEmpty()) {
      throw error(name + " is empty");
    }
    if (text.length() > MAX_TEXT_CHARS) {
      throw error(name + " is longer than " + MAX_TEXT_CHARS + " characters");
    }
    if (!SafeText.escape(text).equals(text) || !StreamReader.isPrintable(text)) {
      throw error(name + " holds a control character: " + SafeText.quote(text));
    }
    return text;
  }

  /** What a parser, which throws {@link IllegalArgumentException}, makes of the text. */
  public <T> T parse(Function<String, T> parser) {
    String text = text();
    try {
      return parser.apply(text);
    } catch (IllegalArgumentException e) {
      throw error(name + ": " + e.getMessage());
    }
  }

  public int count(int max) {
    String text = text().replaceFirst("\\.0+$", "");
    if (!text.matches("0*[1-9]\\d{0,9}") || Long.parseLong(text) > max) {
      throw error(
          name + " must be a whole number from 1 to " + max + ", not " + SafeText.quote(text));
    }
    return Integer.parseInt(text);
  }

  private static String keyOf(NodeTuple pair) {
    Node key = pair.getKeyNode();
    return key instanceof ScalarNode
        ? ((ScalarNode) key).getValue().toLowerCase(Locale.ROOT).replace('-', '_')
        : "";
  }
}
