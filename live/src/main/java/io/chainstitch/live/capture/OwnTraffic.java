package io.chainstitch.live.capture;

import com.google.common.base.Splitter;
import com.google.common.cache.Cache;
import com.google.common.cache.CacheBuilder;
import com.google.common.primitives.Ints;
import io.chainstitch.call.Addresses;
import io.chainstitch.call.Call;
import io.chainstitch.call.Details;
import java.io.IOException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.function.Predicate;
import java.util.stream.Stream;

/**
 * Tells this process's own TCP connections, by their two ports, from what Linux lists. Otherwise
 * each call that it sends on would be captured, and make another. Elsewhere it knows of none.
 */
public final class OwnTraffic {
  private static final Path SELF = Path.of("/proc/self");
  private static final long LOOK_EVERY_NS = TimeUnit.MILLISECONDS.toNanos(20);

  /** A call comes out of the capture some time after its connection has closed. */
  private static final long REMEMBERED_NS = TimeUnit.SECONDS.toNanos(10);

  private static final int INODE_COLUMN = 9;

  private final Cache<Integer, Boolean> closed =
      CacheBuilder.newBuilder().expireAfterWrite(REMEMBERED_NS, TimeUnit.NANOSECONDS).build();
  private Set<String> inodes = Set.of();
  private Set<Integer> open = Set.of();
  private long lookedNs = System.nanoTime() - LOOK_EVERY_NS;
  private final Predicate<Details> tooShortToSee;

  private OwnTraffic(Predicate<Details> tooShortToSee) {
    this.tooShortToSee = tooShortToSee;
  }

  /** With every call to this port, since a client's connection may be gone before it is seen. */
  public static OwnTraffic ofServer(int port) {
    return new OwnTraffic(call -> call.dstPort() == port);
  }

  /** With every connection that a port of these servers refuses, since those leave no socket. */
  public static OwnTraffic ofClient(String servers) {
    Set<Integer> ports = new HashSet<>();
    Splitter.on(',').trimResults().split(servers).forEach(it -> ports.add(Addresses.portOf(it)));
    return new OwnTraffic(
        call -> ports.contains(call.dstPort()) && call.status().equals("refused"));
  }

  /** For a call that was read from packets, whose id holds the client's port. For one thread. */
  public boolean includes(Call call) {
    if (System.nanoTime() - lookedNs >= LOOK_EVERY_NS) {
      look();
      lookedNs = System.nanoTime();
    }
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
    int ports = pair(clientPort, call.details().dstPort());
    return tooShortToSee.test(call.details())
        || open.contains(ports)
        || closed.getIfPresent(ports) != null;
  }

  /** The machine's table may be long, so it is read only when this process's sockets change. */
  private void look() {
    Set<String> now = sockets();
    if (!now.equals(inodes)) {
      inodes = now;
      open.forEach(ports -> closed.put(ports, true));
      open = new HashSet<>();
      List.of("net/tcp", "net/tcp6").forEach(this::readTable);
    }
  }

  private void readTable(String name) {
    try (Stream<String> lines = Files.lines(SELF.resolve(name))) {
      lines
          .map(Splitter.on(' ').omitEmptyStrings()::splitToList)
          .filter(columns -> inodes.contains("socket:[" + columns.get(INODE_COLUMN) + "]"))
          .forEach(columns -> open.add(pair(port(columns.get(1)), port(columns.get(2)))));
    } catch (IOException noSuchFamily) {
      // A kernel without IPv6 has no such table.
    }
  }

  private static Set<String> sockets() {
    Set<String> found = new HashSet<>();
    try (DirectoryStream<Path> descriptors = Files.newDirectoryStream(SELF.resolve("fd"))) {
      for (Path descriptor : descriptors) {
        try {
          found.add(Files.readSymbolicLink(descriptor).toString());
        } catch (IOException closedMeanwhile) {
          // It is not one of ours any more.
        }
      }
    } catch (IOException notLinux) {
      return Set.of();
    }
    found.removeIf(target -> !target.startsWith("socket:"));
    return found;
  }

  private static int port(String hexAddress) {
    return Integer.parseInt(hexAddress.substring(hexAddress.indexOf(':') + 1), 16);
  }

  /** The same from either end. */
  private static int pair(int one, int other) {
    return Math.min(one, other) << Short.SIZE | Math.max(one, other);
  }
}
