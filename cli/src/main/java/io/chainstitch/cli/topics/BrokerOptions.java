package io.chainstitch.cli.topics;

import io.chainstitch.local.LocalCluster;
import io.chainstitch.local.Service;
import io.chainstitch.options.ConfigFile;
import io.chainstitch.options.PipelineOptions;
import io.chainstitch.process.CommandFailure;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** The options of every command that talks to Kafka. */
public final class BrokerOptions {
  @Spec(Spec.Target.MIXEE)
  private CommandSpec command;

  @Mixin private PipelineOptions pipeline;

  @Option(
      names = ConfigFile.OPTION,
      paramLabel = "FILE.yaml",
      description = "The jobs' file of options, for those that apply here. Flags win.")
  private @Nullable Path config;

  /** What the file of options says, each as {@code --option=value}, even where a flag has won. */
  public List<String> fileArguments() {
    return config == null
        ? List.of()
        : List.of(ConfigFile.expand(command, ConfigFile.OPTION + "=" + config));
  }

  /** The pipeline, on the local cluster's broker unless another was named. */
  public PipelineOptions pipeline() {
    if (!pipeline.hasBootstrapServers()) {
      LocalCluster cluster = LocalCluster.fromEnvironment();
      try {
        cluster.require(Service.KAFKA, "--bootstrap-servers HOST:PORT");
        pipeline.useBootstrapServers(cluster.bootstrapServers());
      } catch (IOException e) {
        throw CommandFailure.cannot("find the local cluster", e);
      }
    }
    return pipeline;
  }
}
