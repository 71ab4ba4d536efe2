package io.chainstitch.page;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.google.protobuf.Message;
import io.chainstitch.proto.AlertWire.Alert;
import io.chainstitch.proto.ChainWire.Chain;
import io.chainstitch.proto.ChainWire.Hop;
import io.chainstitch.proto.FigureWire.Figure;
import io.chainstitch.proto.FigureWire.TopEntry;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.util.List;

/** Messages as the analytics job writes them, and the page made from them. */
final class Samples {
  /** 2024-05-01T12:00:00Z. */
  static final long NOON = 1_714_564_800_000L;

  static final long WINDOW_MS = 10_000;

  private Samples() {}

  static long startOf(int window) {
    return NOON + window * WINDOW_MS;
  }

  /** A certain root off the critical path, whose latency is all self time. */
  static Hop.Builder hop(String id, String src, String dst, long startMs, long latencyMs) {
    return Hop.newBuilder()
        .setId(id)
        .setSrcIp(src)
        .setDstIp(dst)
        .setStartAtMs(startMs)
        .setLatencyMsec(latencyMs)
        .setSelfMs(latencyMs)
        .setConfidence(1);
  }

  static Chain chain(Hop.Builder... hops) {
    return chain(List.of(hops));
  }

  static Chain chain(List<Hop.Builder> hops) {
    Hop.Builder root = hops.get(0).setCritical(true);
    Chain.Builder chain =
        Chain.newBuilder()
            .setRootId(root.getId())
            .setStartAtMs(root.getStartAtMs())
            .setTotalMs(root.getLatencyMsec())
            .setHopCount(hops.size());
    hops.forEach(chain::addHops);
    return chain.build();
  }

  /** A window in which every call took the same time. */
  static Figure host(String address, int window, long calls, long latencyMs) {
    return Figure.newBuilder()
        .setKind("host")
        .setDstIp(address)
        .setWindowStartMs(startOf(window))
        .setWindowEndMs(startOf(window + 1))
        .setCalls(calls)
        .setAvgMs(latencyMs)
        .setMaxMs(latencyMs)
        .setP50Ms(latencyMs)
        .setP95Ms(latencyMs)
        .setP99Ms(latencyMs)
        .build();
  }

  static Figure link(String src, String dst, int window, long calls, long latencyMs) {
    return host(dst, window, calls, latencyMs).toBuilder().setKind("link").setSrcIp(src).build();
  }

  static Figure.Builder top(String by, int window, TopEntry.Builder entry) {
    return Figure.newBuilder()
        .setKind("top")
        .setBy(by)
        .setWindowStartMs(startOf(window))
        .setWindowEndMs(startOf(window + 1))
        .addEntries(entry);
  }

  /** The level "ok" ends the alert. */
  static Alert turn(String rule, String host, int sinceWindow, int window, String level) {
    boolean ends = level.equals("ok");
    return Alert.newBuilder()
        .setRule(rule)
        .setKind("host")
        .setDstIp(host)
        .setState(ends ? "ended" : sinceWindow == window ? "started" : "changed")
        .setLevel(level)
        .setReason(ends ? "recovered" : "")
        .setSinceMs(startOf(sinceWindow))
        .setWindowStartMs(startOf(window))
        .setWindowEndMs(startOf(window + 1))
        .setMessage(host + " is " + level)
        .build();
  }

  static String page(Iterable<? extends Message> messages) throws IOException {
    return page("calls.csv", messages);
  }

  static String page(String source, Iterable<? extends Message> messages) throws IOException {
    try (Report report = new Report(source)) {
      for (Message message : messages) {
        if (message instanceof Chain chain) {
          report.addChain(chain);
        } else if (message instanceof Figure figure) {
          report.addFigure(figure);
        } else {
          report.addAlert((Alert) message);
        }
      }
      ByteArrayOutputStream html = new ByteArrayOutputStream();
      report.write(html);
      return html.toString(UTF_8);
    }
  }

  /** Reads as far as a browser would: to the first end of a script element. */
  static JsonNode dataOf(String page) throws IOException {
    int start = page.indexOf('>', page.indexOf("<script id=\"data\"")) + 1;
    return new ObjectMapper().readTree(page.substring(start, page.indexOf("</script", start)));
  }

  static List<String> rootIds(JsonNode data) {
    return data.get("chains").valueStream().map(chain -> chain.at("/hops/0/0").asText()).toList();
  }
}
