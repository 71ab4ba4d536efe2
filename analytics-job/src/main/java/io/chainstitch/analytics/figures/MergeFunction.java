package io.chainstitch.analytics.figures;

import io.chainstitch.flink.Metrics;
import io.chainstitch.kafka.Output;
import io.chainstitch.options.Topic;
import io.chainstitch.proto.FigureWire.Figure;
import java.nio.charset.StandardCharsets;
import java.util.Collections;
import org.apache.flink.api.common.state.ListState;
import org.apache.flink.api.common.state.ListStateDescriptor;
import org.apache.flink.api.common.state.ValueState;
import org.apache.flink.api.common.state.ValueStateDescriptor;
import org.apache.flink.api.common.typeinfo.Types;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.metrics.Counter;
import org.apache.flink.streaming.api.functions.KeyedProcessFunction;
import org.apache.flink.util.Collector;
import org.apache.flink.util.OutputTag;

/**
 * Holds the partials of a {@link Slot}, which is the key, and closes it when the watermark passes.
 * Its output is the partials for later stages; figures go to {@link #FIGURES}.
 */
final class MergeFunction extends KeyedProcessFunction<String, Partial, Partial> {
  static final OutputTag<Output> FIGURES = new OutputTag<>("figures", Output.TYPE);

  private static final long serialVersionUID = 1L;

  private final FigureSettings settings;
  private transient ListState<Partial> partials;
  private transient ValueState<Long> roomBytes;
  private transient Counter callsOfOtherOperations;

  MergeFunction(FigureSettings settings) {
    this.settings = settings;
  }

  @Override
  public void open(Configuration configuration) {
    partials =
        getRuntimeContext().getListState(new ListStateDescriptor<>("partials", Figures.PARTIAL));
    roomBytes = getRuntimeContext().getState(new ValueStateDescriptor<>("room", Types.LONG));
    callsOfOtherOperations =
        new Metrics(getRuntimeContext().getMetricGroup()).counter("callsOfOtherOperations");
  }

  @Override
  public void processElement(Partial partial, Context context, Collector<Partial> out)
      throws Exception {
    partials.add(partial);
    Long room = roomBytes.value();
    if (room == null) {
      context.timerService().registerEventTimeTimer(partial.window().lastMs());
      roomBytes.update(partial.roomBytes());
    } else if (room >= partial.sizeBytes()) {
      roomBytes.update(room - partial.sizeBytes());
    } else {
      Partial folded = Partial.of(partial.slot, partial.slot.merge(partials.get(), settings));
      partials.update(Collections.singletonList(folded));
      roomBytes.update(folded.roomBytes());
    }
  }

  @Override
  public void onTimer(long timeMs, OnTimerContext context, Collector<Partial> out)
      throws Exception {
    Iterable<Partial> held = partials.get();
    Slot slot = held.iterator().next().slot;
    slot.merge(held, settings).close(slot, figure -> write(figure, context), out::collect);
    partials.clear();
    roomBytes.clear();
  }

  private void write(Figure figure, OnTimerContext context) {
    if (figure.getOperation().equals(Subject.OTHER_OPERATIONS)) {
      callsOfOtherOperations.inc(figure.getCalls());
    }
    context.output(FIGURES, outputOf(figure));
  }

  /** Keyed so that the windows of one subject, or of one table, stay in order. */
  private static Output outputOf(Figure figure) {
    String key =
        figure.hasBy()
            ? figure.getBy() + (figure.hasHost() ? " " + figure.getHost() : "")
            : Subject.of(figure).toString();
    return new Output(Topic.METRICS, key.getBytes(StandardCharsets.UTF_8), figure.toByteArray());
  }
}
