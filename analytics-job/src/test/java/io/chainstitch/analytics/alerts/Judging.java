package io.chainstitch.analytics.alerts;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.chainstitch.analytics.figures.DirectFigures;
import io.chainstitch.analytics.figures.FigureSettings;
import io.chainstitch.analytics.figures.Inputs;
import io.chainstitch.analytics.figures.Partial;
import io.chainstitch.analytics.figures.Window;
import io.chainstitch.bytes.ByteWriter;
import io.chainstitch.flink.Harnesses;
import io.chainstitch.kafka.Output;
import io.chainstitch.oracle.Row;
import io.chainstitch.proto.AlertWire.Alert;
import io.chainstitch.proto.FigureWire.Figure;
import io.chainstitch.proto.Wire.Tally;
import java.util.ArrayList;
import java.util.List;
import org.apache.flink.api.common.typeinfo.Types;
import org.apache.flink.runtime.checkpoint.OperatorSubtaskState;
import org.apache.flink.runtime.state.StateBackend;
import org.apache.flink.runtime.state.memory.MemoryStateBackend;
import org.apache.flink.streaming.api.operators.co.CoBroadcastWithKeyedOperator;
import org.apache.flink.streaming.api.watermark.Watermark;
import org.apache.flink.streaming.util.KeyedTwoInputStreamOperatorTestHarness;

/** A live {@link JudgeFunction} in a test harness, with a stand-in for the rules topic. */
final class Judging
    extends Harnesses<
        Output, KeyedTwoInputStreamOperatorTestHarness<Integer, Partial, RuleUpdate, Output>> {
  static final long STANDSTILL_MS = 30_000;

  final KeyedTwoInputStreamOperatorTestHarness<Integer, Partial, RuleUpdate, Output> harness;
  private final RuleBook topic = new RuleBook();
  private final FigureSettings settings;

  Judging(long windowMs, OperatorSubtaskState state) throws Exception {
    this(windowMs, state, new MemoryStateBackend());
  }

  Judging(long windowMs, OperatorSubtaskState state, StateBackend backend) throws Exception {
    super(Output.TYPE, backend, 1);
    settings = new FigureSettings(windowMs, 1, 60_000);
    harness = start(1, state, 1).all.get(0);
  }

  @Override
  protected KeyedTwoInputStreamOperatorTestHarness<Integer, Partial, RuleUpdate, Output> harness(
      int parallelism, int index) throws Exception {
    var judge = JudgeFunction.live(settings, STANDSTILL_MS);
    var operator = new CoBroadcastWithKeyedOperator<>(judge, List.of(JudgeFunction.RULES));
    return new KeyedTwoInputStreamOperatorTestHarness<>(operator, Partial::shard, null, Types.INT);
  }

  /** Writes a record to the topic, and passes the rules on as their source does. */
  void put(String name, String yaml) throws Exception {
    putAll(yaml, name);
  }

  void putAll(String yaml, String... names) throws Exception {
    for (String name : names) {
      topic.apply(name.getBytes(UTF_8), yaml == null ? null : yaml.getBytes(UTF_8));
    }
    harness.processElement2(RuleUpdate.of(topic), 0);
    harness.processWatermark2(Watermark.MAX_WATERMARK);
  }

  /** One call to each of these hosts, in the window that holds this second. */
  void figures(int second, long latencyMs, String... hosts) throws Exception {
    ByteWriter content = new ByteWriter();
    for (String host : hosts) {
      Figure figure = Figure.newBuilder().setDstIp(host).setCalls(1).setMaxMs(latencyMs).build();
      content.writeBytes(figure.toByteArray());
    }
    harness.processElement1(Partial.ofReadings(window(second), 0, content.toByteArray()), 0);
  }

  /** A window with a call to each host at its start and at its end, as the figures give it. */
  void calls(int second, long latencyMs, String... hosts) throws Exception {
    List<Partial> readings = new ArrayList<>();
    DirectFigures figures =
        new DirectFigures(settings, figure -> {}, partial -> Judge.spread(partial, readings::add));
    for (long endMs : new long[] {window(second).startMs(), window(second).lastMs()}) {
      for (String host : hosts) {
        figures.add(Inputs.received(Row.call("c").to(host).between(endMs - latencyMs, endMs)));
      }
    }
    figures.finish();
    for (Partial partial : readings) {
      harness.processElement1(partial, 0);
    }
  }

  void rejects(int second, int count) throws Exception {
    Tally tally = Tally.newBuilder().setRejects(count).build();
    harness.processElement1(Judge.readingsOf(tally, window(second)), 0);
  }

  /** Moves the watermark to the end of this second. */
  void closeThrough(int second) throws Exception {
    harness.processWatermark1(new Watermark(second * 1_000L + 999));
  }

  /** The alerts since the last call. */
  List<Alert> takeAlerts() throws Exception {
    List<Alert> alerts = new ArrayList<>();
    for (Output output : takeOutput()) {
      alerts.add(Alert.parseFrom(output.value()));
    }
    return alerts;
  }

  /** The same, in brief. */
  List<String> alerts() throws Exception {
    return takeAlerts().stream().map(Rules::brief).toList();
  }

  private Window window(int second) {
    return settings.windowHolding(second * 1_000L);
  }
}
