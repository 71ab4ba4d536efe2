package io.chainstitch.page;

import com.fasterxml.jackson.core.JsonGenerator;
import io.chainstitch.call.Outcome;
import io.chainstitch.call.Services;
import io.chainstitch.proto.ChainWire.Chain;
import io.chainstitch.proto.ChainWire.Hop;
import io.chainstitch.proto.ChainWire.Rival;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;

/** A chain as the page's scripts read it. */
final class ChainRow {
  private ChainRow() {}

  static void write(Chain chain, boolean isPreview, JsonGenerator json) throws IOException {
    Hop root = chain.getHops(0);
    json.writeStartObject();
    json.writeNumberField("start", chain.getStartAtMs());
    json.writeStringField("caller", Services.callerHost(root));
    if (root.hasSrcService()) {
      json.writeStringField("caller_service", root.getSrcService());
    }
    json.writeNumberField("size", Math.max(chain.getHopCount(), chain.getHopsCount()));
    json.writeArrayFieldStart("flags");
    for (Chain.Flag flag : chain.getFlagsList()) {
      json.writeString(flag.name());
    }
    if (isPreview) {
      json.writeString("PREVIEW");
    }
    json.writeEndArray();
    json.writeArrayFieldStart("hops");
    String trace = "";
    for (Hop hop : chain.getHopsList()) {
      write(hop, chain.getStartAtMs(), trace, json);
      trace = hop.getTraceId();
    }
    json.writeEndArray();
    json.writeEndObject();
  }

  /** An array, because names would take more room than values. data.js names them again. */
  private static void write(Hop hop, long chainStartMs, String traceBefore, JsonGenerator json)
      throws IOException {
    Task task = Task.of(hop);
    json.writeStartArray();
    json.writeString(hop.getId());
    json.writeString(task.host());
    json.writeNumber(hop.getDepth());
    json.writeNumber(hop.getStartAtMs() - chainStartMs);
    json.writeNumber(hop.getLatencyMsec());
    json.writeNumber(hop.getSelfMs());
    json.writeNumber(percent(hop.getConfidence()));
    json.writeNumber(hop.getCritical() ? 1 : 0);
    boolean isSameTrace = !traceBefore.isEmpty() && traceBefore.equals(hop.getTraceId());
    List<String> texts =
        new ArrayList<>(
            List.of(
                task.host().equals(hop.getDstIp()) ? "" : hop.getDstIp(),
                task.service(),
                task.operation(),
                hop.getStatus(),
                Outcome.hasFailed(hop) ? "1" : "",
                isSameTrace ? "=" : hop.hasTraceId() ? "#" + hop.getTraceId() : "",
                hop.getProtocol(),
                hop.hasDstPort() ? Integer.toString(hop.getDstPort()) : "",
                hop.getSeenAt(),
                fineTimes(hop)));
    for (Rival rival : hop.getRivalsList()) {
      texts.add(rival.getId());
      texts.add(Integer.toString(percent(rival.getConfidence())));
    }
    int given = texts.size();
    while (given > 0 && texts.get(given - 1).isEmpty()) {
      given--;
    }
    for (String text : texts.subList(0, given)) {
      json.writeString(text);
    }
    json.writeEndArray();
  }

  /** In microseconds: the start within its millisecond, and the latency. */
  private static String fineTimes(Hop hop) {
    return hop.hasStartAtUs() && hop.hasEndAtUs()
        ? hop.getStartAtUs()
            - 1_000 * hop.getStartAtMs()
            + " "
            + (hop.getEndAtUs() - hop.getStartAtUs())
        : "";
  }

  /** Rounded down, so that 89.6% is not taken for certain; the nudge undoes binary fractions. */
  private static int percent(double confidence) {
    return (int) (confidence * 100 + 1e-9);
  }
}
