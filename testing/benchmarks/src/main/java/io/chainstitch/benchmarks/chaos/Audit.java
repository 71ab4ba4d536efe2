package io.chainstitch.benchmarks.chaos;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.chainstitch.benchmarks.rig.Rows;
import io.chainstitch.json.ProtoJson;
import io.chainstitch.options.Topic;
import io.chainstitch.oracle.FigureOracle;
import io.chainstitch.oracle.Result;
import io.chainstitch.oracle.Row;
import io.chainstitch.proto.ChainWire.Chain;
import io.chainstitch.proto.ChainWire.Hop;
import io.chainstitch.proto.FigureWire.Figure;
import io.chainstitch.proto.Wire.EdgeRecord;
import io.chainstitch.proto.Wire.LinkedCall;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;

/** Compares every output with the oracle's answer for the calls that were sent. */
final class Audit {
  private static final LinkedCall RESULT = LinkedCall.getDefaultInstance();
  private static final Figure FIGURE = Figure.getDefaultInstance();

  private final List<Row> calls;
  private final Map<String, Result> results = new HashMap<>();
  private final Map<String, Hop> calmHops = new HashMap<>();

  /** No oracle knows the likeliest parents, so those are taken from chains made with no fault. */
  Audit(List<Row> calls, List<Chain> calmChains) {
    this.calls = calls;
    CallStream.LINKS.link(calls).forEach(result -> results.put(result.call().id(), result));
    hopsOf(calmChains).forEach(hop -> calmHops.put(hop.getId(), hop));
  }

  Verdict of(Outputs outputs) throws IOException, InterruptedException {
    Verdict verdict = new Verdict();
    compareSides(verdict, outputs.topic(Topic.EDGES, EdgeRecord.getDefaultInstance()));
    compareResults(verdict, "results", outputs.topic(Topic.RESULTS, RESULT));
    compareResults(verdict, "ClickHouse calls", outputs.table("calls", RESULT));

    List<Chain> chains =
        outputs.topic(Topic.CHAINS, Chain.getDefaultInstance()).stream()
            .filter(chain -> chain.getStartAtMs() < CallStream.CLOSING_MS)
            .toList();
    compareHops(verdict, "chains", hopsOf(chains));
    compareHops(verdict, "ClickHouse hops", outputs.table("hops", Hop.getDefaultInstance()));

    List<List<Row>> chainCalls =
        chains.stream()
            .filter(chain -> !chain.getFlagsList().contains(Chain.Flag.OWN))
            .map(chain -> chain.getHopsList().stream().map(Audit::call).toList())
            .toList();
    List<Line> figures = new ArrayList<>();
    for (String json : CallStream.FIGURES.figures(calls, chainCalls)) {
      figures.add(new Line(key(ProtoJson.decode(json.getBytes(UTF_8), FIGURE)), json));
    }
    compareFigures(verdict, "figures", figures, outputs.topic(Topic.METRICS, FIGURE));
    compareFigures(verdict, "ClickHouse figures", figures, outputs.table("figures", FIGURE));
    return verdict;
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

  private static void compareFigures(
      Verdict verdict, String place, List<Line> expected, List<Figure> written) {
    List<Line> actual =
        written.stream()
            .filter(figure -> figure.getWindowEndMs() <= CallStream.CLOSING_MS)
            .map(figure -> new Line(key(figure), new String(ProtoJson.toJson(figure), UTF_8)))
            .toList();
    verdict.compare(
        place,
        expected,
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
        it.getBy(),
        it.getHost());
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
