package io.chainstitch.live.capture;

import com.google.common.base.Splitter;
import com.google.common.primitives.Ints;
import io.chainstitch.call.Addresses;
import io.chainstitch.call.Call;
import io.chainstitch.call.Details;
import java.time.Duration;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;
import java.util.function.Supplier;

/**
 * Tells Chainstitch's own TCP connections, by their two ports. Otherwise each call that it sends on
 * would be captured, and make another. It knows of them only on Linux.
 */
public final class OwnTraffic {
  private final Sockets own = new Sockets(() -> List.of("self"), Duration.ofMillis(20));
  private final Sockets ofCluster;
  private final Predicate<Details> tooShortToSee;

  private OwnTraffic(Supplier<List<Long>> clusterPids, Predicate<Details> tooShortToSee) {
    // A broker has hundreds of files to look through, and its connections last.
    ofCluster = new Sockets(clusterPids, Duration.ofMillis(500));
    this.tooShortToSee = tooShortToSee;
  }

  /** With every call to this port, since a client's connection may be gone before it is seen. */
  public static OwnTraffic ofServer(int port) {
    return new OwnTraffic(List::of, call -> call.dstPort() == port);
  }

  /**
   * With every connection that a port of these servers refuses, since those leave no socket. And
   * with the traffic of these processes, which are the local cluster.
   */
  public static OwnTraffic ofClient(String servers, Supplier<List<Long>> clusterPids) {
    Set<Integer> ports = new HashSet<>();
    Splitter.on(',').trimResults().split(servers).forEach(it -> ports.add(Addresses.portOf(it)));
    return new OwnTraffic(
        clusterPids, call -> ports.contains(call.dstPort()) && call.status().equals("refused"));
  }

  /** For a call that was read from packets, whose id holds the client's port. For one thread. */
  public boolean includes(Call call) {
    Integer clientPort =
        Splitter.on('-')
            .splitToStream(call.id())
            .skip(1)
            .findFirst()
            .map(Ints::tryParse)
            .orElse(null);
    if (clientPort == null) {
      return false;
    }
    int port = call.details().dstPort();
    return tooShortToSee.test(call.details())
        || own.connect(clientPort, port)
        || ofCluster.connect(clientPort, port)
        // The cluster listens on loopback, so its callers are on this machine.
        || (call.srcIp().equals(call.dstIp()) && ofCluster.listenAt(port));
  }
}
