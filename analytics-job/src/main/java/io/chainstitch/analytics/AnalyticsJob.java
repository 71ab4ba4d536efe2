package io.chainstitch.analytics;

import com.google.common.collect.ImmutableMap;
import io.chainstitch.analytics.alerts.Alerts;
import io.chainstitch.analytics.chain.Chains;
import io.chainstitch.analytics.figures.FigureSettings;
import io.chainstitch.analytics.figures.Figures;
import io.chainstitch.flink.JobEnvironment;
import io.chainstitch.kafka.EdgeEvent;
import io.chainstitch.kafka.EdgeSource;
import io.chainstitch.kafka.ExactlyOnceSink;
import io.chainstitch.kafka.JobMain;
import io.chainstitch.kafka.JobTopics;
import io.chainstitch.kafka.Output;
import io.chainstitch.options.AnalyticsOptions;
import io.chainstitch.options.JobOptions;
import io.chainstitch.options.Topic;
import io.chainstitch.proto.AlertWire.Alert;
import io.chainstitch.proto.ChainWire.Chain;
import io.chainstitch.proto.FigureWire.Figure;
import org.apache.flink.streaming.api.datastream.DataStream;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;

/** Reads the edge topic, and writes chains, window figures and alerts. */
public final class AnalyticsJob {
  private static final String NAME = "analytics";

  private AnalyticsJob() {}

  public static void main(String[] args) throws Exception {
    JobMain.run(
        NAME,
        args,
        AnalyticsOptions.class,
        AnalyticsJob::define,
        options ->
            new JobTopics(options)
                .reads(Topic.EDGES, Topic.RULES)
                .writes(Topic.CHAINS, Topic.METRICS, Topic.ALERTS));
  }

  public static void define(StreamExecutionEnvironment env, JobOptions options) {
    JobEnvironment.configure(env, options);
    DataStream<EdgeEvent> events = EdgeSource.read(env, options, NAME, /* keepsNothing= */ false);
    DataStream<byte[]> chains = Chains.define(events, options.keyGroups());
    FigureSettings settings = FigureSettings.of(options.analytics()).withChainSamples();
    Figures figures = new Figures(events, chains, settings);
    DataStream<Output> alerts = Alerts.define(events, figures, options);
    DataStream<Output> outputs =
        chains.map(Chains::toOutput, Output.TYPE).uid("chain-output").name("chain output");
    ExactlyOnceSink.write(
        outputs.union(figures.outputs(), alerts),
        "analytics-sink",
        options,
        ImmutableMap.of(
            Topic.CHAINS,
            Chain.getDefaultInstance(),
            Topic.METRICS,
            Figure.getDefaultInstance(),
            Topic.ALERTS,
            Alert.getDefaultInstance()));
  }
}
