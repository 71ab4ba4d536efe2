package io.chainstitch.cli.local;

import io.chainstitch.local.Installation;
import io.chainstitch.local.LocalCluster;
import io.chainstitch.local.Service;
import java.io.File;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import picocli.CommandLine.Command;

/** {@code chainstitch console-consumer}. */
@Command(
    name = "console-consumer",
    description = "Runs Kafka's own console consumer against the local cluster.",
    customSynopsis = "chainstitch console-consumer ARGS...",
    preprocessor = ToolCommand.PassOn.class,
    footer = {
      "  chainstitch console-consumer --topic chainstitch.edges --from-beginning \\",
      "      --isolation-level read_committed \\",
      "      --formatter io.chainstitch.formatter.JsonFormatter",
      "  chainstitch console-consumer -help    (Kafka's own help)"
    })
public final class ConsoleConsumerCommand extends ToolCommand {
  @Override
  ProcessBuilder tool(List<String> toolArguments, LocalCluster cluster) throws IOException {
    Installation jars = Installation.find();
    List<String> command = new ArrayList<>(Installation.accessOptions());
    command.addAll(List.of("-XX:TieredStopAtLevel=1", "-XX:+UseSerialGC", "-XX:-UsePerfData"));
    command.addAll(
        List.of("-cp", jars.brokerClassPath() + File.pathSeparator + jars.formatterJar()));
    command.add("org.apache.kafka.tools.consumer.ConsoleConsumer");
    if (!mentions(toolArguments, "--bootstrap-server", "-help", "--help", "--version")) {
      cluster.require(Service.KAFKA, "--bootstrap-server HOST:PORT");
      command.addAll(List.of("--bootstrap-server", cluster.bootstrapServers()));
    }
    command.addAll(toolArguments);
    return new ProcessBuilder(command);
  }
}
