package io.chainstitch.cli.live;

import com.google.common.collect.ImmutableMap;
import com.google.common.net.HostAndPort;
import io.chainstitch.cli.Main;
import io.chainstitch.cli.local.LocalJobs;
import io.chainstitch.cli.topics.Topics;
import io.chainstitch.local.Installation;
import io.chainstitch.local.LocalCluster;
import io.chainstitch.local.PageDaemon;
import io.chainstitch.options.AnalyticsOptions;
import io.chainstitch.options.DestinationOptions;
import io.chainstitch.options.JobOptions;
import io.chainstitch.options.JoinOptions;
import io.chainstitch.options.NetworkOptions;
import io.chainstitch.options.RuleOptions;
import io.chainstitch.options.SourceOptions;
import io.chainstitch.options.TopOptions;
import io.chainstitch.options.UsageException;
import io.chainstitch.process.CommandFailure;
import io.chainstitch.process.ExitStatus;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.channels.FileChannel;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Unmatched;

/** {@code chainstitch up}. */
@Command(
    name = "up",
    description = {
      "Starts the local cluster, its topics, the jobs and the live page, and waits until all are ready.",
      "It leaves alone what is running, and goes on from where the jobs were stopped."
    },
    customSynopsis = "chainstitch up [--listen HOST:PORT] [JOB OPTIONS]",
    footer = {
      "  chainstitch up",
      "  chainstitch up --config jobs.yaml --export clickhouse=http://localhost:8123",
      "",
      "Each job gets those of the other options that it takes. With --export the export",
      "job runs too, and with --network the traffic job. 'chainstitch down' stops it all."
    })
public final class UpCommand implements Callable<Integer> {
  /** With the option that starts each. */
  private static final Map<String, String> OPTIONAL_JOBS =
      ImmutableMap.of("export", "--export", "traffic", "--network");

  @Mixin private PageOptions pageOptions;
  @Unmatched private List<String> jobArguments = new ArrayList<>();

  @Override
  @SuppressWarnings("try")
  public Integer call() throws IOException, InterruptedException {
    LocalCluster cluster = LocalCluster.fromEnvironment();
    cluster.home().prepare();
    JobOptions options = options(cluster.bootstrapServers());
    PageDaemon page = new PageDaemon(cluster.home());
    InetSocketAddress listen = pageOptions.access().address();
    if (listen.getPort() == 0) {
      throw new UsageException("--listen needs a port other than 0 here");
    }
    HostAndPort address = HostAndPort.fromParts(listen.getHostString(), listen.getPort());
    try (FileChannel turn = cluster.home().awaitTurn()) {
      if (page.address().isEmpty() && PageDaemon.answers(address)) {
        throw new CommandFailure(
            "another program listens at " + address + "; give --listen HOST:PORT");
      }
      System.err.println("Starting Kafka and Flink");
      cluster.start();
      try (Topics topics = Topics.open(options.pipeline())) {
        topics.createAll(Topics.DEFAULT_PARTITIONS, /* optionalToo= */ true);
      }
      startJobs(new LocalJobs(cluster), options);
      if (page.address().isEmpty()) {
        page.start(serveArguments(options), address);
      }
      System.out.printf(
          "page     http://%s/%nbrokers  %s%nflink    %s%n",
          page.address().orElse(address.toString()),
          cluster.bootstrapServers(),
          cluster.flinkUrl());
      System.err.println(
          "To feed it this machine's traffic: chainstitch agent --interface any --spool DIR");
    }
    return ExitStatus.DONE;
  }

  private JobOptions options(String brokers) {
    List<String> all = new ArrayList<>(jobArguments);
    if (all.stream().anyMatch(argument -> argument.startsWith("--bootstrap-servers"))) {
      throw new UsageException("up runs a broker of its own, and takes no --bootstrap-servers");
    }
    all.add("--bootstrap-servers=" + brokers);
    JobOptions options = JobOptions.parse(all.toArray(String[]::new));
    if (options.bounded()) {
      throw new UsageException(
          "up runs live jobs; for a range of time, use 'chainstitch backfill'");
    }
    return options;
  }

  private static void startJobs(LocalJobs flink, JobOptions options)
      throws IOException, InterruptedException {
    Map<String, List<Class<?>>> groupsByJob = new LinkedHashMap<>();
    groupsByJob.put(
        "edge-detector", List.of(RuleOptions.class, SourceOptions.class, JoinOptions.class));
    groupsByJob.put("assembler", List.of());
    groupsByJob.put("analytics", List.of(AnalyticsOptions.class));
    if (!options.own(DestinationOptions.class).exports.isEmpty()) {
      groupsByJob.put("export", List.of(DestinationOptions.class));
    }
    if (options.own(NetworkOptions.class).network != null) {
      groupsByJob.put("traffic", List.of(NetworkOptions.class, TopOptions.class));
    }
    Map<String, String> running = flink.running();
    OPTIONAL_JOBS.forEach(
        (job, option) -> {
          String name = options.pipeline().name() + " " + job;
          if (!groupsByJob.containsKey(job)
              && !running.containsValue(name)
              && flink.isSaved(name)) {
            System.err.println(name + " stays stopped; give " + option + " again, and it goes on");
          }
        });
    for (Map.Entry<String, List<Class<?>>> job : groupsByJob.entrySet()) {
      String name = options.pipeline().name() + " " + job.getKey();
      if (running.containsValue(name)) {
        System.err.println(name + " is running, with the options that it was started with");
      } else {
        System.err.println("Starting " + name);
        List<String> arguments = new ArrayList<>(options.argumentsFor(job.getValue()));
        arguments.add(0, Installation.find().jobJar(job.getKey() + "-job").toString());
        running.put(flink.start(name, arguments, options.startAfresh()), name);
      }
    }
    for (Map.Entry<String, String> job : running.entrySet()) {
      if (groupsByJob.keySet().stream()
          .anyMatch(own -> job.getValue().equals(options.pipeline().name() + " " + own))) {
        flink.awaitReady(job.getKey(), job.getValue());
      }
    }
  }

  private List<String> serveArguments(JobOptions options) {
    List<String> arguments = new ArrayList<>(Installation.accessOptions());
    arguments.addAll(List.of("-XX:+UseSerialGC", "-XX:-UsePerfData", "-Dfile.encoding=UTF-8"));
    arguments.addAll(List.of("-cp", System.getProperty("java.class.path"), Main.class.getName()));
    arguments.add("serve");
    arguments.addAll(pageOptions.arguments());
    arguments.addAll(options.pipeline().toArguments());
    return arguments;
  }
}
