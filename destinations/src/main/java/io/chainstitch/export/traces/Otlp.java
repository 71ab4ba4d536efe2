package io.chainstitch.export.traces;

import com.google.common.base.Strings;
import com.google.common.primitives.Longs;
import com.google.protobuf.ByteString;
import io.chainstitch.call.Outcome;
import io.chainstitch.export.api.Destination;
import io.chainstitch.export.api.Feed;
import io.chainstitch.export.api.Item;
import io.chainstitch.http.Http;
import io.chainstitch.http.HttpSettings;
import io.chainstitch.http.Reply;
import io.chainstitch.http.Target;
import io.chainstitch.proto.ChainWire.Chain;
import io.opentelemetry.proto.collector.trace.v1.ExportTracePartialSuccess;
import io.opentelemetry.proto.collector.trace.v1.ExportTraceServiceRequest;
import io.opentelemetry.proto.collector.trace.v1.ExportTraceServiceResponse;
import io.opentelemetry.proto.common.v1.AnyValue;
import io.opentelemetry.proto.common.v1.KeyValue;
import io.opentelemetry.proto.trace.v1.ResourceSpans;
import io.opentelemetry.proto.trace.v1.ScopeSpans;
import io.opentelemetry.proto.trace.v1.Span;
import io.opentelemetry.proto.trace.v1.Status;
import java.io.IOException;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Posts spans in OTLP, as protobuf over HTTP. */
public final class Otlp implements Destination {
  private final Http http;

  private Otlp(Http http) {
    this.http = http;
  }

  public static Factory setUp(Target target) {
    HttpSettings http = new HttpSettings(target);
    return context -> new Otlp(http.open());
  }

  @Override
  public void check() throws IOException {
    outcome(post(Collections.emptyList()).orWait());
  }

  @Override
  public void send(Feed feed, List<Item> items) throws IOException {
    ExportTracePartialSuccess outcome = outcome(post(items).orThrow());
    // The protocol forbids sending such a request again, and does not say which spans are lost.
    if (outcome.getRejectedSpans() > 0) {
      String reason =
          outcome.getRejectedSpans()
              + " spans were rejected, of a request with this chain and "
              + (items.size() - 1)
              + " more: "
              + outcome.getErrorMessage();
      items.forEach(item -> item.refuse(reason));
    }
  }

  @Override
  public void close() {
    http.close();
  }

  private static ExportTracePartialSuccess outcome(Reply reply) throws IOException {
    if (reply.isWebPage()) {
      throw new IOException("it answers with a web page; OTLP's port is usually 4318");
    }
    // Some receivers answer a success with {} or a word, though they should use protobuf.
    return String.valueOf(reply.header("Content-Type")).contains("protobuf")
        ? ExportTraceServiceResponse.parseFrom(reply.body()).getPartialSuccess()
        : ExportTracePartialSuccess.getDefaultInstance();
  }

  private Reply post(List<Item> items) throws IOException {
    Map<String, ScopeSpans.Builder> byService = new LinkedHashMap<>();
    for (Item item : items) {
      for (HopSpan span : Trace.spansOf((Chain) item.message())) {
        byService.computeIfAbsent(span.service(), s -> ScopeSpans.newBuilder()).addSpans(of(span));
      }
    }
    ExportTraceServiceRequest.Builder request = ExportTraceServiceRequest.newBuilder();
    byService.forEach(
        (service, spans) -> {
          spans.getScopeBuilder().setName("chainstitch");
          ResourceSpans.Builder resource = request.addResourceSpansBuilder().addScopeSpans(spans);
          resource.getResourceBuilder().addAttributes(attribute("service.name", service));
        });
    return http.post(
        http.url("v1/traces"), "application/x-protobuf", request.build().toByteArray());
  }

  private static Span of(HopSpan hop) {
    Span.Builder span =
        Span.newBuilder()
            .setTraceId(ByteString.fromHex(Strings.padStart(hop.traceId, 32, '0')))
            .setSpanId(ByteString.copyFrom(Longs.toByteArray(hop.id)))
            .setKind(Span.SpanKind.SPAN_KIND_SERVER)
            .setName(hop.name())
            .setStartTimeUnixNano(hop.startUs() * 1_000)
            .setEndTimeUnixNano((hop.startUs() + hop.durationUs()) * 1_000);
    if (hop.parentId != 0) {
      span.setParentSpanId(ByteString.copyFrom(Longs.toByteArray(hop.parentId)));
    }
    if (Outcome.hasFailed(hop.hop)) {
      span.getStatusBuilder().setCode(Status.StatusCode.STATUS_CODE_ERROR);
    }
    Map<String, Object> tags = hop.tags(HopSpan.RESERVED);
    tags.putIfAbsent("client.address", hop.hop.getSrcIp());
    tags.putIfAbsent("server.address", hop.hop.getDstIp());
    if (hop.hop.hasDstPort()) {
      tags.putIfAbsent("server.port", hop.hop.getDstPort());
    }
    tags.forEach((key, value) -> span.addAttributes(attribute(key, value)));
    return span.build();
  }

  private static KeyValue attribute(String key, Object value) {
    AnyValue.Builder any = AnyValue.newBuilder();
    if (value instanceof Double) {
      any.setDoubleValue((Double) value);
    } else if (value instanceof Integer) {
      any.setIntValue((Integer) value);
    } else if (value instanceof Boolean) {
      any.setBoolValue((Boolean) value);
    } else {
      any.setStringValue(value.toString());
    }
    return KeyValue.newBuilder().setKey(key).setValue(any).build();
  }
}
