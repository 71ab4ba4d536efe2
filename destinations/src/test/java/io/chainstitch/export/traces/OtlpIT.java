package io.chainstitch.export.traces;

import static io.chainstitch.export.traces.Chains.START_MS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.protobuf.InvalidProtocolBufferException;
import com.google.protobuf.Message;
import io.chainstitch.export.api.Feed;
import io.chainstitch.export.testing.Exporting;
import io.chainstitch.export.testing.Front;
import io.chainstitch.export.testing.Front.Answer;
import io.chainstitch.export.testing.HttpDestinationContract;
import io.opentelemetry.proto.collector.trace.v1.ExportTraceServiceRequest;
import io.opentelemetry.proto.collector.trace.v1.ExportTraceServiceResponse;
import io.opentelemetry.proto.common.v1.AnyValue;
import io.opentelemetry.proto.trace.v1.ResourceSpans;
import io.opentelemetry.proto.trace.v1.Span;
import io.opentelemetry.proto.trace.v1.Status.StatusCode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

/** The receiver is a stand-in that reads each request with OpenTelemetry's own classes. */
class OtlpIT extends HttpDestinationContract {
  private final Map<Span, String> serviceBySpan = new ConcurrentHashMap<>();
  private final ExportTraceServiceResponse.Builder reply = ExportTraceServiceResponse.newBuilder();
  private final Front receiver;

  OtlpIT() throws IOException {
    receiver = Front.answering(this::receive);
  }

  @AfterEach
  void stop() {
    receiver.close();
  }

  @Test
  void givesParentsTimesErrorsAndConfidence() throws Exception {
    try (Exporting export = exporting(url(receiver.address()))) {
      export.send(Feed.CHAINS, List.of(Chains.checkout("shop")));
    }

    List<Span> spans =
        serviceBySpan.keySet().stream()
            .sorted(Comparator.comparing(span -> attribute(span, "n").getStringValue()))
            .toList();
    assertThat(spans)
        .extracting(serviceBySpan::get)
        .containsExactly("shop", "db", "2001:db8::1", "fe80::1%eth9");
    assertThat(spans).extracting(Span::getTraceId).containsOnly(spans.get(0).getTraceId());
    assertThat(spans.get(0).getTraceId().size()).isEqualTo(16);
    assertThat(spans).extracting(span -> span.getSpanId().size()).containsOnly(8);
    assertThat(spans.get(0).getParentSpanId().isEmpty()).isTrue();
    assertThat(spans.get(1).getParentSpanId()).isEqualTo(spans.get(0).getSpanId());
    assertThat(spans.get(3).getParentSpanId()).isEqualTo(spans.get(2).getSpanId());
    assertThat(spans.get(0).getName()).isEqualTo("post /checkout");
    assertThat(spans.get(2).getStartTimeUnixNano()).isEqualTo(START_MS * 1_000_000 + 1_250_000);
    assertThat(spans.get(2).getEndTimeUnixNano()).isEqualTo(START_MS * 1_000_000 + 99_500_000);
    assertThat(attribute(spans.get(1), "chainstitch.confidence").getDoubleValue()).isEqualTo(0.75);
    assertThat(spans)
        .extracting(span -> span.getStatus().getCode() == StatusCode.STATUS_CODE_ERROR)
        .containsExactly(false, false, false, true);
  }

  @Test
  void tellsTheServicesOfOneMachineApartByPort() throws Exception {
    try (Exporting export = exporting(url(receiver.address()))) {
      export.send(Feed.CHAINS, List.of(Chains.onOneMachine("a")));
    }

    assertThat(serviceBySpan.keySet())
        .map(span -> serviceBySpan.get(span) + " " + attribute(span, "server.port").getIntValue())
        .containsExactlyInAnyOrder("10.0.0.2:80 80", "10.0.0.2:8080 8080");
  }

  @Test
  void neverRepeatsARequestThatWasPartlyRejected() throws Exception {
    reply.getPartialSuccessBuilder().setRejectedSpans(1).setErrorMessage("too old");
    try (Exporting export = exporting(url(receiver.address()))) {
      export.send(Feed.CHAINS, records(names(2)));

      assertThat(receiver.requests).hasSize(1);
      assertThat(export.deadLetters).hasSize(2).allMatch(it -> it.reason().contains("too old"));
    }
  }

  @Test
  void takesTheWholePathButNotAnother() throws Exception {
    try (Exporting whole = exporting(url(receiver.address()) + "/v1/traces");
        Exporting wrong = exporting(url(receiver.address()) + "/v2")) {
      whole.route().check();

      assertThatThrownBy(wrong.route()::check).hasMessageContainingAll("404", "URL");
    }
  }

  @Test
  void readsASecretInTheUrlAnewAndHidesWhatAServerRepeatsOfIt() throws Exception {
    Path token = Files.writeString(dir.resolve("token"), "old");
    receiver.rule = request -> new Answer(404, request.path());
    try (Exporting export =
        exporting(url(receiver.address()) + "/a1b2c3d4e5f6g7h8i9?token=${file:" + token + "}")) {
      Files.writeString(token, "hunter2");
      export.afterPause = waitedMs -> receiver.rule = request -> new Answer(200, "");
      export.send(Feed.CHAINS, records(names(1)));

      assertThat(receiver.requests.get(0).path()).endsWith("?token=hunter2");
      assertThat(export.warnings.get(0)).contains("/[hidden]/v1/traces?token=[hidden]");
      receiver.rule = request -> new Answer(404, request.path());
      assertThatThrownBy(export.route()::check)
          .hasMessageContaining("/[hidden]/v1/traces?token=[hidden]");
    }
  }

  @Override
  protected String kind() {
    return "otlp";
  }

  @Override
  protected int port() {
    return receiver.port();
  }

  @Override
  protected Feed feed() {
    return Feed.CHAINS;
  }

  @Override
  protected Message record(String name) {
    return Chains.of(Chains.hop(name, "", 0, "a", "b"));
  }

  @Override
  protected Collection<String> stored() {
    return serviceBySpan.keySet().stream()
        .map(span -> attribute(span, "chainstitch.id").getStringValue())
        .toList();
  }

  private Answer receive(Front.Request request) {
    if (!request.path().equals("/v1/traces")) {
      return new Answer(404, "");
    }
    try {
      for (ResourceSpans resource :
          ExportTraceServiceRequest.parseFrom(request.body()).getResourceSpansList()) {
        String service = resource.getResource().getAttributes(0).getValue().getStringValue();
        resource.getScopeSpans(0).getSpansList().forEach(span -> serviceBySpan.put(span, service));
      }
    } catch (InvalidProtocolBufferException e) {
      return new Answer(400, e.getMessage());
    }
    return new Answer(
        200, Map.of("Content-Type", "application/x-protobuf"), reply.build().toByteArray());
  }

  private static AnyValue attribute(Span span, String key) {
    return span.getAttributesList().stream()
        .filter(attribute -> attribute.getKey().equals(key))
        .findFirst()
        .orElseThrow()
        .getValue();
  }
}
