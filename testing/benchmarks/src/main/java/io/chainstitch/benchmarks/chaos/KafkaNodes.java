package io.chainstitch.benchmarks.chaos;

import io.chainstitch.kafka.Clients;
import io.chainstitch.local.NodeCommands;
import io.chainstitch.local.Ports;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Properties;
import java.util.Set;
import java.util.concurrent.ExecutionException;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.kafka.clients.admin.AdminClient;
import org.apache.kafka.clients.admin.ListTopicsOptions;
import org.apache.kafka.clients.admin.NewPartitionReassignment;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.clients.admin.TopicDescription;
import org.apache.kafka.common.ElectionType;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.TopicPartitionInfo;

/** Three brokers, each also a controller, with every partition on all and two in sync. */
final class KafkaNodes {
  static final int COUNT = 3;

  private static final int PORT = 9_092;
  private static final int CONTROLLER_PORT = 9_093;

  private final long detectMs;

  KafkaNodes(long detectMs) {
    this.detectMs = detectMs;
  }

  /** The command of the broker with this id, from 1. */
  ProcessBuilder command(int id, Path directory, List<String> jvmOptions) throws IOException {
    Map<String, String> settings = new HashMap<>();
    settings.put("node.id", String.valueOf(id));
    settings.put(
        "controller.quorum.voters",
        IntStream.rangeClosed(1, COUNT)
            .mapToObj(voter -> voter + "@" + host(voter) + ":" + CONTROLLER_PORT)
            .collect(Collectors.joining(",")));
    for (String internalTopic : List.of("offsets.topic", "transaction.state.log")) {
      settings.put(internalTopic + ".num.partitions", String.valueOf(COUNT));
      settings.put(internalTopic + ".replication.factor", String.valueOf(COUNT));
    }
    settings.put("transaction.state.log.min.isr", "2");
    settings.put("min.insync.replicas", "2");
    settings.put("broker.heartbeat.interval.ms", String.valueOf(detectMs / 20));
    settings.put("broker.session.timeout.ms", String.valueOf(detectMs));
    settings.put("replica.lag.time.max.ms", String.valueOf(detectMs));
    settings.put("controller.quorum.fetch.timeout.ms", String.valueOf(detectMs / 2));
    settings.put("initial.broker.registration.timeout.ms", "300000");
    ProcessBuilder broker =
        NodeCommands.broker(directory, PORT, CONTROLLER_PORT, settings, jvmOptions);
    Path file = directory.resolve("server.properties");
    Files.writeString(file, Files.readString(file).replace(Ports.LOOPBACK, host(id)));
    return broker;
  }

  String bootstrapServers() {
    return IntStream.rangeClosed(1, COUNT)
        .mapToObj(id -> host(id) + ":" + PORT)
        .collect(Collectors.joining(","));
  }

  /** For the harness's own clients, which outlast any outage. */
  Properties client() {
    Properties client = new Properties();
    client.setProperty("bootstrap.servers", bootstrapServers());
    client.setProperty("request.timeout.ms", String.valueOf(detectMs));
    client.setProperty("delivery.timeout.ms", "900000");
    client.setProperty("max.block.ms", "900000");
    return client;
  }

  boolean areAllUp() throws InterruptedException {
    try (AdminClient admin = Clients.admin(client())) {
      return admin.describeCluster().nodes().get().size() == COUNT;
    } catch (ExecutionException notYet) {
      return false;
    }
  }

  void createWithOnePartition(String topic) throws InterruptedException, ExecutionException {
    try (AdminClient admin = Clients.admin(client())) {
      admin.createTopics(List.of(new NewTopic(topic, 1, (short) COUNT))).all().get();
    }
  }

  /**
   * Hands each partition to another replica, those of the transaction coordinators too. Returns
   * whether any has moved.
   */
  boolean changeLeaders() throws InterruptedException {
    try (AdminClient admin = Clients.admin(client())) {
      Set<String> topics =
          admin.listTopics(new ListTopicsOptions().listInternal(true)).names().get();
      Map<TopicPartition, Optional<NewPartitionReassignment>> orders = new HashMap<>();
      for (TopicDescription topic : admin.describeTopics(topics).all().get().values()) {
        for (TopicPartitionInfo partition : topic.partitions()) {
          List<Integer> replicas = new ArrayList<>();
          partition.replicas().forEach(replica -> replicas.add(replica.id()));
          Collections.rotate(replicas, 1);
          orders.put(
              new TopicPartition(topic.name(), partition.partition()),
              Optional.of(new NewPartitionReassignment(replicas)));
        }
      }
      admin.alterPartitionReassignments(orders).all().get();
      return admin
          .electLeaders(ElectionType.PREFERRED, orders.keySet())
          .partitions()
          .get()
          .containsValue(Optional.empty());
    } catch (ExecutionException duringAnotherFault) {
      return false;
    }
  }

  private static String host(int id) {
    return Network.address("broker-" + id);
  }
}
