package io.chainstitch.assembler;

import com.google.common.collect.ImmutableMap;
import io.chainstitch.flink.JobEnvironment;
import io.chainstitch.flink.Parcel;
import io.chainstitch.flink.Shards;
import io.chainstitch.kafka.EdgeEvent;
import io.chainstitch.kafka.EdgeSource;
import io.chainstitch.kafka.ExactlyOnceSink;
import io.chainstitch.kafka.JobMain;
import io.chainstitch.kafka.JobTopics;
import io.chainstitch.kafka.Output;
import io.chainstitch.link.Side;
import io.chainstitch.options.JobOptions;
import io.chainstitch.options.Topic;
import io.chainstitch.proto.Wire;
import org.apache.flink.streaming.api.datastream.DataStream;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.apache.flink.util.Collector;

/**
 * Reads the edge topic, brings the two sides of each call together by id, and writes the result.
 */
public final class AssemblerJob {
  private static final String NAME = "assembler";

  private AssemblerJob() {}

  public static void main(String[] args) throws Exception {
    JobMain.run(
        NAME,
        args,
        Object.class,
        AssemblerJob::define,
        options -> new JobTopics(options).reads(Topic.EDGES).writes(Topic.RESULTS));
  }

  public static void define(StreamExecutionEnvironment env, JobOptions options) {
    JobEnvironment.configure(env, options);
    writeResults(join(readSides(env, options), options), options);
  }

  /** Each side as a parcel for the shard of its call's id, timed by the call's end. */
  public static DataStream<Parcel> readSides(StreamExecutionEnvironment env, JobOptions options) {
    Shards shards = new Shards(options.keyGroups());
    return EdgeSource.read(env, options, NAME, /* keepsNothing= */ true)
        .flatMap(
            (EdgeEvent event, Collector<Parcel> out) -> address(event, shards, out), Parcel.TYPE)
        .uid("address")
        .name("address");
  }

  public static DataStream<Output> join(DataStream<Parcel> sides, JobOptions options) {
    return Parcel.byShard(sides).transform("join", Output.TYPE, new JoinOperator()).uid("join");
  }

  public static void writeResults(DataStream<Output> results, JobOptions options) {
    ExactlyOnceSink.write(
        results,
        "result-sink",
        options,
        ImmutableMap.of(Topic.RESULTS, Wire.LinkedCall.getDefaultInstance()));
  }

  private static void address(EdgeEvent event, Shards shards, Collector<Parcel> out) {
    Side side = event.side();
    if (side != null) {
      out.collect(
          new Parcel(shards.keyOf(side.call().idHash()), 0, event.timeMs(), side.toBytes()));
    }
  }
}
