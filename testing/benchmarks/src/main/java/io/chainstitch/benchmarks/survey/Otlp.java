package io.chainstitch.benchmarks.survey;

import com.google.protobuf.ByteString;
import com.google.protobuf.UnknownFieldSet.Field;
import io.chainstitch.cli.generate.Traffic.TracedCall;
import java.util.HexFormat;

/** The spans of {@code otlp.json} in protobuf, by the numbers of OpenTelemetry's trace.proto. */
final class Otlp {
  private static final int SERVER = 2;
  private static final int CLIENT = 3;

  private final TracedCall call;

  private Otlp(TracedCall call) {
    this.call = call;
  }

  static byte[] request(TracedCall call) {
    Otlp spans = new Otlp(call);
    return field(1, spans.resourceSpans("src", "client_span", "parent", CLIENT))
        .concat(field(1, spans.resourceSpans("dst", "id", "client_span", SERVER)))
        .toByteArray();
  }

  private ByteString resourceSpans(String side, String id, String parent, int kind) {
    ByteString resource =
        attribute(1, "service.name", side + "_service").concat(attribute(1, "host.ip", side));
    ByteString span =
        field(1, id("trace"))
            .concat(field(2, id(id)))
            .concat(field(4, id(parent)))
            .concat(field(5, text("method")))
            .concat(field(6, Field.newBuilder().addVarint(kind)))
            .concat(
                field(7, Field.newBuilder().addFixed64(call.call().details().startUs() * 1_000)))
            .concat(field(8, Field.newBuilder().addFixed64(call.call().details().endUs() * 1_000)))
            .concat(attribute(9, "http.request.method", "method"))
            .concat(attribute(9, "url.path", "path"))
            .concat(attribute(9, "http.response.status_code", "status"))
            .concat(attribute(9, "server.address", "dst"));
    return field(1, resource).concat(field(2, field(2, span)));
  }

  private ByteString attribute(int number, String key, String name) {
    return field(
        number, field(1, ByteString.copyFromUtf8(key)).concat(field(2, field(1, text(name)))));
  }

  private ByteString text(String name) {
    return ByteString.copyFromUtf8(Template.value(name, call));
  }

  private ByteString id(String name) {
    return ByteString.copyFrom(HexFormat.of().parseHex(Template.value(name, call)));
  }

  private static ByteString field(int number, ByteString bytes) {
    return field(number, Field.newBuilder().addLengthDelimited(bytes));
  }

  private static ByteString field(int number, Field.Builder value) {
    return value.build().toByteString(number);
  }
}
