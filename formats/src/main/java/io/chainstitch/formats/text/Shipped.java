package io.chainstitch.formats.text;

import com.fasterxml.jackson.databind.JsonNode;
import com.google.common.base.CharMatcher;
import com.google.common.collect.ImmutableList;
import com.google.common.collect.ImmutableSet;
import com.google.common.collect.Sets;
import io.chainstitch.formats.json.JsonRecord;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * The JSON of Docker, Filebeat, Fluent Bit or Vector. It has a line as text, or the line's own JSON
 * under a key or merged into it.
 */
public final class Shipped {
  private static final ImmutableList<String> LINE_KEYS =
      ImmutableList.of("log", "message", "log_processed", "json", "_source");
  private static final ImmutableSet<String> DOCKER = keys("log stream time attrs");
  private static final ImmutableSet<String> FLUENT_BIT =
      keys("log message stream time date @timestamp kubernetes _p logtag");
  private static final ImmutableSet<String> FLUENT_BIT_FROM_DOCKER =
      keys("log date @timestamp container_id container_name source");
  private static final ImmutableSet<String> FILEBEAT =
      keys(
          "log message stream @timestamp @metadata kubernetes agent ecs input container cloud"
              + " orchestrator fields tags event");
  private static final ImmutableSet<String> FILEBEAT_WITH_HOST =
      Sets.union(FILEBEAT, keys("host")).immutableCopy();
  private static final ImmutableSet<String> VECTOR_IN_KUBERNETES =
      keys("message stream timestamp source_type file kubernetes");
  private static final ImmutableSet<String> VECTOR =
      Sets.union(
              VECTOR_IN_KUBERNETES,
              keys("host image label container_id container_name container_created_at"))
          .immutableCopy();
  private static final ImmutableSet<String> SIGNS =
      keys("stream date kubernetes source_type agent @metadata log container_name");
  private static final Pattern RECORD = Pattern.compile("[\\[{<\\d]");
  private static final CharMatcher LINE_END = CharMatcher.anyOf("\r\n");

  private final JsonRecord record;
  private final Predicate<String> isOwnKey;
  private final boolean isMerged;

  private Shipped(JsonRecord record, Predicate<String> isOwnKey, boolean isMerged) {
    this.record = record;
    this.isOwnKey = isOwnKey;
    this.isMerged = isMerged;
  }

  /** Null if the record is a format's own, and nothing more. */
  public static @Nullable Shipped of(JsonRecord record, Predicate<String> isOwnKey) {
    if (!record.hasKey(isOwnKey)) {
      return new Shipped(record, isOwnKey, false);
    }
    return addedKeys(record).isEmpty() ? null : new Shipped(record, isOwnKey, true);
  }

  /** The line that was shipped, or the record's own if it holds none. */
  Line lineIn(Line outer) {
    for (String key : LINE_KEYS) {
      JsonNode value = record.at(key);
      if (value.isTextual() && (key.equals("log") || (key.equals("message") && isLine()))) {
        Line inner = outer.inner(LINE_END.trimTrailingFrom(value.asText()));
        if (!isMerged || isOwn(inner.record())) {
          return inner;
        }
      } else if (value.isObject() && !isMerged) {
        JsonRecord inner = new JsonRecord(record.line(), value);
        if (key.equals("log_processed")
            || isOwn(inner)
            || (key.equals("_source") && inner.hasKey(LINE_KEYS::contains))) {
          return outer.inner(inner);
        }
      }
    }
    record.leaveOutOfIds(addedKeys(record));
    return outer;
  }

  /** Docker leaves the line end on each line, and so on the last of its parts. */
  boolean lacksLineEnd() {
    return DOCKER.containsAll(record.keys())
        && record.key(0).equals("log")
        && record.has("time")
        && record.has("stream")
        && !record.text("log").endsWith("\n");
  }

  String pod() {
    return record.text("kubernetes.pod_name", "kubernetes.pod.name");
  }

  String namespace() {
    return record.text(
        "kubernetes.namespace_name", "kubernetes.pod_namespace", "kubernetes.namespace");
  }

  /**
   * A message may also be a proxy's own, beside its level, or an API's, beside a list of records.
   */
  private boolean isLine() {
    boolean isFlat = true;
    for (int i = 0; i < record.size(); i++) {
      isFlat &= !record.value(i).isContainerNode();
    }
    if (!isMerged && (record.has("level") || record.keys().contains("log.level"))) {
      // A shipper may give every line a level. No sentence starts as a record does.
      return !addedKeys(record).isEmpty() && RECORD.matcher(record.text("message")).lookingAt();
    }
    return isMerged || isFlat || record.hasKey(SIGNS::contains) || record.has("@timestamp");
  }

  private boolean isOwn(@Nullable JsonRecord inner) {
    return inner != null && inner.hasKey(isOwnKey);
  }

  /** The keys of the shipper whose sign the record bears, or none. */
  private static ImmutableSet<String> addedKeys(JsonRecord record) {
    if (!record.hasKey(SIGNS::contains)) {
      return ImmutableSet.of();
    } else if (record.has("source_type")) {
      return record.has("kubernetes") ? VECTOR_IN_KUBERNETES : VECTOR;
    } else if (record.text("agent.type", "@metadata.beat").equals("filebeat")
        || record.has("log.offset")) {
      // Filebeat's host is an object, so a text there is the line's own.
      return record.at("host").isObject() ? FILEBEAT_WITH_HOST : FILEBEAT;
    } else if (record.has("container_name") && record.text("source").startsWith("std")) {
      return FLUENT_BIT_FROM_DOCKER;
    }
    boolean isFluent =
        record.has("kubernetes.pod_name")
            || record.text("stream").startsWith("std")
            || (record.key(0).equals("date") && record.text("date").indexOf('.') == 10);
    return isFluent ? FLUENT_BIT : ImmutableSet.of();
  }

  private static ImmutableSet<String> keys(String names) {
    return ImmutableSet.copyOf(names.split(" ", -1));
  }
}
