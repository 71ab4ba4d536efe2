package io.chainstitch.cli.local;

import io.chainstitch.local.FlinkJvms;
import io.chainstitch.local.LocalCluster;
import io.chainstitch.local.Service;
import java.io.IOException;
import java.util.List;
import java.util.Set;
import picocli.CommandLine.Command;

/** {@code chainstitch flink}. */
@Command(
    name = "flink",
    description = "Runs Flink's own client against the local cluster.",
    customSynopsis = "chainstitch flink ARGS...",
    preprocessor = ToolCommand.PassOn.class,
    footer = {
      "  chainstitch flink run -d assembler-job.jar --bootstrap-servers HOST:PORT",
      "  chainstitch flink list",
      "  chainstitch flink stop JOB_ID",
      "  chainstitch flink -h    (Flink's own help)"
    })
public final class FlinkCommand extends ToolCommand {
  private static final Set<String> CLUSTER_ACTIONS =
      Set.of("run", "list", "stop", "cancel", "savepoint");

  @Override
  ProcessBuilder tool(List<String> toolArguments, LocalCluster cluster) throws IOException {
    // Left to itself, the client would try for a minute and then print a stack trace.
    if (CLUSTER_ACTIONS.contains(toolArguments.get(0))
        && !mentions(toolArguments, "-h", "--help", "-m", "--jobmanager", "-t", "--target")) {
      cluster.require(Service.JOBMANAGER, "-m HOST:PORT");
    }
    cluster.home().prepare();
    FlinkJvms flink = new FlinkJvms(cluster.home());
    ProcessBuilder client = new ProcessBuilder(flink.client(toolArguments));
    client.environment().putAll(flink.environment());
    return client;
  }
}
