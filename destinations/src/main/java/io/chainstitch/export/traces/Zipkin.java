package io.chainstitch.export.traces;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import com.fasterxml.jackson.core.JsonGenerator;
import com.google.common.base.Strings;
import com.google.common.net.InetAddresses;
import io.chainstitch.call.Outcome;
import io.chainstitch.export.api.Destination;
import io.chainstitch.export.api.Feed;
import io.chainstitch.export.api.Item;
import io.chainstitch.http.Http;
import io.chainstitch.http.HttpSettings;
import io.chainstitch.http.Reply;
import io.chainstitch.http.Target;
import io.chainstitch.json.Json;
import io.chainstitch.proto.ChainWire.Chain;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.net.Inet4Address;
import java.net.InetAddress;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;

/** Posts spans in Zipkin's JSON, version 2. */
public final class Zipkin implements Destination {
  /**
   * The Zipkin port of Jaeger and of OpenTelemetry's collector takes the tags of a resource from a
   * service's first span, for all its spans, and acts on or overwrites the others here.
   */
  private static final Pattern RESERVED =
      Pattern.compile(
          HopSpan.RESERVED
              + "|peer\\.service|net\\.(host|peer)\\.(ip|port)|w3c\\.tracestate"
              + "|(aws\\.(ecs|eks|log)|cloud|container|deployment|device|faas|host|k8s|opencensus"
              + "|os|otel|otlp|process|service|telemetry|webengine)\\..*");

  private final Http http;

  private Zipkin(Http http) {
    this.http = http;
  }

  public static Factory setUp(Target target) {
    HttpSettings http = new HttpSettings(target);
    return context -> new Zipkin(http.open());
  }

  @Override
  public void check() throws IOException {
    // Jaeger's own port answers any path with its page.
    if (post(Collections.emptyList()).orWait().isWebPage()) {
      throw new IOException("it answers with a web page; Zipkin's port is usually 9411");
    }
  }

  @Override
  public void send(Feed feed, List<Item> items) throws IOException {
    post(items).orThrow();
  }

  @Override
  public void close() {
    http.close();
  }

  private Reply post(List<Item> items) throws IOException {
    ByteArrayOutputStream body = new ByteArrayOutputStream();
    try (JsonGenerator out = Json.FACTORY.createGenerator(body)) {
      out.writeStartArray();
      for (Item item : items) {
        for (HopSpan span : Trace.spansOf((Chain) item.message())) {
          write(span, out);
        }
      }
      out.writeEndArray();
    }
    // Zipkin takes any body with these bytes for version 1, which has "binaryAnnotations".
    String json = body.toString("ISO-8859-1").replace("yAnnotations\"", "yAnnotation\\u0073\"");
    return http.post(http.url("api/v2/spans"), "application/json", json.getBytes(ISO_8859_1));
  }

  private static void write(HopSpan span, JsonGenerator out) throws IOException {
    out.writeStartObject();
    out.writeStringField("traceId", span.traceId);
    out.writeStringField("id", hex(span.id));
    if (span.parentId != 0) {
      out.writeStringField("parentId", hex(span.parentId));
    }
    out.writeStringField("kind", "SERVER");
    out.writeStringField("name", span.name());
    out.writeNumberField("timestamp", span.startUs());
    // To Zipkin, 0 means that the span has not ended.
    out.writeNumberField("duration", Math.max(1, span.durationUs()));
    writeEndpoint("localEndpoint", span.service(), span.hop.getDstIp(), span.hop.getDstPort(), out);
    writeEndpoint("remoteEndpoint", span.caller(), span.hop.getSrcIp(), 0, out);
    out.writeObjectFieldStart("tags");
    for (Map.Entry<String, Object> tag : span.tags(RESERVED).entrySet()) {
      out.writeStringField(tag.getKey(), tag.getValue().toString());
    }
    if (Outcome.hasFailed(span.hop)) {
      out.writeStringField("error", "true");
    }
    out.writeEndObject();
    out.writeEndObject();
  }

  private static void writeEndpoint(
      String field, String service, String address, int port, JsonGenerator out)
      throws IOException {
    out.writeObjectFieldStart(field);
    out.writeStringField("serviceName", service);
    if (port != 0) {
      out.writeNumberField("port", port);
    }
    // Only a literal is parsed. A zone would be looked up among this machine's interfaces.
    if (address.indexOf('%') < 0 && InetAddresses.isInetAddress(address)) {
      InetAddress ip = InetAddresses.forString(address);
      out.writeStringField(
          ip instanceof Inet4Address ? "ipv4" : "ipv6", InetAddresses.toAddrString(ip));
    }
    out.writeEndObject();
  }

  private static String hex(long id) {
    return Strings.padStart(Long.toHexString(id), 16, '0');
  }
}
