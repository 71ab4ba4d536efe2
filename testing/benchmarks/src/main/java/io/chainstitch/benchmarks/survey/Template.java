package io.chainstitch.benchmarks.survey;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.base.Splitter;
import io.chainstitch.call.Call;
import io.chainstitch.call.Details;
import io.chainstitch.cli.generate.Traffic.TracedCall;
import java.io.IOException;
import java.io.OutputStream;
import java.math.BigDecimal;
import java.time.Instant;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.Iterator;
import java.util.List;
import java.util.Locale;

/** How a tool writes one call, with a {@code <name>} for each part that varies. */
final class Template {
  private static final DateTimeFormatter ISO = utc("yyyy-MM-dd'T'HH:mm:ss.SSS'Z'");
  private static final DateTimeFormatter COMMON_LOG = utc("dd/MMM/yyyy:HH:mm:ss.SSS");

  /** Text and names, in turn. */
  private final List<String> parts;

  Template(String text) {
    parts = Splitter.onPattern("[<>]").splitToList(text);
  }

  void write(Iterator<TracedCall> calls, OutputStream out) throws IOException {
    StringBuilder line = new StringBuilder();
    while (calls.hasNext()) {
      TracedCall call = calls.next();
      line.setLength(0);
      for (int at = 0; at < parts.size(); at++) {
        line.append(at % 2 == 0 ? parts.get(at) : value(parts.get(at), call));
      }
      out.write(line.toString().getBytes(UTF_8));
    }
  }

  static String value(String name, TracedCall traced) {
    Call call = traced.call();
    Details details = call.details();
    return String.valueOf(
        switch (name) {
          case "id" -> call.id();
          case "client_span" -> new StringBuilder(call.id()).reverse();
          case "parent" -> traced.parentId();
          case "trace" -> details.traceId();
          case "number" -> call.idHash() >>> 1;
          case "src" -> call.srcIp();
          case "dst" -> call.dstIp();
          case "proxy" -> "172.16" + call.dstIp().substring("10.0".length());
          case "port" -> 32_768 + (call.idHash() & 0x3FFF);
          case "src_service" -> details.srcService();
          case "dst_service" -> details.dstService();
          case "method" -> details.operation().substring(0, details.operation().indexOf(' '));
          case "path" -> "/" + details.dstService() + "/orders/" + (call.idHash() >>> 12);
          case "status" -> details.status();
          case "start_whole_s" -> call.startMs() / 1_000;
          case "start_s" -> BigDecimal.valueOf(call.startMs(), 3);
          case "start_ms" -> call.startMs();
          case "start_us" -> details.startUs();
          case "start_iso" -> ISO.format(Instant.ofEpochMilli(call.startMs()));
          case "start_clf" -> COMMON_LOG.format(Instant.ofEpochMilli(call.startMs()));
          case "end_s" -> BigDecimal.valueOf(call.endMs(), 3);
          case "end_us" -> details.endUs();
          case "end_iso" -> ISO.format(Instant.ofEpochMilli(call.endMs()));
          case "took_s" -> BigDecimal.valueOf(call.latencyMs(), 3);
          case "took_ms" -> call.latencyMs();
          case "took_us" -> details.endUs() - details.startUs();
          default -> throw new IllegalArgumentException("a call has no " + name);
        });
  }

  private static DateTimeFormatter utc(String pattern) {
    return DateTimeFormatter.ofPattern(pattern, Locale.ENGLISH).withZone(ZoneOffset.UTC);
  }
}
