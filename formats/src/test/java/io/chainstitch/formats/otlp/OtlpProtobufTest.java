package io.chainstitch.formats.otlp;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.io.Resources;
import com.google.common.primitives.Bytes;
import com.google.common.primitives.Ints;
import com.google.protobuf.util.JsonFormat;
import io.chainstitch.formats.Reading;
import io.chainstitch.formats.spans.Joined;
import io.opentelemetry.exporter.internal.otlp.traces.TraceRequestMarshaler;
import io.opentelemetry.proto.metrics.v1.Metric;
import io.opentelemetry.proto.metrics.v1.MetricsData;
import io.opentelemetry.proto.trace.v1.TracesData;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.List;
import org.junit.jupiter.api.Test;

class OtlpProtobufTest extends OtlpSuite {
  @Override
  byte[] encode(TraceRequestMarshaler request) throws IOException {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    request.writeBinaryTo(out);
    return out.toByteArray();
  }

  @Test
  void everyFramingAndProtobufsOwnJsonGiveTheSameCalls() throws IOException {
    byte[] plain = good();
    TracesData data = TracesData.parseFrom(plain);
    ByteArrayOutputStream delimited = new ByteArrayOutputStream();
    data.writeDelimitedTo(delimited);
    byte[] asTheCollectorWrites = Bytes.concat(Ints.toByteArray(plain.length), plain);
    List<byte[]> forms =
        List.of(
            delimited.toByteArray(),
            Bytes.concat(asTheCollectorWrites, asTheCollectorWrites),
            Bytes.concat(new byte[] {0}, asTheCollectorWrites),
            Bytes.concat(new byte[] {0, 0, 0, 0, 7, 0}, plain),
            JsonFormat.printer().print(data).getBytes(StandardCharsets.UTF_8),
            JsonFormat.printer()
                .preservingProtoFieldNames()
                .print(data)
                .getBytes(StandardCharsets.UTF_8));

    for (byte[] form : forms) {
      assertThat(Joined.of(format(), form).rows())
          .hasSize(2)
          .isEqualTo(Joined.of(format(), plain).rows());
    }
  }

  /** What the Java agent 2.34.0 posted for two requests, with the times moved to 2024. */
  @Test
  void readsWhatTheJavaAgentPosts() throws IOException {
    byte[] posted = Resources.toByteArray(Resources.getResource(getClass(), "java-agent.bin"));
    String[] request = {
      "198.51.100.7>shop GET /cart",
      "shop>10.0.2.1 GET /stock/{id}",
      "shop>10.0.2.1 GET /prices/{id}"
    };

    assertThat(Joined.of(format(), posted).hops()).hasSize(6).startsWith(request).endsWith(request);
  }

  @Test
  void metricsAreNotTakenForSpans() throws IOException {
    MetricsData.Builder metrics = MetricsData.newBuilder();
    metrics
        .addResourceMetricsBuilder()
        .addScopeMetricsBuilder()
        .addMetrics(Metric.newBuilder().setName("cpu"));

    assertThat(Reading.ofMessage(format(), metrics.build().toByteArray()).rejects())
        .singleElement()
        .asString()
        .contains("not OTLP's trace data");
    Reading file = Reading.of(format(), Bytes.concat(metrics.build().toByteArray(), good()));
    assertThat(file.rejects()).isEmpty();
    assertThat(file.spans()).hasSize(goodCalls());
    assertThat(file.notes()).singleElement().asString().contains("metrics");
  }

  @Test
  void anEmptyResourceOrMessageCostsNothing() throws IOException {
    TracesData.Builder data = TracesData.parseFrom(good()).toBuilder();
    data.addResourceSpansBuilder(1).getResourceBuilder().addAttributesBuilder().setKey("a");
    data.addResourceSpansBuilder(0);
    byte[] plain = data.build().toByteArray();
    byte[] framed = Bytes.concat(Ints.toByteArray(plain.length), plain);

    for (byte[] form : List.of(plain, framed, Bytes.concat(new byte[4], framed, new byte[4]))) {
      assertThat(Joined.of(format(), form).rows()).isEqualTo(Joined.of(format(), good()).rows());
    }
  }

  /** Among the lengths are those that end in the tag of field 1. */
  @Test
  void noLengthIsTakenForAnotherFraming() throws IOException {
    for (int padding = 0; padding < 260; padding++) {
      TracesData.Builder data = TracesData.parseFrom(good()).toBuilder();
      data.getResourceSpansBuilder(0).setSchemaUrl("x".repeat(padding));
      byte[] plain = data.build().toByteArray();
      byte[] framed = Bytes.concat(Ints.toByteArray(plain.length), plain);

      assertThat(Joined.of(format(), framed).calls()).hasSize(2);
      assertThat(Joined.of(format(), Bytes.concat(new byte[1], framed)).calls()).hasSize(2);
    }
  }

  @Test
  void aFileThatTheCollectorIsStillWritingSaysSo() throws IOException {
    byte[] cut = Bytes.concat(Ints.toByteArray(good().length + 1), good());

    assertThat(Reading.of(format(), cut).rejects())
        .singleElement()
        .asString()
        .contains("cut short");
  }
}
