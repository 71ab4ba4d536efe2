package io.chainstitch.benchmarks.survey;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.protobuf.Message;
import io.chainstitch.benchmarks.rig.CallsTopic;
import io.chainstitch.json.ProtoJson;
import io.chainstitch.options.Topic;
import io.chainstitch.proto.AlertWire.Alert;
import io.chainstitch.proto.ChainWire.Chain;
import io.chainstitch.proto.FigureWire.Figure;
import io.chainstitch.proto.TrafficWire.TrafficTable;
import io.chainstitch.proto.Wire;
import java.io.BufferedReader;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.EnumMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Objects;
import java.util.Properties;
import java.util.Set;

/** Pipelines whose topics hold what the jobs would have written, from the direct commands. */
final class Pipelines {
  private static final int TABLES_PER_WINDOW = 3;
  private static final int ALERTED_HOSTS = 1_000;

  private final Inputs inputs;
  private final Set<String> made = new HashSet<>();

  Pipelines(Inputs inputs) {
    this.inputs = inputs;
  }

  /** Returns its name. An empty one is written to, and so is new each time. */
  String filledWith(String content, int records, String broker) throws Exception {
    String name = content + (content.equals("empty") ? made.size() : records);
    if (!made.add(name)) {
      return name;
    }
    Properties client = new Properties();
    client.setProperty("bootstrap.servers", broker);
    Map<Topic, CallsTopic> topics = new EnumMap<>(Topic.class);
    for (Topic topic : Topic.values()) {
      topics.put(topic, new CallsTopic(client, name + "." + topic.suffix(), 1));
    }
    long nowMs = System.currentTimeMillis();
    Sender out =
        (topic, message) ->
            Objects.requireNonNull(topics.get(topic)).send(message.toByteArray(), nowMs);
    switch (content) {
      case "results" -> sendResults(records, out);
      case "tables" -> sendTables(records, out);
      case "alerts" -> sendAlerts(records, out);
      default -> {}
    }
    for (CallsTopic topic : topics.values()) {
      try (topic) {
        topic.flush();
      }
    }
    return name;
  }

  private interface Sender {
    void send(Topic topic, Message message);
  }

  private void sendResults(int calls, Sender out) throws Exception {
    Path csv = inputs.file("calls.csv", calls);
    Path chains = csv.resolveSibling("chains.jsonl");
    Path figures = csv.resolveSibling("figures.jsonl");
    Path results = csv.resolveSibling("results.jsonl");
    Inputs.chainstitch(results, "run", "--direct", csv, "--chains", chains, "--metrics", figures);
    send(results, Wire.LinkedCall.getDefaultInstance(), Topic.RESULTS, out);
    send(chains, Chain.getDefaultInstance(), Topic.CHAINS, out);
    send(figures, Figure.getDefaultInstance(), Topic.METRICS, out);
    Inputs.busy(calls).forEachRemaining(traced -> out.send(Topic.CALLS, Inputs.message(traced)));
  }

  private void sendTables(int count, Sender out) throws Exception {
    Path capture = inputs.file("sflow.cap", count / TABLES_PER_WINDOW);
    Path tables = capture.resolveSibling("tables.jsonl");
    Path network = inputs.file("network.yaml", count);
    Inputs.chainstitch(tables, "traffic", capture, "--network", network, "--top-window=1s");
    send(tables, TrafficTable.getDefaultInstance(), Topic.TRAFFIC, out);
  }

  /** Storms: every host's alert starts, and in the next window ends. */
  private static void sendAlerts(int count, Sender out) {
    for (int at = 0; at < count; at++) {
      int window = at / ALERTED_HOSTS;
      boolean starts = window % 2 == 0;
      String host = "host" + at % ALERTED_HOSTS;
      long startMs = Inputs.START_MS + window * 10_000L;
      Alert.Builder alert = Alert.newBuilder().setRule("slow").setKind("host").setDstIp(host);
      alert.setState(starts ? "started" : "ended").setFigure("p95_ms").setValue(starts ? 900 : 80);
      alert.setLevel(starts ? "warning" : "ok").setPreviousLevel(starts ? "ok" : "warning");
      alert.setWindowStartMs(startMs).setWindowEndMs(startMs + 10_000);
      alert.setSinceMs(starts ? startMs : startMs - 10_000);
      out.send(Topic.ALERTS, alert.setMessage(host + ": p95_ms is " + alert.getValue()).build());
    }
  }

  private static void send(Path lines, Message type, Topic topic, Sender out) throws IOException {
    try (BufferedReader in = Files.newBufferedReader(lines)) {
      for (String line = in.readLine(); line != null; line = in.readLine()) {
        out.send(topic, ProtoJson.decode(line.getBytes(UTF_8), type));
      }
    }
    Files.delete(lines);
  }
}
