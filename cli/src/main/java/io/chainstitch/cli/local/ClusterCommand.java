package io.chainstitch.cli.local;

import com.fasterxml.jackson.core.JsonGenerator;
import io.chainstitch.json.Json;
import io.chainstitch.local.LocalCluster;
import io.chainstitch.local.Service;
import io.chainstitch.process.CommandFailure;
import io.chainstitch.process.ExitStatus;
import java.io.IOException;
import java.io.StringWriter;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.stream.Collectors;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** {@code chainstitch cluster}. */
@Command(
    name = "cluster",
    description = "Runs a Kafka broker, a JobManager and a TaskManager on this machine.",
    synopsisSubcommandLabel = "start|status|stop",
    subcommands = {
      ClusterCommand.Start.class,
      ClusterCommand.Status.class,
      ClusterCommand.Stop.class
    },
    footer = {
      "  chainstitch cluster start",
      "  chainstitch cluster status --json",
      "",
      "Settings, topics, checkpoints and logs are in $CHAINSTITCH_HOME, by default",
      "~/.chainstitch. Set FLINK_HOME to use your own Flink 1.12."
    })
public final class ClusterCommand {
  private ClusterCommand() {}

  @Command(
      name = "start",
      description = "Starts whichever of the three is not running, and waits until all are ready.")
  static final class Start implements Callable<Integer> {
    @Override
    public Integer call() throws IOException {
      LocalCluster cluster = LocalCluster.fromEnvironment();
      try {
        List<Service> started = cluster.start();
        System.err.println(started.isEmpty() ? "Already running." : "Started " + names(started));
      } catch (IOException e) {
        throw CommandFailure.cannot("start the cluster in " + cluster.home().directory(), e);
      }
      System.err.print(table(cluster));
      return ExitStatus.DONE;
    }
  }

  @Command(
      name = "status",
      description = "Shows pids and addresses. The exit status is 1 unless all three are running.")
  static final class Status implements Callable<Integer> {
    @Option(names = "--json", description = "Print one JSON object.")
    private boolean json;

    @Override
    public Integer call() throws IOException {
      LocalCluster cluster = LocalCluster.fromEnvironment();
      if (json) {
        printJson(cluster);
      } else {
        System.out.print(table(cluster));
      }
      for (Service service : Service.values()) {
        if (cluster.pid(service).isEmpty()) {
          System.err.println("'chainstitch cluster start' starts what is not running.");
          return ExitStatus.FAILED;
        }
      }
      return ExitStatus.DONE;
    }
  }

  @Command(
      name = "stop",
      description = "Stops all three, and with them the jobs. Topics and checkpoints stay.")
  static final class Stop implements Callable<Integer> {
    @Override
    public Integer call() throws IOException {
      List<Service> stopped = LocalCluster.fromEnvironment().stop();
      System.err.println(stopped.isEmpty() ? "Nothing was running." : "Stopped " + names(stopped));
      return ExitStatus.DONE;
    }
  }

  private static String table(LocalCluster cluster) throws IOException {
    StringBuilder table = new StringBuilder();
    for (Service service : Service.values()) {
      String state = cluster.pid(service).map(pid -> "pid " + pid).orElse("not running");
      String row = "%-12s %-12s %s".formatted(service.label(), state, address(cluster, service));
      table.append(row.stripTrailing()).append('\n');
    }
    return table + "%-12s %s%n".formatted("files", cluster.home().directory());
  }

  private static String address(LocalCluster cluster, Service service) throws IOException {
    if (service == Service.TASKMANAGER || !cluster.home().isPrepared()) {
      return "";
    }
    return service == Service.KAFKA ? cluster.bootstrapServers() : cluster.flinkUrl();
  }

  /** What is not running has a null pid; before the first start the addresses are null too. */
  private static void printJson(LocalCluster cluster) throws IOException {
    boolean prepared = cluster.home().isPrepared();
    StringWriter line = new StringWriter();
    try (JsonGenerator out = Json.FACTORY.createGenerator(line)) {
      out.writeStartObject();
      out.writeStringField("bootstrap_servers", prepared ? cluster.bootstrapServers() : null);
      out.writeStringField("flink_url", prepared ? cluster.flinkUrl() : null);
      out.writeObjectFieldStart("pids");
      for (Service service : Service.values()) {
        out.writeObjectField(service.label(), cluster.pid(service).orElse(null));
      }
      out.writeEndObject();
      out.writeEndObject();
    }
    System.out.println(line);
  }

  private static String names(List<Service> services) {
    return services.stream().map(Service::label).collect(Collectors.joining(", ", "", "."));
  }
}
