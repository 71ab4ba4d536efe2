package io.chainstitch.benchmarks.chaos;

import io.chainstitch.kafka.Clients;
import io.chainstitch.local.NodeCommands;
import io.chainstitch.local.Ports;
import java.io.IOException;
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
import org.apache.kafka.clients.admin.TopicDescription;
import org.apache.kafka.common.ElectionType;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.TopicPartitionInfo;

/** Three brokers, each also a controller, with every partition on all and two in sync. */
final class KafkaNodes {
  static final int COUNT = 3;

  private final List<Integer> ports = new ArrayList<>();
  private final List<Integer> controllerPorts = new ArrayList<>();
  private final long detectMs;

  KafkaNodes(long detectMs) throws IOException {
    this.detectMs = detectMs;
    for (int i = 0; i < COUNT; i++) {
      ports.add(Ports.pick());
      controllerPorts.add(Ports.pick());
    }
  }

  /** The command of the broker with this id, from 1. */
  ProcessBuilder command(int id, Path directory, List<String> jvmOptions) throws IOException {
    Map<String, String> settings = new HashMap<>();
    settings.put("node.id", String.valueOf(id));
    settings.put(
        "controller.quorum.voters",
        IntStream.range(0, COUNT)
            .mapToObj(i -> (i + 1) + "@" + address(controllerPorts.get(i)))
            .collect(Collectors.joining(",")));
    for (String internalTopic : List.of("offsets.topic", "transaction.state.log")) {
      settings.put(internalTopic + ".num.partitions", String.valueOf(COUNT));
      settings.put(internalTopic + ".replication.factor", String.valueOf(COUNT));
    }
    settings.put("transaction.state.log.min.isr", "2");
    settings.put("min.insync.replicas", "2");
    settings.put("broker.heartbeat.interval.ms", "500");
    settings.put("broker.session.timeout.ms", String.valueOf(detectMs));
    settings.put("replica.lag.time.max.ms", String.valueOf(detectMs));
    settings.put("controller.quorum.fetch.timeout.ms", String.valueOf(detectMs / 2));
    settings.put("initial.broker.registration.timeout.ms", "300000");
    return NodeCommands.broker(
        directory, ports.get(id - 1), controllerPorts.get(id - 1), settings, jvmOptions);
  }

  String bootstrapServers() {
    return ports.stream().map(KafkaNodes::address).collect(Collectors.joining(","));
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

  private static String address(int port) {
    return Ports.LOOPBACK + ":" + port;
  }
}
