package io.chainstitch.formats.mapping;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.concurrent.TimeUnit.MILLISECONDS;

import com.fasterxml.jackson.databind.JsonNode;
import io.chainstitch.call.InvalidCallException;
import io.chainstitch.formats.CallBuilder;
import io.chainstitch.formats.Exact;
import io.chainstitch.formats.Outcomes;
import io.chainstitch.formats.Sign;
import io.chainstitch.formats.TextDetails;
import io.chainstitch.formats.Times;
import io.chainstitch.formats.json.JsonRecord;
import io.chainstitch.formats.text.Text;
import io.chainstitch.text.SafeText;
import java.util.LinkedHashSet;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Makes a call of each of the user's records. */
final class MappedCalls {
  final Mapping mapping;
  private final CallBuilder call;
  private final Outcomes outcomes;
  private final Set<String> unseen = new LinkedHashSet<>();
  private long skipped;
  private boolean hasCalls;
  private boolean zeroIsUnset;

  MappedCalls(Mapping mapping, CallBuilder call, Outcomes outcomes) {
    this.mapping = mapping;
    this.call = call;
    this.outcomes = outcomes;
    forgetWhatWasSeen();
  }

  /** In protobuf, a start or an end of zero is one that was never set. */
  void takeZeroForUnset() {
    zeroIsUnset = true;
  }

  void read(long line, Values record, Times times) throws InvalidCallException {
    for (Map.Entry<String, String> wanted : mapping.only.entrySet()) {
      if (!Origin.textOf(record.at(wanted.getKey())).equals(wanted.getValue())) {
        skipped++;
        return;
      }
    }
    unseen.removeIf(name -> !record.at(name).isMissingNode());
    call.begin(line).src(address(mapping.src, record)).dst(address(mapping.dst, record));
    setTimes(line, record, times);
    String id = mapping.id == null ? "" : Origin.textOf(single(mapping.id, record));
    if (id.isEmpty()) {
      record.distinguish(call);
    } else {
      call.id(id);
    }
    setDetails(record);
    call.emit();
    hasCalls = true;
  }

  /** One call, or with a path to a list, one for each element. Each bad one is rejected alone. */
  void readTree(JsonRecord tree, @Nullable String listPath) throws InvalidCallException {
    if (listPath == null) {
      read(tree.line(), new TreeValues(tree, null), Times.FROM_PROGRAM);
      return;
    }
    JsonNode list = tree.at(listPath);
    if (!list.isArray()) {
      throw new InvalidCallException(SafeText.escape("the record has no list " + listPath));
    }
    TreeValues outer = new TreeValues(tree, null);
    for (JsonNode element : list) {
      try {
        JsonRecord inner = new JsonRecord(tree.line(), element);
        read(tree.line(), new TreeValues(inner, outer), Times.FROM_PROGRAM);
      } catch (InvalidCallException e) {
        outcomes.reject(tree.line(), e.reason(), element.toString().getBytes(UTF_8));
      }
    }
  }

  /** A name that is mistyped rejects no call if it is that of an id or a detail. */
  void noteWhatNoRecordHad() {
    if (hasCalls && !unseen.isEmpty()) {
      outcomes.note("no record has " + String.join(" or ", unseen) + ", which the mapping names");
    }
    if (skipped > 0) {
      outcomes.note("records skipped by the mapping's only: " + skipped);
    }
    forgetWhatWasSeen();
  }

  private void forgetWhatWasSeen() {
    skipped = 0;
    hasCalls = false;
    mapping.all().stream()
        .filter(origin -> !origin.hasDefault())
        .forEach(origin -> unseen.addAll(origin.names));
  }

  private void setTimes(long line, Values record, Times times) throws InvalidCallException {
    Exact start = instant(mapping.start, line, record, times);
    Exact end = instant(mapping.end, line, record, times);
    Exact latency = null;
    Origin origin = mapping.latency;
    if (origin != null) {
      String text = Origin.textOf(single(origin, record));
      Exact span = start == null || end == null ? null : end.minus(start);
      latency = origin.time.duration(origin.label, text, times, span);
      if (latency != null && origin.time.unit == MILLISECONDS && latency.hasFraction()) {
        outcomes.saw(Sign.FRACTIONAL_LATENCY, line, text);
      }
    }
    if ((start == null ? 0 : 1) + (end == null ? 0 : 1) + (latency == null ? 0 : 1) < 2) {
      Origin lacking = start == null ? mapping.start : null;
      lacking = lacking == null && end == null ? mapping.end : lacking;
      throw lacks(lacking != null ? lacking : Objects.requireNonNull(origin));
    }
    call.start(start).end(end).latency(latency).dropUnsetZeros();
  }

  private @Nullable Exact instant(@Nullable Origin origin, long line, Values record, Times times)
      throws InvalidCallException {
    if (origin == null) {
      return null;
    }
    String text = Origin.textOf(single(origin, record));
    try {
      Exact time = origin.time.instant(origin.label, text, times);
      return time != null && zeroIsUnset && time.isZero() ? null : time;
    } catch (InvalidCallException e) {
      if (!e.reason().endsWith(Times.LOOKS_LIKE_SECONDS)) {
        throw e;
      }
      outcomes.saw(Sign.TIME_IN_SECONDS, line, text);
      throw new InvalidCallException(e.reason() + ", unless the mapping says unit: s");
    }
  }

  private void setDetails(Values record) {
    for (Map.Entry<String, Origin> detail : mapping.details.entrySet()) {
      JsonNode value = detail.getValue().in(record);
      String text = Origin.textOf(value);
      if (value.isContainerNode()) {
        TextDetails.set(call, detail.getKey(), value);
      } else if (isHttpStatus(detail.getKey(), Text.wholeCode(text))) {
        call.httpStatus(text);
      } else {
        TextDetails.set(call, detail.getKey(), text);
      }
    }
    for (Origin origin : mapping.values) {
      JsonNode value = origin.in(record);
      if (value.isContainerNode()) {
        TextDetails.set(call, "values", value);
      } else {
        TextDetails.addValue(call, Origin.textOf(value));
      }
    }
    for (Map.Entry<String, Origin> tag : mapping.tags.entrySet()) {
      JsonNode value = tag.getValue().in(record);
      if (value.isContainerNode()) {
        TextDetails.tag(call, tag.getKey(), value);
      } else {
        TextDetails.tag(call, tag.getKey(), Origin.textOf(value));
      }
    }
  }

  private boolean isHttpStatus(String detail, String text) {
    return detail.equals("status")
        && !mapping.details.containsKey("error")
        && text.length() == 3
        && text.chars().allMatch(unit -> unit >= '0' && unit <= '9');
  }

  private static String address(Origin origin, Values record) throws InvalidCallException {
    String address = origin.address.read(origin.label, single(origin, record));
    if (address.isEmpty()) {
      throw lacks(origin);
    }
    return address;
  }

  private static JsonNode single(Origin origin, Values record) throws InvalidCallException {
    JsonNode value = origin.in(record);
    if (value.isContainerNode()) {
      throw new InvalidCallException(
          origin.label
              + (value.isArray()
                  ? " is a list; give it take: first or take: last in the mapping"
                  : " is an object, not a single value"));
    }
    return value;
  }

  private static InvalidCallException lacks(Origin origin) {
    return new InvalidCallException("the record has no value for " + origin.label);
  }
}
