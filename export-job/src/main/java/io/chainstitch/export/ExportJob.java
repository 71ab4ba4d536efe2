package io.chainstitch.export;

import io.chainstitch.bytes.BytesCodec;
import io.chainstitch.export.api.Feed;
import io.chainstitch.export.delivery.Route;
import io.chainstitch.export.topics.ExportPlan;
import io.chainstitch.flink.CodecType;
import io.chainstitch.flink.JobEnvironment;
import io.chainstitch.kafka.JobMain;
import io.chainstitch.kafka.JobTopics;
import io.chainstitch.options.JobOptions;
import io.chainstitch.options.Topic;
import java.util.List;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.apache.flink.streaming.api.functions.sink.DiscardingSink;

/** Sends what the other jobs wrote to each destination, at its own pace. */
public final class ExportJob {
  private ExportJob() {}

  public static void main(String[] args) throws Exception {
    JobMain.run("export", args, ExportOptions.class, ExportJob::define, ExportJob::topics);
  }

  public static void define(StreamExecutionEnvironment env, JobOptions options) {
    JobEnvironment.configure(env, options);
    for (Route route : routes(options)) {
      route.check();
      ExportPlan plan =
          new ExportPlan(route, options.pipeline(), options.range(), options.bounded());
      int parallelism = route.isSingle() ? 1 : env.getParallelism();
      new ExportFunction(plan, options)
          .addTo(env, route.name(), "export-" + route.name(), CodecType.of(new BytesCodec()))
          .setParallelism(parallelism)
          // Flink runs no source that has nothing after it.
          .addSink(new DiscardingSink<>())
          .uid("end-" + route.name())
          .name("end")
          .setParallelism(parallelism);
    }
  }

  private static JobTopics topics(JobOptions options) {
    Topic[] inputs =
        routes(options).stream()
            .flatMap(route -> route.feeds().stream())
            .map(Feed::topic)
            .filter(topic -> !topic.isOptional())
            .distinct()
            .toArray(Topic[]::new);
    return new JobTopics(options).reads(inputs).writesWithoutTransactions(Topic.DEAD_LETTERS);
  }

  private static List<Route> routes(JobOptions options) {
    return options.own(ExportOptions.class).routes(options.pipeline().name());
  }
}
