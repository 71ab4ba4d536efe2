package io.chainstitch.benchmarks.baseline;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.chainstitch.assembler.AssemblerJob;
import io.chainstitch.call.Call;
import io.chainstitch.detector.EdgeDetectorJob;
import io.chainstitch.detector.ParcelKind;
import io.chainstitch.flink.JobEnvironment;
import io.chainstitch.flink.Parcel;
import io.chainstitch.kafka.JobMain;
import io.chainstitch.kafka.Output;
import io.chainstitch.link.LinkedCall;
import io.chainstitch.link.Side;
import io.chainstitch.options.JobOptions;
import io.chainstitch.options.Topic;
import java.util.Arrays;
import java.util.List;
import org.apache.flink.api.common.functions.FlatMapFunction;
import org.apache.flink.api.common.functions.MapFunction;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.apache.flink.util.Collector;
import org.jspecify.annotations.Nullable;

/**
 * The two jobs with their own sources, shuffles and sinks, and with no state and no matching. It
 * writes as many records as they do, and as large, so it shows what Kafka and Flink alone cost.
 */
public final class Floor {
  private Floor() {}

  /** Takes the stage (1 or 2), the edges per call to make up, and then the job's options. */
  public static void main(String[] args) throws Exception {
    double edgesPerCall = Double.parseDouble(args[1]);
    String[] options = Arrays.copyOfRange(args, 2, args.length);
    if (args[0].equals("1")) {
      JobMain.run("floor-1", options, (env, parsed) -> detect(env, parsed, edgesPerCall));
    } else {
      JobMain.run("floor-2", options, Floor::assemble);
    }
  }

  private static void detect(
      StreamExecutionEnvironment env, JobOptions options, double edgesPerCall) {
    JobEnvironment.configure(env, options);
    EdgeDetectorJob.writeEdges(
        Parcel.byShard(EdgeDetectorJob.readCalls(env, options))
            .map(new MadeUpSides(edgesPerCall), Output.TYPE)
            .uid("sides"),
        options);
  }

  private static void assemble(StreamExecutionEnvironment env, JobOptions options) {
    JobEnvironment.configure(env, options);
    AssemblerJob.writeResults(
        Parcel.byShard(AssemblerJob.readSides(env, options))
            .flatMap(new MadeUpResults(), Output.TYPE)
            .uid("results"),
        options);
  }

  /** Gives each side a list of the calls that came just before it. */
  private static final class MadeUpSides implements MapFunction<Parcel, Output> {
    private static final long serialVersionUID = 1L;

    private final double edgesPerCall;
    private transient @Nullable List<Call> recent;
    private transient int next;
    private transient double owed;

    MadeUpSides(double edgesPerCall) {
      this.edgesPerCall = edgesPerCall;
    }

    @Override
    public Output map(Parcel parcel) {
      Call call = Call.read(parcel.contents());
      if (recent == null) {
        Call[] first = new Call[(int) edgesPerCall + 1];
        Arrays.fill(first, call);
        recent = Arrays.asList(first);
      }
      owed += edgesPerCall;
      int listed = (int) owed;
      owed -= listed;
      Side.Role role = parcel.kind() == ParcelKind.SENT ? Side.Role.SENT : Side.Role.RECEIVED;
      Side side = Side.of(role, call, recent.subList(0, listed), listed, false);
      recent.set(next, call);
      next = (next + 1) % recent.size();
      return new Output(Topic.EDGES, side.host().getBytes(UTF_8), side.toBytes());
    }
  }

  /** Joins each sent side to whichever received side came last. */
  private static final class MadeUpResults implements FlatMapFunction<Parcel, Output> {
    private static final long serialVersionUID = 1L;

    private transient @Nullable Side lastReceived;

    @Override
    public void flatMap(Parcel parcel, Collector<Output> out) {
      Side side = Side.read(parcel.contents());
      if (side.role() == Side.Role.RECEIVED) {
        lastReceived = side;
      } else {
        LinkedCall result =
            lastReceived == null ? LinkedCall.incomplete(side) : new LinkedCall(side, lastReceived);
        out.collect(new Output(Topic.RESULTS, side.call().idBytes(), result.toBytes()));
      }
    }
  }
}
