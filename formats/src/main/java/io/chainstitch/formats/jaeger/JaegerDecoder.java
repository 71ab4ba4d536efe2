package io.chainstitch.formats.jaeger;

import static java.util.concurrent.TimeUnit.MICROSECONDS;

import com.fasterxml.jackson.databind.JsonNode;
import com.google.common.collect.ImmutableSet;
import io.chainstitch.call.InvalidCallException;
import io.chainstitch.formats.CallBuilder;
import io.chainstitch.formats.Outcomes;
import io.chainstitch.formats.Times;
import io.chainstitch.formats.spans.Conventions;
import io.chainstitch.formats.spans.FieldCursor;
import io.chainstitch.formats.spans.SpanBuilder;
import io.chainstitch.formats.spans.SpanDecoder;
import java.util.HashMap;
import java.util.Map;

/** A record is a trace with its processes, or a span that holds its own, as Jaeger stores one. */
final class JaegerDecoder extends SpanDecoder {
  JaegerDecoder(CallBuilder call, Outcomes outcomes) {
    super(call, outcomes, ImmutableSet.of("spans", "spanID"));
  }

  @Override
  protected void read(JsonNode record) throws InvalidCallException {
    if (record.has("spanID")) {
      add(record, span -> fill(record, record, span));
    } else if (record.path("spans").isArray()) {
      record.path("spans").forEach(in -> add(in, span -> fill(in, record, span)));
    } else if (!record.path("data").isArray() || !record.path("data").isEmpty()) {
      throw new InvalidCallException("it is not a trace of Jaeger's: it has no list of spans");
    }
  }

  @Override
  protected void read(FieldCursor message) throws InvalidCallException {
    throw new InvalidCallException(
        "it is protobuf, and the format jaeger is JSON; have the collector write otlp or zipkin");
  }

  private static void fill(JsonNode in, JsonNode trace, SpanBuilder span)
      throws InvalidCallException {
    String traceId = text(in.has("traceID") ? in : trace, "traceID");
    span.traceId(traceId);
    span.id(text(in, "spanID"));
    span.parentId(parentOf(in, traceId));
    span.name(text(in, "operationName"));
    span.start(Times.FROM_PROGRAM.time("startTime", text(in, "startTime"), MICROSECONDS));
    span.duration(Times.FROM_PROGRAM.duration("duration", text(in, "duration"), MICROSECONDS));
    JsonNode process =
        in.path("process").isObject()
            ? in.path("process")
            : trace.path("processes").path(text(in, "processID"));
    if (!process.isObject()) {
      throw new InvalidCallException("the span's process is not in its trace");
    }
    Map<String, String> processTags = new HashMap<>();
    process.path("tags").forEach(tag -> processTags.put(text(tag, "key"), text(tag, "value")));
    span.ranIn(text(process, "serviceName"), Conventions.instanceOf(processTags));
    for (JsonNode tag : in.path("tags")) {
      if (text(tag, "key").equals("span.kind")) {
        span.kind(text(tag, "value"));
      } else {
        span.tag(text(tag, "key"), text(tag, "value"));
      }
    }
  }

  /** A span that only follows from another hangs under that one. Other traces do not count. */
  private static String parentOf(JsonNode span, String traceId) {
    String parent = text(span, "parentSpanID");
    for (JsonNode reference : span.path("references")) {
      if (!reference.has("traceID") || text(reference, "traceID").equals(traceId)) {
        if (text(reference, "refType").equals("CHILD_OF")) {
          return text(reference, "spanID");
        }
        parent = parent.isEmpty() ? text(reference, "spanID") : parent;
      }
    }
    return parent;
  }
}
