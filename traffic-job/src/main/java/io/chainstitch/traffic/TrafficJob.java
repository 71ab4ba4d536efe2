package io.chainstitch.traffic;

import com.google.common.collect.ImmutableMap;
import io.chainstitch.flink.JobEnvironment;
import io.chainstitch.flink.Parcel;
import io.chainstitch.flink.Shards;
import io.chainstitch.kafka.ExactlyOnceSink;
import io.chainstitch.kafka.JobMain;
import io.chainstitch.kafka.JobTopics;
import io.chainstitch.kafka.Output;
import io.chainstitch.options.JobOptions;
import io.chainstitch.options.TopOptions;
import io.chainstitch.options.Topic;
import io.chainstitch.proto.TrafficWire.TrafficTable;
import io.chainstitch.proto.Wire;
import io.chainstitch.traffic.tables.Network;
import io.chainstitch.traffic.tables.Standings;
import org.apache.flink.streaming.api.datastream.DataStream;
import org.apache.flink.streaming.api.datastream.SingleOutputStreamOperator;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import picocli.CommandLine.Mixin;

/** Reads sFlow datagrams, and writes each uplink's top tables for each window. */
public final class TrafficJob {
  static final String NAME = "traffic";

  private TrafficJob() {}

  static final class Own {
    @Mixin TrafficOptions network;
    @Mixin TopOptions tops;
  }

  public static void main(String[] args) throws Exception {
    JobMain.run(
        NAME,
        args,
        Own.class,
        TrafficJob::define,
        options -> new JobTopics(options).reads(Topic.SFLOW).writes(Topic.TRAFFIC, Topic.REJECTS));
  }

  public static void define(StreamExecutionEnvironment env, JobOptions options) {
    JobEnvironment.configure(env, options);
    TrafficOptions own = options.own(TrafficOptions.class);
    Network network = own.network();
    Shards shards = new Shards(options.keyGroups());
    int top = options.analytics().top();

    SingleOutputStreamOperator<Parcel> sums =
        new DatagramSource(options)
            .addTo(env, "sflow", "sflow-source", Parcel.TYPE)
            .transform(
                "sum",
                Parcel.TYPE,
                new SumOperator(network, options.analytics().topWindowMs(), shards))
            .uid("sum");
    DataStream<Standings> ranked =
        Parcel.byShard(sums)
            .transform("rank", RankOperator.TYPE, new RankOperator(network, own.service(), top))
            .uid("rank");
    DataStream<Parcel> named =
        NameFunction.apply(ranked, network, own.service(), shards).uid("name-tenants");
    DataStream<Output> tables =
        Parcel.byShard(named)
            .transform("tables", Output.TYPE, new TableOperator(top, options.range()))
            .uid("tables");
    ExactlyOnceSink.write(
        tables.union(sums.getSideOutput(SumOperator.REJECTS)),
        "traffic-sink",
        options,
        ImmutableMap.of(
            Topic.TRAFFIC, TrafficTable.getDefaultInstance(),
            Topic.REJECTS, Wire.Reject.getDefaultInstance()));
  }
}
