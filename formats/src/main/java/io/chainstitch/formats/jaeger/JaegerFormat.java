package io.chainstitch.formats.jaeger;

import static io.chainstitch.formats.spans.Message.field;
import static java.util.concurrent.TimeUnit.MICROSECONDS;

import com.google.common.collect.ImmutableList;
import io.chainstitch.call.InvalidCallException;
import io.chainstitch.formats.spans.Conventions;
import io.chainstitch.formats.spans.JsonMessage;
import io.chainstitch.formats.spans.Message;
import io.chainstitch.formats.spans.Message.Field;
import io.chainstitch.formats.spans.SpanBuilder;
import io.chainstitch.formats.spans.SpanDecoder;
import io.chainstitch.formats.spans.SpanFormat;
import java.util.HashMap;
import java.util.Map;
import java.util.function.BiConsumer;

/**
 * Jaeger's JSON. A record is a trace with its processes, as the query service gives it, or a span
 * that holds its own, as it is kept in Elasticsearch or, under other names, in Kafka.
 */
public final class JaegerFormat extends SpanFormat {
  private static final long serialVersionUID = 1L;

  private static final Field TRACES = field(0, "data");
  private static final Field SPANS = field(0, "spans");
  private static final Field PROCESSES = field(0, "processes");
  private static final Field TRACE_ID = field(0, "traceID", "traceId");
  private static final Field SPAN_ID = field(0, "spanID", "spanId");
  private static final Field PARENT_SPAN_ID = field(0, "parentSpanID");
  private static final Field REFERENCES = field(0, "references");
  private static final Field REF_TYPE = field(0, "refType");
  private static final Field NAME = field(0, "operationName");
  private static final Field START = field(0, "startTime");
  private static final Field DURATION = field(0, "duration");
  private static final Field PROCESS = field(0, "process");
  private static final Field PROCESS_ID = field(0, "processID");
  private static final Field SERVICE = field(0, "serviceName");
  private static final Field TAGS = field(0, "tags");
  private static final Field TAGS_AS_FIELDS = field(0, "tag");
  private static final Field KEY = field(0, "key");
  private static final Field VALUE = field(0, "value", "vStr", "vBool", "vInt64", "vFloat64");
  private static final Field VALUE_TYPE = field(0, "vType");

  public JaegerFormat() {
    super("jaeger", "spans", "spanID", "spanId");
  }

  @Override
  public boolean recognizes(String head) {
    return head.contains("\"traceID\"") && head.contains("\"spanID\"");
  }

  @Override
  protected void read(Message record, SpanDecoder out) throws InvalidCallException {
    if (record.isBinary()) {
      throw new InvalidCallException(
          "it is protobuf, and the format jaeger is JSON; have the collector write otlp or zipkin");
    }
    if (record.has(SPAN_ID)) {
      out.add(record, span -> fill(record, record, span));
    } else if (record.has(SPANS)) {
      record.all(SPANS).forEach(in -> out.add(in, span -> fill(in, record, span)));
    } else if (!record.has(TRACES) || !record.all(TRACES).isEmpty()) {
      throw new InvalidCallException("it is not a trace of Jaeger's: it has no list of spans");
    }
  }

  private static void fill(Message in, Message trace, SpanBuilder span)
      throws InvalidCallException {
    String traceId = (in.has(TRACE_ID) ? in : trace).id(TRACE_ID);
    span.ids(traceId, in.id(SPAN_ID), parentOf(in, traceId))
        .name(in.text(NAME))
        .lasting(in.time(START, MICROSECONDS), in.duration(DURATION, MICROSECONDS));
    Message holder = in.has(PROCESS) ? in : trace.child(PROCESSES);
    Field process = in.has(PROCESS) ? PROCESS : field(0, in.text(PROCESS_ID));
    if (!holder.has(process)) {
      throw new InvalidCallException("the span's process is not in its trace");
    }
    Map<String, String> processTags = new HashMap<>();
    readTags(holder.child(process), processTags::put);
    span.ranIn(holder.child(process).text(SERVICE), Conventions.instanceOf(processTags));
    readTags(
        in,
        (key, value) -> {
          if (key.equals("span.kind")) {
            span.kind(value, ImmutableList.of());
          } else {
            span.tags().tag(key, value);
          }
        });
  }

  private static void readTags(Message in, BiConsumer<String, String> out) {
    for (Message tag : in.all(TAGS)) {
      // Protobuf's JSON leaves out a value that is false or zero.
      String unset = tag.is(VALUE_TYPE, "BOOL", 1) ? "false" : tag.has(VALUE_TYPE) ? "0" : "";
      out.accept(tag.text(KEY), tag.has(VALUE) ? tag.text(VALUE) : unset);
    }
    // Elasticsearch would take a dot in a field's name for a step into an object.
    ((JsonMessage) in.child(TAGS_AS_FIELDS))
        .forEach((key, value) -> out.accept(key.replace('@', '.'), value));
  }

  /** A span that only follows from another hangs under that one. Other traces do not count. */
  private static String parentOf(Message span, String traceId) {
    String parent = span.id(PARENT_SPAN_ID);
    for (Message reference : span.all(REFERENCES)) {
      if (!reference.has(TRACE_ID) || reference.id(TRACE_ID).equals(traceId)) {
        if (!reference.is(REF_TYPE, "FOLLOWS_FROM", 1)) {
          return reference.id(SPAN_ID);
        }
        parent = parent.isEmpty() ? reference.id(SPAN_ID) : parent;
      }
    }
    return parent;
  }
}
