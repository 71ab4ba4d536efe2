package io.chainstitch.formats.zipkin;

import static org.assertj.core.api.Assertions.assertThat;

import io.chainstitch.call.Details;
import io.chainstitch.formats.Format;
import io.chainstitch.formats.Formats;
import io.chainstitch.formats.spans.Joined;
import io.chainstitch.formats.spans.SpanSuite;
import io.chainstitch.oracle.SpanRow;
import java.io.IOException;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.junit.jupiter.api.Test;
import zipkin2.Endpoint;
import zipkin2.Span;
import zipkin2.codec.SpanBytesEncoder;

/** Reads what Zipkin's own encoder writes. */
abstract class ZipkinSuite extends SpanSuite {
  abstract SpanBytesEncoder encoder();

  @Override
  protected Format format() {
    return Formats.named("zipkin");
  }

  @Override
  protected String kindFor(String kind) {
    return kind.equals("internal") ? "" : kind;
  }

  @Override
  protected byte[] write(List<SpanRow> rows) {
    return encoder().encodeList(rows.stream().map(ZipkinSuite::span).toList());
  }

  @Test
  void halvesThatShareAnIdAreOneCallAndWhatFollowsIsUnderTheServer() throws IOException {
    Span client =
        span("1", Span.Kind.CLIENT, "web", "10.0.0.1", 0)
            .name("GET")
            .putTag("http.path", "/cart/17")
            .putTag("error", "")
            .build();
    Span server = span("1", Span.Kind.SERVER, "cart", "2001:db8::2", 100).shared(true).build();
    Span query =
        span("2", Span.Kind.CLIENT, "cart", "2001:db8::2", 2_000)
            .parentId("1")
            .name("select")
            .remoteEndpoint(
                Endpoint.newBuilder().serviceName("mysql").ip("10.0.0.3").port(3306).build())
            .build();
    byte[] file = encoder().encodeList(List.of(query, server, client));

    Joined joined = Joined.of(format(), file);

    assertThat(joined.hops()).containsExactly("web>cart GET /cart/{id}", "cart>10.0.0.3 select");
    Details first = joined.calls().get(0).details();
    assertThat(first.error()).isTrue();
    assertThat(first.tags()).isEqualTo(Map.of("http.path", "/cart/17", "error", ""));
    assertThat(joined.calls().get(1).details().dstService()).isEqualTo("mysql");
    assertThat(joined.calls().get(1).details().dstPort()).isEqualTo(3306);
    assertThat(Joined.byInstance(format(), file).hops())
        .containsExactly("10.0.0.1>2001:db8::2 GET /cart/{id}", "2001:db8::2>10.0.0.3 select");
  }

  static Span.Builder span(String id, Span.Kind kind, String service, String ip, long atUs) {
    return Span.newBuilder()
        .traceId("abc")
        .id(id)
        .kind(kind)
        .localEndpoint(Endpoint.newBuilder().serviceName(service).ip(ip).build())
        .timestamp(NOON_US + atUs)
        .duration(9_000 - 2 * atUs);
  }

  private static Span span(SpanRow row) {
    return Span.newBuilder()
        .traceId(row.trace())
        .id(row.id())
        .parentId(row.parent().isEmpty() ? null : row.parent())
        .kind(row.is("") ? null : Span.Kind.valueOf(row.kind().toUpperCase(Locale.ROOT)))
        .localEndpoint(Endpoint.newBuilder().serviceName(row.service()).build())
        .remoteEndpoint(Endpoint.newBuilder().ip(row.peer()).build())
        .timestamp(row.startUs())
        .duration(row.endUs() - row.startUs())
        .build();
  }
}
