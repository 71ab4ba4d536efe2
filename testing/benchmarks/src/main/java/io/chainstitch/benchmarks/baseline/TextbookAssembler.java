package io.chainstitch.benchmarks.baseline;

import io.chainstitch.assembler.AssemblerJob;
import io.chainstitch.bytes.ByteReader;
import io.chainstitch.call.Call;
import io.chainstitch.flink.JobEnvironment;
import io.chainstitch.kafka.JobMain;
import io.chainstitch.kafka.Output;
import io.chainstitch.link.LinkedCall;
import io.chainstitch.link.Side;
import io.chainstitch.options.JobOptions;
import io.chainstitch.options.Topic;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.flink.api.common.eventtime.Watermark;
import org.apache.flink.api.common.eventtime.WatermarkGenerator;
import org.apache.flink.api.common.eventtime.WatermarkOutput;
import org.apache.flink.api.common.eventtime.WatermarkStrategy;
import org.apache.flink.api.common.state.ListState;
import org.apache.flink.api.common.state.ListStateDescriptor;
import org.apache.flink.api.common.state.ValueState;
import org.apache.flink.api.common.state.ValueStateDescriptor;
import org.apache.flink.api.common.typeinfo.Types;
import org.apache.flink.api.java.tuple.Tuple3;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.apache.flink.streaming.api.functions.KeyedProcessFunction;
import org.apache.flink.util.Collector;

/** The second stage as one would first write it: state and a timer for each id. */
public final class TextbookAssembler {
  private static final int ITSELF = 0;
  private static final int PARENT = 1;
  private static final int CHILD = 2;

  private TextbookAssembler() {}

  public static void main(String[] args) throws Exception {
    JobMain.run("textbook-2", args, TextbookAssembler::define);
  }

  private static void define(StreamExecutionEnvironment env, JobOptions options) {
    JobEnvironment.configure(env, options);
    WatermarkStrategy<byte[]> watermarks =
        WatermarkStrategy.forGenerator(context -> new FromMarks());
    AssemblerJob.writeResults(
        env.addSource(
                TextbookTopics.consumer(options, Topic.EDGES)
                    .assignTimestampsAndWatermarks(watermarks))
            .uid("edges")
            .flatMap(
                TextbookAssembler::address, Types.TUPLE(Types.STRING, Types.INT, CallCodec.TYPE))
            .uid("address")
            .keyBy(fact -> fact.f0, Types.STRING)
            .process(new Assemble(options.rule().maxLatencyMs()), Output.TYPE)
            .uid("assemble"),
        options);
  }

  /** Makes facts: an id, and a call that is its own, a parent's or a child's. */
  private static void address(byte[] record, Collector<Tuple3<String, Integer, Call>> out) {
    ByteReader in = TextbookTopics.afterKind(record);
    if (record[0] == TextbookTopics.ORIGINAL) {
      Call call = Call.read(in);
      out.collect(Tuple3.of(call.id(), ITSELF, call));
    } else if (record[0] == TextbookTopics.EDGE) {
      Call parent = Call.read(in);
      Call child = Call.read(in);
      out.collect(Tuple3.of(parent.id(), CHILD, child));
      out.collect(Tuple3.of(child.id(), PARENT, parent));
    }
  }

  private static final class FromMarks implements WatermarkGenerator<byte[]> {
    private final Map<Integer, Long> bySubtask = new HashMap<>();

    @Override
    public void onEvent(byte[] record, long kafkaTime, WatermarkOutput out) {
      if (record[0] == TextbookTopics.WATERMARK) {
        ByteReader in = TextbookTopics.afterKind(record);
        int subtask = in.readVarInt();
        int subtasks = in.readVarInt();
        bySubtask.put(subtask, in.readVarLong());
        if (bySubtask.size() == subtasks) {
          out.emitWatermark(new Watermark(Collections.min(bySubtask.values())));
        }
      }
    }

    @Override
    public void onPeriodicEmit(WatermarkOutput out) {}
  }

  private static final class Assemble
      extends KeyedProcessFunction<String, Tuple3<String, Integer, Call>, Output> {
    private static final long serialVersionUID = 1L;

    private final long maxLatencyMs;
    private transient ValueState<Call> itself;
    private transient ListState<Call> parents;
    private transient ListState<Call> children;

    Assemble(long maxLatencyMs) {
      this.maxLatencyMs = maxLatencyMs;
    }

    @Override
    public void open(Configuration configuration) {
      itself = getRuntimeContext().getState(new ValueStateDescriptor<>("itself", CallCodec.TYPE));
      parents =
          getRuntimeContext().getListState(new ListStateDescriptor<>("parents", CallCodec.TYPE));
      children =
          getRuntimeContext().getListState(new ListStateDescriptor<>("children", CallCodec.TYPE));
    }

    @Override
    public void processElement(
        Tuple3<String, Integer, Call> fact, Context context, Collector<Output> out)
        throws Exception {
      if (fact.f1 == ITSELF) {
        itself.update(fact.f2);
        context.timerService().registerEventTimeTimer(fact.f2.endMs() + maxLatencyMs);
      } else {
        (fact.f1 == PARENT ? parents : children).add(fact.f2);
      }
    }

    @Override
    public void onTimer(long timeMs, OnTimerContext context, Collector<Output> out)
        throws Exception {
      Call call = itself.value();
      LinkedCall result =
          new LinkedCall(
              take(Side.Role.SENT, call, parents), take(Side.Role.RECEIVED, call, children));
      itself.clear();
      out.collect(new Output(Topic.RESULTS, call.idBytes(), result.toBytes()));
    }

    private static Side take(Side.Role role, Call call, ListState<Call> state) throws Exception {
      List<Call> linked = new ArrayList<>();
      state.get().forEach(linked::add);
      state.clear();
      linked.sort(Call.LIST_ORDER);
      return Side.of(role, call, linked, linked.size(), false);
    }
  }
}
