package io.chainstitch.simulation;

import io.chainstitch.assembler.AssemblerJob;
import io.chainstitch.detector.EdgeDetectorJob;
import io.chainstitch.flink.Parcel;
import io.chainstitch.kafka.AlignedSource;
import io.chainstitch.kafka.EdgeEvent;
import io.chainstitch.kafka.Output;
import io.chainstitch.options.JobOptions;
import io.chainstitch.oracle.Oracle;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.flink.api.common.functions.FlatMapFunction;
import org.apache.flink.api.dag.Transformation;
import org.apache.flink.streaming.api.datastream.DataStream;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.apache.flink.streaming.api.operators.AbstractUdfStreamOperator;
import org.apache.flink.streaming.api.operators.OneInputStreamOperator;
import org.apache.flink.streaming.api.transformations.LegacySourceTransformation;
import org.apache.flink.streaming.api.transformations.OneInputTransformation;

/** A pipeline's options, and the parts that the jobs' own topologies make of them. */
record Setup(int disorderMs, int maxLatencyMs, int skewMs) {
  static final String CALLS = "chainstitch.calls";
  static final String EDGES = "chainstitch.edges";
  static final int KEY_GROUPS = 4;
  static final int IDLE_MS = 5_000;

  /** A job without its sinks. Only the detector has an operator for hot hosts. */
  record Parts<T>(
      AlignedSource<T> source,
      FlatMapFunction<T, Parcel> address,
      OneInputStreamOperator<Parcel, Output> operator,
      OneInputStreamOperator<Parcel, Output> hot) {}

  private static final Map<Setup, Parts<Parcel>> DETECTORS = new HashMap<>();
  private static final Map<Setup, Parts<EdgeEvent>> ASSEMBLERS = new HashMap<>();

  static Setup any(World world) {
    return new Setup(
        world.anyOf(List.of(0, 2_000, 30_000)),
        world.anyOf(List.of(1_500, 20_000)),
        world.anyOf(List.of(0, 3)));
  }

  Oracle oracle() {
    return new Oracle(maxLatencyMs, skewMs, Oracle.DEFAULT.maxLinks());
  }

  Parts<Parcel> detector() {
    return DETECTORS.computeIfAbsent(
        this,
        first -> {
          JobOptions options = options();
          DataStream<Output> job =
              EdgeDetectorJob.linkHot(
                  EdgeDetectorJob.link(EdgeDetectorJob.readCalls(environment(), options), options),
                  options);
          return new Parts<Parcel>(
              part(job, "call-source"),
              (parcel, out) -> out.collect(parcel),
              part(job, "link"),
              part(job, "link-hot"));
        });
  }

  Parts<EdgeEvent> assembler() {
    return ASSEMBLERS.computeIfAbsent(
        this,
        first -> {
          JobOptions options = options();
          DataStream<Output> job =
              AssemblerJob.join(AssemblerJob.readSides(environment(), options), options);
          return new Parts<EdgeEvent>(
              part(job, "edge-source"), part(job, "address"), part(job, "join"), null);
        });
  }

  private JobOptions options() {
    // The parser wants a broker. Nothing connects to it.
    return JobOptions.parse(
        "--bootstrap-servers=127.0.0.1:1",
        "--key-groups=" + KEY_GROUPS,
        "--idle-after=" + IDLE_MS + "ms",
        "--max-disorder=" + disorderMs + "ms",
        "--max-latency=" + maxLatencyMs + "ms",
        "--clock-skew=" + skewMs + "ms");
  }

  private static StreamExecutionEnvironment environment() {
    return StreamExecutionEnvironment.createLocalEnvironment();
  }

  /** The function or operator with this uid. */
  @SuppressWarnings("unchecked")
  private static <P> P part(DataStream<?> job, String uid) {
    Transformation<?> found =
        job.getTransformation().getTransitivePredecessors().stream()
            .filter(step -> uid.equals(step.getUid()))
            .findAny()
            .orElseThrow();
    Object operator =
        found instanceof LegacySourceTransformation<?> source
            ? source.getOperator()
            : ((OneInputTransformation<?, ?>) found).getOperator();
    return (P)
        (operator instanceof AbstractUdfStreamOperator<?, ?> udf
            ? udf.getUserFunction()
            : operator);
  }
}
