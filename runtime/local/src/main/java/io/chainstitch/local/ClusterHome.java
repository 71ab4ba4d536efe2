package io.chainstitch.local;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.base.CharMatcher;
import com.google.common.base.Strings;
import com.google.common.base.Throwables;
import com.google.common.io.Resources;
import io.chainstitch.process.CommandFailure;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.PosixFilePermission;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.apache.flink.configuration.ConfigOption;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.configuration.GlobalConfiguration;

/** The local cluster's files. Settings are written once, and from then on are the user's. */
public record ClusterHome(Path directory) {
  /** Flink's and Kafka's settings take these for comments, or for separators between paths. */
  private static final String UNUSABLE = "#,:|";

  private static final Set<PosixFilePermission> OWNER_ONLY =
      PosixFilePermissions.fromString("rwx------");

  static ClusterHome fromEnvironment() {
    String named = System.getenv("CHAINSTITCH_HOME");
    if (!Strings.isNullOrEmpty(named)) {
      return new ClusterHome(Path.of(named).toAbsolutePath().normalize());
    }
    String user = System.getenv().getOrDefault("HOME", System.getProperty("user.home"));
    return new ClusterHome(Path.of(user, ".chainstitch").toAbsolutePath());
  }

  /** Writes whichever settings are missing, with ports that are free now. */
  public void prepare() throws IOException {
    if (CharMatcher.anyOf(UNUSABLE).matchesAnyOf(directory.toString())) {
      throw new CommandFailure(
          "Flink cannot work in %s; set CHAINSTITCH_HOME to a path with none of %s"
              .formatted(directory, UNUSABLE));
    }
    create();
    for (String name : List.of("checkpoints", "savepoints", "kafka", "logs", "scratch", "pids")) {
      // They hold raw input. The home itself may be a directory that has other uses.
      Files.setPosixFilePermissions(Files.createDirectories(directory.resolve(name)), OWNER_ONLY);
    }
    if (!Files.exists(broker().propertiesFile())) {
      broker().configure(Ports.pick(), Ports.pick(), Map.of());
    }
    if (!Files.exists(flinkConfFile())) {
      Files.writeString(
          flinkConfFile(),
          template(flinkConfFile())
              .replace("@RPC_PORT@", String.valueOf(Ports.pick()))
              .replace("@REST_PORT@", String.valueOf(Ports.pick()))
              .replace("@HOME@", directory.toString()));
    }
    if (!Files.exists(logConfFile())) {
      Files.writeString(logConfFile(), template(logConfFile()));
    }
  }

  void create() throws IOException {
    if (!Files.isDirectory(directory)) {
      Files.setPosixFilePermissions(Files.createDirectories(directory), OWNER_ONLY);
    }
  }

  /**
   * Waits until no other {@code up} or {@code down} is at work here. Closing it lets the next in.
   */
  public FileChannel awaitTurn() throws IOException {
    FileChannel turn =
        FileChannel.open(
            directory.resolve("turn"), StandardOpenOption.CREATE, StandardOpenOption.WRITE);
    turn.lock();
    return turn;
  }

  public boolean isPrepared() {
    return Files.exists(broker().propertiesFile()) && Files.exists(flinkConfFile());
  }

  BrokerFiles broker() {
    return new BrokerFiles(directory.resolve("kafka"));
  }

  Configuration flinkConf() {
    return GlobalConfiguration.loadConfiguration(directory.toString());
  }

  int flinkPort(ConfigOption<Integer> setting) {
    try {
      return flinkConf().get(setting);
    } catch (IllegalArgumentException e) {
      throw badFlinkSetting(e);
    }
  }

  CommandFailure badFlinkSetting(RuntimeException cause) {
    List<String> reasons =
        Throwables.getCausalChain(cause).stream().map(Throwable::getMessage).toList();
    return new CommandFailure(flinkConfFile() + ": " + String.join(" ", reasons), cause);
  }

  Path flinkConfFile() {
    return directory.resolve(GlobalConfiguration.FLINK_CONF_FILENAME);
  }

  Path logConfFile() {
    return directory.resolve("log4j.properties");
  }

  Path log(String name) {
    return directory.resolve("logs").resolve(name + ".log");
  }

  /** Where a process's standard output and error go. The broker logs to them. */
  Path output(Service service) {
    return service == Service.KAFKA
        ? log(service.label())
        : directory.resolve("logs").resolve(service.label() + ".out");
  }

  Path pidFile(Service service) {
    return directory.resolve("pids").resolve(service.label());
  }

  /** Files that are of no use once the process is gone. */
  Path scratch(Service service) {
    return directory.resolve("scratch").resolve(service.label());
  }

  private static String template(Path file) throws IOException {
    return Resources.toString(
        Resources.getResource(ClusterHome.class, file.getFileName().toString()), UTF_8);
  }
}
