package io.chainstitch.formats.mapping;

import static com.google.common.collect.ImmutableList.toImmutableList;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.BinaryNode;
import com.fasterxml.jackson.databind.node.BooleanNode;
import com.fasterxml.jackson.databind.node.MissingNode;
import com.fasterxml.jackson.databind.node.TextNode;
import com.google.common.base.Splitter;
import com.google.common.collect.ImmutableList;
import com.google.common.collect.ImmutableMap;
import com.google.common.io.BaseEncoding;
import io.chainstitch.formats.json.JsonRecord;
import io.chainstitch.options.YamlValue;
import java.io.Serializable;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.StringJoiner;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** Where in a record one field of a call is, and how it is written there. */
final class Origin implements Serializable {
  /** What the field is, which decides the keys that it may have. */
  enum Kind {
    TEXT,
    DETAIL("is"),
    ADDRESS("as"),
    DURATION("unit"),
    TIME("unit", "format", "time_zone");

    private final ImmutableList<String> keys;

    Kind(String... own) {
      keys =
          ImmutableList.<String>builder().add("from", "value", "default", "take").add(own).build();
    }
  }

  private enum End {
    FIRST,
    LAST
  }

  private static final long serialVersionUID = 1L;

  /** A proxy parts its upstreams by commas, and groups of them by a colon between spaces. */
  private static final Splitter LIST = Splitter.onPattern(",| : ").trimResults();

  /** Columns, groups or paths. None, if the field is the same in every call. */
  final ImmutableList<String> names;

  /** What a reject calls it. */
  final String label;

  final TimeForm time;
  final AddressForm address;
  private final @Nullable String fallback;
  private final @Nullable End end;
  private final ImmutableList<String> trueFor;

  Origin(YamlValue given, Kind kind, TimeUnit usualUnit, RecordLayout layout) {
    Map<String, YamlValue> keys =
        given.isMapping() ? given.fields("key", kind.keys) : ImmutableMap.of("from", given);
    YamlValue from = keys.get("from");
    YamlValue value = keys.get("value");
    if (value == null ? from == null : from != null || keys.containsKey("default")) {
      throw given.error("give either from, with a default if you like, or value");
    }
    if (value != null && kind == Kind.TIME) {
      throw value.error("a time must come from the record");
    }
    names =
        listed(from).stream()
            .map(name -> name.parse(text -> checked(text, layout)))
            .collect(toImmutableList());
    if (from != null && names.isEmpty()) {
      throw from.error("the list is empty");
    }
    label = names.isEmpty() ? "value" : String.join(" and ", names);
    YamlValue fixed = value != null ? value : keys.get("default");
    fallback = fixed == null ? null : fixed.text();
    end = choice(keys.get("take"), End.values());
    trueFor = listed(keys.get("is")).stream().map(YamlValue::text).collect(toImmutableList());
    time = new TimeForm(keys, usualUnit);
    AddressForm form = choice(keys.get("as"), AddressForm.values());
    address = form == null ? AddressForm.TEXT : form;
  }

  /** The constant whose name was given, in lower case and with dashes. */
  static <T extends Enum<T>> @Nullable T choice(@Nullable YamlValue given, T[] choices) {
    if (given == null) {
      return null;
    }
    ImmutableList.Builder<String> words = ImmutableList.builder();
    for (T choice : choices) {
      String word = choice.name().toLowerCase(Locale.ROOT).replace('_', '-');
      if (word.equalsIgnoreCase(given.text())) {
        return choice;
      }
      words.add(word);
    }
    throw given.error(YamlValue.unknown("word", given.text(), words.build()));
  }

  /** Bytes come out in hexadecimal, as ids are written. */
  static String textOf(JsonNode value) {
    return value instanceof BinaryNode
        ? BaseEncoding.base16().lowerCase().encode(((BinaryNode) value).binaryValue())
        : JsonRecord.textOf(value);
  }

  /** A missing node, if the record has none and there is no default. */
  JsonNode in(Values record) {
    JsonNode value = names.size() == 1 ? record.at(names.get(0)) : joined(record);
    value = end == null ? value : endOf(value);
    if (fallback != null && !value.isContainerNode() && textOf(value).isEmpty()) {
      value = TextNode.valueOf(fallback);
    }
    return trueFor.isEmpty() || value.isMissingNode()
        ? value
        : BooleanNode.valueOf(trueFor.stream().anyMatch(textOf(value)::equalsIgnoreCase));
  }

  boolean hasDefault() {
    return fallback != null;
  }

  private JsonNode joined(Values record) {
    StringJoiner parts = new StringJoiner(" ");
    for (String name : names) {
      String part = textOf(record.at(name));
      if (!part.isEmpty()) {
        parts.add(part);
      }
    }
    return parts.length() == 0 ? MissingNode.getInstance() : TextNode.valueOf(parts.toString());
  }

  private JsonNode endOf(JsonNode list) {
    if (!list.isTextual()) {
      return list.isArray() ? list.path(end == End.FIRST ? 0 : list.size() - 1) : list;
    }
    List<String> parts = LIST.splitToList(list.asText());
    return TextNode.valueOf(parts.get(end == End.FIRST ? 0 : parts.size() - 1));
  }

  static String checked(String name, RecordLayout layout) {
    layout.check(name);
    return name;
  }

  static List<YamlValue> listed(@Nullable YamlValue value) {
    if (value == null) {
      return ImmutableList.of();
    }
    return value.isList() ? value.elements("a name") : ImmutableList.of(value);
  }
}
