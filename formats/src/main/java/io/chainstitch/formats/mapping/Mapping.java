package io.chainstitch.formats.mapping;

import static com.google.common.collect.ImmutableList.toImmutableList;
import static java.util.concurrent.TimeUnit.MICROSECONDS;
import static java.util.concurrent.TimeUnit.MILLISECONDS;

import com.google.common.collect.ImmutableList;
import com.google.common.collect.ImmutableMap;
import io.chainstitch.formats.TextDetails;
import io.chainstitch.options.YamlValue;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The {@code fields} of a mapping: where each field of a call comes from. */
final class Mapping implements Serializable {
  static final String TAGS = "tags";

  private static final long serialVersionUID = 1L;
  private static final ImmutableList<String> OWN_KEYS =
      ImmutableList.of(
          "id",
          "src_ip",
          "dst_ip",
          "start",
          "end",
          "latency",
          "start_at_ms",
          "end_at_ms",
          "latency_msec");

  final @Nullable Origin id;
  final Origin src;
  final Origin dst;
  final @Nullable Origin start;
  final @Nullable Origin end;
  final @Nullable Origin latency;
  final ImmutableMap<String, Origin> details;
  final ImmutableMap<String, Origin> tags;
  final ImmutableList<Origin> values;

  /** What tells a request from the other records of a log: its fields, each with its text. */
  final ImmutableMap<String, String> only;

  Mapping(YamlValue fields, @Nullable YamlValue givenOnly, RecordLayout layout) {
    Map<String, YamlValue> keys = fields.fields("field", keys());
    id = take(keys, "id", Origin.Kind.TEXT, layout);
    src = address(fields, keys, "src_ip", layout);
    dst = address(fields, keys, "dst_ip", layout);
    start = time(keys, "start", layout);
    end = time(keys, "end", layout);
    latency = take(keys, either(keys, "latency", "latency_msec"), Origin.Kind.DURATION, layout);
    if (Stream.of(start, end, latency).filter(Objects::nonNull).count() < 2) {
      throw fields.error("fields needs two of start, end and latency");
    }
    tags = takeNamedTags(keys, layout);
    values =
        Origin.listed(keys.remove("values")).stream()
            .map(value -> new Origin(value, Origin.Kind.TEXT, MILLISECONDS, layout))
            .collect(toImmutableList());
    Map<String, String> wanted = new LinkedHashMap<>();
    if (givenOnly != null) {
      for (Map.Entry<YamlValue, YamlValue> pair : givenOnly.pairs()) {
        wanted.put(
            pair.getKey().parse(name -> Origin.checked(name, layout)), pair.getValue().text());
      }
    }
    only = ImmutableMap.copyOf(wanted);
    Map<String, Origin> rest = new LinkedHashMap<>();
    keys.forEach(
        (name, value) ->
            rest.put(name, new Origin(value, Origin.Kind.DETAIL, MILLISECONDS, layout)));
    details = ImmutableMap.copyOf(rest);
  }

  /** The origins of the id, the addresses and the times. */
  List<Origin> essential() {
    List<Origin> origins = new ArrayList<>();
    Stream.of(id, src, dst, start, end, latency).filter(Objects::nonNull).forEach(origins::add);
    return origins;
  }

  List<Origin> all() {
    List<Origin> origins = essential();
    origins.addAll(details.values());
    origins.addAll(tags.values());
    origins.addAll(values);
    return origins;
  }

  /** Of any two times, one is an instant. */
  Origin instant() {
    return start != null ? start : Objects.requireNonNull(end);
  }

  private static List<String> keys() {
    List<String> keys = new ArrayList<>(OWN_KEYS);
    keys.addAll(TextDetails.NAMES);
    return keys;
  }

  private static Origin address(
      YamlValue fields, Map<String, YamlValue> keys, String name, RecordLayout layout) {
    Origin origin = take(keys, name, Origin.Kind.ADDRESS, layout);
    if (origin == null) {
      throw fields.error(
          "fields needs " + name + "; if the records lack it, write " + name + ": {value: HOST}");
    }
    return origin;
  }

  /** The detail in microseconds stands in for a time that is not given otherwise. */
  private static @Nullable Origin time(
      Map<String, YamlValue> keys, String name, RecordLayout layout) {
    Origin origin = take(keys, either(keys, name, name + "_at_ms"), Origin.Kind.TIME, layout);
    YamlValue micros = origin == null ? keys.remove(name + "_at_us") : null;
    return micros == null ? origin : new Origin(micros, Origin.Kind.TIME, MICROSECONDS, layout);
  }

  private static String either(Map<String, YamlValue> keys, String name, String alias) {
    YamlValue second = keys.get(alias);
    if (second != null && keys.containsKey(name)) {
      throw second.error(alias + " is another name for " + name + "; give one of them");
    }
    return second == null ? name : alias;
  }

  private static @Nullable Origin take(
      Map<String, YamlValue> keys, String name, Origin.Kind kind, RecordLayout layout) {
    YamlValue value = keys.remove(name);
    return value == null ? null : new Origin(value, kind, MILLISECONDS, layout);
  }

  /** A single name stays among the details: its value holds the tags, as in a call's own field. */
  private static ImmutableMap<String, Origin> takeNamedTags(
      Map<String, YamlValue> keys, RecordLayout layout) {
    YamlValue given = keys.get(TAGS);
    if (given == null || !(given.isList() || given.isMapping())) {
      return ImmutableMap.of();
    }
    keys.remove(TAGS);
    Map<String, YamlValue> named = new LinkedHashMap<>();
    if (given.isList()) {
      given.elements("a tag").forEach(tag -> named.put(tag.text(), tag));
    } else {
      given.pairs().forEach(pair -> named.put(pair.getKey().text(), pair.getValue()));
    }
    ImmutableMap.Builder<String, Origin> origins = ImmutableMap.builder();
    named.forEach(
        (key, tag) -> origins.put(key, new Origin(tag, Origin.Kind.TEXT, MILLISECONDS, layout)));
    return origins.buildOrThrow();
  }
}
