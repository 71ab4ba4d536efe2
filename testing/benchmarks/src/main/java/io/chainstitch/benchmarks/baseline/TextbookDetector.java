package io.chainstitch.benchmarks.baseline;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.chainstitch.bytes.ByteReader;
import io.chainstitch.bytes.ByteWriter;
import io.chainstitch.call.Call;
import io.chainstitch.detector.EdgeDetectorJob;
import io.chainstitch.flink.JobEnvironment;
import io.chainstitch.flink.Metrics;
import io.chainstitch.kafka.JobMain;
import io.chainstitch.kafka.Output;
import io.chainstitch.link.Rule;
import io.chainstitch.options.JobOptions;
import io.chainstitch.options.Topic;
import org.apache.flink.api.common.eventtime.WatermarkGenerator;
import org.apache.flink.api.common.eventtime.WatermarkOutput;
import org.apache.flink.api.common.eventtime.WatermarkStrategy;
import org.apache.flink.api.common.functions.RichMapFunction;
import org.apache.flink.api.common.typeinfo.Types;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.metrics.Counter;
import org.apache.flink.streaming.api.datastream.DataStream;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.apache.flink.streaming.api.functions.co.ProcessJoinFunction;
import org.apache.flink.streaming.api.operators.AbstractStreamOperator;
import org.apache.flink.streaming.api.operators.ChainingStrategy;
import org.apache.flink.streaming.api.operators.OneInputStreamOperator;
import org.apache.flink.streaming.api.watermark.Watermark;
import org.apache.flink.streaming.api.windowing.time.Time;
import org.apache.flink.streaming.runtime.streamrecord.StreamRecord;
import org.apache.flink.util.Collector;

/** The first stage as one would first write it: an interval join of the calls with themselves. */
public final class TextbookDetector {
  private TextbookDetector() {}

  public static void main(String[] args) throws Exception {
    JobMain.run("textbook-1", args, TextbookDetector::define);
  }

  private static void define(StreamExecutionEnvironment env, JobOptions options) {
    JobEnvironment.configure(env, options);
    Rule rule = options.rule();
    long disorderMs = options.maxDisorderMs();
    WatermarkStrategy<byte[]> watermarks =
        WatermarkStrategy.<byte[]>forGenerator(context -> new GreatestStart(disorderMs))
            .withTimestampAssigner((value, kafkaTime) -> Call.read(new ByteReader(value)).endMs());
    DataStream<Call> calls =
        env.addSource(
                TextbookTopics.consumer(options, Topic.CALLS)
                    .assignTimestampsAndWatermarks(watermarks))
            .uid("calls")
            .map(new Decode(), CallCodec.TYPE)
            .uid("decode");
    // A child ends within its parent, so these are the tightest bounds on end times.
    DataStream<Output> edges =
        calls
            .keyBy(Call::dstHost, Types.STRING)
            .intervalJoin(calls.keyBy(Call::srcHost, Types.STRING))
            .between(Time.milliseconds(-rule.maxLatencyMs()), Time.milliseconds(0))
            .process(new Containment(rule), Output.TYPE)
            .uid("join");
    DataStream<Output> originals =
        calls.map(call -> record(TextbookTopics.ORIGINAL, call), Output.TYPE).uid("originals");
    EdgeDetectorJob.writeEdges(
        edges.union(originals).transform("mark", Output.TYPE, new Marks()).uid("mark"), options);
  }

  /** A record keyed by the callee of its first call. */
  private static Output record(int kind, Call... calls) {
    ByteWriter out = new ByteWriter(128).writeByte(kind);
    for (Call call : calls) {
      call.writeTo(out);
    }
    return new Output(Topic.EDGES, calls[0].dstHost().getBytes(UTF_8), out.toByteArray());
  }

  private static final class GreatestStart implements WatermarkGenerator<byte[]> {
    private final long disorderMs;
    private long watermarkMs = Long.MIN_VALUE;

    GreatestStart(long disorderMs) {
      this.disorderMs = disorderMs;
    }

    @Override
    public void onEvent(byte[] value, long endMs, WatermarkOutput out) {
      watermarkMs =
          Math.max(watermarkMs, Call.read(new ByteReader(value)).startMs() - disorderMs - 1);
    }

    @Override
    public void onPeriodicEmit(WatermarkOutput out) {
      out.emitWatermark(new org.apache.flink.api.common.eventtime.Watermark(watermarkMs));
    }
  }

  private static final class Decode extends RichMapFunction<byte[], Call> {
    private static final long serialVersionUID = 1L;

    private transient Counter accepted;

    @Override
    public void open(Configuration configuration) {
      accepted = new Metrics(getRuntimeContext().getMetricGroup()).counter("callsAccepted");
    }

    @Override
    public Call map(byte[] value) {
      accepted.inc();
      return Call.read(new ByteReader(value));
    }
  }

  private static final class Containment extends ProcessJoinFunction<Call, Call, Output> {
    private static final long serialVersionUID = 1L;

    private final Rule rule;

    Containment(Rule rule) {
      this.rule = rule;
    }

    @Override
    public void processElement(Call parent, Call child, Context context, Collector<Output> out) {
      if (rule.contains(parent, child)) {
        out.collect(record(TextbookTopics.EDGE, parent, child));
      }
    }
  }

  /** Carries the watermark through Kafka: without it, the second stage's results would be wrong. */
  private static final class Marks extends AbstractStreamOperator<Output>
      implements OneInputStreamOperator<Output, Output> {
    private static final long serialVersionUID = 1L;

    Marks() {
      chainingStrategy = ChainingStrategy.ALWAYS;
    }

    @Override
    public void processElement(StreamRecord<Output> element) {
      output.collect(element);
    }

    @Override
    public void processWatermark(Watermark mark) {
      ByteWriter out = new ByteWriter().writeByte(TextbookTopics.WATERMARK);
      out.writeVarLong(getRuntimeContext().getIndexOfThisSubtask());
      out.writeVarLong(getRuntimeContext().getNumberOfParallelSubtasks())
          .writeVarLong(mark.getTimestamp());
      output.collect(
          new StreamRecord<>(Output.toEveryPartition(Topic.EDGES, new byte[0], out.toByteArray())));
    }
  }
}
