package io.chainstitch.live.capture;

import com.google.common.base.Splitter;
import com.google.common.cache.Cache;
import com.google.common.cache.CacheBuilder;
import java.io.IOException;
import java.nio.file.DirectoryIteratorException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.Stream;

/** The TCP sockets of some processes, by their ports, as Linux lists them. For one thread. */
final class Sockets {
  private static final Path PROCESSES = Path.of("/proc");
  private static final int INODE_COLUMN = 9;

  /** A call comes out of the capture some time after its connection has closed. */
  private static final Duration REMEMBERED = Duration.ofSeconds(10);

  private final Supplier<? extends List<?>> processes;
  private final long lookEveryNs;
  private final Cache<Integer, Boolean> closed =
      CacheBuilder.newBuilder().expireAfterWrite(REMEMBERED).build();
  private Set<String> inodes = Set.of();
  private Set<Integer> open = Set.of();
  private long lookedNs;

  /** A process is named as in {@code /proc}: by its pid, or as "self". */
  Sockets(Supplier<? extends List<?>> processes, Duration lookEvery) {
    this.processes = processes;
    lookEveryNs = lookEvery.toNanos();
    lookedNs = System.nanoTime() - lookEveryNs;
  }

  boolean listenAt(int port) {
    return connect(port, 0);
  }

  boolean connect(int port, int otherPort) {
    if (System.nanoTime() - lookedNs >= lookEveryNs) {
      look();
      lookedNs = System.nanoTime();
    }
    int ports = pair(port, otherPort);
    return open.contains(ports) || closed.getIfPresent(ports) != null;
  }

  /** The machine's table may be long, so it is read only when the processes' sockets change. */
  private void look() {
    Set<String> now = new HashSet<>();
    processes.get().forEach(process -> findSockets(PROCESSES.resolve(process + "/fd"), now));
    if (!now.equals(inodes)) {
      inodes = now;
      open.forEach(ports -> closed.put(ports, true));
      open = new HashSet<>();
      List.of("self/net/tcp", "self/net/tcp6").forEach(this::readTable);
    }
  }

  private void readTable(String name) {
    try (Stream<String> lines = Files.lines(PROCESSES.resolve(name))) {
      lines
          .map(Splitter.on(' ').omitEmptyStrings()::splitToList)
          .filter(columns -> inodes.contains("socket:[" + columns.get(INODE_COLUMN) + "]"))
          .forEach(columns -> open.add(pair(port(columns.get(1)), port(columns.get(2)))));
    } catch (IOException noSuchFamily) {
      // A kernel without IPv6 has no such table.
    }
  }

  private static void findSockets(Path directory, Set<String> found) {
    try (DirectoryStream<Path> descriptors = Files.newDirectoryStream(directory)) {
      for (Path descriptor : descriptors) {
        try {
          String target = Files.readSymbolicLink(descriptor).toString();
          if (target.startsWith("socket:")) {
            found.add(target);
          }
        } catch (IOException closedMeanwhile) {
          // It is not one of theirs any more.
        }
      }
    } catch (IOException | DirectoryIteratorException endedOrNotLinux) {
      // Then there are none to know of.
    }
  }

  private static int port(String hexAddress) {
    return Integer.parseInt(hexAddress.substring(hexAddress.indexOf(':') + 1), 16);
  }

  /** The same from either end. */
  private static int pair(int one, int other) {
    return Math.min(one, other) << Short.SIZE | Math.max(one, other);
  }
}
