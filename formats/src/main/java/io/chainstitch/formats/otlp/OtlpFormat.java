package io.chainstitch.formats.otlp;

import static java.util.concurrent.TimeUnit.NANOSECONDS;

import com.google.common.base.CaseFormat;
import com.google.common.collect.ImmutableList;
import com.google.common.io.BaseEncoding;
import com.google.common.primitives.Doubles;
import com.google.common.primitives.Longs;
import io.chainstitch.call.InvalidCallException;
import io.chainstitch.formats.Exact;
import io.chainstitch.formats.spans.Conventions;
import io.chainstitch.formats.spans.Message;
import io.chainstitch.formats.spans.Message.Field;
import io.chainstitch.formats.spans.SpanBuilder;
import io.chainstitch.formats.spans.SpanDecoder;
import io.chainstitch.formats.spans.SpanFormat;
import io.chainstitch.formats.text.Text;
import io.chainstitch.join.Span.Kind;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.StringJoiner;
import java.util.function.BiConsumer;
import java.util.stream.Stream;

/**
 * OpenTelemetry's {@code TracesData} and {@code ExportTraceServiceRequest}, and the traces of Tempo
 * and Grafana, which keep older names. The numbers are those of {@code trace.proto}.
 */
public final class OtlpFormat extends SpanFormat {
  private static final long serialVersionUID = 1L;

  private static final Field ANSWER = field(0, "trace", "result");
  private static final Field RESOURCE_SPANS = field(1, "resourceSpans", "batches");
  private static final Field OTHER_SIGNALS = field(0, "resourceMetrics", "resourceLogs");
  private static final Field RESOURCE = field(1, "resource");
  private static final Field RESOURCE_ATTRIBUTES = field(1, "attributes");
  private static final Field SCOPE_SPANS = field(2, "scopeSpans", "instrumentationLibrarySpans");
  private static final Field SPANS = field(2, "spans");

  private static final Field TRACE_ID = field(1, "traceId");
  private static final Field SPAN_ID = field(2, "spanId");
  private static final Field PARENT_SPAN_ID = field(4, "parentSpanId");
  private static final Field NAME = field(5, "name");
  private static final Field KIND = field(6, "kind");
  private static final Field START = field(7, "startTimeUnixNano");
  private static final Field END = field(8, "endTimeUnixNano");
  private static final Field ATTRIBUTES = field(9, "attributes");
  private static final Field STATUS = field(15, "status");
  private static final Field STATUS_CODE = field(3, "code");

  private static final Field KEY = field(1, "key");
  private static final Field VALUE = field(2, "value");
  private static final Field STRING = field(1, "stringValue");
  private static final Field BOOL = field(2, "boolValue");
  private static final Field INT = field(3, "intValue");
  private static final Field DOUBLE = field(4, "doubleValue");
  private static final Field ARRAY = field(5, "arrayValue");
  private static final Field MAP = field(6, "kvlistValue");
  private static final Field BYTES = field(7, "bytesValue");
  private static final Field VALUES = field(1, "values");

  private static final int MAX_DEPTH = 32;
  private static final int FIELDS_OF_RESOURCE_SPANS = 3;
  private static final String NO_TRACES = "it is not OTLP's trace data";
  private static final ImmutableList<Kind> KINDS =
      ImmutableList.of(
          Kind.UNSTATED, Kind.INTERNAL, Kind.SERVER, Kind.CLIENT, Kind.MESSAGING, Kind.MESSAGING);

  public OtlpFormat() {
    super("otlp", "resourceSpans", "resource_spans", "batches", "scopeSpans", "trace", "result");
  }

  @Override
  public boolean recognizes(String head) {
    return Stream.of("\"resourceSpans\"", "\"scopeSpans\"", "LibrarySpans\"", "\n\fservice.name")
        .anyMatch(head::contains);
  }

  @Override
  protected void read(Message record, SpanDecoder out) throws InvalidCallException {
    Message data = record.has(ANSWER) ? record.child(ANSWER) : record;
    if (data.highestField() > 1) {
      throw new InvalidCallException("unparsable: " + NO_TRACES);
    } else if (data.has(RESOURCE_SPANS)) {
      for (Message resource : data.all(RESOURCE_SPANS)) {
        readResource(resource, out);
      }
    } else if (data.has(SCOPE_SPANS)) {
      readResource(data, out);
    } else if (data.has(OTHER_SIGNALS)) {
      out.add(
          data,
          span -> {
            throw new InvalidCallException(SpanDecoder.METRICS_OR_LOGS);
          });
    } else if (data.raw().length > "{}".length()) {
      throw new InvalidCallException(NO_TRACES + ": it has no list resourceSpans");
    }
  }

  private static void readResource(Message in, SpanDecoder out) throws InvalidCallException {
    if (in.highestField() > FIELDS_OF_RESOURCE_SPANS) {
      throw new InvalidCallException("unparsable: " + NO_TRACES);
    }
    Map<String, String> resource = new HashMap<>();
    readAttributes(in.child(RESOURCE).all(RESOURCE_ATTRIBUTES), 0, resource::put);
    String service = resource.getOrDefault("service.name", "");
    String instance = Conventions.instanceOf(resource);
    for (Message scope : in.all(SCOPE_SPANS)) {
      for (Message fields : scope.all(SPANS)) {
        out.add(fields, span -> fill(fields, span.ranIn(service, instance)));
      }
    }
  }

  private static void fill(Message in, SpanBuilder span) throws InvalidCallException {
    String traceId = in.id(TRACE_ID);
    String spanId = in.id(SPAN_ID);
    Exact start = in.time(START, NANOSECONDS);
    // Metrics and logs are packed as spans are, and differ only from here.
    boolean lacksIds = traceId.length() != 32 || spanId.length() != 16;
    if (in.isBinary() && lacksIds && (start == null || start.floorMs() == 0)) {
      throw new InvalidCallException(SpanDecoder.METRICS_OR_LOGS);
    }
    String code = Text.wholeCode(in.child(STATUS).text(STATUS_CODE));
    span.ids(traceId, spanId, in.id(PARENT_SPAN_ID))
        .name(in.text(NAME))
        .kind(in.text(KIND).replace("SPAN_KIND_", ""), KINDS)
        .between(start, in.time(END, NANOSECONDS))
        .failed(code.equals("2") || code.equals("STATUS_CODE_ERROR"));
    Conventions tags = span.tags();
    in.readAttributes(
        ATTRIBUTES, tags, pair -> tags.tag(pair.text(KEY), text(pair.child(VALUE), 0)));
  }

  private static void readAttributes(
      List<Message> pairs, int depth, BiConsumer<String, String> out) {
    for (Message pair : pairs) {
      out.accept(pair.text(KEY), text(pair.child(VALUE), depth));
    }
  }

  /** An array is {@code a,b}, and a map {@code a=1,b=2}. */
  private static String text(Message any, int depth) {
    if (any.has(STRING) || depth > MAX_DEPTH) {
      return any.text(STRING);
    } else if (any.has(INT)) {
      return any.text(INT);
    } else if (any.has(BOOL)) {
      return Boolean.toString(any.is(BOOL, "true", 1));
    } else if (any.has(DOUBLE)) {
      Long bits = any.isBinary() ? Longs.tryParse(any.text(DOUBLE)) : null;
      Double number = Doubles.tryParse(any.text(DOUBLE));
      return bits != null
          ? Double.toString(Double.longBitsToDouble(bits))
          : number != null ? number.toString() : any.text(DOUBLE);
    } else if (any.has(BYTES)) {
      return any.isBinary()
          ? BaseEncoding.base64().encode(any.child(BYTES).raw())
          : any.text(BYTES);
    }
    StringJoiner all = new StringJoiner(",");
    any.child(ARRAY).all(VALUES).forEach(element -> all.add(text(element, depth + 1)));
    readAttributes(any.child(MAP).all(VALUES), depth + 1, (key, text) -> all.add(key + "=" + text));
    return all.toString();
  }

  /** Some printers keep the names of the {@code .proto}. */
  private static Field field(int number, String... names) {
    Stream<String> asInProto =
        Stream.of(names).map(name -> CaseFormat.LOWER_CAMEL.to(CaseFormat.LOWER_UNDERSCORE, name));
    return Message.field(
        number, Stream.concat(Stream.of(names), asInProto).distinct().toArray(String[]::new));
  }
}
