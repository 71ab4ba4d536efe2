package io.chainstitch.export.traces;

import io.chainstitch.call.Services;
import io.chainstitch.proto.ChainWire.Chain;
import io.chainstitch.proto.ChainWire.Hop;
import java.util.Map;
import java.util.TreeMap;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** A hop as a server span, in no particular format. */
final class HopSpan {
  /** Zipkin or Jaeger takes a span with such a tag for failed, or for one of another kind. */
  static final Pattern RESERVED = Pattern.compile("error|span\\.kind");

  final Hop hop;

  /** 16 or 32 hex digits. */
  final String traceId;

  final long id;

  /** 0 for the root. */
  final long parentId;

  private final @Nullable Hop parent;
  private final Chain chain;

  HopSpan(Chain chain, Hop hop, @Nullable Hop parent, String traceId, long id, long parentId) {
    this.chain = chain;
    this.hop = hop;
    this.parent = parent;
    this.traceId = traceId;
    this.id = id;
    this.parentId = parentId;
  }

  String name() {
    return hop.getOperation().isEmpty() ? "call" : hop.getOperation();
  }

  String service() {
    return Services.callee(hop);
  }

  String caller() {
    if (!hop.getSrcService().isEmpty()) {
      return hop.getSrcService();
    }
    return parent == null ? Services.callerHost(hop) : Services.callee(parent);
  }

  long startUs() {
    return hasMicros() ? hop.getStartAtUs() : hop.getStartAtMs() * 1_000;
  }

  long durationUs() {
    return hasMicros() ? hop.getEndAtUs() - hop.getStartAtUs() : hop.getLatencyMsec() * 1_000;
  }

  /** The call's own tags, and over them what the chain knows: text, a number or a Boolean. */
  Map<String, Object> tags(Pattern reserved) {
    Map<String, Object> tags = new TreeMap<>();
    hop.getTagsMap()
        .forEach(
            (key, value) -> tags.put(reserved.matcher(key).matches() ? "tag." + key : key, value));
    tags.put("chainstitch.id", hop.getId());
    tags.put("chainstitch.confidence", hop.getConfidence());
    tags.put("chainstitch.critical", hop.getCritical());
    tags.put("chainstitch.src_ip", hop.getSrcIp());
    tags.put("chainstitch.dst_ip", hop.getDstIp());
    putIfAny("status", hop.getStatus(), tags);
    putIfAny("protocol", hop.getProtocol(), tags);
    putIfAny("connection", hop.getConnection(), tags);
    putIfAny("trace_id", hop.getTraceId().equals(traceId) ? "" : hop.getTraceId(), tags);
    putIfAny(
        "rivals",
        hop.getRivalsList().stream()
            .map(rival -> rival.getId() + "=" + rival.getConfidence())
            .collect(Collectors.joining(",")),
        tags);
    if (hop.hasDstPort()) {
      tags.put("chainstitch.dst_port", hop.getDstPort());
    }
    if (parentId == 0 && chain.getFlagsCount() > 0) {
      tags.put(
          "chainstitch.flags",
          chain.getFlagsList().stream().map(Enum::name).collect(Collectors.joining(",")));
    }
    return tags;
  }

  private static void putIfAny(String name, String text, Map<String, Object> tags) {
    if (!text.isEmpty()) {
      tags.put("chainstitch." + name, text);
    }
  }

  private boolean hasMicros() {
    return hop.getEndAtUs() != 0;
  }
}
