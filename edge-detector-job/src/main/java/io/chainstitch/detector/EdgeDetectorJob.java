package io.chainstitch.detector;

import com.google.common.collect.ImmutableMap;
import io.chainstitch.flink.JobEnvironment;
import io.chainstitch.flink.Parcel;
import io.chainstitch.formats.Sources;
import io.chainstitch.kafka.ExactlyOnceSink;
import io.chainstitch.kafka.JobMain;
import io.chainstitch.kafka.JobTopics;
import io.chainstitch.kafka.Output;
import io.chainstitch.options.JobOptions;
import io.chainstitch.options.JoinOptions;
import io.chainstitch.options.Topic;
import io.chainstitch.proto.Wire;
import org.apache.flink.streaming.api.datastream.DataStream;
import org.apache.flink.streaming.api.datastream.SingleOutputStreamOperator;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;

/** Reads calls, takes each to its two hosts, and writes it there with its edges. */
public final class EdgeDetectorJob {
  public static final String NAME = "edge-detector";

  private EdgeDetectorJob() {}

  public static void main(String[] args) throws Exception {
    JobMain.run(
        NAME,
        args,
        DetectorOptions.class,
        EdgeDetectorJob::define,
        options -> inputs(options).writes(Topic.EDGES, Topic.LATE, Topic.REJECTS));
  }

  /** The calls topic, or the topics of {@code --source}. */
  public static JobTopics inputs(JobOptions options) {
    JobTopics topics = new JobTopics(options);
    Sources sources = DetectorOptions.sources(options);
    Messages messages = new Messages(sources, sign -> {});
    for (String topic : sources.topics()) {
      topics.readsCalls(
          topic,
          CallSource.reachMs(options, sources),
          value -> {
            messages.read(topic, value, System.currentTimeMillis());
            return messages.greatestStartMs();
          });
    }
    return topics;
  }

  public static void define(StreamExecutionEnvironment env, JobOptions options) {
    JobEnvironment.configure(env, options);
    SingleOutputStreamOperator<Output> linked =
        link(join(readCalls(env, options), options), options);
    writeEdges(linked, options);
    ExactlyOnceSink.write(
        linkHot(linked, options),
        "hot-edge-sink",
        options,
        ImmutableMap.of(Topic.EDGES, Wire.EdgeRecord.getDefaultInstance()));
  }

  /** Two parcels for a call that is accepted, and one for any other call, span or reject. */
  public static DataStream<Parcel> readCalls(StreamExecutionEnvironment env, JobOptions options) {
    CallSource source = new CallSource(options, DetectorOptions.sources(options));
    return source.addTo(env, "calls", "call-source", Parcel.TYPE);
  }

  /** Each stage is there only if it has work, since it costs a shuffle. */
  private static DataStream<Parcel> join(DataStream<Parcel> parcels, JobOptions options) {
    Routes routes = new Routes(options);
    Sources sources = DetectorOptions.sources(options);
    DataStream<Parcel> calls = parcels;
    if (sources.givesSpans()) {
      calls = through(calls, "join-spans", routes.spanStage(sources.settings().inventory()));
    }
    if (options.own(JoinOptions.class).mergesTwins()) {
      calls = through(calls, "merge-twins", routes.twinStage().get());
      calls = through(calls, "merge-forwarded-twins", routes.forwardedTwinStage().get());
    }
    // Any stream may bring wire ids. The calls that have none go past this stage and its shuffle.
    SingleOutputStreamOperator<Parcel> others =
        calls.process(new WireIds(), Parcel.TYPE).name("part-wire-ids").uid("part-wire-ids");
    return others.union(
        through(others.getSideOutput(WireIds.ASIDE), "merge-wire-ids", routes.wireStage()));
  }

  private static DataStream<Parcel> through(
      DataStream<Parcel> parcels, String uid, JoinStage<?> stage) {
    return Parcel.byShard(parcels).transform(uid, Parcel.TYPE, stage).uid(uid);
  }

  public static SingleOutputStreamOperator<Output> link(
      DataStream<Parcel> parcels, JobOptions options) {
    return Parcel.byShard(parcels)
        .transform("link", Output.TYPE, new LinkOperator(options.rule(), options.range()))
        .uid("link");
  }

  /** The sides that {@link #link} leaves to others: those of hot hosts. */
  public static DataStream<Output> linkHot(
      SingleOutputStreamOperator<Output> linked, JobOptions options) {
    return linked
        .getSideOutput(Handover.HOT)
        .partitionCustom((Integer subtask, int subtasks) -> subtask, Parcel::key)
        .transform("link-hot", Output.TYPE, new HotLinkOperator(options.rule(), options.range()))
        .uid("link-hot");
  }

  public static void writeEdges(DataStream<Output> outputs, JobOptions options) {
    ExactlyOnceSink.write(
        outputs,
        "edge-sink",
        options,
        ImmutableMap.of(
            Topic.EDGES, Wire.EdgeRecord.getDefaultInstance(),
            Topic.LATE, Wire.LateCall.getDefaultInstance(),
            Topic.REJECTS, Wire.Reject.getDefaultInstance()));
  }
}
