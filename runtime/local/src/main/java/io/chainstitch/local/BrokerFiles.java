package io.chainstitch.local;

import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Properties;

/** The directory of a one-node broker, and the command that runs a broker in it. */
public record BrokerFiles(Path directory) {
  private static final String PLAIN_TEXT = "PLAINTEXT://";

  /** Writes server.properties. Extra {@code listeners} are added to the usual two. */
  void configure(int port, int controllerPort, Map<String, String> extra) throws IOException {
    Properties settings = new Properties();
    settings.put("process.roles", "broker,controller");
    settings.put("node.id", "1");
    settings.put("log.dirs", directory.resolve("data").toString());
    settings.put("controller.listener.names", "CONTROLLER");
    settings.put("controller.quorum.voters", "1@" + address(controllerPort));
    settings.put("auto.create.topics.enable", "false");
    // A group tells the next start where its job's state is, however long the cluster was down.
    settings.put("offsets.retention.minutes", String.valueOf(10 * 365 * 24 * 60));
    for (String internalTopic : List.of("offsets.topic", "transaction.state.log")) {
      settings.put(internalTopic + ".num.partitions", "1");
      settings.put(internalTopic + ".replication.factor", "1");
    }
    settings.put("transaction.state.log.min.isr", "1");
    // The rest shortens the start and saves memory. A start takes a few heartbeats, and after a
    // crash the old session must run out first.
    settings.put("broker.heartbeat.interval.ms", "250");
    settings.put("broker.session.timeout.ms", "5000");
    settings.put("group.initial.rebalance.delay.ms", "0");
    settings.put("log.cleaner.dedupe.buffer.size", "8388608");
    settings.put("num.network.threads", "2");
    settings.put("num.io.threads", "4");
    settings.putAll(extra);
    settings.merge(
        "listeners",
        PLAIN_TEXT + address(port) + ",CONTROLLER://" + address(controllerPort),
        (added, usual) -> usual + "," + added);
    Files.createDirectories(directory);
    try (OutputStream out = Files.newOutputStream(propertiesFile())) {
      settings.store(out, null);
    }
  }

  /** The arguments of {@code java}. Later JVM options win over earlier ones. */
  List<String> javaArguments(List<String> jvmOptions) {
    List<String> arguments = new ArrayList<>(Installation.accessOptions());
    arguments.addAll(List.of("-Xms128m", "-Xmx512m", "-XX:+UseSerialGC", "-XX:-UsePerfData"));
    arguments.addAll(List.of("-Djava.io.tmpdir=" + directory, "-Dlog4j2.disable.jmx=true"));
    arguments.addAll(jvmOptions);
    arguments.addAll(List.of("-cp", Installation.find().brokerClassPath()));
    arguments.add("io.chainstitch.broker.BrokerMain");
    arguments.addAll(List.of(propertiesFile().toString(), readyFile().toString()));
    return arguments;
  }

  /** The broker creates this once it serves. Delete it before each start. */
  Path readyFile() {
    return directory.resolve("ready");
  }

  static String address(int port) {
    return Ports.LOOPBACK + ":" + port;
  }

  /** The address of the plain-text listener, as server.properties has it now. */
  String bootstrapServers() throws IOException {
    Properties settings = new Properties();
    try (InputStream in = Files.newInputStream(propertiesFile())) {
      settings.load(in);
    }
    for (String listener : settings.getProperty("listeners", "").split("\\s*,\\s*", -1)) {
      if (listener.startsWith(PLAIN_TEXT)) {
        return listener.substring(PLAIN_TEXT.length()).trim();
      }
    }
    throw new IOException(propertiesFile() + " has no " + PLAIN_TEXT + " among its listeners");
  }

  Path propertiesFile() {
    return directory.resolve("server.properties");
  }
}
