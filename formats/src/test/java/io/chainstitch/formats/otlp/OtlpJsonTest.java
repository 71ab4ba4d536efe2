package io.chainstitch.formats.otlp;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.chainstitch.formats.Reading;
import io.chainstitch.formats.spans.Joined;
import io.opentelemetry.exporter.internal.otlp.traces.TraceRequestMarshaler;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.util.List;
import org.junit.jupiter.api.Test;

class OtlpJsonTest extends OtlpSuite {
  @Override
  byte[] encode(TraceRequestMarshaler request) throws IOException {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    request.writeJsonTo(out);
    out.write('\n');
    return out.toByteArray();
  }

  /** Grafana writes times as JavaScript's numbers. Tempo's API writes ids in Base64. */
  @Test
  void readsWhatGrafanaDownloadsAndTempoAnswers() throws IOException {
    String resources =
        """
        [{"resource":{"attributes":[]}},
         {"resource":{"attributes":[{"key":"service.name","value":{"stringValue":"web"}}]},
          "instrumentationLibrarySpans":[{"spans":[
           {"traceId":"000000000000000000000000000000a1","spanId":"AAAAAAAAALE=","name":"GET /",
            "parentSpanId":"0000000000000000","kind":"SPAN_KIND_SERVER","status":{"code":2},
            "startTimeUnixNano":1714564800010000100,"endTimeUnixNano":1.71456480006e+18,
            "attributes":[{"key":"http.status_code","value":{"intValue":404}}]}]}]}]""";

    for (String form :
        List.of("{\"batches\":%s}", "{\"trace\":{\"resourceSpans\":%s},\"metrics\":{}}")) {
      Joined joined = Joined.of(format(), form.formatted(resources).getBytes(UTF_8));

      assertThat(joined.rows())
          .containsExactly("00000000000000b1,unknown,web,1714564800010,50,1714564800060");
      assertThat(joined.calls().get(0).details().status()).isEqualTo("404");
      assertThat(joined.calls().get(0).details().error()).isTrue();
    }
  }

  @Test
  void theCollectorsMetricsAndLogsAreSkippedAndCounted() throws IOException {
    String others = "{\"resourceMetrics\":[{\"resource\":{}}]}\n{\"resourceLogs\":[{}]}\n{}\n";

    Reading reading = Reading.of(format(), others + new String(good(), UTF_8));

    assertThat(reading.rejects()).isEmpty();
    assertThat(reading.spans()).hasSize(goodCalls());
    assertThat(reading.notes()).containsExactly("records of metrics or logs were skipped: 2");
  }
}
