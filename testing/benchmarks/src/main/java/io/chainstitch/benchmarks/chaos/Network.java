package io.chainstitch.benchmarks.chaos;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.chainstitch.benchmarks.Benchmark;
import io.chainstitch.local.Installation;
import io.chainstitch.oracle.Programs;
import io.chainstitch.process.Cleanup;
import io.chainstitch.process.CommandFailure;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;

/**
 * A network namespace for each node, on one bridge. The bridge is in this process's namespace,
 * which is a new one too, so nothing has a route to the machine or beyond.
 */
final class Network {
  /** This node shares the bridge's namespace with the benchmark. */
  static final String HUB = "clickhouse";

  private static final String NOBODY = "02:00:00:00:00:00";

  /** Each keeps a namespace through its node's restarts, and ends with this process. */
  private final Map<String, Process> holders = new HashMap<>();

  Network() throws IOException {
    ip(HUB, List.of("link add name net type bridge", "link set net address 02:00:00:00:00:01"));
    plugIn(HUB);
    for (String node : ReplicatedCluster.NODES) {
      if (!node.equals(HUB)) {
        Process holder = new ProcessBuilder("unshare", "--net", "sh", "-c", "echo; cat").start();
        if (holder.getInputStream().read() < 0) {
          throw new CommandFailure("cannot make a network namespace");
        }
        holders.put(node, holder);
        String pair = "link add name %s type veth peer name net netns %d";
        ip(HUB, List.of(pair.formatted(node, holder.pid()), "link set " + node + " master net up"));
        plugIn(node);
      }
    }
  }

  /** Only in a new namespace is even loopback down. */
  static boolean isNew() throws IOException, InterruptedException {
    return Programs.run("ip", "link", "show", "up").isBlank();
  }

  /** Runs the benchmark in a new namespace, which takes no privileges, and returns its status. */
  @SuppressWarnings("try")
  static int runInNew(List<String> arguments) throws IOException, InterruptedException {
    List<String> command =
        new ArrayList<>(List.of("unshare", "--map-root-user", "--net", Installation.java()));
    command.addAll(ManagementFactory.getRuntimeMXBean().getInputArguments());
    command.add("-Duser.home=" + System.getProperty("user.home"));
    command.addAll(
        List.of("-cp", System.getProperty("java.class.path"), Benchmark.class.getName()));
    command.addAll(arguments);
    Process inside = new ProcessBuilder(command).inheritIO().start();
    try (Cleanup end = Cleanup.of(inside::destroy)) {
      return inside.waitFor();
    }
  }

  static String address(String node) {
    return "192.0.2." + (1 + ReplicatedCluster.NODES.indexOf(node));
  }

  /** The same command, in the node's namespace. */
  ProcessBuilder at(String node, ProcessBuilder command) {
    if (!node.equals(HUB)) {
      long pid = Objects.requireNonNull(holders.get(node)).pid();
      command.command().addAll(0, List.of("nsenter", "--net", "--target=" + pid));
    }
    return command;
  }

  /**
   * What the node sends to these peers vanishes, with no error. What they send still arrives, so a
   * request may take effect though its answer is lost.
   */
  void cutFor(String node, List<String> peers, long ms) throws IOException, InterruptedException {
    List<String> routes = peers.stream().map(peer -> address(peer) + " dev net").toList();
    ip(node, routes.stream().map(it -> "neigh replace " + it + " lladdr " + NOBODY).toList());
    Thread.sleep(ms);
    ip(node, routes.stream().map(it -> "neigh del " + it).toList());
  }

  private void plugIn(String node) throws IOException {
    String address = "address add " + address(node) + "/24 dev net";
    ip(node, List.of("link set lo up", address, "link set net up"));
  }

  private void ip(String node, List<String> lines) throws IOException {
    ProcessBuilder batch = new ProcessBuilder(Programs.find("ip").toString(), "-batch", "-");
    Process ip = at(node, batch).redirectErrorStream(true).start();
    ip.getOutputStream().write((String.join("\n", lines) + "\n").getBytes(UTF_8));
    ip.getOutputStream().close();
    String complaint = new String(ip.getInputStream().readAllBytes(), UTF_8);
    if (ip.onExit().join().exitValue() != 0) {
      throw new CommandFailure("ip cannot do " + lines + " at " + node + ": " + complaint);
    }
  }
}
