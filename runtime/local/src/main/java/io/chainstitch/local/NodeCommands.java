package io.chainstitch.local;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.UUID;

/**
 * The local cluster's processes one at a time, for a caller that builds a larger cluster of them.
 * Each has a directory of its own.
 */
public final class NodeCommands {
  private final ClusterHome home;
  private final Path java8;

  /** Writes the local cluster's Flink settings into the directory, and these lines over them. */
  public NodeCommands(Path directory, Path java8, List<String> flinkSettings) throws IOException {
    this.home = new ClusterHome(directory);
    this.java8 = java8;
    home.prepare();
    Files.write(home.flinkConfFile(), flinkSettings, StandardOpenOption.APPEND);
    for (Service service : Service.values()) {
      Files.createDirectories(home.scratch(service));
    }
  }

  /** A broker and controller that dies with this process. */
  public static ProcessBuilder broker(
      Path directory,
      int port,
      int controllerPort,
      Map<String, String> settings,
      List<String> jvmOptions)
      throws IOException {
    BrokerFiles files = new BrokerFiles(directory);
    files.configure(port, controllerPort, settings);
    ProcessBuilder broker = new ProcessBuilder(Installation.java());
    broker.command().addAll(files.javaArguments(jvmOptions));
    broker.command().add("tethered");
    return broker;
  }

  public ProcessBuilder jobManager() {
    return onJava8(new FlinkJvms(home).jobManager());
  }

  public ProcessBuilder taskManager() {
    return onJava8(new FlinkJvms(home).taskManager(UUID.randomUUID().toString()));
  }

  public ProcessBuilder client(List<String> flinkArguments) {
    return onJava8(new FlinkJvms(home).client(flinkArguments));
  }

  /** The ZooKeeper server that is among Flink's own jars. */
  public ProcessBuilder zooKeeper(Path settings) {
    return onJava8(new FlinkJvms(home).zooKeeper(settings));
  }

  public String flinkUrl() {
    return LocalCluster.at(home.directory()).flinkUrl();
  }

  public Path log(Service service) {
    return home.log(service.label());
  }

  private ProcessBuilder onJava8(List<String> javaArguments) {
    List<String> command = new ArrayList<>(List.of(java8.toString()));
    command.addAll(javaArguments);
    command.removeAll(Installation.accessOptions());
    ProcessBuilder builder = new ProcessBuilder(command);
    builder.environment().putAll(new FlinkJvms(home).environment());
    return builder;
  }
}
