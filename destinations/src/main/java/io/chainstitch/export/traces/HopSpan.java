package io.chainstitch.export.traces;

import io.chainstitch.proto.ChainWire.Chain;
import io.chainstitch.proto.ChainWire.Hop;
import java.util.Map;
import java.util.TreeMap;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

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

  private final Chain chain;

  HopSpan(Chain chain, Hop hop, String traceId, long id, long parentId) {
    this.chain = chain;
    this.hop = hop;
    this.traceId = traceId;
    this.id = id;
    this.parentId = parentId;
  }

  String name() {
    return hop.getOperation().isEmpty() ? "call" : hop.getOperation();
  }

  String service() {
    return hop.getDstService().isEmpty() ? hop.getDstIp() : hop.getDstService();
  }

  String caller() {
    return hop.getSrcService().isEmpty() ? hop.getSrcIp() : hop.getSrcService();
  }

  long startUs() {
    return hasMicros() ? hop.getStartAtUs() : hop.getStartAtMs() * 1_000;
  }

  long durationUs() {
    return hasMicros() ? hop.getEndAtUs() - hop.getStartAtUs() : hop.getLatencyMsec() * 1_000;
  }

  /** The call's own tags, and over them what the chain knows: text, a Double or a Boolean. */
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
    if (!hop.getStatus().isEmpty()) {
      tags.put("chainstitch.status", hop.getStatus());
    }
    if (!hop.getTraceId().isEmpty() && !hop.getTraceId().equals(traceId)) {
      tags.put("chainstitch.trace_id", hop.getTraceId());
    }
    if (parentId == 0 && chain.getFlagsCount() > 0) {
      tags.put(
          "chainstitch.flags",
          chain.getFlagsList().stream().map(Enum::name).collect(Collectors.joining(",")));
    }
    return tags;
  }

  private boolean hasMicros() {
    return hop.getEndAtUs() != 0;
  }
}
