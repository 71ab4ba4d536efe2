package io.chainstitch.formats.spans;

import static org.assertj.core.api.Assertions.assertThat;

import io.chainstitch.formats.Formats;
import io.chainstitch.formats.Reading;
import io.chainstitch.formats.Sign;
import io.chainstitch.join.Span;
import java.io.IOException;
import java.util.Map;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SpanKindTest {
  private static final Map<String, String> FILES =
      Map.of(
          "zipkin",
          """
          [{"traceId":"a1","id":"b2","kind":%s,"timestamp":1714564800000000,"duration":900}]""",
          "jaeger",
          """
          {"data":[{"traceID":"a1","processes":{"p":{"serviceName":"web"}},"spans":[
            {"traceID":"a1","spanID":"b2","processID":"p","startTime":1714564800000000,
             "duration":900,"tags":[{"key":"span.kind","value":%s}]}]}]}""",
          "skywalking",
          """
          {"traceId":"a1","traceSegmentId":"b2","service":"web","spans":[
            {"parentSpanId":-1,"spanType":%s,"startTime":1714564800000,"endTime":1714564800009}]}""",
          "otlp",
          """
          {"resourceSpans":[{"scopeSpans":[{"spans":[
            {"traceId":"a1","spanId":"b2","kind":%s,"startTimeUnixNano":"1714564800000000000"}]}]}]}""");

  @ParameterizedTest
  @CsvSource({
    "zipkin, '\"CLIENT\"', CLIENT, false",
    "zipkin, null, UNSTATED, false",
    "zipkin, '\"CLEINT\"', UNSTATED, true",
    "jaeger, '\" server\"', SERVER, false",
    "jaeger, '\"unspecified\"', UNSTATED, false",
    "jaeger, '\"rpc\"', UNSTATED, true",
    "skywalking, null, SERVER, false",
    "skywalking, '\"Exit\"', CLIENT, false",
    "skywalking, 2, INTERNAL, false",
    "skywalking, 3, UNSTATED, true",
    "skywalking, '\"Exti\"', UNSTATED, true",
    "otlp, 0, UNSTATED, false",
    "otlp, 5, MESSAGING, false",
    "otlp, '\"SPAN_KIND_UNSPECIFIED\"', UNSTATED, false",
    "otlp, 6, UNSTATED, true",
    "otlp, -1, UNSTATED, true",
    "otlp, '\"SPAN_KIND_PEER\"', UNSTATED, true"
  })
  void anUnknownKindIsReportedAndItsSpanIsKept(
      String format, String written, Span.Kind kind, boolean reported) throws IOException {
    Reading reading = Reading.of(Formats.named(format), FILES.get(format).formatted(written));

    assertThat(reading.spans()).extracting("kind").containsExactly(kind);
    assertThat(reading.signs().contains(Sign.DETAIL_DROPPED)).isEqualTo(reported);
  }
}
