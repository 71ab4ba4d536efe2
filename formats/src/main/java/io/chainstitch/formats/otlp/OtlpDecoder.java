package io.chainstitch.formats.otlp;

import static java.util.concurrent.TimeUnit.NANOSECONDS;

import com.fasterxml.jackson.databind.JsonNode;
import com.google.common.base.CaseFormat;
import com.google.common.collect.ImmutableList;
import com.google.common.collect.ImmutableSet;
import com.google.common.io.BaseEncoding;
import com.google.common.primitives.Ints;
import io.chainstitch.call.InvalidCallException;
import io.chainstitch.formats.CallBuilder;
import io.chainstitch.formats.Exact;
import io.chainstitch.formats.Outcomes;
import io.chainstitch.formats.Times;
import io.chainstitch.formats.json.JsonRecord;
import io.chainstitch.formats.spans.Conventions;
import io.chainstitch.formats.spans.FieldCursor;
import io.chainstitch.formats.spans.SpanBuilder;
import io.chainstitch.formats.spans.SpanDecoder;
import io.chainstitch.formats.text.Text;
import io.chainstitch.join.Span.Kind;
import java.util.HashMap;
import java.util.Map;

/** The numbers are those of OpenTelemetry's {@code trace.proto}. */
final class OtlpDecoder extends SpanDecoder {
  private static final int RESOURCE_SPANS = 1;
  private static final int RESOURCE = 1;
  private static final int RESOURCE_ATTRIBUTES = 1;
  private static final int SCOPE_SPANS = 2;
  private static final int SPANS = 2;

  private static final int TRACE_ID = 1;
  private static final int SPAN_ID = 2;
  private static final int PARENT_SPAN_ID = 4;
  private static final int NAME = 5;
  private static final int KIND = 6;
  private static final int START = 7;
  private static final int END = 8;
  private static final int ATTRIBUTES = 9;
  private static final int STATUS = 15;

  private static final int STATUS_CODE = 3;
  private static final int STATUS_ERROR = 2;
  private static final int TRACE_ID_BYTES = 16;
  private static final String NO_TRACES = "it is not OTLP's trace data";

  private static final ImmutableList<Kind> KINDS =
      ImmutableList.of(
          Kind.UNSTATED, Kind.INTERNAL, Kind.SERVER, Kind.CLIENT, Kind.MESSAGING, Kind.MESSAGING);

  OtlpDecoder(CallBuilder call, Outcomes outcomes) {
    super(call, outcomes, ImmutableSet.of("resourceSpans", "resource_spans", "scopeSpans"));
  }

  @Override
  protected void read(FieldCursor message) throws InvalidCallException {
    while (message.next()) {
      if (message.field() != RESOURCE_SPANS || !message.inside().next(SCOPE_SPANS)) {
        throw new InvalidCallException("unparsable: " + NO_TRACES);
      }
      readResource(message.inside());
    }
  }

  @Override
  protected void read(JsonNode record) throws InvalidCallException {
    JsonNode resources = member(record, "resourceSpans");
    if (resources.isArray()) {
      resources.forEach(this::readResource);
    } else if (scopesOf(record).isArray()) {
      readResource(record);
    } else if (!record.isEmpty()) {
      throw new InvalidCallException(NO_TRACES + ": it has no list resourceSpans");
    }
  }

  private void readResource(FieldCursor in) {
    Map<String, String> resource = new HashMap<>();
    for (FieldCursor all = in.again(); all.next(RESOURCE); ) {
      for (FieldCursor attributes = all.inside(); attributes.next(RESOURCE_ATTRIBUTES); ) {
        Attributes.read(attributes.inside(), resource::put);
      }
    }
    while (in.next(SCOPE_SPANS)) {
      for (FieldCursor spans = in.inside(); spans.next(SPANS); ) {
        FieldCursor fields = spans.inside();
        add(fields::message, span -> fill(fields, ranIn(resource, span)));
      }
    }
  }

  private void readResource(JsonNode in) {
    Map<String, String> resource = new HashMap<>();
    Attributes.readAll(in.path("resource").path("attributes"), resource::put);
    for (JsonNode scope : scopesOf(in)) {
      for (JsonNode fields : scope.path("spans")) {
        add(fields, span -> fill(fields, ranIn(resource, span)));
      }
    }
  }

  private static SpanBuilder ranIn(Map<String, String> resource, SpanBuilder span) {
    span.ranIn(resource.getOrDefault("service.name", ""), Conventions.instanceOf(resource));
    return span;
  }

  private static void fill(FieldCursor in, SpanBuilder span) throws InvalidCallException {
    while (in.next()) {
      switch (in.field()) {
        case TRACE_ID:
          // Metrics and logs are packed as spans are, and differ only from here.
          if (in.length() != TRACE_ID_BYTES) {
            throw new InvalidCallException(NO_TRACES + ": a trace id is not 16 bytes long");
          }
          span.traceId(in.hex());
          break;
        case SPAN_ID:
          span.id(in.hex());
          break;
        case PARENT_SPAN_ID:
          span.parentId(in.hex());
          break;
        case NAME:
          span.name(in.text());
          break;
        case KIND:
          span.kind(in.number(), KINDS);
          break;
        case START:
          span.start(Exact.of(in.number(), NANOSECONDS));
          break;
        case END:
          span.end(Exact.of(in.number(), NANOSECONDS));
          break;
        case ATTRIBUTES:
          Attributes.read(in.inside(), span::tag);
          break;
        case STATUS:
          FieldCursor status = in.inside();
          span.failed(status.next(STATUS_CODE) && status.number() == STATUS_ERROR);
          break;
        default:
          break;
      }
    }
  }

  private static void fill(JsonNode in, SpanBuilder span) throws InvalidCallException {
    span.traceId(id(in, "traceId"));
    span.id(id(in, "spanId"));
    span.parentId(id(in, "parentSpanId"));
    span.name(text(in, "name"));
    Integer kind = Ints.tryParse(Text.wholeCode(text(in, "kind")));
    if (kind != null) {
      span.kind(kind, KINDS);
    } else {
      span.kind(text(in, "kind").replace("SPAN_KIND_", ""));
    }
    span.start(
        Times.FROM_PROGRAM.time("startTimeUnixNano", word(in, "startTimeUnixNano"), NANOSECONDS));
    span.end(Times.FROM_PROGRAM.time("endTimeUnixNano", word(in, "endTimeUnixNano"), NANOSECONDS));
    String code = Text.wholeCode(text(in.path("status"), "code"));
    span.failed(code.equals("2") || code.equals("STATUS_CODE_ERROR"));
    Attributes.readAll(in.path("attributes"), span::tag);
  }

  /** OTLP asks for hexadecimal. Protobuf's own JSON printers write Base64. */
  private static String id(JsonNode span, String key) {
    String id = word(span, key);
    return id.endsWith("=") && BaseEncoding.base64().canDecode(id)
        ? BaseEncoding.base16().lowerCase().encode(BaseEncoding.base64().decode(id))
        : id;
  }

  private static JsonNode scopesOf(JsonNode resource) {
    JsonNode scopes = member(resource, "scopeSpans");
    return scopes.isMissingNode() ? member(resource, "instrumentationLibrarySpans") : scopes;
  }

  private static String word(JsonNode object, String key) {
    return JsonRecord.textOf(member(object, key));
  }

  /** Some printers keep the names of the {@code .proto}. */
  private static JsonNode member(JsonNode object, String key) {
    return object.path(
        object.has(key) ? key : CaseFormat.LOWER_CAMEL.to(CaseFormat.LOWER_UNDERSCORE, key));
  }
}
