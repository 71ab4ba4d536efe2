package io.chainstitch.formats.jaeger;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.google.common.io.Resources;
import io.chainstitch.formats.Format;
import io.chainstitch.formats.Formats;
import io.chainstitch.formats.Reading;
import io.chainstitch.formats.spans.Joined;
import io.chainstitch.formats.spans.SpanSuite;
import io.chainstitch.oracle.SpanRow;
import java.io.IOException;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

class JaegerTest extends SpanSuite {
  @Override
  protected Format format() {
    return Formats.named("jaeger");
  }

  @Override
  protected byte[] write(List<SpanRow> rows) {
    ObjectNode answer = JsonNodeFactory.instance.objectNode();
    ArrayNode data = answer.putArray("data");
    Map<String, ObjectNode> traces = new LinkedHashMap<>();
    for (SpanRow row : rows) {
      ObjectNode trace =
          traces.computeIfAbsent(row.trace(), id -> data.addObject().put("traceID", id));
      ObjectNode span = trace.withArray("spans").addObject();
      span.put("traceID", row.trace()).put("spanID", row.id()).put("processID", row.service());
      span.put("startTime", row.startUs()).put("duration", row.endUs() - row.startUs());
      if (!row.parent().isEmpty()) {
        ObjectNode parent = span.putArray("references").addObject().put("refType", "CHILD_OF");
        parent.put("traceID", row.trace()).put("spanID", row.parent().replaceFirst("^0+", ""));
      }
      span.withArray("tags").addObject().put("key", "span.kind").put("value", row.kind());
      span.withArray("tags").addObject().put("key", "peer.ipv4").put("value", row.peer());
      trace
          .withObjectProperty("processes")
          .putObject(row.service())
          .put("serviceName", row.service());
    }
    return answer.put("total", 0).putNull("errors").toString().getBytes(UTF_8);
  }

  /** Jaeger 1.31 was sent one trace in Zipkin's form, with a shared id, and asked for it. */
  @Test
  void readsWhatJaegersQueryServiceAnswers() throws IOException {
    byte[] answer = Resources.toByteArray(Resources.getResource(JaegerTest.class, "answer.json"));

    assertThat(Joined.of(format(), answer).hops())
        .containsExactly(
            "198.51.100.7>web GET /cart/{id}",
            "web>cart getcart",
            "cart>10.0.0.9 select",
            "web>prices quote");
    assertThat(Joined.byInstance(format(), answer).hops())
        .containsExactly(
            "198.51.100.7>10.0.0.1 GET /cart/{id}",
            "10.0.0.1>10.0.0.2 getcart",
            "10.0.0.2>10.0.0.9 select",
            "10.0.0.1>192.168.0.3 quote");
    assertThat(Joined.of(format(), answer).calls().get(2).details().error()).isTrue();
  }

  @Test
  void anAnswerWithAnIndentedLineForEachSpanIsReadLikeOneInASingleLine() throws IOException {
    String lines = new String(good(), UTF_8).replace("{\"traceID\"", "\n  {\"traceID\"");

    Reading reading = Reading.of(format(), lines);

    assertThat(reading.rejects()).isEmpty();
    assertThat(reading.spans()).hasSize(goodCalls());
  }

  @Test
  void anAnswerWithNoTracesIsEmptyAndAnErrorIsNot() throws IOException {
    assertThat(Reading.of(format(), "{\"data\":[],\"total\":0,\"errors\":null}"))
        .isEqualTo(new Reading());
    assertThat(Reading.of(format(), "{\"data\":null,\"errors\":[{\"code\":404}]}").rejects())
        .hasSize(1);
  }

  @Test
  void readsSpansAsElasticsearchKeepsThem() throws IOException {
    String answer =
        """
        {"took":1,"hits":{"hits":[
          {"_index":"jaeger-span","_source":{"traceID":"a1","spanID":"b1","operationName":"page",
            "startTime":1714564800000000,"duration":9000,"tags":[],
            "tag":{"span@kind":"server","http@status_code":200,"error":false},
            "process":{"serviceName":"web","tags":[],"tag":{"host@ip":"10.0.0.1"}}}},
          {"_index":"jaeger-span","_source":{"traceID":"a1","spanID":"b2","operationName":"select",
            "parentSpanID":"b1","startTime":1714564800001000,"duration":2000,
            "tags":[{"key":"server.address","type":"string","value":"db"}],
            "tag":{"span@kind":"client","otel@status_code":"ERROR","server@port":5432},
            "process":{"serviceName":"web","tag":{"host@ip":"10.0.0.1"}}}}]}}""";

    Joined joined = Joined.byInstance(format(), answer.getBytes(UTF_8));

    assertThat(joined.hops()).containsExactly("unknown>10.0.0.1 page", "10.0.0.1>db select");
    assertThat(joined.calls()).extracting(c -> c.details().error()).containsExactly(false, true);
    assertThat(joined.calls().get(0).details().status()).isEqualTo("200");
    assertThat(joined.calls().get(1).details().dstPort()).isEqualTo(5432);
  }

  @Test
  void readsSpansAsTheyAreWrittenToKafkaInJson() throws IOException {
    String lines =
        """
        {"traceId":"AAAAAAAAAAAAAAAAAAAAoQ==","spanId":"AAAAAAAAALE=","operationName":"get",\
        "startTime":"2024-05-01T12:00:00.001Z","duration":"0.009s","process":{"serviceName":"web"},\
        "tags":[{"key":"span.kind","vStr":"client"},{"key":"error","vType":"BOOL"}]}
        {"traceId":"AAAAAAAAAAAAAAAAAAAAoQ==","spanId":"AAAAAAAAALI=","operationName":"cart",\
        "references":[{"traceId":"AAAAAAAAAAAAAAAAAAAAoQ==","spanId":"AAAAAAAAALE="}],\
        "startTime":"2024-05-01T12:00:00.002Z","duration":"0.007s","process":{"serviceName":"cart"},\
        "tags":[{"key":"span.kind","vStr":"server"},{"key":"http.status_code","vType":"INT64","vInt64":"204"}]}
        """;

    Joined joined = Joined.of(format(), lines.getBytes(UTF_8));

    assertThat(joined.rows())
        .containsExactly("00000000000000b2,web,cart,1714564800001,9,1714564800010");
    assertThat(joined.calls().get(0).details().error()).isFalse();
    assertThat(joined.calls().get(0).details().status()).isEqualTo("204");
  }
}
