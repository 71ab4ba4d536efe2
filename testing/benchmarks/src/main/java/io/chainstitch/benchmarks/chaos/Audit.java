package io.chainstitch.benchmarks.chaos;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.chainstitch.benchmarks.rig.Rows;
import io.chainstitch.json.ProtoJson;
import io.chainstitch.options.Topic;
import io.chainstitch.oracle.DetailedRow;
import io.chainstitch.oracle.FigureOracle;
import io.chainstitch.oracle.Result;
import io.chainstitch.oracle.Row;
import io.chainstitch.proto.AlertWire.Alert;
import io.chainstitch.proto.ChainWire.Chain;
import io.chainstitch.proto.ChainWire.Hop;
import io.chainstitch.proto.FigureWire.Figure;
import io.chainstitch.proto.Wire.EdgeRecord;
import io.chainstitch.proto.Wire.LinkedCall;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Compares every output with the oracle's answer for the calls that were sent. No oracle knows the
 * likeliest parents or a baseline, so chains and alerts are also compared with those of {@code run
 * --direct}, which had no fault.
 */
final class Audit {
  private static final LinkedCall RESULT = LinkedCall.getDefaultInstance();
  private static final Chain CHAIN = Chain.getDefaultInstance();
  private static final Figure FIGURE = Figure.getDefaultInstance();
  private static final Alert ALERT = Alert.getDefaultInstance();

  /** Longer than any call. */
  private static final long STRETCH_MS = 30_000;

  private final List<Row> calls;
  private final List<Script.Turn> turns;
  private final List<Chain> calmChains;
  private final List<Alert> calmAlerts;
  private final Map<String, Result> results = new HashMap<>();
  private final Map<String, Hop> calmHops = new HashMap<>();
  private final List<Line> figures = new ArrayList<>();

  Audit(List<DetailedRow> sent, List<Script.Turn> turns, Path chains, Path alerts)
      throws IOException {
    this.turns = turns;
    calls = sent.stream().map(DetailedRow::row).toList();
    calmChains = beforeClosing(Outputs.decode(Files.readAllLines(chains), CHAIN));
    calmAlerts = Outputs.decode(Files.readAllLines(alerts), ALERT);
    hopsOf(calmChains).forEach(hop -> calmHops.put(hop.getId(), hop));
    link();
    List<List<Row>> requests =
        calmChains.stream()
            .filter(chain -> !chain.getFlagsList().contains(Chain.Flag.OWN))
            .map(chain -> chain.getHopsList().stream().map(Audit::call).toList())
            .toList();
    for (String json : CallStream.FIGURES.detailedFigures(sent, requests)) {
      figures.add(new Line(key(ProtoJson.decode(json.getBytes(UTF_8), FIGURE)), json));
    }
  }

  int calls() {
    return calls.size();
  }

  Verdict of(Outputs outputs, List<Jobs.Event> events) throws IOException, InterruptedException {
    Verdict verdict = new Verdict();
    verdict.compare("jobs", events, events, Jobs.Event::number, (same, it) -> it.isRight());
    compareSides(verdict, outputs.topic(Topic.EDGES, EdgeRecord.getDefaultInstance()));
    compareResults(verdict, "results", outputs.topic(Topic.RESULTS, RESULT));
    compareResults(verdict, "ClickHouse calls", outputs.table("calls", RESULT));

    List<Chain> chains = beforeClosing(outputs.topic(Topic.CHAINS, CHAIN));
    verdict.compare("chains", calmChains, chains, Audit::key, Chain::equals);
    verdict.compare(
        "serve", calmChains, beforeClosing(outputs.served()), Audit::key, Chain::equals);
    compareHops(verdict, "hops", hopsOf(chains));
    compareHops(verdict, "ClickHouse hops", outputs.table("hops", Hop.getDefaultInstance()));

    compareFigures(verdict, "figures", outputs.topic(Topic.METRICS, FIGURE));
    compareFigures(verdict, "ClickHouse figures", outputs.table("figures", FIGURE));

    List<Alert> alerts = outputs.topic(Topic.ALERTS, ALERT);
    compareIncidents(verdict, alerts);
    compareAlerts(verdict, "alerts", alerts);
    compareAlerts(verdict, "ClickHouse alerts", outputs.table("alerts", ALERT));
    return verdict;
  }

  /** The oracle takes quadratic time, so it gets one stretch of time with its two neighbours. */
  private void link() {
    NavigableMap<Long, List<Row>> stretches =
        calls.stream()
            .collect(
                Collectors.groupingBy(
                    it -> it.end() / STRETCH_MS, TreeMap::new, Collectors.toList()));
    for (long stretch : stretches.keySet()) {
      List<Row> near = new ArrayList<>();
      stretches.subMap(stretch - 1, stretch + 2).values().forEach(near::addAll);
      CallStream.LINKS.link(near).stream()
          .filter(result -> result.call().end() / STRETCH_MS == stretch)
          .forEach(result -> results.put(result.call().id(), result));
    }
  }

  /** An incident that the stream ends in has an end that the script does not know. */
  private void compareIncidents(Verdict verdict, List<Alert> alerts) {
    List<Script.Turn> actual =
        alerts.stream()
            .filter(it -> it.getRule().equals("incident") && !it.getReason().equals("silent"))
            .map(it -> new Script.Turn(it.getWindowStartMs(), it.getState(), it.getValue()))
            .toList();
    verdict.compare("incidents", turns, actual, Script.Turn::windowStartMs, Script.Turn::equals);
  }

  private void compareAlerts(Verdict verdict, String place, List<Alert> written) {
    verdict.compare(
        place,
        calmAlerts,
        written,
        it -> List.of(it.getRule(), it.getDstIp(), it.getWindowStartMs()),
        Alert::equals);
  }

  /** The assembler would hide a side that was written twice. */
  private void compareSides(Verdict verdict, List<EdgeRecord> edges) {
    List<String> sides = new ArrayList<>();
    for (EdgeRecord edge : edges) {
      LinkedCall side = edge.hasSent() ? edge.getSent() : edge.getReceived();
      if ((edge.hasSent() || edge.hasReceived()) && side.getStartAtMs() < CallStream.CLOSING_MS) {
        sides.add(side.getId() + (edge.hasSent() ? " sent" : " received"));
      }
    }
    List<String> expected =
        calls.stream().flatMap(it -> Stream.of(it.id() + " sent", it.id() + " received")).toList();
    verdict.compare("sides", expected, sides, side -> side, String::equals);
  }

  private void compareResults(Verdict verdict, String place, List<LinkedCall> written) {
    List<Result> actual =
        written.stream()
            .filter(result -> result.getStartAtMs() < CallStream.CLOSING_MS)
            .map(Audit::result)
            .toList();
    verdict.compare(place, results.values(), actual, it -> it.call().id(), Result::equals);
  }

  /** Each call is one hop, under one of its parents, and just as it is with no fault. */
  private void compareHops(Verdict verdict, String place, List<Hop> written) {
    List<Hop> expected =
        calls.stream()
            .map(it -> calmHops.getOrDefault(it.id(), Hop.newBuilder().setId(it.id()).build()))
            .toList();
    List<Hop> actual =
        written.stream().filter(hop -> hop.getStartAtMs() < CallStream.CLOSING_MS).toList();
    verdict.compare(
        place, expected, actual, Hop::getId, (calm, hop) -> calm.equals(hop) && obeysRule(hop));
  }

  private boolean obeysRule(Hop hop) {
    Result right = Objects.requireNonNull(results.get(hop.getId()));
    return right.call().equals(call(hop))
        && (hop.getParentId().isEmpty() || right.parents().contains(hop.getParentId()));
  }

  private void compareFigures(Verdict verdict, String place, List<Figure> written) {
    List<Line> actual =
        written.stream()
            .filter(figure -> figure.getWindowEndMs() <= CallStream.CLOSING_MS)
            .map(figure -> new Line(key(figure), new String(ProtoJson.toJson(figure), UTF_8)))
            .toList();
    verdict.compare(
        place,
        figures,
        actual,
        Line::key,
        (right, line) ->
            FigureOracle.differences(List.of(right.json()), List.of(line.json())).isEmpty());
  }

  private static List<Object> key(Figure it) {
    return List.of(
        it.getKind(),
        it.getWindowStartMs(),
        it.getSrcIp(),
        it.getDstIp(),
        it.getService(),
        it.getOperation(),
        it.getBy(),
        it.getHost());
  }

  private static List<Object> key(Chain chain) {
    return List.of(chain.getRootId(), chain.getPart());
  }

  private static List<Chain> beforeClosing(List<Chain> chains) {
    return chains.stream().filter(chain -> chain.getStartAtMs() < CallStream.CLOSING_MS).toList();
  }

  private static List<Hop> hopsOf(List<Chain> chains) {
    return chains.stream().flatMap(chain -> chain.getHopsList().stream()).toList();
  }

  private static Row call(Hop hop) {
    return Row.call(hop.getId())
        .from(hop.getSrcIp())
        .to(hop.getDstIp())
        .between(hop.getStartAtMs(), hop.getStartAtMs() + hop.getLatencyMsec());
  }

  private static Result result(LinkedCall it) {
    return new Result(
        Rows.of(it),
        List.copyOf(it.getParentsList()),
        List.copyOf(it.getChildrenList()),
        it.getParentCount(),
        it.getChildCount(),
        it.getFlagsList().stream().map(Enum::name).toList());
  }

  private record Line(List<Object> key, String json) {
    @Override
    public String toString() {
      return json;
    }
  }
}
